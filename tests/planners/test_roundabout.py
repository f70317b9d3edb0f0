"""Missing legs, one-way legs, and detours that are cheaper than the direct leg."""

import itertools

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from twins import all_routes, best_reward, roundabout_problems, slow_risk

import sopcc_core as sc
from sopcc_core.planners.reasons import skip_reasons
from sopcc_core.planners.registry import PLANNERS

NO = np.inf
RING = sc.Problem.from_matrix(
    [[1 if abs(i - j) in (1, 4) else NO for j in range(5)] for i in range(5)], [0, 1, 1, 1, 1], 100, goal=0
)
ONE_WAY = sc.Problem.from_matrix([[0, 8, 3], [2, 0, 9], [9, 2, 0]], [0, 1, 1], 9, goal=0, alpha=1)


def grid(side, budget, **more):
    costs = nx.to_numpy_array(nx.grid_2d_graph(side, side), nonedge=NO)
    return sc.Problem.from_matrix(costs, [0] + [1] * (side**2 - 2) + [0], budget, **more)


def exists(problem, route):
    return all(np.isfinite(problem.distances[leg]) for leg in itertools.pairwise(route))


def is_safe(problem, route):
    return exists(problem, route) and slow_risk(problem, route) <= problem.pf


@pytest.mark.slow
@pytest.mark.parametrize("name", PLANNERS)
def test_every_planner_goes_round_a_ring_and_the_right_way_along_one_way_legs(name):
    assert sc.simulate(RING, name, 5)["reward"].tolist() == [4] * 5
    assert sc.simulate(ONE_WAY, name, 2)["route"].tolist() == [[0, 2, 1, 0]] * 2


@pytest.mark.slow
@pytest.mark.parametrize("name", sorted(PLANNERS.keys() - {"milp"}))
def test_a_grid_with_only_its_edges(name):
    missions = sc.simulate(grid(5, 40), name, 2 if name == "uct" else 6)
    assert not missions["failed"].any()
    assert missions["reward"].mean() >= (
        15 if name == "greedy" else 23 if name in ("route", "adaptive", "cmdp") else 21
    )


@pytest.mark.parametrize("name", ["route", "adaptive", "mcts-bai", "greedy"])
def test_must_visits_in_a_grids_corners_on_a_round_trip(name):
    problem = grid(5, 45, goal=0, must=[4, 12, 20])
    missions = sc.simulate(problem, name, 5)
    assert all({4, 12, 20} <= set(route) and route[-1] == 0 for route in missions["route"])


@pytest.mark.slow
@settings(max_examples=150)
@given(roundabout_problems())
def test_route_finds_the_best_route_or_truly_there_is_none(problem):
    best = best_reward(problem, lambda route: is_safe(problem, route))
    if best is None:
        with pytest.raises(sc.Infeasible) as refusal:
            sc.planner("route").policy(problem)
        assert refusal.value.smallest_budget or not any(exists(problem, route) for route in all_routes(problem))
        return
    policy = sc.planner("route").policy(problem)
    assert is_safe(problem, policy.route)
    assert policy.reward == pytest.approx(best)


@pytest.mark.slow
@pytest.mark.parametrize("name", sorted(PLANNERS.keys() - {"route"}))
@given(problem=roundabout_problems())
def test_no_planner_takes_a_missing_leg_or_fails_without_bad_luck(name, problem):
    if not any(is_safe(problem, route) for route in all_routes(problem)):
        return
    missions = sc.simulate(problem, name.replace("uct", "uct:iterations=40"), 8)
    assert (missions["cost"] < 10 * problem.budget).all()
    assert problem.alpha < 1 or not missions["failed"].any()
    assert all(set(problem.must) <= set(route) for route in missions["route"][~missions["failed"]])
    if name in ("adaptive", "cmdp"):
        assert sc.planner(name).policy(problem).risk <= problem.pf


@settings(max_examples=100)
@given(roundabout_problems())
def test_no_way_and_too_far_are_said_only_when_true(problem):
    graph = nx.DiGraph((i, j, {"weight": d}) for (i, j), d in np.ndenumerate(problem.distances) if d < NO)
    ways = dict(nx.all_pairs_dijkstra_path_length(graph))
    for v, reason in skip_reasons(problem, [problem.start, problem.goal]).items():
        least = ways[problem.start].get(v, NO) + ways[v].get(problem.goal, NO)
        assert ("no way" in reason) == (least == NO)
        assert ("Too far" in reason) == (problem.budget < least < NO)


def test_a_dead_end_must_visit_is_not_called_unreachable():
    spur = sc.Problem.from_matrix([[0, 1, NO, NO], [1, 0, 1, 1], [NO, 1, 0, NO], [NO, 1, NO, 0]], [0] * 4, 50, must=[2])
    with pytest.raises(sc.Infeasible, match="passes no vertex twice"):
        sc.planner("route").policy(spur)
