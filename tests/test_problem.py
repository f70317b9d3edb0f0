import subprocess
import sys

import networkx as nx
import numpy as np
import pytest

import sopcc_core as sc
from sopcc_core.problems.editing import apply_edit
from sopcc_core.routing.feasibility import safe_route


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"rewards": [0, np.nan, 1, 1]}, "Vertex 1 has a missing"),
        ({"rewards": [0, 1, -1, 1]}, "Vertex 2 has a negative reward"),
        ({"rewards": [1, 2]}, "one reward for each of 4"),
        ({"xy": [(0, 0), (1, 1), (np.inf, 0), (2, 2)]}, "Vertex 2 .* coordinate"),
        ({"pf": 0}, "strictly between"),
        ({"pf": 1}, "strictly between"),
        ({"budget": 0}, "more than 0"),
        ({"budget": "4"}, "must be a number"),
        ({"alpha": 1.5}, "at most 1"),
        ({"goal": 4}, "goal vertex"),
        ({"must": [9]}, "must-visit"),
        ({"names": list("abca")}, "named 'a'"),
        ({"matrix": -np.ones((4, 4))}, "cost from 0 to 0"),
    ],
)
def test_bad_values_are_named(square, change, cause):
    with pytest.raises(sc.InputError, match=cause):
        square.replace(**change)


def test_a_problem_does_not_share_the_callers_arrays():
    xy = np.array([[0.0, 0], [1, 0]])
    problem = sc.Problem.from_points(xy, [0, 1], 5)
    xy[1] = 9
    assert problem.distances[0, 1] == 1
    with pytest.raises(ValueError, match="read-only"):
        problem.rewards[0] = 5


def test_a_leg_in_a_directed_graph_follows_the_shortest_path():
    graph = nx.DiGraph()
    graph.add_weighted_edges_from([("a", "b", 1), ("b", "c", 2), ("c", "a", 10), ("a", "c", 7)])
    problem = sc.Problem.from_graph(graph, 20, start="a", goal="c")
    assert problem.distances.tolist() == [[0, 1, 3], [12, 0, 2], [10, 11, 0]]


def test_an_unreachable_goal_is_named():
    graph = nx.DiGraph([("home", "a", {"weight": 1}), ("b", "a", {"weight": 1})])
    with pytest.raises(sc.Infeasible, match="goal b is unreachable"):
        sc.planner("greedy").policy(sc.Problem.from_graph(graph, 20))


def test_the_smallest_budget_that_is_offered_does_work():
    problem = sc.random_problem(12, 0.1, seed=3, must=[2, 5])
    with pytest.raises(sc.Infeasible, match="must-visits") as error:
        safe_route(problem)
    assert {2, 5} <= set(safe_route(problem.replace(budget=error.value.smallest_budget)))
    with pytest.raises(sc.Infeasible):
        safe_route(problem.replace(budget=0.99 * error.value.smallest_budget))


def test_short_legs_make_a_trip_feasible_that_is_too_risky_directly():
    problem = sc.Problem.from_points([(x, 0) for x in np.linspace(0, 1, 9)], np.zeros(9), 1.5)
    assert sc.route_risk(problem, [0, 8]) > problem.pf >= sc.route_risk(problem, safe_route(problem))


def test_deleting_a_vertex_keeps_the_roles_of_the_others(square):
    edited = apply_edit(square.replace(goal=3, must=[2]), {"op": "delete", "name": "1"})
    assert (edited.names, edited.goal, edited.must) == (("0", "2", "3"), 2, (1,))
    with pytest.raises(sc.InputError, match="is the start"):
        apply_edit(square, {"op": "delete", "name": "0"})


@pytest.mark.slow
def test_importing_compiles_nothing_and_leaves_streamlit_alone():
    code = (
        "import gc, sys, numba\nfrom sopcc_core import *\n"
        "kernels = [k for k in gc.get_objects() if type(k) is numba.core.registry.CPUDispatcher]\n"
        "print(len(kernels) > 20, any(k.signatures for k in kernels), 'streamlit' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).split() == ["True", "False", "False"]


@pytest.mark.parametrize("count", [2, 3, 10, 200])
def test_costs_along_a_line_are_drawn_on_a_line(count):
    places = np.arange(count, dtype=float)
    problem = sc.Problem.from_matrix(np.abs(places[:, None] - places), np.ones(count), 1000)
    assert np.ptp(problem.xy, axis=0) == pytest.approx([count - 1, 0], abs=1e-6)
