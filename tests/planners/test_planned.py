"""route, adaptive, cmdp, milp and the ceiling."""

import functools
import itertools

import numpy as np
import pandas as pd
import pytest
from hypothesis import assume, given, settings
from twins import best_reward, problems

import sopcc_core as sc

GO = np.zeros(1, bool)


def policy_or_skip(name, problem):
    try:
        return sc.planner(name).policy(problem)
    except sc.Infeasible:
        assume(False)


@pytest.mark.slow
@settings(max_examples=150)
@given(problems())
def test_route_equals_brute_force_and_is_infeasible_only_when_that_is(problem):
    best = best_reward(problem, lambda route: sc.route_risk(problem, route) <= problem.pf)
    if best is None:
        with pytest.raises(sc.Infeasible):
            sc.planner("route").policy(problem)
    else:
        assert sc.planner("route").policy(problem).reward == pytest.approx(best)


@pytest.mark.slow
@given(problems(most=30))
def test_route_keeps_pf_and_no_skipped_vertex_still_fits(problem):
    policy = policy_or_skip("route", problem)
    route = policy.route
    assert policy.risk == sc.route_risk(problem, route) <= problem.pf
    for v, place in itertools.product(set(range(problem.n)) - set(route), range(1, len(route))):
        assert sc.route_risk(problem, [*route[:place], v, *route[place:]]) > problem.pf


@pytest.mark.slow
@pytest.mark.parametrize("name", ["adaptive", "cmdp"])
@settings(max_examples=25)
@given(problem=problems(most=16))
def test_a_skip_rules_computed_figures_are_what_missions_give(name, problem):
    policy, runs = policy_or_skip(name, problem), 40_000
    missions = policy.missions(0, 0, runs, GO)
    assert policy.risk <= problem.pf
    assert missions.failed.mean() == pytest.approx(policy.risk, abs=4 * np.sqrt(policy.risk / runs) + 1e-4)
    if hasattr(policy, "price"):
        assert missions.reward.mean() == pytest.approx(
            policy.reward, rel=2e-3, abs=4 * missions.reward.std() / runs**0.5
        )


@pytest.mark.slow
@settings(max_examples=15)
@given(problems(most=7))
def test_adaptive_lies_between_the_fixed_route_and_the_ceiling(problem):
    adaptive, fixed = (
        policy_or_skip(name, problem).missions(0, 0, 20_000, GO).reward for name in ("adaptive", "route")
    )
    noise = 4 * max(adaptive.std(), fixed.std()) / 20_000**0.5 + 1e-9
    assert fixed.mean() - noise <= adaptive.mean() <= sc.ceiling(problem) + noise


@pytest.mark.slow
@given(problems())
def test_without_randomness_the_ceiling_is_the_best_route(problem):
    problem = problem.replace(alpha=1, service_alpha=1)
    best = best_reward(problem, lambda route: sc.route_risk(problem, route) == 0)
    assume(best is not None)
    assert sc.ceiling(problem) == pytest.approx(best)


@pytest.mark.slow
def test_the_ceiling_matches_a_plain_recursion_over_subsets():
    problem = sc.random_problem(5, 1.9, 0.1, seed=11)
    d, grid = problem.distances, np.linspace(0, problem.budget, 600)
    edges = np.append((grid[1:] + grid[:-1]) / 2, np.inf)

    @functools.cache
    def leg(a, b):
        """[left before, left after] chances."""
        at_least = 1 - np.exp(-np.maximum(grid[:, None] - np.append(0, edges) - d[a, b] / 2, 0) / (d[a, b] / 2))
        return -np.diff(at_least)

    def value(here, open_stops, price):
        best = leg(here, 4).sum(axis=1) * (problem.rewards[4] + price)
        for v in open_stops:
            onward = leg(here, v) @ (problem.rewards[v] + value(v, open_stops - {v}, price))
            best = np.where(grid >= d[here, v] + d[v, 4], np.maximum(best, onward), best)
        return best

    bound = min(value(0, {1, 2, 3}, price)[-1] - 0.9 * price for price in np.geomspace(0.01, 30, 120))
    assert bound < 0.98 * problem.rewards.sum()
    assert sc.ceiling(problem, prudent=True) == pytest.approx(bound, rel=3e-3)


@pytest.mark.slow
@settings(max_examples=12)
@given(problems(most=6))
def test_milp_is_optimal_for_its_own_sample(problem):
    policy = policy_or_skip("milp:scenarios=40", problem)

    def fits(route):
        return (
            policy.sample[:, route[:-1], route[1:]].sum(axis=1) > problem.budget * (1 + 1e-9)
        ).sum() <= policy.may_overrun

    best = best_reward(problem, fits)
    assume(best is not None)
    assert fits(policy.route)
    assert policy.reward == pytest.approx(best, rel=1e-5)
    assert any("breaks Pf" in warning for warning in policy.warnings) == (policy.risk > problem.pf)


def test_too_large_a_problem_is_refused_with_a_planner_to_use():
    large = sc.random_problem(200)
    for attempt in (sc.planner("milp").policy, sc.ceiling):
        with pytest.raises(sc.InputError, match="adaptive"):
            attempt(large)


@pytest.mark.parametrize("name", ["route", "adaptive", "route:time_limit=0.05", "adaptive:time_limit=0.001"])
def test_progress_rises_to_one_and_any_time_limit_gives_a_safe_plan(name):
    seen = []
    policy = sc.planner(name).policy(sc.random_problem(18), progress=seen.append)
    assert np.diff(seen).min(initial=0) > -1e-9
    assert seen[-1] == 1
    assert policy.risk <= 0.05


@pytest.mark.slow
def test_the_reference_rewards_are_reached(shared):
    for row in pd.read_csv(shared / "graphs" / "reference.csv").iloc[[0, 5, 8, 17]].itertuples():
        problem = sc.read_problem(shared / "graphs" / f"{row.graph}.mat", row.budget, row.pf)
        assert sc.planner("route").policy(problem).reward >= 0.995 * row.route
        assert sc.planner("adaptive").policy(problem).reward >= 0.99 * row.adaptive
