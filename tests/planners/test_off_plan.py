"""`next_vertex` after a step that the plan would not have taken, and the ceiling over all policies."""

import numpy as np
import pytest
from hypothesis import given, settings
from twins import all_routes, best_reward, draw, problems, reward_of, slow_risk

import sopcc_core as sc
from sopcc_core.skipping.rule import RuleReader


def finish(policy, path, left, rng=None):
    """Drives on from `path`, on mean costs without an `rng`. Gives the path and the budget left."""
    problem, path = policy.problem, list(path)
    while left >= -1e-9 and (len(path) == 1 or path[-1] != problem.goal):
        head = policy.next_vertex(path, left)
        parts = ((problem.distances[path[-1], head], problem.alpha), (problem.stays[head], problem.service_alpha[head]))
        left -= sum(draw(rng, mean, alpha) if rng else mean for mean, alpha in parts)
        path.append(head)
    return path, left


def from_there(problem, first, left):
    """The rest as a problem of its own, whose rewards count the same."""
    kept = [first, *(v for v in range(problem.n) if v not in (first, problem.start, problem.goal)), problem.goal]
    more = {"service": problem.service[kept], "service_alpha": problem.service_alpha[kept], "alpha": problem.alpha}
    must = [i for i, v in enumerate(kept) if v in problem.must]
    rewards = problem.rewards[kept] * (np.array(kept) != problem.start)
    return sc.Problem.from_matrix(problem.distances[np.ix_(kept, kept)], rewards, left, problem.pf, must=must, **more)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["route", "adaptive"])
def test_after_any_first_stop_the_rest_is_nearly_as_good_as_a_fresh_plan(name):
    problem = sc.random_problem(18, 2.6, seed=7)
    policy, rng, failures = sc.planner(name).policy(problem), np.random.default_rng(0), []
    for first in set(range(1, 17)) - {policy.route[1]}:
        left = problem.budget - problem.distances[0, first]
        fresh = sc.simulate(from_there(problem, first, left), name, 2000)["reward"].mean()
        missions = [finish(policy, [0, first], left, rng) for _ in range(60)]
        assert np.mean([reward_of(problem, path[: len(path) - (rest < 0)]) for path, rest in missions]) > 0.9 * fresh
        assert finish(policy, [0, first], left)[1] >= 0
        failures += [rest < 0 for _, rest in missions]
    assert np.mean(failures) < problem.pf + 0.015


@pytest.mark.slow
@given(problems())
def test_off_the_plan_a_fixed_route_is_the_best_safe_one(problem):
    try:
        policy = sc.planner("route").policy(problem)
    except sc.Infeasible:
        return
    for first in set(range(problem.n)) - {problem.start, problem.goal, policy.route[1]}:
        rest = from_there(problem, first, 0.7 * problem.budget)
        best = best_reward(rest, lambda route, rest=rest: slow_risk(rest, route) <= rest.pf)
        path, left = finish(policy, [problem.start, first], rest.budget)
        if best is not None:
            assert left >= -1e-9
            assert reward_of(problem, path) - problem.rewards[problem.start] >= 0.9 * best


def test_a_skip_that_the_rule_makes_only_when_late_is_off_the_plan_when_early():
    problem = sc.random_problem(18, 2.6, seed=7)
    policy = sc.planner("adaptive").policy(problem)
    place = next(p for p in range(1, 9) if len(policy.rule.branches(p)) > 2)
    path = [*policy.route[: place + 1], policy.route[policy.rule.branches(place)[1][1]]]
    assert not RuleReader(policy.rule).could_lead_along(path, 0.99)
    assert finish(policy, path, 0.99 * problem.budget)[1] < 0.35 * problem.budget


def all_mission_reward(problem, route):
    """Each stop counts by the chance of reaching and serving it in time."""
    total = problem.rewards[problem.start]
    for place, v in enumerate(route[1:], 1):
        part = route[: place + 1] if place == len(route) - 1 else [*route[: place + 1], v]
        total += problem.rewards[v] * (v != problem.start) * (1 - slow_risk(problem, part))
    return total


@pytest.mark.slow
@settings(max_examples=60)
@given(problems(most=6))
def test_the_ceiling_lies_above_every_safe_route(problem):
    safe = [route for route in all_routes(problem) if slow_risk(problem, route) <= problem.pf]
    if safe:
        assert sc.ceiling(problem) >= max(all_mission_reward(problem, route) for route in safe) * (1 - 1e-9)


def test_the_ceiling_counts_a_bold_visit_and_the_prudent_one_does_not():
    problem = sc.Problem.from_points([(0, 0), (0.5, 0), (0.5, 0.1), (0, 0)], [0, 1, 1, 0], 1.35, 0.3, alpha=0)
    bold = all_mission_reward(problem, sc.planner("route").policy(problem).route)
    assert sc.ceiling(problem, prudent=True) == pytest.approx(1.705, abs=0.002)
    assert 1.84 < bold <= sc.ceiling(problem) < 1.02 * bold


def test_the_ceiling_holds_under_a_pace():
    problem = sc.random_problem(9, 2.4, seed=3, pace=0.2)
    reward = sc.planner("adaptive").policy(problem).reward
    assert reward <= sc.ceiling(problem) < 1.15 * reward
