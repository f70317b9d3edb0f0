"""The reference that judges a search depends only on the state and the move."""

import itertools

import pytest

import sopcc_core as sc
from sopcc_core.replay.mission import record_mission
from sopcc_core.search.reference import Reference, best_move, regret


@pytest.mark.slow
def test_every_planner_seed_and_mission_meets_the_same_reference():
    problem, seen = sc.random_problem(30, 2.0, 0.05, seed=1), {}
    names = ["mcts-bai:delta=0.5", "mcts-bai:delta=0.001", "mcts:rollout=lab:iterations=40", "uct:iterations=30"]
    for number, name in enumerate(names):
        planner = sc.planner(name)
        search = record_mission(planner, planner.policy(problem, number), number, number, truth=True)["searches"][0]
        for key, value in [*zip(search["moves"], search["truth"]["q"], strict=True), ("best", search["truth"]["best"])]:
            assert seen.setdefault(key, value) == value
    assert len(seen) > 17, "the searches considered different moves"
    most, least = seen["best"]["q"]
    assert 0.85 * most < least < most


def test_the_order_of_the_stops_so_far_is_no_part_of_the_state():
    reference = Reference(sc.random_problem(9, 3.0, 0.1, seed=4))
    assert reference.values([0, 1, 2, 3], 0.6) == reference.values([0, 2, 1, 3], 0.6)


@pytest.mark.parametrize("seed", range(4))
def test_with_certain_costs_it_is_the_best_route_behind_each_move(seed):
    problem = sc.random_problem(6, 1.7, seed=seed, alpha=1)
    values = Reference(problem).values([0], 1.0)
    routes = [[0, *stops, 5] for count in range(5) for stops in itertools.permutations(range(1, 5), count)]
    for move, value in values.items():
        fitting = [route for route in routes if route[1] == move and sc.route_risk(problem, route) == 0]
        best = max((problem.rewards[route].sum() for route in fitting), default=None)
        assert (value and value.best) == pytest.approx(best)
    assert regret(values, best_move(values)) == 0 < regret(values, 5)
