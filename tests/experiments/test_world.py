import numpy as np
import pytest
from scipy import stats

import sopcc_core as sc
from sopcc_core.files.delays import parse_delays
from sopcc_core.planners.policy import Policy

# One leg of mean 1, all of it delay.
LEG = sc.Problem.from_points([(0, 0), (1, 0)], [0, 1], 1000.0, alpha=0)
PROBLEM = sc.random_problem(10, 2.5, seed=2, service=0.05, service_alpha=0.5)


def costs(world, problem=LEG, runs=20_000):
    return sc.simulate(problem, "route", runs, 3, world=world)["cost"].to_numpy()


@pytest.mark.slow
@pytest.mark.parametrize(
    "delay", [stats.lognorm(1), stats.gamma(0.3, scale=7), stats.pareto(2.5), stats.uniform(1, 2), stats.norm(5, 1)]
)
def test_delays_follow_the_distribution_rescaled_to_mean_1(delay):
    assert stats.kstest(costs(sc.World(delay=delay)) * delay.mean(), delay.cdf).pvalue > 0.01


def test_samples_are_drawn_as_they_are():
    values, counts = np.unique(costs(sc.World(delay=[0, 10, 10, 60])).round(6), return_counts=True)
    assert values.tolist() == [0, 0.5, 3]
    assert counts / counts.sum() == pytest.approx([0.25, 0.5, 0.25], abs=0.01)


def test_every_world_meets_the_same_luck():
    plain = costs(None, runs=500)
    assert costs(sc.World(), runs=500).tolist() == plain.tolist()
    assert costs(sc.World(slower=1.1), runs=500) == pytest.approx(1.1 * plain)
    assert costs(sc.World(delay=stats.expon(scale=9)), runs=500) == pytest.approx(plain, rel=1e-3, abs=1e-5)
    assert stats.spearmanr(costs(sc.World(delay="heavy tails"), runs=500), plain).statistic > 0.9999


def test_the_worlds_pace_replaces_the_problems():
    paced = LEG.replace(pace=0.2)
    assert costs(sc.World(pace=0.2), runs=200).tolist() == costs(None, paced, 200).tolist()
    assert costs(sc.World(pace=0), paced, 200).tolist() == costs(None, runs=200).tolist()
    assert costs(sc.World(slower=2), paced, 200) == pytest.approx(2 * costs(None, paced, 200))


@pytest.mark.parametrize("name", ["mcts-bai", "adaptive", "greedy"])
def test_planners_are_not_told_and_both_loops_agree(name):
    world = sc.World(1.3, 0.1, "rare long delays")
    wrong, right = (sc.compare(PROBLEM, [name], 30, world=one) for one in (world, None))
    home = ~wrong["failed"] & ~right["failed"]
    assert [route[1] for route in wrong["route"][home]] == [route[1] for route in right["route"][home]]
    assert wrong["case"][0] != right["case"][0]
    plain = Policy.missions_in(sc.planner(name).policy(PROBLEM), world, 0, 0, 30, np.zeros(1, bool))
    assert plain.route == wrong["route"].tolist()


def test_a_slower_world_breaks_pf_and_can_be_swept():
    summary = sc.summarise(sc.sweep(PROBLEM, ["route"], {"slower": [1, 1.3]}, 2000, world=sc.World(pace=0.01)))
    assert summary["breaks_pf"].tolist() == [False, True]
    assert summary["risk"].nunique() == 1


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({"slower": 0}, "slower"),
        ({"pace": 2}, "pace"),
        ({"delay": stats.cauchy()}, "mean"),
        ({"delay": stats.norm(1, 1)}, "negative"),
        ({"delay": stats.lognorm}, "frozen"),
        ({"delay": [1, -2]}, "sample 2"),
        ({"delay": [1, np.nan]}, "sample 2"),
        ({"delay": [0, 0]}, "are 0"),
        ({"delay": []}, "one list"),
        ({"delay": "light"}, "heavy tails"),
    ],
)
def test_a_world_that_cannot_be_is_refused(given, cause):
    with pytest.raises(sc.InputError, match=cause):
        sc.World(**given)


@pytest.mark.parametrize(
    "text", ["0.5, 2, 30", "delay (s)\n0.5\n2\n30\n", "0,5\n2\n30", "0.5;2;3e1", '"0,5"\n"2"\n"30"']
)
def test_samples_are_read_as_people_paste_them(text):
    assert parse_delays("It", text) == [0.5, 2, 30]


@pytest.mark.parametrize(
    ("text", "cause"),
    [("1,0.2\n2,0.1\n3,9", "row numbers"), ("1,200\n950\n30", "comma"), ('0.4\n"1,200.5"\n3', "comma")],
)
def test_samples_that_could_be_read_two_ways_are_refused(text, cause):
    with pytest.raises(sc.InputError, match=cause):
        parse_delays("It", text)
