import json
import os
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from scipy.io import loadmat, savemat
from twins import problems

import sopcc_core as sc
from sopcc_core.files.link import link_token, unpack
from sopcc_core.files.text import save
from sopcc_core.support.resources import ASSETS

FIXTURES = Path(__file__).parents[1] / "fixtures"


@given(problems())
def test_a_scenario_and_its_link_hold_everything(problem):
    scenario = sc.Scenario(problem, "mcts", 2**62 + 1, 7, {"mcts-bai": {"delta": 0.01}}, "Île & <b>")
    assert sc.Scenario.from_json(unpack(link_token(scenario))) == scenario


def test_missing_edges_survive_saving(tmp_path):
    problem = sc.Problem.from_matrix([[0, np.inf], [1, 0]], [0, 1], 3, names=["=1+1", "![a](b)"])
    sc.write_scenario(tmp_path / "s.json", problem)
    assert sc.read_problem(tmp_path / "s.json") == problem


def test_version_1_files_open_whole():
    """Every later release must pass this with the fixtures unchanged."""
    scenario = sc.read_scenario(FIXTURES / "scenario-v1.json")
    problem = scenario.problem
    assert (problem.n, problem.budget, problem.pf, problem.goal, problem.must) == (16, 3, 0.05, 0, (5,))
    assert (problem.service[1], problem.service_alpha[1], scenario.configured().tolerance) == (0.06, 0.73, 0.0075)
    day = sc.read_scenario(FIXTURES / "day-v1.json").day
    assert (day.points.names, day.hours.begins, day.tasks.must, day.travel.mode) == (
        ("Gate", "007", "Île & Ø", "=1+1"),
        390,
        (2,),
        "Drone",
    )
    assert (day.site.blocks[0].spacing, day.travel.altitude, day.ticks[0].name, day.points.aliases) == (
        2.5,
        30,
        "007",
        {"Shed": "Gate"},
    )
    assert day.problem.distances[1, 2] == pytest.approx(13.6 / 50 + day.travel.braking, rel=0.01)


def test_a_version_1_scenario_keeps_the_labs_rollouts_and_a_new_one_takes_the_nearest(square):
    saved = sc.read_scenario(FIXTURES / "scenario-v1.json")
    again = sc.Scenario.from_json(saved.to_json())
    new = sc.Scenario.from_json(sc.Scenario(square).to_json())
    for name in ("mcts", "mcts-bai"):
        assert [one.configured(name).rollout for one in (saved, again, new)] == ["lab", "lab", "nearest"]
    assert (again.configured().patience, again.configured().rollouts) == (15, 100)


@pytest.mark.parametrize("path", sorted((ASSETS / "examples").glob("*.json")), ids=lambda path: path.name)
def test_examples_say_that_they_are_synthetic_and_can_be_planned(path):
    scenario = sc.read_scenario(path)
    assert "synthetic" in scenario.note.lower()
    assert sc.simulate(scenario.problem, "greedy", 5)["reward"].mean() > 0


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda text: text[:-30], "damaged at line"),
        (lambda text: text.replace('"version": 4', '"version": 99'), "update SOPCC Lab"),
        (lambda text: text.replace('"budget"', '"budgte"'), "unknown entry 'budgte'"),
        (lambda text: text.replace('"pf": 0.05', '"pf": NaN'), "Pf must be a number"),
        (lambda text: "[" * 100_000, "nested"),
        (lambda text: json.dumps({"a": 1}), "not a SOPCC Lab scenario"),
    ],
)
def test_damage_is_named(square, damage, cause):
    with pytest.raises(sc.InputError, match=cause):
        sc.Scenario.from_json(damage(sc.Scenario(square).to_json()))


def test_a_failed_save_leaves_the_old_file_and_nothing_else(tmp_path, monkeypatch):
    save(tmp_path / "a.json", "old")

    def full_disk(_descriptor):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(sc.InputError, match="No space"):
        save(tmp_path / "a.json", "new")
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("a.json", "old")]


@pytest.mark.parametrize("compressed", [True, False])
def test_a_matlab_graph(tmp_path, compressed):
    xy = np.array([[0, 0], [3, 4], [6, 0]], np.int16)
    variables = {
        "note": "x",
        "xy": xy,
        "rewards": [[1, 0], [2, 0.5], [3, 0.25]],
        "alpha": 0.25,
        "t_max": 9,
        "more": {"a": 1},
    }
    savemat(tmp_path / "g.mat", variables, do_compression=compressed)
    assert sc.read_problem(tmp_path / "g.mat") == sc.Problem.from_points(xy, [0, 0.5, 0.25], 9, alpha=0.25)


@pytest.mark.parametrize(("rule", "distance"), [("EUC_2D", 14), ("CEIL_2D", 15), ("ATT", 5), ("GEO", 1571)])
def test_oplib_distance_rules(tmp_path, rule, distance):
    (tmp_path / "a.oplib").write_text(
        f"DIMENSION : 2\nCOST_LIMIT: 50\nEDGE_WEIGHT_TYPE : {rule}\nNODE_COORD_SECTION\n1 0 0\n2 10 10\n"
        "NODE_SCORE_SECTION\n1 4\n2 5\nDEPOT_SECTION\n2\n-1\nEOF\n"
    )
    problem = sc.read_problem(tmp_path / "a.oplib")
    assert (problem.distances[0, 1], problem.start, problem.goal, problem.alpha) == (distance, 1, 1, 1)


def test_in_a_tsiligirides_file_the_second_point_is_the_goal(tmp_path):
    (tmp_path / "a.txt").write_bytes(b"5\t1\r\n0\t0\t0\r\n1\t0\t0\r\n0.5\t2\t10\r\n")
    assert sc.planner("route").policy(sc.read_problem(tmp_path / "a.txt")).route == [0, 2, 1]


def test_the_labs_graphs_read_as_scipy_reads_them(shared):
    for path in (shared / "graphs").glob("*.mat"):
        theirs, ours = loadmat(path, variable_names=["xy", "rewards"]), sc.read_problem(path, 2)
        assert np.array_equal(ours.xy, theirs["xy"])
        assert np.array_equal(ours.rewards, theirs["rewards"][:, -1])


@pytest.mark.slow
def test_each_distance_rule_gives_the_best_known_score(shared):
    best = pd.read_csv(shared / "classic" / "best.csv").set_index("file")["score"]
    for name in (
        "att48-gen2-50.oplib",
        "gr48-gen2-50.oplib",
        "gr96-gen2-50.oplib",
        "tsiligirides_problem_1_budget_50.txt",
    ):
        assert (
            0.98 * best[name]
            <= sc.planner("route").policy(sc.read_problem(shared / "classic" / name)).reward
            <= best[name]
        )
