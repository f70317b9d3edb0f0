"""Time windows and the order of stops, against an independent simulator and brute force."""

import itertools

import numpy as np
import pytest
from scipy import stats
from timed_twins import keeps_order, timed_days, timed_problem
from twins import all_routes

import sopcc_core as sc
from sopcc_core.planners.order_policy import FixedRoute
from sopcc_core.planners.policy import drive
from sopcc_core.planners.reasons import hopeless_windows, skip_reasons
from sopcc_core.routing.feasibility import is_feasible
from sopcc_core.support.resources import ASSETS

INF = np.inf
DELAYS = {
    "exponential": None,
    "lognormal": stats.lognorm(1.2),
    "uniform": stats.uniform(),
    "samples": np.array([0.0, 0.2, 0.3, 0.5, 1.0, 1.1, 4.0]),
}


def feasible(count, first=0, **options):
    problems = (timed_problem(seed, **options) for seed in itertools.count(first))
    return list(itertools.islice(filter(is_feasible, problems), count))


def on_a_line(budget=100, **options):
    """The start, A, B and C lie 10 apart, and nothing is random. Each stop takes 5."""
    given = {"goal": 0, "alpha": 1.0, "service": 5, "names": ["Yard", "A", "B", "C"]} | options
    return sc.Problem.from_points([(0, 0), (10, 0), (20, 0), (30, 0)], [0, 1, 2, 4], budget, **given)


def assert_rate(stated, happened):
    assert happened.mean() == pytest.approx(stated, abs=4 * np.sqrt(stated * (1 - stated) / len(happened)) + 2e-4)


def test_the_world_waits_passes_a_closed_stop_and_fails_at_a_closed_must_visit():
    problem = on_a_line(earliest=[0, 25, 0, 0], latest=[INF, INF, 39, INF])
    waited, missed, done, home = drive(problem, FixedRoute(problem, [0, 1, 2, 3, 0]).choose, 0, 0)
    assert (waited.wait, missed.arrived, done.arrived, home.arrived) == pytest.approx((0.15, 0.4, 0.5, 0.85))
    assert (missed.missed, home.failed) == (True, False)
    firm = problem.replace(must=[2])
    assert [leg.failed for leg in drive(firm, FixedRoute(firm, [0, 1, 2, 3, 0]).choose, 0, 0)] == [False, True]
    assert (sc.route_risk(problem, [0, 1, 2, 3, 0]), sc.route_risk(firm, [0, 1, 2, 3, 0])) == pytest.approx((0, 1))


def test_waiting_is_not_scaled_by_the_pace_and_arriving_exactly_at_the_latest_time_is_in_time():
    problem = on_a_line(earliest=[0, 60, 0, 0], pace=0.3)
    legs = [drive(problem, FixedRoute(problem, [0, 1, 0]).choose, 0, day)[0] for day in range(20)]
    assert [leg.arrived + leg.wait for leg in legs] == pytest.approx([0.6] * 20)
    exact = on_a_line(latest=[75, 10, 25, 40], must=[1, 2, 3])
    assert sc.planner("route").policy(exact).route == [0, 1, 2, 3, 0]
    assert not sc.simulate(exact, sc.planner("mcts-bai"), 3)["failed"].any()


@pytest.mark.slow
@pytest.mark.parametrize("pace", [0.0, 0.15])
@pytest.mark.parametrize("delay", DELAYS)
@pytest.mark.parametrize("name", ["route", "cmdp", "adaptive"])
def test_stated_figures_agree_with_200_000_independent_days(name, delay, pace):
    first = 20 * list(DELAYS).index(delay) + round(50 * pace)
    (problem,) = feasible(1, first, n=13, after=3, musts=3, pace=pace, delay=DELAYS[delay])
    policy = sc.planner(name).policy(problem)
    days = timed_days(problem, policy.route, policy.rule.branches, delay=DELAYS[delay])
    assert policy.risk <= problem.pf
    assert_rate(policy.risk, days.failed)
    assert keeps_order(problem, policy.route)
    schedule = policy.schedule()
    for stop in schedule.itertuples():
        assert days.done[:, stop.vertex].mean() == pytest.approx(stop.chance, abs=0.008)
        if stop.chance > 0.05:
            means = [np.nanmean(times[:, stop.vertex]) for times in (days.start, days.wait)]
            assert means == pytest.approx([stop.start, stop.wait], abs=0.6)
    assert days.reward.mean() == pytest.approx(schedule["chance"] @ problem.rewards[schedule["vertex"]], rel=0.004)


@pytest.mark.parametrize("seed", range(8))
def test_the_risk_of_any_route_agrees_with_independent_days_and_with_the_products_own_world(seed):
    problem = timed_problem(seed, after=seed % 3, pace=0.12 * (seed % 2), pf=0.5, must=[], budget=130)
    problem = problem.replace(must=[int(np.argmax(np.where(problem.latest < INF, problem.latest, 0)))])
    route = [0, *(1 + np.random.default_rng(seed).permutation(7)[:5]).tolist(), 0]
    policy, days = FixedRoute(problem, route), timed_days(problem, route)
    assert_rate(sc.route_risk(problem, route), days.failed)
    missions = policy.missions(0, 0, 20_000, np.zeros(1, bool))
    assert_rate(policy.risk, missions.failed)
    assert missions.reward.mean() == pytest.approx(days.reward.mean(), abs=4 * days.reward.std() / 130 + 1e-9)


@pytest.mark.parametrize("seed", range(40))
def test_with_nothing_random_route_finds_the_best_of_all_routes(seed):
    problem = timed_problem(seed, 7, after=seed % 4, musts=3, alpha=1.0, service_alpha=1.0, budget=130)
    days = [timed_days(problem, route, days=1) for route in all_routes(problem) if keeps_order(problem, route)]
    best = max((day.reward[0] for day in days if not day.failed[0]), default=None)
    if best is None:
        with pytest.raises(sc.Infeasible):
            sc.planner("route").policy(problem)
    else:
        policy = sc.planner("route").policy(problem)
        assert timed_days(problem, policy.route, days=1).reward[0] == best == pytest.approx(policy.reward)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(16))
def test_under_risk_route_finds_the_best_of_all_routes_and_adaptive_does_no_worse(seed):
    problem = timed_problem(seed, 6, after=seed % 3, pace=0.12 * (seed % 4 == 0), budget=140)
    fixed = (FixedRoute(problem, route) for route in all_routes(problem) if keeps_order(problem, route))
    safe = [one for one in fixed if one.risk <= problem.pf]
    assert is_feasible(problem) == bool(safe)
    if safe:
        route, adaptive = (sc.planner(name).policy(problem) for name in ("route", "adaptive"))
        assert route.reward >= 0.995 * max(one.reward for one in safe if one.visits.min() > 0.05)
        assert adaptive.reward >= 0.99 * (1 - route.risk) * route.reward


@pytest.mark.slow
@pytest.mark.parametrize("name", ["greedy", "uct", "mcts", "mcts-bai", "successive-elimination"])
def test_a_planner_that_decides_as_it_goes_keeps_the_windows_where_nothing_is_random(name):
    for problem in feasible(6, after=3, musts=3, alpha=1.0, service_alpha=1.0):
        legs = drive(problem, sc.planner(name).policy(problem).choose, 0, 0)
        assert not any(leg.failed for leg in legs)
        assert keeps_order(problem, [0, *(leg.head for leg in legs)])
        assert set(problem.must) <= {leg.head for leg in legs}
        collected = sum(problem.rewards[leg.head] for leg in legs if not leg.missed)
        assert collected >= (0.4 if name == "greedy" else 0.8) * sc.planner("route").policy(problem).reward


@pytest.mark.slow
@pytest.mark.parametrize("name", ["greedy", "mcts-bai"])
@pytest.mark.parametrize("more", [{}, {"pace": 0.15}, {"delay": DELAYS["uniform"]}])
def test_a_planner_that_decides_as_it_goes_is_seldom_late_and_its_schedule_counts_its_missions(name, more):
    for problem in feasible(2, n=10, after=2, musts=3, **more):
        table, schedule = sc.simulate(problem, sc.planner(name), 100), sc.planner(name).policy(problem).schedule(100)
        assert table["failed"].mean() <= 0.15
        assert schedule["chance"].iloc[-1] == pytest.approx(1 - table["failed"].mean())
        assert schedule["chance"] @ problem.rewards[schedule["vertex"]] == pytest.approx(table["reward"].mean())


@pytest.mark.parametrize("name", ["route", "adaptive"])
def test_off_the_plan_a_policy_plans_the_rest_by_the_clock(name):
    problem = on_a_line(200, earliest=[0, 0, 0, 90], latest=[INF, 60, INF, 100], alpha=0.95, after={1: [2]}, must=[3])
    policy = sc.planner(name).policy(problem)
    assert policy.route == [0, 2, 1, 3, 0]
    assert policy.next_vertex([0, 1], 185) == 3  # B had to come before A
    tight = sc.planner(name).policy(problem.replace(after=None, latest=[INF, 11.5, 50, 100]))
    assert (tight.next_vertex([0, 3], 105), tight.next_vertex([0, 2], 175)) == (0, 3)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["route", "adaptive"])
def test_every_shift_of_a_crew_keeps_its_windows_its_order_and_its_risk(name):
    (problem,) = feasible(1, n=30, after=8, pace=0.1)
    plan = sc.plan_shifts(problem, [sc.Shift(), sc.Shift(speed=1.5, budget=120)], name, days=2)
    made = {v: (k, place) for k, route in enumerate(plan.routes) for place, v in enumerate(route[1:-1])}
    assert len(made) > 18
    for v, before in problem.after.items():
        for (k, place), (other, earlier) in ((made[v], made[u]) for u in before if u in made and v in made):
            assert earlier < place if k == other else plan.shifts[other].day < plan.shifts[k].day
    for policy, kept in zip(plan.policies, plan.vertices, strict=True):
        assert np.array_equal(policy.problem.latest, problem.latest[kept])
        assert policy.risk <= problem.pf
        assert_rate(policy.risk, timed_days(policy.problem, policy.route, policy.rule.branches).failed)


def test_two_appointments_at_one_time_need_two_people():
    problem = on_a_line(earliest=[0, 40, 0, 40], latest=[INF, 40, INF, 40], must=[1, 3])
    assert sc.plan_shifts(problem, 2).reward == 7
    with pytest.raises(sc.Infeasible, match=r"\b[AC]\b"):
        sc.plan_shifts(problem, 1)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (
            {"earliest": [0, 40, 0, 45], "latest": [INF, 40, INF, 45], "must": [1, 2, 3]},
            r"must-visits A \(.*\) and C \(",
        ),
        ({"latest": [INF, INF, INF, 29], "must": [1, 3]}, r"must-visit C \(to begin by 29\) cannot be reached"),
        ({"latest": [INF, 20, INF, INF], "must": [1, 3], "after": {1: [3]}}, "A must come after C"),
        ({"latest": [50, INF, INF, INF], "must": [3]}, r"must-visit C and the goal Yard \(by 50\) cannot both"),
        ({"latest": [INF, 11, INF, INF], "must": [1], "alpha": 0.5}, "chance of being late is 30"),
        ({"earliest": [0, 90, 0, 0], "must": [1]}, "A cannot begin before 90. The smallest budget .* is 105"),
    ],
)
def test_impossible_windows_name_the_stops_in_conflict(options, words):
    with pytest.raises(sc.Infeasible, match=words):
        sc.planner("adaptive").policy(on_a_line(**options))


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"after": {1: [2], 2: [3], 3: [1]}}, "circle: . must come after ., which must come after ., which"),
        ({"after": {1: [1]}}, "circle: A must come after A"),
        ({"after": {1: [9]}}, "A vertex in after"),
        ({"after": [1, 2]}, "after must map"),
        ({"earliest": [0, 50, 0, 0], "latest": [INF, 40, INF, INF]}, "window of A closes before it opens"),
        ({"earliest": [0, -1, 0, 0]}, "earliest start of A is -1"),
        ({"latest": [INF, np.nan, INF, INF]}, "latest start of A is nan"),
        ({"latest": [1, 2]}, "one latest start for each of 4"),
    ],
)
def test_bad_windows_are_refused_by_name(options, words):
    with pytest.raises(sc.InputError, match=words):
        on_a_line(**options)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"latest": [INF, INF, INF, 20]}, "Its window closes at 20, and it cannot be reached before 30."),
        ({"earliest": [0, 0, 0, 70]}, "It cannot begin before 70, which is too late to be back by 100."),
        (
            {"earliest": [0, 40, 0, 40], "latest": [INF, 40, INF, 45], "must": [1]},
            "It must begin between 40 and 45, which clashes with the must-visit A, which must begin at exactly 40.",
        ),
    ],
)
def test_a_stop_that_cannot_be_met_is_skipped_with_the_reason(options, words):
    problem = on_a_line(**options)
    assert skip_reasons(problem, sc.planner("route").policy(problem).route) == {3: words}


def test_the_time_that_a_stop_lacks_counts_its_wait_its_window_and_its_order():
    problem = on_a_line(unit="min", earliest=[0, 0, 0, 60], latest=[INF, 12, INF, INF], after={2: [1], 3: [2]})
    assert skip_reasons(problem.replace(after={3: [2]}), [0, 2, 0]) == {
        1: "Does not fit: it would take 5 minutes, with the way there. It also must begin by 12.",
        3: "Does not fit: it would take 50 minutes, with the way there. "
        "It also must begin at 60 or later and must come after B.",
    }
    assert "this route is elsewhere" in skip_reasons(problem.replace(after={1: [2]}), [0, 2, 0])[1]
    assert list(hopeless_windows(problem.replace(budget=80))) == [3]


def test_what_cannot_honour_windows_says_so():
    problem = on_a_line(earliest=[5, 20, 0, 0], alpha=0.9)
    with pytest.raises(sc.InputError, match="window"):
        sc.planner("milp").policy(problem)
    with pytest.raises(sc.InputError, match="window"):
        sc.ceiling(problem)
    assert "The earliest start of Yard has no effect" in sc.planner("greedy").policy(problem).warnings[0]


def test_with_a_few_samples_and_a_pace_the_risk_does_not_depend_on_pf_and_is_that_of_the_missions():
    base = sc.read_problem(ASSETS / "examples" / "detour.json")
    earliest, latest = np.zeros(base.n), np.full(base.n, np.inf)
    earliest[8], latest[[3, 8]] = 1.5, (0.4, 2.0)
    problem = base.replace(budget=3.5, pace=0.15, delay=[0, 0, 1, 2, 3.5, 1, 0.5, 40], earliest=earliest, latest=latest)
    route = [0, 3, 6, 8, 5, 9, 11]
    failed = sc.FixedRoute(problem, route).missions(0, 0, 400_000, np.zeros(1, bool)).failed.mean()
    stated = [sc.route_risk(problem.replace(pf=pf), route) for pf in (0.001, 0.01, 0.05, 0.07)]
    assert np.ptp(stated) < 2e-4
    assert stated[0] == pytest.approx(failed, abs=1e-3)
