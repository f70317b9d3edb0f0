"""A little more budget or risk never costs much reward, and a planner that falls back says so."""

import numpy as np
import pytest

import sopcc_core as sc
from sopcc_core.field.day import Day
from sopcc_core.field.plan import adaptive_plan, fixed_plan
from sopcc_core.field.points import Points
from sopcc_core.problems.model import model_of
from sopcc_core.problems.risk import route_budget
from sopcc_core.routing.feasibility import safest_route
from sopcc_core.routing.single import shortest_order

CLEARLY = 0.94  # a reward below this share of another is clearly less


def awkward_problem(seed):
    """A small problem whose budget lies between that of its safest route and that of all its stops."""
    rng = np.random.default_rng(seed)
    choices = {"goal": [0, -1], "alpha": [0, 0.5, 0.8, 1], "pace": [0, 0.12, 0.2, 0.5, 1], "service": [0, 0.1]}
    more = {name: rng.choice(options).item() for name, options in choices.items()}
    delay = [None, None, "heavy tails", "light tails"][rng.integers(4)]
    n, pf = int(rng.choice([5, 7, 9])), rng.choice([0.001, 0.01, 0.05, 0.2])
    problem = sc.random_problem(n, 1e-3, pf, seed, service_alpha=0.7, must=[2] * (seed % 5 == 0), delay=delay, **more)
    everything = shortest_order(model_of(problem.replace(budget=1)), [v for v in range(1, n) if v != problem.goal])
    least, most = (route_budget(problem, route) for route in (safest_route(problem), everything))
    return problem.replace(budget=least + rng.uniform(0.1, 0.75) * max(most - least, 0.1))


def mean_reward(planner, problem):
    policy = sc.planner(planner).policy(problem)
    assert policy.risk <= problem.pf
    assert planner == "route" or hasattr(policy, "price") or "fixed route" in " ".join(policy.warnings)
    return policy.missions(0, 0, 20_000, np.zeros(1, bool)).reward.mean()


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(16))
def test_more_budget_or_risk_never_gives_clearly_less_and_adaptive_is_never_clearly_behind(seed):
    problem = awkward_problem(seed)
    variants = [problem, problem.replace(budget=1.03 * problem.budget), problem.replace(pf=1.5 * problem.pf)]
    rewards = {name: np.array([mean_reward(name, one) for one in variants]) for name in ("route", "cmdp", "adaptive")}
    for name, (before, *after) in rewards.items():
        assert min(after) >= CLEARLY * before, name
    assert (rewards["adaptive"] >= CLEARLY * np.maximum(rewards["cmdp"], rewards["route"])).all()
    assert (rewards["cmdp"] >= CLEARLY * rewards["route"]).all()


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
def test_a_printed_rule_grows_with_the_day(seed):
    rng = np.random.default_rng(seed)
    points = Points(tuple("ABCDEFGH"), rng.uniform(0, 1500, (8, 2)), False)
    day = Day.of(points, 90, 4, priority=rng.integers(1, 9, 8), minutes=5, alpha=0.8, service_alpha=1, pace=0.2)
    policies = [adaptive_plan(fixed_plan(day.replace(budget=minutes))).policy for minutes in range(84, 96, 2)]
    rewards = np.array([policy.reward for policy in policies])
    assert (rewards >= CLEARLY * np.maximum.accumulate(rewards)).all()


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(30))
def test_a_budget_that_an_error_advises_is_accepted(seed):
    problem = awkward_problem(seed).replace(must=[1, 2, 3], budget=0.05)
    with pytest.raises(sc.Infeasible) as refusal:
        sc.safe_route(problem)
    advised = refusal.value.smallest_budget
    assert f"would do is {advised:g}." in str(refusal.value)
    assert sc.planner("route").policy(problem.replace(budget=advised)).risk <= problem.pf


def test_adaptive_says_why_its_plan_is_a_fixed_route(square):
    for problem, why in ((square, "Nothing in this problem is random"), (square.replace(alpha=0.9, budget=9), "fits")):
        assert why in " ".join(sc.planner("adaptive").policy(problem).warnings)
    hurried = sc.planner("adaptive", time_limit=0.001).policy(sc.random_problem(300, 4.0))
    assert "time limit ran out" in " ".join(hurried.warnings)


def test_shifts_that_need_the_same_stop_are_told_so():
    chain = sc.Problem.from_matrix([[0, 1, np.inf], [np.inf, 0, 1], [np.inf, np.inf, 0]], [0, 1, 0], 20)
    assert sc.plan_shifts(chain, 1).routes == [[0, 1, 2]]
    with pytest.raises(sc.Infeasible, match="stops that other shifts need too"):
        sc.plan_shifts(chain, 2)
