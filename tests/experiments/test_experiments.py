import threading

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from twins import executed

import sopcc_core as sc
from sopcc_core.experiments.cases import comparison, labelled
from sopcc_core.experiments.influence import effects, one_at_a_time
from sopcc_core.experiments.paper import paper_experiment, paper_graphs, ratios
from sopcc_core.experiments.summary import leg_use, samples_of
from sopcc_core.support.intervals import mean_interval, rate_interval

PROBLEM = sc.random_problem(12, 2.0, seed=2)


def timeless(table):
    return table.drop(columns=["seconds", "plan_seconds", "mission_seconds"])


def test_intervals_are_scipys():
    values = np.random.default_rng(0).normal(size=30)
    assert mean_interval(values)[1:] == pytest.approx(stats.ttest_1samp(values, 0).confidence_interval())
    for hits in (0, 7, 50):
        assert rate_interval(hits, 50)[1:] == pytest.approx(stats.binomtest(hits, 50).proportion_ci())


def test_a_planner_that_breaks_pf_is_never_best():
    table = sc.compare(PROBLEM, ["route", "greedy"], 200)
    greedy = table["planner"] == "greedy"
    table.loc[greedy, ["reward", "failed"]] = pd.DataFrame(
        {"reward": 99.0, "failed": table["mission"][greedy] % 3 == 0}
    )
    summary = sc.summarise(table)
    assert summary[["breaks_pf", "best"]].values.tolist() == [[False, True], [True, False]]


def test_paired_differences_tell_a_gap_from_noise():
    table = sc.compare(PROBLEM, {"a": sc.planner("route"), "b": sc.planner("route"), "c": sc.planner("adaptive")}, 300)
    base, *others = samples_of(table)
    assert [one.against(base).verdict for one in others] == ["no clear difference", "more"]


def test_a_plan_is_charged_once():
    table = sc.compare(PROBLEM, ["adaptive"], 500)
    plan = table["plan_seconds"].iloc[0]
    assert table["seconds"].min() >= plan / 500
    assert table["seconds"].max() < plan


def test_leg_use():
    assert leg_use([[0, 1, 2], [0, 2]]) == {(0, 1): 0.5, (1, 2): 0.5, (0, 2): 0.5}


def test_a_sweep_sets_what_applies_and_lists_what_is_infeasible():
    table = sc.sweep(PROBLEM, ["mcts", "greedy"], {"budget": [0.01, 2], "iterations": [20, 40]}, 3)
    mcts = table[table["planner"] == "mcts"]
    assert (mcts["rollouts"] % (100 * mcts["iterations"]) == 0).all()
    assert len(table) == 12
    assert [case["budget"] for case in table.attrs["refused"]] == [0.01] * 4


@pytest.mark.parametrize(
    ("vary", "runs"),
    [
        ({"colour": [1]}, 5),
        ({"pf": [2]}, 5),
        ({"pf": []}, 5),
        ({"budget": range(1, 3000)}, 5),
        ({"budget": [2, 3]}, 1_500_000),
    ],
)
def test_a_bad_or_huge_sweep_is_refused_before_it_starts(vary, runs):
    with pytest.raises(sc.InputError):
        sc.sweep(PROBLEM, ["mcts"], vary, runs)


@pytest.mark.slow
def test_stopping_keeps_whole_missions_only():
    run = executed(
        comparison(PROBLEM, labelled(["mcts"]), 100_000, 0),
        lambda run: run.missions_done > 20 and run.stop(),
        workers=2,
    )
    kept = run.table()
    assert 20 < len(kept) < 100_000
    whole = sc.simulate(PROBLEM, "mcts", kept["mission"].max() + 1)
    assert kept["route"].tolist() == whole["route"][kept["mission"]].tolist()


@pytest.mark.slow
@pytest.mark.parametrize(
    "name", ["milp:time_limit=3000", "adaptive:time_limit=3000", "mcts:iterations=100000:rollouts=10000"]
)
def test_stopping_ends_work_that_would_take_very_long(name):
    sc.planner(name).warm_up()
    before, ticks = set(threading.enumerate()), iter(range(10**6))
    executed(
        comparison(sc.random_problem(40), labelled([name]), 5, 0),
        lambda run: next(ticks) == 3 and run.stop(),
        workers=1,
    )
    for thread in set(threading.enumerate()) - before:
        thread.join(120)
        assert not thread.is_alive()


@pytest.mark.slow
def test_the_budget_matters_most_to_reward_and_rollouts_a_leaf_to_effort():
    ranked = effects(samples_of(executed(one_at_a_time(PROBLEM, sc.planner("mcts", iterations=60), 40, 0)).table()))
    assert ranked[ranked["measure"] == "reward"]["parameter"].iloc[0] in ("budget", "n")
    assert ranked[ranked["measure"] == "rollouts"]["parameter"].iloc[0] in ("setting_rollouts", "iterations")


@pytest.mark.slow
@pytest.mark.usefixtures("short_pilots")
def test_the_papers_experiment_has_16_cells():
    samples = samples_of(executed(paper_experiment(paper_graphs(None, 0), 3, 0, 0)).table())
    assert (ratios(samples, "mcts", "rollouts")["ratio"] > 3).sum() == 16
