import itertools
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numba import njit
from scipy.special import rel_entr

import sopcc_core as sc
from benchmarks.bandit import chance_of_a_miss
from sopcc_core.bandit import Arms, characteristic_time, optimal_weights, track_and_stop, track_stop_eliminate
from sopcc_core.bandit.clusters import cluster_scratch, group_arms
from sopcc_core.bandit.intervals import bounds, verdict
from sopcc_core.bandit.records import ARM, make_rule

UNSAFE_BEST = Arms([2, 1, 0], sigma=0.5, failure=[0.2, 0.02, 0.02])


@njit
def call_verdict(rule, failures, trials):
    return verdict(rule, failures, trials)


@njit
def call_group_arms(arms, groups, scratch):
    group_arms(arms, len(arms), groups, scratch)


@pytest.mark.parametrize(
    ("means", "published"),
    [
        ([0.5, 0.45, 0.43, 0.4], [0.417, 0.390, 0.136, 0.057]),
        ([0.3, 0.21, 0.2, 0.19, 0.18], [0.336, 0.251, 0.177, 0.132, 0.104]),
    ],
)
def test_weights_are_garivier_and_kaufmanns(means, published):
    assert optimal_weights(Arms(means, "bernoulli")) == pytest.approx(published, abs=0.001)


@pytest.mark.parametrize(
    ("means", "published"), [([0.5, 0.9, 0.4, 0.45, 0.44999], 422.37), ([1, 0.8, 0.75, 0.7], 1264.37)]
)
def test_gaussian_characteristic_times_are_the_published_ones(means, published):
    assert characteristic_time(Arms(means)) * math.log(100) == pytest.approx(published, rel=1e-3)


@pytest.mark.slow
@given(st.lists(st.integers(0, 100), min_size=2, max_size=6, unique=True))
def test_no_other_weights_gather_evidence_faster(percents):
    means = np.array(sorted(percents, reverse=True)) / 100

    def evidence(weights):
        middle = (weights[0] * means[0] + weights[1:] * means[1:]) / (weights[0] + weights[1:])
        mine, theirs = (rel_entr(p, middle) + rel_entr(1 - p, 1 - middle) for p in (means[0], means[1:]))
        return (weights[0] * mine + weights[1:] * theirs).min()

    best = optimal_weights(Arms(means, "bernoulli"))
    others = best * np.random.default_rng(0).lognormal(0, 0.1, (200, len(means)))
    assert evidence(best) >= 0.9999 * max(evidence(other / other.sum()) for other in others)


@pytest.mark.slow
def test_track_and_stop_takes_the_published_draws_and_keeps_delta():
    arms = Arms([0.3, 0.21, 0.2, 0.19, 0.18], "bernoulli")
    runs = [track_and_stop(arms, 0.1, seed) for seed in range(600)]
    assert np.mean([run.pulls for run in runs]) == pytest.approx(1406, rel=0.1)
    assert np.mean([run.arm != 0 for run in runs]) < 0.1


def test_wald_accepts_the_unsafe_arm_half_the_time_and_the_default_does_not():
    wald = [track_stop_eliminate(UNSAFE_BEST, interval="wald", seed=seed).arm for seed in range(1000)]
    default = [track_stop_eliminate(UNSAFE_BEST, seed=seed).arm for seed in range(1000)]
    assert 0.4 < wald.count(0) / 1000 < 0.6
    assert default.count(1) > 980


def test_every_ending_says_what_happened():
    assert track_and_stop(Arms([1, 1], "bernoulli"), max_pulls=500).stop == "cap"
    nothing = track_stop_eliminate(Arms([1, 0], failure=[0.9, 0.9]))
    assert (nothing.arm, nothing.stop, nothing.eliminated) == (None, "none-safe", (0, 1))
    on_the_line = track_stop_eliminate(Arms([9, 0], failure=[0.1, 0]), epsilon=1e-6, max_pulls=2000)
    assert (on_the_line.arm, on_the_line.stop, on_the_line.pulls) == (None, "undecided", 2000)
    assert track_and_stop(Arms([3])).arm == 0


@pytest.mark.parametrize("interval", ["wald", "anytime"])
def test_the_interval_that_is_shown_is_the_one_that_decides(interval):
    rule = make_rule(False, 0.1, 0.13, 0.1, interval, 0, 0)
    for trials in (1.0, 7.0, 60.0, 400.0):
        failures = np.arange(trials + 1)
        lower, upper = bounds(rule, failures, np.full_like(failures, trials))
        assert [call_verdict(rule, k, trials) for k in failures] == ((lower > 0.13) * 1 - (upper <= 0.13)).tolist()


@pytest.mark.slow
@given(st.lists(st.integers(0, 30), min_size=3, max_size=9).filter(lambda means: len(set(means)) > 2))
def test_clusters_are_the_best_three_and_their_best_arms_contend(means):
    arms = np.zeros(len(means), ARM)
    arms["mean"], arms["alive"] = means, True
    call_group_arms(arms, 3, cluster_scratch(16))
    found = [arms["mean"][arms["cluster"] == group] for group in range(3)]
    splits = (np.split(np.sort(means), cuts) for cuts in itertools.combinations(range(1, len(means)), 2))
    least = min(sum(len(part) * part.var() for part in parts) for parts in splits)
    assert sum(len(part) * part.var() for part in found) == pytest.approx(least)
    assert sorted(arms["mean"][arms["contends"]]) == sorted(part.max() for part in found)


@pytest.mark.parametrize(
    "bad", [{"means": []}, {"means": [np.nan]}, {"means": [2], "family": "bernoulli"}, {"means": [1], "sigma": 0}]
)
def test_bad_arms_are_refused(bad):
    with pytest.raises(sc.InputError):
        Arms(**bad)


def test_the_exact_chance_that_the_anytime_interval_ever_misses_is_about_epsilon():
    assert 0.03 < chance_of_a_miss(0.2, 0.1, 1000) < 0.1
