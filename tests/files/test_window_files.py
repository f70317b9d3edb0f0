"""Time windows in files, in the editor's table and on the command line."""

import json

import numpy as np
import pytest
from timed_twins import timed_problem

import sopcc_core as sc
from sopcc_core.files.link import link_token, unpack
from sopcc_core.problems.editing import apply_edit, from_table, to_table
from sopcc_core.support.resources import ASSETS

MORNING = ASSETS / "examples" / "appointments.json"
# Synthetic, in the layouts of Solomon's and Cordeau's files.
SOLOMON = """4 1 2 1
0 200
0 0.00 0.00 0.00 0.00 0 0 0 100
1 3.00 1.00 10.00 7.00 1 1 1 20 30
2 9.00 0.00 5.00 4.00 1 1 1 0 15
"""
CORDEAU = SOLOMON.replace("3.00 1.00", "3.125 1.00").replace("1 1 1 0 15", "2 2 5 10 0 15")


@pytest.mark.parametrize(("text", "leg"), [(SOLOMON, 3.1), (CORDEAU, 3.28)])
def test_a_benchmark_file_gives_its_windows_and_rounds_as_published_scores_do(tmp_path, text, leg):
    (tmp_path / "one.txt").write_text(text)
    problem = sc.read_problem(tmp_path / "one.txt")
    assert (problem.budget, problem.goal, problem.alpha, problem.distances[0, 1]) == (100, 0, 1, leg)
    assert (problem.earliest.tolist(), problem.latest[1:].tolist()) == ([0, 20, 0], [30, 15])
    assert sc.planner("route").policy(problem).route == [0, 2, 1, 0]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (SOLOMON.replace("4 1 2 1", "4 1 3 1"), "says that it has 3 stops"),
        (SOLOMON.replace(" 20 30", " 30"), "line 4"),
        (SOLOMON.replace("20 30", "40 30"), "window of 1 closes before it opens"),
    ],
)
def test_a_broken_benchmark_file_is_refused_with_the_cause(tmp_path, text, words):
    (tmp_path / "one.txt").write_text(text)
    with pytest.raises(sc.InputError, match=words):
        sc.read_problem(tmp_path / "one.txt")


def test_a_problem_in_plain_json_has_null_for_no_limit(tmp_path):
    document = {"distances": [[0, 2], [2, 0]], "rewards": [0, 1], "budget": 9, "earliest": [0, 3], "latest": [None, 4]}
    (tmp_path / "day.json").write_text(json.dumps(document))
    problem = sc.read_problem(tmp_path / "day.json")
    assert (problem.goal, problem.earliest.tolist(), problem.latest.tolist()) == (0, [0, 3], [np.inf, 4])


@pytest.mark.parametrize("seed", range(4))
def test_scenarios_links_and_the_table_keep_the_windows_and_the_order(seed):
    problem = timed_problem(seed, after=3, names=["Yard", "a, b", 'say "c"', " d", "e", "5", "=1", "Île"])
    scenario = sc.Scenario(problem)
    assert sc.Scenario.from_json(unpack(link_token(scenario))) == scenario
    tidy = problem.replace(names=[name.strip() for name in problem.names])
    assert from_table(tidy, to_table(tidy)) == tidy
    assert problem != problem.replace(after=None) != problem.replace(after=None, earliest=0)


def test_windows_and_the_order_follow_their_vertices_through_edits():
    problem = sc.read_problem(MORNING).replace(after={9: [1, 2]})
    problem = apply_edit(problem, {"op": "delete", "name": "Traps"})
    problem = apply_edit(problem, {"op": "add", "name": "New", "x": 1, "y": 1, "reward": 1})
    problem = apply_edit(problem, {"op": "window", "name": "New", "earliest": None, "latest": 12})
    table = to_table(problem)
    table.loc[1, "name"], table.loc[9, "after"] = "Rye", "Lab, Rye"
    table = to_table(from_table(problem, table)).set_index("name")
    assert table["latest"].dropna().to_dict() == {"Meeting": 95, "Lab": 200, "New": 12}
    assert table["after"][table["after"] != ""].to_dict() == {"Lab": "Rye", "New": "Rye,Lab"}
    with pytest.raises(sc.InputError, match="cannot come after 'Oats', since no vertex has that name"):
        from_table(problem, to_table(problem).assign(after="Oats"))


def test_a_table_without_the_columns_for_windows_leaves_them_alone():
    problem = sc.read_problem(MORNING).replace(after={9: [1]})
    assert from_table(problem, to_table(problem).drop(columns=["earliest", "latest", "after"])) == problem


@pytest.mark.parametrize("planner", ["adaptive", "greedy"])
def test_plan_prints_each_stops_chance_start_and_wait(sopcc, planner):
    plan = sopcc("plan", MORNING, "--planner", planner, "--json")
    meeting = next(stop for stop in plan["schedule"] if stop["name"] == "Meeting")
    assert [stop["name"] for stop in plan["schedule"]] == plan["route"][1:]
    assert (meeting["start"], meeting["latest"]) == pytest.approx((95, 95))
    assert 0.5 < meeting["chance"] < 1 and meeting["wait"] > 5
    assert "at exactly 95" in sopcc("plan", MORNING, "--planner", planner)
