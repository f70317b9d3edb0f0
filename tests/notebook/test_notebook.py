"""The library as a notebook uses it."""

import json
import math
import warnings

import nbformat
import numpy as np
import pytest
from gymnasium.utils.env_checker import check_env
from IPython.core.formatters import HTMLFormatter
from nbclient import NotebookClient
from plotly.graph_objects import Figure

import sopcc_core as sc
from sopcc_core.support.resources import ASSETS

PROBLEM = sc.random_problem(8, 2.2, 0.2, seed=1, names=["<img src=x>", *"abcdefg"])
TIMED = sc.read_problem(ASSETS / "examples" / "appointments.json")
ARMS = sc.bandit.Arms([1.0, 0.7, 0.2], sigma=0.5)


@pytest.mark.parametrize(("problem", "world"), [(PROBLEM, None), (TIMED, sc.World(1.3, 0.2, "heavy tails"))])
def test_a_mission_by_hand_is_that_row_of_simulate(problem, world):
    rows, policy = sc.simulate(problem, "greedy", 60, 4, world=world), sc.planner("greedy").policy(problem, 4)
    for number, row in rows.iterrows():
        mission = sc.Mission(problem, 4, number, world=world)
        while not mission.done:
            mission.go(policy.next_vertex(mission.path, mission.budget_left, number))
        assert (mission.route, mission.failed, mission.moves) == (row["route"], row["failed"], [])
        assert [mission.reward, problem.budget - mission.budget_left] == pytest.approx([row["reward"], row["cost"]])
    assert rows["failed"].any()


def test_a_wrong_move_is_refused_and_changes_nothing():
    mission = sc.Mission(PROBLEM.replace(budget=50, must=[3]))
    assert mission.go("a") == PROBLEM.rewards[1]
    assert mission.moves == [2, 3, 4, 5, 6]
    for wrong, message in ((1, "been to a already"), (99, "99"), ("z", "z"), (7, "must-visit c")):
        with pytest.raises(sc.InputError, match=message):
            mission.go(wrong)
    assert mission.path == [0, 1]
    mission.go(3), mission.go(7)
    with pytest.raises(sc.InputError, match="is over"):
        mission.go(2)


@pytest.mark.parametrize("problem", [PROBLEM, TIMED])
def test_the_environment_passes_gymnasiums_checker(problem):
    with warnings.catch_warnings(action="error"):
        check_env(sc.make_env(problem))


def test_episodes_are_the_rows_of_simulate_and_a_masked_move_changes_nothing():
    env, policy = sc.make_env(PROBLEM, failure_price=5), sc.planner("greedy").policy(PROBLEM)
    for number, row in sc.simulate(PROBLEM, "greedy", 30, 2).iterrows():
        seen, _ = env.reset(seed=None if number else 2)
        assert env.step(0)[1:4] == (0, False, False)
        total, is_done = 0, False
        while not is_done:
            move = policy.next_vertex(env.mission.path, env.mission.budget_left)
            assert seen["action_mask"][move]
            assert not seen["action_mask"][env.mission.path].any()
            seen, reward, is_done, _, info = env.step(move)
            total += reward
        assert (total, info["failed"]) == (pytest.approx(row["reward"] - 5 * row["failed"]), row["failed"])


def test_things_show_themselves_truly_and_names_stay_text():
    policy, table = (
        sc.planner("adaptive").policy(PROBLEM),
        sc.compare(PROBLEM, {"<img src=x>": "greedy", "b": "route"}, 20),
    )
    missions, found = sc.simulate(PROBLEM, "greedy", 40), sc.bandit.track_and_stop(ARMS)
    shown = [
        (PROBLEM, "8 vertices"),
        (sc.Scenario(PROBLEM), "<svg"),
        (policy, f"{policy.risk:.2%}"),
        (sc.planner("mcts").policy(PROBLEM), "decides on the way"),
        (sc.plan_shifts(PROBLEM, 2), "2 shifts"),
        (sc.Mission(PROBLEM), "stands at &lt;img"),
        (ARMS, "σ = 0.5"),
        (found, f"after {found.pulls} pulls"),
        (table, "The 40 rows behind this"),
        (sc.report(table), "failure rate"),
        (missions, f"Of 40 missions, {missions['failed'].mean():.1%}"),
        (sc.bandit.race(ARMS, runs=3), "Mean pulls"),
        (sc.watch(PROBLEM, ["mcts-bai", "route"]), "<iframe"),
    ]
    for thing, words in shown:
        page = HTMLFormatter()(thing)
        assert words in page
        assert "<img" not in page
    assert "rows behind" not in HTMLFormatter()(table.head())


def test_plots_are_plotly_figures_of_the_tables_own_numbers(tmp_path):
    table = sc.compare(PROBLEM, ["greedy", "route"], 20)
    swept = sc.sweep(PROBLEM, ["greedy"], {"budget": [0.01, 2, 3]}, 20)
    dots = [one.x[0] for one in sc.plot.comparison(table, "reward").data if one.type == "scatter"]
    assert dots == pytest.approx(sc.summarise(table)["reward"].tolist())
    assert list(sc.plot.sweep(swept, "reward").data[1].y) == pytest.approx(sc.summarise(swept)["reward"].tolist())
    assert [(one.xref, one.yref) for one in sc.plot.comparison(table).layout.shapes] == [("x2", "y2 domain")]
    heat = sc.sweep(PROBLEM, ["greedy", "route"], {"budget": [2, 3], "pf": [0.1, 0.2]}, 5, plans=1)
    figures = [sc.plot.problem(PROBLEM), sc.plot.policy(sc.planner("route").policy(PROBLEM)), sc.plot.sweep(swept)]
    assert all(
        type(one) is Figure for one in [*figures, sc.plot.sweep(heat), sc.plot.race(sc.bandit.race(ARMS, runs=3))]
    )
    with pytest.raises(sc.InputError, match="holds a sweep"):
        sc.plot.comparison(swept)
    sc.report(table, PROBLEM).save(tmp_path / "report.html")
    assert "sc.compare(problem" in (tmp_path / "report.html").read_text()


def test_a_students_copies_of_our_rules_race_exactly_as_ours_do():
    class InTurn(sc.bandit.Strategy):
        count = 0

        def pull(self, seen):
            self.count += 1
            return (self.count - 1) % 3

    def ucb(seen):
        return (seen.means + 2 * seen.sigma * np.sqrt(2 * np.log(seen.total) / seen.pulls)).argmax()

    pulls = sc.bandit.race(ARMS, [InTurn(), ucb], runs=20).groupby("method")["pulls"].agg(list)
    assert (pulls["InTurn"], pulls["ucb"]) == (pulls["Uniform"], pulls["UCB1"])
    with pytest.raises(sc.InputError, match="from 0 to 2, not 3"):
        sc.bandit.race(ARMS, lambda seen: 3)


def risk(legs, budget):
    costs = (1 + np.random.default_rng(0).exponential(size=(20_000, len(legs)))) * legs / 2
    return (costs.sum(axis=1) > budget).mean()


def top_two(seen):
    bonus = seen.sigma * np.sqrt(2 * np.log(seen.total) / seen.pulls)
    hopeful = np.where(np.arange(6) == seen.leader, -np.inf, seen.means + bonus)
    return seen.leader if seen.total % 2 else hopeful.argmax()


def back_up(own, offered, pf):
    return max(own, offered, key=lambda plan: (plan[1] <= pf, plan[0] if plan[1] <= pf else -plan[1]))


def choose(mission, margin=1.7):
    here, costs, goal = mission.path[-1], mission.problem.distances, mission.problem.goal
    fits = [v for v in mission.moves if v != goal and margin * (costs[here, v] + costs[v, goal]) < mission.budget_left]
    return max(fits, key=lambda v: mission.problem.rewards[v] / costs[here, v], default=goal)


@pytest.mark.slow
@pytest.mark.parametrize("seed", [1, 2, 20261225])
def test_homework_passes_right_answers_and_fails_the_usual_mistakes(seed):
    work = sc.Homework(seed)
    assert not work.check_risk(lambda legs, budget: float(sum(legs) > budget))
    assert not work.check_uctf(lambda q, f, n, t, c: q * (1 - f) + c * math.sqrt(math.log10(t) / n))
    assert not work.check_back_up(lambda own, offered, pf: max(own, offered))
    assert not work.check_bandit(lambda seen: seen.total % 6)
    assert not work.check_policy(lambda mission: mission.problem.goal)
    assert not work.check_policy(lambda mission: choose(mission, 0.9))
    assert "0 of 5" in work.summary().message
    work.check_risk(risk), work.check_bandit(top_two), work.check_back_up(back_up)
    work.check_uctf(lambda q, f, n, t, c: q * (1 - f) + c * math.sqrt(math.log(t) / n))
    assert any(work.check_policy(lambda mission, m=margin: choose(mission, m)) for margin in (1.4, 1.7, 2.0, 2.4))
    assert work.summary(), work.verdicts


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "words"), [("tour", "top_two"), ("homework", "solved 0 of 5"), ("study", "learned:iterations=60")]
)
def test_each_notebook_runs(name, words, sopcc, tmp_path):
    sopcc("notebooks", tmp_path / "mine")
    notebook = nbformat.read(tmp_path / "mine" / f"{name}.ipynb", 4)
    NotebookClient(notebook, timeout=1200, resources={"metadata": {"path": tmp_path}}).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", ())]
    assert not [one["text"] for one in outputs if one.get("name") == "stderr"]
    assert any(words in one.get("data", {}).get("text/html", "") for one in outputs)
    assert "left as it is" in sopcc("notebooks", tmp_path / "mine")


def test_a_stop_that_is_reached_too_late_is_still_drawn_and_is_named(square):
    late = square.replace(latest=[None, 0.5, None, None])
    drawn = sc.plot.policy(sc.FixedRoute(late, [0, 1, 2, 3, 0]), 5).to_json(engine="json")
    assert "0 → 1" in str(json.loads(drawn)) and "0 → 2" not in str(json.loads(drawn))
    mission = sc.Mission(late)
    mission.go(1)
    assert "too late for 1" in mission._repr_html_() and "1, by 0.5" in mission._repr_html_()
