"""Delays that the planners know: their stated risk against a simulator that shares no code with them."""

import itertools
import pickle

import numpy as np
import pytest
from scipy import stats
from twins import all_routes, best_reward, executed, slow_days

import sopcc_core as sc
from sopcc_core.costs.convolve import convolve
from sopcc_core.costs.delay import delay_of
from sopcc_core.costs.estimate import Piece, estimate_doubt, estimate_need, pieces_along
from sopcc_core.costs.margins import margins_for
from sopcc_core.costs.presets import PRESETS
from sopcc_core.costs.shape import shape_of
from sopcc_core.experiments.cases import comparison, labelled
from sopcc_core.field.plan import adaptive_plan, fixed_plan
from sopcc_core.files.link import link_token, unpack
from sopcc_core.planners import PLANNERS
from sopcc_core.planners.rest import rest_of
from sopcc_core.problems.editing import apply_edit
from sopcc_core.problems.model import model_of
from sopcc_core.problems.risk import route_budget
from sopcc_core.reports.section import Analysis
from sopcc_core.support.resources import ASSETS

DAYS = 200_000
DELAYS = {
    "lognormal 0.6": stats.lognorm(0.6),
    "lognormal 1.5": stats.lognorm(1.5),
    "gamma 0.4": stats.gamma(0.4),
    "gamma 3": stats.gamma(3),
    "uniform": stats.uniform(1, 2),
    "200 samples": np.random.default_rng(0).weibull(0.8, 200),
    "two values": np.array([1.0] * 49 + [49.0]),
}
PROBLEM = sc.random_problem(14, 3.0, seed=3, service=0.06, service_alpha=0.6)
ALPHAS = np.random.default_rng(1).choice([0.2, 0.9], (14, 14))


def assert_stated_risk_is_true(policy, delay, lag=0.0):
    late = slow_days(policy, DAYS, lag=lag, delay=delay)[1].mean()
    assert policy.risk <= policy.problem.pf
    assert late == pytest.approx(policy.risk, abs=3.5 * np.sqrt(policy.risk / DAYS) + 1e-5)


@pytest.mark.slow
@pytest.mark.parametrize("pace", [0.0, 0.15])
@pytest.mark.parametrize("name", DELAYS)
def test_the_stated_risk_is_that_of_independent_missions(name, pace):
    problem = PROBLEM.replace(delay=DELAYS[name], pace=pace)
    for planner in ("route", "cmdp", "adaptive"):
        assert_stated_risk_is_true(sc.planner(planner).policy(problem), DELAYS[name])


@pytest.mark.slow
@pytest.mark.parametrize("delay", [None, stats.lognorm(1.2)])
def test_each_leg_may_have_its_own_alpha(delay):
    problem = PROBLEM.replace(alpha=ALPHAS, delay=delay, pace=0.1)
    for planner in ("route", "adaptive"):
        policy = sc.planner(planner).policy(problem)
        assert_stated_risk_is_true(policy, delay)
        missions = policy.missions(0, 0, 50_000, np.zeros(1, bool))
        assert missions.failed.mean() == pytest.approx(policy.risk, abs=0.004)
    for policy in sc.plan_shifts(problem.replace(budget=2.0), 2, "adaptive").policies:
        assert_stated_risk_is_true(policy, delay)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["lognormal 1.5", "uniform"])
def test_the_printed_rule_keeps_pf_for_a_punctual_and_a_late_reader(name):
    whole = sc.read_scenario(ASSETS / "examples" / "soil-grid.json").day
    day = whole.only(list(range(25))).replace(budget=100, delay=DELAYS[name])
    policy = adaptive_plan(fixed_plan(day)).policy
    late = [slow_days(policy, DAYS, lag=lag, delay=DELAYS[name])[1].mean() for lag in (0.0, 1.0)]
    assert policy.lag and policy.risk <= day.risk.pf
    assert max(late) == pytest.approx(policy.risk, abs=0.002)


@pytest.mark.parametrize("count", [1, 2, 5, 40, 600])
@pytest.mark.parametrize("shape", [0.3, 4.0])
def test_equal_gamma_delays_add_up_to_a_gamma(count, shape):
    line = np.column_stack([np.arange(count + 1), np.zeros(count + 1)])
    problem = sc.Problem.from_points(line, 0.0, 1.0, alpha=0, delay=stats.gamma(shape))
    total = stats.gamma(count * shape, scale=1 / shape)
    for chance in (0.3, 0.05, 1e-4):
        exact = problem.replace(budget=total.isf(chance), pf=chance)
        assert sc.route_risk(exact, range(count + 1)) == pytest.approx(chance, rel=0.015 if chance > 0.01 else 0.08)
        assert total.sf(route_budget(exact, range(count + 1))) == pytest.approx(chance, rel=0.08)


def test_a_few_samples_give_the_risk_of_counting_every_case():
    samples, legs = np.array([0.0, 1.0, 1.0, 6.0]), np.array([1.0, 0.7, 1.9])
    line = np.column_stack([np.append(0, legs.cumsum()), np.zeros(4)])
    totals = np.array([legs @ case for case in itertools.product(samples / 2, repeat=3)])
    distinct = np.unique(totals.round(9))
    for budget in (distinct[1:] + distinct[:-1]) / 2:
        problem = sc.Problem.from_points(line, 0.0, budget, alpha=0, delay=samples)
        assert sc.route_risk(problem, range(4)) == pytest.approx((totals > budget).mean(), abs=1e-9)


@pytest.mark.parametrize(("shift", "scale"), [(0.0, 0.3), (2.6, 7.0), (0.4, 0.001), (11.2, 60.0)])
@pytest.mark.parametrize("name", DELAYS)
def test_the_grid_step_keeps_the_chance_and_the_mean(name, shift, scale):
    shape, out = shape_of(delay_of(DELAYS[name])), np.zeros(400)
    convolve(shape["edges"], shift, scale, False, np.ones(1), out, np.zeros(5))
    given = DELAYS[name]
    delays = given if isinstance(given, np.ndarray) else given.ppf((np.arange(DAYS) + 0.5) / DAYS)
    costs = shift + scale * delays / given.mean()
    assert out.min() > -1e-12
    assert out.sum() == pytest.approx((costs < 399.5).mean(), abs=2e-3)
    assert (399 - np.arange(400)) @ out == pytest.approx(np.maximum(399 - costs, 0).mean(), abs=0.004 * scale + 1e-4)


@pytest.mark.parametrize("pace", [0.0, 0.15, 1.0])
@pytest.mark.parametrize("delay", [None, stats.lognorm(1.5), stats.uniform()])
def test_the_estimate_lies_within_its_doubt(delay, pace):
    problem, rng = PROBLEM.replace(delay=delay, pace=pace, budget=1.0), np.random.default_rng(0)
    model = model_of(problem)
    margins = margins_for(model, pace)
    for stops in range(12):
        route = np.array([0, *rng.permutation(np.arange(1, 13))[:stops], 13])
        piece = Piece(*pieces_along(model, route).sum(axis=0))
        error = estimate_need(margins, piece) - route_budget(problem, route.tolist())
        assert abs(error) <= estimate_doubt(margins, piece)


@pytest.mark.slow
@pytest.mark.parametrize("name", DELAYS)
def test_route_equals_brute_force(name):
    for seed in range(3):
        problem = sc.random_problem(6, 2.6, seed=seed, delay=DELAYS[name], alpha=ALPHAS[:6, :6] if seed else 0.5)
        safe = {tuple(route) for route in all_routes(problem) if sc.route_risk(problem, route) <= problem.pf}
        best = best_reward(problem, lambda route, safe=safe: tuple(route) in safe)
        assert sc.planner("route").policy(problem).reward == pytest.approx(best)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["lognormal 1.5", "uniform", "two values"])
def test_the_ceiling_lies_just_above_adaptive(name):
    problem = sc.random_problem(8, 2.6, seed=4, delay=DELAYS[name], service=0.05, service_alpha=0.5)
    reward = sc.planner("adaptive").policy(problem).reward
    # With two values the risk moves in jumps. The ceiling uses all of Pf by drawing lots between whole routes.
    gap = 1.25 if name == "two values" else 1.07
    assert reward <= sc.ceiling(problem) <= (gap + 0.08) * reward
    assert sc.ceiling(problem, prudent=True) <= gap * reward


@pytest.mark.slow
@pytest.mark.parametrize("name", PLANNERS)
def test_every_planner_fails_less_when_it_knows_of_heavy_tails(name):
    plain, world = sc.random_problem(7, 2.4, seed=11), sc.World(delay="heavy tails")
    quick = {"milp": ":scenarios=200:time_limit=5", "uct": ":iterations=30", "mcts": ":iterations=60"}.get(name, "")
    runs = 60 if name in ("uct", "successive-elimination") else 600
    blind = sc.simulate(plain, name + quick, runs, world=world)
    told = sc.simulate(plain.replace(delay="heavy tails"), name + quick, runs)
    assert told["route"].tolist() != blind["route"].tolist()
    assert name == "uct" or told["failed"].mean() < blind["failed"].mean()  # uct ignores Pf


@pytest.mark.slow
def test_knowing_of_light_tails_collects_more():
    plain = sc.random_problem(20, 2.2, seed=1)
    blind = sc.simulate(plain, "adaptive", 20_000, world=sc.World(delay="light tails"))
    told = sc.simulate(plain.replace(delay="light tails"), "adaptive", 20_000)
    assert told["reward"].mean() > 1.015 * blind["reward"].mean()
    assert told["failed"].mean() < plain.pf + 0.005


def test_a_problems_own_delay_is_the_worlds_unless_that_says_otherwise():
    plain = sc.Problem.from_points([(0, 0), (1, 0)], [0, 1], 1000.0, alpha=0)
    heavy = plain.replace(delay="heavy tails")

    def costs(problem, delay):
        return sc.simulate(problem, "greedy", 50, world=sc.World(delay=delay))["cost"].to_numpy()

    assert costs(heavy, None).tolist() == costs(plain, "heavy tails").tolist() == costs(plain, heavy.delay).tolist()
    assert costs(heavy, "exponential") == pytest.approx(costs(plain, None), rel=1e-3, abs=1e-5)


@pytest.mark.parametrize("delay", [*DELAYS.values(), *PRESETS, stats.Uniform(a=0, b=3)])
def test_files_links_and_workers_get_the_same_problem(delay):
    problem = PROBLEM.replace(delay=delay, alpha=ALPHAS)
    linked = sc.Scenario.from_json(unpack(link_token(sc.Scenario(problem)))).problem
    assert linked == problem == pickle.loads(pickle.dumps(problem)) != problem.replace(delay=[1, 2])
    assert sc.route_risk(linked, [0, 1, 2, 3, 13]) == sc.route_risk(problem, [0, 1, 2, 3, 13])


def test_smaller_problems_keep_the_delay_and_their_legs_alphas():
    problem = PROBLEM.replace(delay="light tails", alpha=ALPHAS)
    rest, kept = rest_of(problem, [0, 5], 0.8)
    fewer = apply_edit(problem, {"op": "delete", "name": "2"})
    assert rest.delay == fewer.delay == problem.delay
    assert (rest.alpha[0, 3], fewer.alpha[2, 5]) == (ALPHAS[5, kept[3]], ALPHAS[3, 6])
    with pytest.raises(sc.InputError, match="own α"):
        apply_edit(problem, {"op": "add", "name": "new", "x": 0, "y": 0, "reward": 1})


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({"delay": stats.cauchy()}, "no finite mean"),
        ({"delay": stats.pareto(1)}, "no finite mean"),
        ({"delay": stats.norm(1, 0.3)}, "negative"),
        ({"delay": stats.uniform(-1, 5)}, "negative"),
        ({"delay": [1, -2]}, "negative.*sample 2"),
        ({"delay": "light"}, "light tails"),
        ({"delay": {"name": "mine", "quantiles": [2, 1]}}, "never fall"),
        ({"alpha": ALPHAS[:3]}, "14 by 14"),
        ({"alpha": 2 * ALPHAS}, "leg from 0 to . is 1.8"),
    ],
)
def test_what_cannot_be_is_refused_with_its_cause(given, cause):
    with pytest.raises(sc.InputError, match=cause):
        PROBLEM.replace(**given)


def test_the_command_takes_a_preset_or_a_file_and_results_name_it(sopcc, tmp_path):
    file, samples, out = tmp_path / "p.json", tmp_path / "delays.txt", tmp_path / "out.csv"
    sc.write_scenario(file, PROBLEM)
    samples.write_text("1\n2\n3\n")
    plain, heavy, mine = (
        sopcc("plan", file, "--planner", "route", "--json", "--delay", kind)["reward"]
        for kind in ("exponential", "heavy-tails", samples)
    )
    assert heavy < plain < mine
    sopcc("compare", file, "--planners", "greedy", "--runs", 5, "--known-delay", samples, "--out", out)
    assert set(sc.read_results(out)["delay"]) == {"3 samples"}
    said = " ".join(sopcc("plan", file, "--planner", "route", "--json", "--delay", samples)["warnings"])
    assert "delays follow 3 samples. A list this short" in said


@pytest.mark.parametrize(
    ("known", "real", "said"),
    [
        (None, None, ""),
        ("light-tails", None, "The planners assumed that delays follow the preset “light tails”."),
        (None, [1, 2], "Missions ran in a world where delays follow 2 samples. The planners assumed exponential"),
    ],
)
def test_results_say_what_the_planners_assumed_and_what_the_world_did(known, real, said):
    experiment = comparison(PROBLEM.replace(delay=known), labelled(["greedy"]), 5, 0, sc.World(delay=real))
    note = Analysis(executed(experiment), {}).world_note
    assert note.startswith(said) and bool(note) == bool(said)
