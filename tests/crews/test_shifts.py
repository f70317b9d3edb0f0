import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from twins import draw, problems, roundabout_problems, slow_risk

import sopcc_core as sc
from sopcc_core.problems.model import model_of
from sopcc_core.routing.single import shortest_order
from sopcc_core.support.effort import Halted


def as_seen_by(problem, shift):
    return problem.replace(matrix=problem.distances / shift.speed, budget=shift.budget or problem.budget, must=[])


def ends_of(problem, shift):
    start = problem.start if shift.start is None else shift.start
    return start, start if problem.start == problem.goal else problem.goal


def stops_of(problem, shifts):
    return set(range(problem.n)) - {problem.start, problem.goal, *(ends_of(problem, one)[0] for one in shifts)}


def is_safe(problem, route):
    legs = [problem.distances[leg] for leg in itertools.pairwise(route)]
    return np.isfinite(legs).all() and slow_risk(problem, route) <= problem.pf


def safe_sets(problem, shift, stops):
    own, (start, goal), found = as_seen_by(problem, shift), ends_of(problem, shift), set()
    for size in range(len(stops) + 1):
        for order in itertools.permutations(stops, size):
            if frozenset(order) not in found and is_safe(own, [start, *order, goal]):
                found.add(frozenset(order))
    return found


def brute_force(problem, shifts, tied=(), due=()):
    """The most that the stops can give, or None where nothing keeps every rule."""
    stops, made = stops_of(problem, shifts), {frozenset()}
    for shift in shifts:
        allowed = [v for v in stops if dict(tied).get(v, shift.worker) == shift.worker]
        sets = safe_sets(problem, shift, [v for v in allowed if dict(due).get(v, shift.day) >= shift.day])
        made = {one | other for one in made for other in sets if not one & other}
    must = {*problem.must, *dict(due)} & stops
    return max((problem.rewards[list(one)].sum() for one in made if must <= one), default=None)


def collected(plan):
    stops = [v for route in plan.routes for v in route[1:-1]]
    assert len(stops) == len(set(stops))
    return plan.problem.rewards[stops].sum()


@pytest.mark.slow
@given(problems(7), st.data())
def test_small_crews_match_brute_force(problem, data):
    vertex = st.integers(0, problem.n - 1)
    problem = problem.replace(budget=0.75 * problem.budget)
    other = sc.Shift(
        budget=problem.budget * data.draw(st.sampled_from([1.0, 0.8, 1.3])),
        speed=data.draw(st.sampled_from([1.0, 1.5])),
        start=data.draw(st.none() | vertex),
        day=data.draw(st.integers(1, 2)),
        worker="Bo",
    )
    shifts = [sc.Shift(worker="Ann"), other]
    tied = data.draw(st.dictionaries(vertex, st.sampled_from(["Ann", "Bo"]), max_size=2))
    due = data.draw(st.dictionaries(vertex, st.integers(1, 2), max_size=1))
    best = brute_force(problem, shifts, tied, due)
    if best is None:
        with pytest.raises(sc.Infeasible):
            sc.plan_shifts(problem, shifts, tied=tied, due=due)
        return
    plan = sc.plan_shifts(problem, shifts, tied=tied, due=due)
    assert collected(plan) == pytest.approx(best)
    for shift, route, risk in zip(shifts, plan.routes, plan.risks, strict=True):
        assert (route[0], route[-1]) == ends_of(problem, shift)
        assert risk == pytest.approx(slow_risk(as_seen_by(problem, shift), route), abs=1e-6)
        assert risk <= problem.pf
        assert all(tied.get(v, shift.worker) == shift.worker and due.get(v, 2) >= shift.day for v in route[1:-1])


@pytest.mark.slow
@given(roundabout_problems(6))
def test_with_missing_legs_two_shifts_are_safe_and_do_at_least_as_well_as_one(problem):
    problem = problem.replace(goal=problem.start, must=[])
    plan = sc.plan_shifts(problem, 2)
    assert all(is_safe(problem, route) for route in plan.routes)
    assert collected(plan) >= brute_force(problem, plan.shifts[:1]) - 1e-9


@pytest.mark.slow
@settings(max_examples=12)
@given(st.integers(0, 10**6), st.sampled_from([1.0, 0.5]))
def test_all_of_it_takes_as_few_shifts_as_brute_force(seed, alpha):
    problem = sc.random_problem(7, 2.0, seed=seed, goal=0, alpha=alpha, service=0.2)
    sets = safe_sets(problem, sc.Shift(), range(1, 7))
    reached, made, fewest = frozenset().union(*sets), sets, 1
    while reached not in made:
        made, fewest = {one | other for one in made for other in sets}, fewest + 1
    plan = sc.plan_shifts(problem, 1, days="all")
    assert len(plan.routes) == fewest
    assert set(plan.skipped) == set(range(1, 7)) - reached


@pytest.mark.slow
def test_the_fewest_shifts_are_balanced_and_fill_the_days_in_order():
    problem = sc.random_problem(90, 4.5, seed=3, goal=0, service=0.1)
    plan = sc.plan_shifts(problem, 2, days="all")
    costs = [policy.expected_cost for policy in plan.policies]
    assert plan.skipped == []
    assert plan.reward == pytest.approx(problem.rewards.sum())
    assert min(costs) > 0.85 * max(costs)
    assert [(one.day, one.worker) for one in plan.shifts][:4] == [(1, "1"), (1, "2"), (2, "1"), (2, "2")]
    assert sc.plan_shifts(problem, len(costs) - 1).skipped


@pytest.mark.slow
@pytest.mark.parametrize("planner", ["route", "adaptive"])
def test_two_threads_give_the_plan_of_one(planner):
    problem = sc.random_problem(60, 2.2, seed=5, pace=0.1, must=[7, 9])
    one, two = (sc.plan_shifts(problem, 3, planner, seed=2, workers=count) for count in (1, 2))
    assert (one.routes, one.risks) == (two.routes, two.risks)
    assert max(one.risks) <= problem.pf
    assert collected(one) > 0
    assert {7, 9} <= set(itertools.chain(*one.routes))


@pytest.mark.slow
def test_adaptive_shifts_collect_more_than_fixed_ones():
    problem = sc.random_problem(120, 2.5, seed=1, goal=0, service=0.08, pace=0.15)
    fixed, adaptive = (sc.plan_shifts(problem, 3, planner) for planner in ("route", "adaptive"))
    assert adaptive.reward > 1.05 * fixed.reward
    assert collected(adaptive) > adaptive.reward


def simulated_lateness(policy, factor, rng):
    problem, order = policy.problem, np.array(policy.route)
    at, spent = np.zeros(len(factor), int), np.zeros(len(factor))
    for place in range(len(order) - 1):
        here = np.flatnonzero(at == place)
        for least, target in policy.rule.branches(place) if hasattr(policy, "rule") else [(-np.inf, place + 1)]:
            at[here[1 - spent[here] / problem.budget >= least]] = target
        heads = order[at[here]]
        travel = draw(rng, problem.distances[order[place], heads], problem.alpha)
        spent[here] += factor[here] * (travel + draw(rng, problem.stays[heads], problem.service_alpha[heads]))
    return spent > problem.budget


@pytest.mark.slow
@pytest.mark.parametrize("planner", ["route", "adaptive"])
def test_the_chance_that_anyone_is_late_matches_days_that_share_their_pace(planner):
    problem = sc.random_problem(90, 2.0, 0.1, seed=4, goal=0, service=0.08, pace=0.2)
    plan, rng = sc.plan_shifts(problem, 3, planner, days=2), np.random.default_rng(0)
    spread = np.sqrt(np.log(1 + problem.pace**2))
    factors = rng.lognormal(-(spread**2) / 2, spread, (2, 100_000))
    late = np.array([simulated_lateness(one, factors[k // 3], rng) for k, one in enumerate(plan.policies)])
    assert plan.late_by_day[1] == pytest.approx(late[:3].any(axis=0).mean(), abs=0.005)
    assert plan.anyone_late == pytest.approx(late.any(axis=0).mean(), abs=0.006)
    assert plan.anyone_late < 1 - np.prod(1 - np.array(plan.risks)) - 0.01


def test_progress_can_stop_the_planning():
    seen = []

    def watch(done):
        seen.append(done)
        if done > 0:
            raise Halted

    with pytest.raises(Halted):
        sc.plan_shifts(sc.random_problem(400, 3.0), 4, progress=watch, workers=2)
    assert 0 < seen[-1] < 1


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"shifts": 0}, "number of shifts"),
        ({"shifts": [sc.Shift(speed=0)]}, "speed"),
        ({"shifts": [sc.Shift(worker="A")] * 2}, "two shifts on day 1"),
        ({"planner": "mcts"}, "route or adaptive"),
        ({"shifts": [sc.Shift(), sc.Shift(goal=2, budget=1)], "days": "all"}, "Day 1, Worker 2: A budget of 1"),
        ({"days": "some"}, "days"),
        ({"tied": {1: "Zed"}}, "Zed"),
        ({"shifts": [sc.Shift(day=2)], "due": {1: 1}}, "by day 1"),
    ],
)
def test_bad_shifts_are_refused_with_the_cause(square, arguments, cause):
    with pytest.raises(sc.InputError, match=cause):
        sc.plan_shifts(square, **arguments)


def test_each_skipped_stop_has_its_reason():
    places = [(0, 0), (1, 0), (-1, 0), (0, 1), (9, 9), (0, -1)]
    problem = sc.Problem.from_points(places, [0, 5, 4, 1, 9, 0], 2.1, goal=0, alpha=1)
    reasons = sc.plan_shifts(problem, 2).reasons
    assert {v: why[:7] for v, why in reasons.items()} == {3: "Does no", 4: "Too far", 5: "It is w"}


@pytest.mark.parametrize("count", [12, 300])
def test_the_shortest_order_of_points_on_a_circle_goes_round_it(count):
    angles = np.sort(np.random.default_rng(0).uniform(0, 2 * np.pi, count))
    problem = sc.Problem.from_points(np.column_stack([np.cos(angles), np.sin(angles)]), 1.0, 1.0, goal=0, alpha=1)
    order = shortest_order(model_of(problem), list(range(1, count)))
    assert order in ([*range(count), 0], [0, *range(count - 1, -1, -1)])


@pytest.mark.slow
def test_a_long_route_takes_a_whole_ring_and_none_of_the_lures_outside_it():
    angles = np.linspace(0, 2 * np.pi, 400, endpoint=False)
    ring = np.column_stack([np.cos(angles), np.sin(angles)])
    problem = sc.Problem.from_points([*ring, *1.5 * ring[::4]], [1] * 400 + [3] * 100, 2 * np.pi, goal=0, alpha=1)
    assert sc.planner("route").policy(problem).reward == 400


@pytest.mark.slow
@pytest.mark.parametrize("name", ["p4.2.a.txt", "p4.3.d.txt", "p4.4.f.txt"])
def test_published_team_scores_are_reached(shared, name):
    best = dict(line.split(",") for line in (shared / "team" / "best.csv").read_text().split())
    assert sc.plan_shifts(*sc.read_team(shared / "team" / name)).reward == int(best[name])
