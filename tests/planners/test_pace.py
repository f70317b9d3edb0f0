"""A day's pace: the world draws it, and stated risks hold under it."""

import numpy as np
import pytest
from scipy import stats
from twins import slow_days

import sopcc_core as sc
from sopcc_core.costs.pace import belief_after
from sopcc_core.field.parts import Tick
from sopcc_core.field.plan import adaptive_plan, fixed_plan
from sopcc_core.field.pocket.fresh import plan_rest
from sopcc_core.planners.order_policy import FixedRoute
from sopcc_core.planners.other_days import risk_under
from sopcc_core.problems.model import model_of
from sopcc_core.problems.risk import route_budget
from sopcc_core.support.resources import ASSETS

LONG = sc.random_problem(45, 6.0, seed=2, goal=0, service=0.12, service_alpha=0.73)
SHORT = sc.random_problem(12, 2.6, seed=5)
SHAPES = {"long": LONG, "short": SHORT, "must": SHORT.replace(budget=5, must=[3, 7]), "certain": SHORT.replace(alpha=1)}


def margin(risk):
    return 3.5 * np.sqrt(risk * (1 - risk) / 200_000)


@pytest.mark.slow
@pytest.mark.parametrize(("pace", "pf"), [(0.05, 0.2), (0.15, 0.05), (0.3, 0.01), (0.3, 0.2), (0.05, 0.01)])
@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("name", ["route", "cmdp", "adaptive"])
def test_the_stated_risk_is_that_of_200_000_independent_days(name, shape, pace, pf):
    policy = sc.planner(name).policy(SHAPES[shape].replace(pace=pace, pf=pf))
    reward, failed = slow_days(policy)
    assert policy.risk <= pf
    assert failed.mean() == pytest.approx(policy.risk, abs=margin(policy.risk) + 0.02 * pf)
    if not isinstance(policy, FixedRoute):
        assert reward.mean() == pytest.approx(policy.reward, rel=0.005)


@pytest.mark.parametrize("legs", [1, 3, 300])
@pytest.mark.parametrize("pace", [1e-4, 0.05, 0.3, 1.0])
def test_a_routes_risk_is_the_integral_over_the_day(legs, pace):
    line = sc.Problem.from_points([(x / legs, 0) for x in range(legs + 1)], [0] * (legs + 1), 1.3, pace=pace)
    spread = np.sqrt(np.log(1 + pace**2))
    z = np.linspace(-8, 8, 200_001)
    tails = stats.gamma.sf(1.3 / np.exp(spread * z - spread**2 / 2) - 0.5, legs, scale=0.5 / legs)
    route = list(range(legs + 1))
    assert sc.route_risk(line, route) == pytest.approx(np.trapezoid(tails * stats.norm.pdf(z), z), rel=1e-3, abs=1e-7)
    assert sc.route_risk(line.replace(budget=route_budget(line, route)), route) == pytest.approx(0.05, rel=1e-4)


def test_the_world_draws_one_factor_for_the_whole_mission():
    line = sc.Problem.from_points([(0, 0), (1, 0), (2, 0)], [0, 1, 1], 100, alpha=1, pace=0.2)
    factors = sc.simulate(line, "route", 20_000)["cost"] / 2
    assert (factors.mean(), factors.std()) == pytest.approx((1, 0.2), abs=0.004)
    assert stats.normaltest(np.log(factors)).pvalue > 0.01
    assert sc.simulate(line, "greedy", 50)["cost"].tolist() == (2 * factors[:50]).tolist()


def test_a_slow_start_is_taken_as_a_slow_day():
    line = sc.Problem.from_points([(x, 0) for x in range(41)], [0] * 41, 100, pace=0.15)
    early, late = (belief_after(model_of(line), np.arange(legs + 1), 0.013 * legs) for legs in (1, 39))
    assert 1 < early.mean < 1.05 < 1.2 < late.mean < 1.3
    assert late.pace < 0.08 < 0.14 < early.pace


@pytest.mark.parametrize("name", ["mcts-bai", "mcts:iterations=60", "milp:scenarios=200"])
def test_planners_that_simulate_allow_for_the_pace(name):
    """The detour is certain to fit on a usual day, and overruns on 38% of days at this pace."""
    problem = sc.Problem.from_points([(0, 0), (1, 0), (0, 0)], [0, 1, 0], 2.1, alpha=1)
    assert sc.simulate(problem, name, 20)["reward"].min() == 1
    assert sc.simulate(problem.replace(pace=0.3), name, 20)["reward"].max() == 0


@pytest.mark.slow
def test_adapting_recovers_nearly_all_that_knowing_the_pace_would_give():
    z, weights = np.polynomial.hermite_e.hermegauss(3)
    factors = np.exp(0.14917 * z - 0.14917**2 / 2)
    told = [sc.planner("adaptive").policy(LONG.replace(budget=LONG.budget / factor)).reward for factor in factors]
    assert sc.planner("adaptive").policy(LONG.replace(pace=0.15)).reward > 0.97 * weights @ told / weights.sum()


@pytest.mark.slow
@pytest.mark.parametrize("pace", [0.0, 0.12])
def test_the_printed_risk_holds_on_a_clock_up_to_a_minute_late(pace):
    day = sc.read_scenario(ASSETS / "examples" / "soil-grid.json").day.replace(pace=pace, budget=120)
    policy = adaptive_plan(fixed_plan(day)).policy
    punctual, half, late = (slow_days(policy, lag=lag)[1].mean() for lag in (0, 0.5, 1))
    assert punctual < half < late == pytest.approx(policy.risk, abs=margin(0.05) + 0.001)
    assert policy.risk <= day.risk.pf


@pytest.mark.slow
def test_replanning_keeps_pf_on_the_day_that_it_has_seen():
    """Twelve stops have taken 30% longer than usual, so the rest must be planned for such a day."""
    day = sc.read_scenario(ASSETS / "examples" / "soil-grid.json").day.replace(pace=0.15)
    route, problem = fixed_plan(day).order, day.problem
    usual = np.cumsum(problem.distances[route[:12], route[1:13]] + problem.stays[route[1:13]])
    ticks = tuple(Tick(problem.names[v], True, 1.3 * minute) for v, minute in zip(route[1:], usual, strict=False))
    seen, blind = (
        plan_rest(day.replace(ticks=ticks, pace=pace), route[13:-1], ticks[-1].minute)[0] for pace in (0.15, 0)
    )
    believed = seen.problem.stays.max() / problem.stays.max()
    assert seen.risk <= day.risk.pf and 1.15 < believed < 1.3
    assert risk_under(seen, 0, 1.3 / believed) < 2 * day.risk.pf < risk_under(blind, 0, 1.3)


def test_pace_is_checked_saved_and_swept(square):
    with pytest.raises(sc.InputError, match="pace must be at least 0"):
        square.replace(pace=-0.1)
    paced = sc.Problem.from_matrix(square.distances, square.rewards, 5, pace=0.2)
    assert sc.Scenario.from_json(sc.Scenario(paced).to_json()).problem.pace == 0.2
    rewards = sc.summarise(sc.sweep(SHORT, ["route"], {"pace": [0, 0.3]}, 20)).set_index("pace")["reward"]
    assert rewards[0.3] < rewards[0]
