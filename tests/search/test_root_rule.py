"""Algorithm 5 at the root: its interval, its evidence, its dials, and the audit that measures them."""

from collections import defaultdict

import numpy as np
import pandas as pd
import pytest
from twins import slow_risk

import sopcc_core as sc
from sopcc_core.experiments.cases import Case, Experiment, labelled
from sopcc_core.experiments.run import Run
from sopcc_core.experiments.snapshot import from_json, to_json
from sopcc_core.experiments.sweeps import grid
from sopcc_core.experiments.workers import open_workers
from sopcc_core.planners.matched import MatchedMcts
from sopcc_core.replay.mission import record_mission
from sopcc_core.search.reference import Reference

PROBLEMS = [sc.random_problem(n, 2.5, 0.1, seed=n) for n in (10, 14, 18)]


def totals(name, runs=150):
    missions = pd.concat(sc.simulate(problem, name, runs, seed, workers=2) for seed, problem in enumerate(PROBLEMS))
    return missions["reward"][~missions["failed"]].mean(), missions["rollouts"].mean(), missions["failed"].mean()


def boards(name, missions=6):
    planner = sc.planner(name)
    policy = planner.policy(PROBLEMS[1])
    return [s["board"] for m in range(missions) for s in record_mission(planner, policy, 0, m)["searches"]]


@pytest.mark.slow
def test_it_keeps_the_reward_of_the_labs_mcts_on_a_tenth_of_the_rollouts():
    (reward, rollouts, failure), (lab_reward, lab_rollouts, _) = totals("mcts-bai"), totals("mcts:rollout=lab")
    assert reward > 0.98 * lab_reward
    assert rollouts < lab_rollouts / 10
    assert failure < 0.12


@pytest.mark.slow
def test_a_smaller_delta_buys_reward_with_rollouts():
    hasty, patient = totals("mcts-bai:delta=0.5", 300), totals("mcts-bai:delta=0.001", 300)
    assert patient[1] > 2.4 * hasty[1]
    assert patient[0] > hasty[0]


def test_patience_is_accepted_and_changes_nothing():
    routes = [sc.simulate(PROBLEMS[0], f"mcts-bai:patience={n}", 5)["rollouts"].tolist() for n in (1, 500)]
    assert routes[0] == routes[1]


def test_z_climbs_from_the_first_round_and_searches_end_at_many_lengths():
    contested = [board for board in boards("mcts-bai") if len(board["labels"]) > 4]
    assert all(0 < board["z"][len(board["labels"])] < 1e4 for board in contested)
    lengths = pd.Series([len(board["action"]) - len(board["labels"]) for board in contested])
    assert lengths.value_counts(normalize=True).max() < 0.15


@pytest.mark.slow
def test_only_safety_pulls_of_the_same_plan_are_trials():
    for board in boards("mcts-bai:rollouts=7"):
        checks = {}
        for action, plan, trials in zip(board["action"], board["plan"], board["trials"], strict=True):
            checks[plan] = checks.get(plan, 0) + (action == "check")
            assert trials == 7 * checks[plan]
    assert {"drop", "eliminate", "seek"} <= {action for board in boards("mcts-bai") for action in board["action"]}


@pytest.mark.slow
def test_the_true_f_lies_above_u_no_more_often_than_promised_except_with_wald(monkeypatch):
    monkeypatch.setattr(Reference, "values", lambda *_: defaultdict(type(None)))  # only the regret needs it

    def missed(name):
        decisions = pd.concat(sc.audit(problem, name, 25) for problem in PROBLEMS).query("stop == 'confident'")
        assert len(decisions) > 100
        assert (decisions["f_upper"] <= 0.1).all()
        return (decisions["f_true"] > decisions["f_upper"]).mean()

    assert missed("mcts-bai") <= 0.05 < missed("mcts-bai:interval=wald")


def test_an_audit_follows_the_simulated_missions():
    decisions, missions = sc.audit(PROBLEMS[0], "mcts-bai", 8, seed=3), sc.simulate(PROBLEMS[0], "mcts-bai", 8, seed=3)
    assert list(decisions) == [
        "mission",
        "vertex",
        "move",
        "stop",
        "pulls",
        "eliminated",
        "f_upper",
        "f_true",
        "regret",
    ]
    for mission, rows in decisions.groupby("mission"):
        route = missions["route"][mission]
        assert [0, *rows["move"]][: len(route)] == route
        assert 20 * rows["pulls"].sum() == missions["rollouts"][mission]
    assert sc.audit(PROBLEMS[0], "mcts:iterations=3", 2)["f_upper"].isna().all()
    with pytest.raises(sc.InputError, match="no search to audit"):
        sc.audit(PROBLEMS[0], "route")


def test_an_audits_truths_are_the_exact_ones_where_those_are_known():
    """Either stop fits, but never both. One pull takes an arm at random."""
    problem = sc.Problem.from_points([(0, 0), (0, 1), (0, -1), (0, 0)], [0, 3, 5, 0], 2.6, 0.2, alpha=0.8)
    first = sc.audit(problem, "mcts:iterations=1", 30).query("vertex == 0")
    assert set(first["move"]) == {1, 2, 3}
    for row in first.itertuples():
        assert row.regret == pytest.approx(5 - problem.rewards[row.move])
        assert row.f_true == pytest.approx(slow_risk(problem, [0, row.move, 3]) if row.move < 3 else 0, abs=0.01)


@pytest.mark.slow
def test_the_control_spends_the_rollouts_of_mcts_bai():
    planners = {"bai": sc.planner("mcts-bai", rollout="lab"), "control": MatchedMcts(rollout="lab")}
    spent = sc.summarise(sc.compare(PROBLEMS[2], planners, 100))["rollouts"]
    assert spent[1] == pytest.approx(spent[0], rel=0.1)


@pytest.mark.parametrize(
    "experiment",
    [
        grid(
            PROBLEMS[0].replace(matrix=PROBLEMS[0].distances),
            labelled(["route", "mcts-bai"]),
            {"budget": [0.01, 2]},
            9,
            4,
        ),
        Experiment([Case(PROBLEMS[0], sc.planner("mcts-bai"), "audited", 0)], 3, audited=True),
    ],
)
def test_a_kept_run_comes_back_whole(experiment):
    run = Run(experiment)
    with open_workers(2) as workers:
        run.execute(workers)
    text = to_json(run, [], [])
    assert from_json(text)[0].refusals() == run.refusals()
    for part in (Run.table, Run.decisions):
        pd.testing.assert_frame_equal(part(from_json(text)[0]), part(run))
    assert np.isclose(from_json(text)[0].progress, 1)
    with pytest.raises(sc.InputError, match="damaged"):
        from_json(text[:-40])
