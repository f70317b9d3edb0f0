import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from scipy import stats
from twins import problems, reward_of

import sopcc_core as sc
from sopcc_core.planners.policy import Policy
from sopcc_core.planners.registry import PLANNERS

GO = np.zeros(1, bool)
LIGHTER = {"milp": {"scenarios": 20}, "uct": {"iterations": 40}, "successive-elimination": {"iterations": 60}}
CORNERS = {
    "two vertices": ([(0, 0), (1, 0)], [1, 2], 3),
    "coincident": ([(0, 0)] * 4, [0, 1, 1, 1], 3),
    "zero rewards": ([(0, 0), (1, 0), (0, 1), (1, 1)], [0] * 4, 0),
    "symmetric": ([(0, 0), (1, 0), (0, 1), (-1, 0), (0, -1), (0, 0)], [0, 1, 1, 1, 1, 0], 4),
}


@pytest.fixture(params=list(PLANNERS), scope="module")
def planner(request):
    return sc.planner(request.param, **LIGHTER.get(request.param, {}))


@pytest.mark.parametrize("corner", CORNERS)
def test_degenerate_problems_collect_everything(planner, corner):
    xy, rewards, everything = CORNERS[corner]
    missions = sc.simulate(sc.Problem.from_points(xy, rewards, 40.0), planner, 5)
    assert missions["reward"].tolist() == [everything] * 5
    assert not missions["failed"].any()


def test_a_certain_tour_of_exactly_the_budget_is_made(planner, square):
    assert sc.simulate(square, planner, 2)["reward"].tolist() == [6, 6]


@pytest.mark.slow
@settings(max_examples=15)
@given(problem=problems())
def test_missions_are_sound_and_match_the_plain_loop(planner, problem):
    try:
        policy = planner.policy(problem, 1)
    except sc.Infeasible as error:
        assert error.smallest_budget > problem.budget
        return
    fast, plain = policy.missions(1, 0, 12, GO), Policy.missions(policy, 1, 0, 12, GO)
    assert fast.route == plain.route
    assert fast.cost == pytest.approx(plain.cost)
    for route, reward, failed, cost in zip(fast.route, fast.reward, fast.failed, fast.cost, strict=True):
        assert reward == pytest.approx(reward_of(problem, route))
        assert failed == (cost > problem.budget)
        assert len(set(route[1:])) == len(route) - 1
        assert failed or (route[-1] == problem.goal and set(problem.must) <= set(route))


@pytest.mark.slow
def test_scaling_rewards_or_units_changes_no_choice(planner):
    problem = sc.random_problem(7 if planner.name == "milp" else 16, 2.2, seed=8, service=0.03, service_alpha=0.6)
    scaled = problem.replace(xy=problem.xy * 731, budget=2.2 * 731, service=0.03 * 731, rewards=problem.rewards * 1e6)
    assert sc.simulate(problem, planner, 10)["route"].tolist() == sc.simulate(scaled, planner, 10)["route"].tolist()


@pytest.mark.slow
def test_from_off_the_plan_the_goal_is_reached_through_the_must_visits(planner):
    problem = sc.random_problem(7, 3.0, seed=2, must=[3])
    policy = planner.policy(problem)
    for stray in (1, 2, 4, 5):
        for left in (2.0, 0.01):
            path = [0, stray]
            while path[-1] != problem.goal:
                path.append(policy.next_vertex(path, left))
                assert path[-1] not in path[:-1]
            assert 3 in path


@pytest.mark.slow
@pytest.mark.parametrize("stray", [1, 4])
def test_from_off_the_plan_reward_and_risk_rival_the_best_route_from_there(planner, stray):
    problem, left, rng = sc.random_problem(7, 3.0, 0.1, seed=2), 2.2, np.random.default_rng(0)
    rest = problem.replace(start=stray, budget=left, rewards=problem.rewards * (np.arange(7) != stray))
    others = [v for v in range(1, 6) if v != stray]
    routes = ([stray, *stops, 6] for count in range(5) for stops in itertools.permutations(others, count))
    best = max(reward_of(rest, route) for route in routes if sc.route_risk(rest, route) <= 0.1)
    policy, rewards, late = planner.policy(problem), [], 0
    for mission in range(150):
        path, budget = [0, stray], left
        while path[-1] != problem.goal and budget >= 0:
            path.append(policy.next_vertex(path, budget, mission))
            budget -= problem.distances[path[-2], path[-1]] * (0.5 + 0.5 * rng.exponential())
        late += budget < 0
        rewards += [reward_of(rest, path[1:])] * int(budget >= 0)
    assert np.mean(rewards) >= (0.75 if planner.name == "greedy" else 0.9) * best
    assert planner.name == "uct" or stats.binomtest(int(late), 150, 0.1, "greater").pvalue > 0.01  # it ignores Pf


def test_a_vertex_with_no_way_there_is_never_chosen(planner):
    costs = np.array([[0, 1, np.inf, 1], [1, 0, np.inf, 1], [1, 1, 0, 1], [1, 1, np.inf, 0]])
    missions = sc.simulate(sc.Problem.from_matrix(costs, [0, 1, 100, 1], 30), planner, 3)
    assert missions["route"].tolist() == [[0, 1, 3]] * 3


def test_planners_meet_the_same_luck_whatever_the_workers():
    problem = sc.Problem.from_points([(0, 0), (1, 0), (2, 0)], [0, 1, 1], 30)
    costs = [
        sc.simulate(problem, name, 50, 4, workers=count)["cost"].tolist()
        for name, count in (("route", 1), ("greedy", 3), ("mcts", 2))
    ]
    assert costs[0] == costs[1] == costs[2]
    assert len(set(costs[0])) == 50


@pytest.mark.parametrize(
    "bad", ["mtcs", "mcts:delta=0.1", "mcts-bai:delta=2", "mcts:c", "route:time_limit=-1", "mcts:iterations=1.5"]
)
def test_bad_planners_and_settings_are_refused(bad):
    with pytest.raises(sc.InputError):
        sc.planner(bad)


def test_a_label_reads_back_as_the_same_planner():
    planner = sc.planner("mcts-bai", delta=0.05, clusters=3, interval="anytime")
    assert sc.planner(planner.label) == planner
