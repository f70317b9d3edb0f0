"""`sc.TreeSearch`, textbook UCT, and successive elimination at the root."""

import math

import numpy as np
import pytest
from scipy import stats

import sopcc_core as sc
from sopcc_core.replay.bundle import to_json
from sopcc_core.replay.mission import record_mission
from sopcc_core.search.workspace import new_recording
from sopcc_core.teaching.findings import small_scenario

PROBLEM = sc.random_problem(8, 2.2, 0.1, seed=3)


@pytest.mark.slow
@pytest.mark.parametrize("more", [{}, {"must": [3], "service": 0.05, "service_alpha": 0.5, "pace": 0.1}])
def test_with_its_defaults_it_searches_as_the_compiled_mcts_does(more):
    """Each arm's visits, Q and F after a first decision, over many missions."""
    problem, found = PROBLEM.replace(**more), {}
    for planner in (sc.planner("mcts"), sc.TreeSearch()):
        policy, rows = planner.policy(problem), []
        for mission in range(40):
            if isinstance(planner, sc.TreeSearch):
                arms = {one.vertex: (one.visits, one.q, one.f) for one in policy.search([0], 1.0, mission)[1].children}
            else:
                nodes = policy.search([0], 1.0, 100 + mission, new_recording(0, 0))[1].tree.nodes
                unit = problem.rewards.max()
                arms = {
                    one["vertex"]: (one["visits"], one["q"] * unit, one["f"])
                    for one in nodes[1 : nodes[0]["moves"] + 1]
                }
            rows.append([value for vertex in sorted(arms) for value in arms[vertex]])
        found[type(planner)] = np.round(rows, 9)
    assert np.nanmin(stats.mannwhitneyu(*found.values()).pvalue) > 0.001


@pytest.mark.slow
def test_whole_missions_agree_with_the_compiled_mcts_on_the_same_luck():
    ours, compiled = (sc.simulate(PROBLEM, one, 60) for one in (sc.TreeSearch(iterations=80), "mcts:iterations=80"))
    assert ours["reward"].mean() == pytest.approx(
        compiled["reward"].mean(), abs=3 * stats.sem(ours["reward"] - compiled["reward"])
    )
    assert ours["rollouts"].mean() == pytest.approx(compiled["rollouts"].mean(), rel=0.05)


def test_each_step_can_be_overridden_and_the_player_claims_no_formula_for_it(own_registry):
    seen = []

    @sc.register
    class Mine(sc.TreeSearch):
        name = "mine"

        def select(self, node):
            return min(node.children, key=lambda child: child.visits)

        def evaluate(self, node):
            seen.append(node)
            return float(node.vertex == 4), 0.0

        def back_up(self, node, q, f):
            while node:
                node.visits, node.q = node.visits + 1, q if not node.visits else node.q
                node = node.parent

    planner = sc.planner("mine", iterations=21)
    assert planner.policy(PROBLEM).next_vertex([0, 2], 1.5) == 4
    assert all(node.path[:2] == [0, 2] and node.path[-1] == node.vertex and node.problem is PROBLEM for node in seen)
    assert sorted(child.visits for child in seen[0].parent.children) == [3, 3, 3, 4, 4, 4]
    record = record_mission(planner, planner.policy(PROBLEM), 0, 0)
    assert record["rules"] == {"select": "own", "evaluate": "own", "back_up": "own", "choose": "paper"}
    assert record["path"][1] == 4 and to_json(record)


@pytest.mark.parametrize(
    ("step", "wrong", "said"),
    [
        ("select", lambda self, node: node, "one of node.children"),
        ("evaluate", lambda self, node: (math.nan, 0), "The q from evaluate"),
        ("evaluate", lambda self, node: (1, 2), "The f from evaluate"),
        ("evaluate", lambda self, node: 1.0, "two numbers"),
        ("back_up", lambda self, node, q, f: None, "add 1 to the visits"),
        ("choose", lambda self, root: 3, "one of root.children"),
    ],
)
def test_a_mistake_in_an_overridden_step_is_named(step, wrong, said):
    planner = type("Wrong", (sc.TreeSearch,), {step: wrong})(iterations=20)
    with pytest.raises(sc.InputError, match=said):
        planner.policy(PROBLEM).next_vertex([0], 2.2)


def test_uct_holds_the_mean_of_what_each_nodes_visits_earned():
    earned = {}

    def note(_root, leaf, q, f):
        for length in range(1, len(leaf.path) + 1):
            earned.setdefault(tuple(leaf.path[:length]), []).append(
                (PROBLEM.rewards[leaf.path[:-1]].sum() + q) * (1 - f)
            )

    nodes = [sc.planner("uct", iterations=120).policy(PROBLEM).search([0, 1], 0.7, 0, note)[1]]
    for node in nodes:
        assert (node.visits, node.q) == (
            len(earned[tuple(node.path)]),
            pytest.approx(np.mean(earned[tuple(node.path)])),
        )
        nodes += node.children
    assert len(nodes) > 50


def test_uct_takes_the_rich_stop_that_the_papers_search_refuses():
    problem = small_scenario("uct").problem
    firsts = [sc.planner(name).policy(problem).next_vertex([0], problem.budget) for name in ("uct", "mcts")]
    assert [problem.names[vertex] for vertex in firsts] == ["C", "A"]


def test_successive_elimination_pulls_in_rounds_and_puts_the_arms_out_one_by_one():
    planner = sc.planner("successive-elimination")
    for seed in range(5):
        problem = sc.random_problem(10, 2.0, 0.05, seed, layout="tempting")
        board = record_mission(planner, planner.policy(problem), 0, 0)["searches"][0]["board"]
        pulls, living, rounds = np.zeros(len(board["labels"])), set(range(len(board["labels"]))), set()
        for action, arm in zip(board["action"], board["arm"], strict=True):
            pulls[arm] += action in ("first", "sample")
            if action == "eliminate":
                living.remove(arm)
                rounds.add(pulls[arm])
            assert np.ptp(pulls[list(living)]) <= 1
        assert living == {board["arm"][-1]} and board["f"][-1] <= problem.pf and len(rounds) >= 2


def test_a_plugin_that_is_older_than_a_built_in_planner_keeps_its_name(own_registry):
    @sc.register
    class Older(sc.RootRule):
        name = "uct"

        def search(self, root):
            return root.best()

    assert isinstance(sc.planner("uct"), Older)
