"""Plans an order of stops with a rule for skipping, or a fixed route where skipping gains nothing."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..costs.model import Model, is_certain
from ..costs.outlook import outlook_of
from ..costs.rule import fixed_rule
from ..costs.windows import keeps_order
from ..problems.model import model_of
from ..problems.problem import Problem
from ..problems.risk import route_risk, timed_outlook
from ..routing.early import with_early_musts, with_ends_in_place
from ..routing.feasibility import safe_route
from ..routing.single import RouteSearch
from ..routing.thinning import thinned
from ..support.effort import Effort
from .parameters import SKIPPING
from .printing import ClockReading, printed_rule
from .search import Order, OrderSearch
from .tune import Tuned, rough_visits, tune


class Plan(NamedTuple):
    route: list[int]  # a fixed route that keeps Pf
    tuned: Tuned | None = None  # a skip rule that is better
    fallback: str = ""  # tells the user where the plan is simpler than was asked for


NOTHING_RANDOM = "Nothing in this problem is random, so there is nothing to adapt to. The plan is a fixed route."
ALL_FIT = "Every stop fits within the accepted risk, so none is ever skipped. The plan is a fixed route."
NO_BETTER_RULE = (
    "No rule for skipping stops was found that collects more than a fixed route, so the plan is that route."
)
OUT_OF_TIME = "The time limit ran out before a good rule for skipping stops was found, so the plan is a fixed route."


def mean_reward(model: Model, route: list[int]) -> float:
    """Return what a fixed route collects over all missions, late ones included, in the model's units."""
    return outlook_of(model, fixed_rule(route)).reward


def better_plan(problem: Problem, route: list[int], tuned: Tuned | None, effort: Effort | None = None) -> Plan:
    """Return the skip rule, unless the fixed route collects more over all missions."""
    if tuned and tuned.outlook.reward >= mean_reward(model_of(problem), route):
        return Plan(route, tuned)
    was_cut_short = tuned is None and effort and effort.seconds_left() < 0.1 * (effort.seconds or 0)
    return Plan(route, None, OUT_OF_TIME if was_cut_short else NO_BETTER_RULE)


def best_route(problem: Problem, seed: int, effort: Effort, thoroughness: float = 1.0) -> Plan:
    """Return the best fixed route found."""
    return Plan(_full_routes(problem, RouteSearch(model_of(problem), seed), effort, thoroughness)[0])


def _full_routes(problem: Problem, search: RouteSearch, effort: Effort, thoroughness: float) -> list[list[int]]:
    """Return the search's routes. The first is confirmed in the problem's own units, in which its risk is stated."""
    best, *others = search.full_routes(safe_route(problem), effort, thoroughness)
    if route_risk(problem, best) > problem.pf and route_risk(problem, best := thinned(problem, best)) > problem.pf:
        best = safe_route(problem)
    return [best, *others]


def adapt(
    problem: Problem,
    seed: int,
    effort: Effort,
    fixed: list[int] | None = None,
    reading: ClockReading | None = None,
    thoroughness: float = 1.0,
) -> Plan:
    """Return the best skip rule found, or a fixed route where skipping gains nothing. `fixed` must keep Pf.

    With `reading`, the rule is one to print (see `printed_rule`), and must-visits come early where that costs little.
    """
    model = model_of(problem)
    if is_certain(model):
        return Plan(fixed or best_route(problem, seed, effort.part(0, 0.97), thoroughness).route, None, NOTHING_RANDOM)
    search, others = RouteSearch(model, seed), []
    if fixed is None:
        part, effort = effort.part(0, SKIPPING.fixed_time), effort.part(SKIPPING.fixed_time, 1)
        fixed, *others = _full_routes(problem, search, part, SKIPPING.fixed_thoroughness * thoroughness)
    everything = len(set(fixed)) == problem.n and not (problem.is_timed and _may_miss(problem, fixed))
    # A printed rule that only ever guards against the slowest days is not worth its lines.
    if everything and ((reading and model.pace > 0) or route_risk(problem, fixed) < 1e-3 * problem.pf):
        return Plan(fixed, None, ALL_FIT)
    seeds = [fixed, *others[:2]]
    if model.pace:  # spare stops are for fast days, so the pace's margin is left out of their routes
        search = RouteSearch(model._replace(pace=0.0), seed)
    for i, stretch in enumerate(() if everything else SKIPPING.stretches):
        part = effort.part(SKIPPING.seed_time * i, SKIPPING.seed_time * (i + 1))
        if part.seconds_left() > 0:
            is_long, budget = len(fixed) > SKIPPING.long_route, stretch ** max(1, model.pace / SKIPPING.usual_pace)
            start = fixed if is_long else safe_route(problem)
            seeds += search.best_routes(
                start, part, budget, SKIPPING.seed_thoroughness * thoroughness, keep_outline=is_long
            )[: SKIPPING.seeds_a_stretch]
    effort = effort.part(SKIPPING.seed_time * len(SKIPPING.stretches), 1)
    return better_plan(problem, fixed, rule_from_routes(problem, seeds, seed, effort, reading, thoroughness), effort)


def _may_miss(problem: Problem, route: list[int]) -> bool:
    return bool(timed_outlook(problem, route, problem.budget).late.max() > 1e-3 * problem.pf)


def rule_from_routes(
    problem: Problem,
    seeds: list[list[int]],
    seed: int,
    effort: Effort,
    reading: ClockReading | None,
    thoroughness: float,
    brisk: bool = False,
) -> Tuned | None:
    """Improve the orders that these routes suggest, and tune the best one's rule. For `brisk`, see `tune`."""
    model = model_of(problem)
    orders = OrderSearch(model, seed, max(map(len, seeds)), eager=reading is not None)
    if reading and model.must.any():
        seeds = [*seeds, *(with_early_musts(model, route) for route in seeds)]
    rated: list[Order] = []
    # Which way round matters: spare stops are most use near the end.
    for vertices in [way for route in seeds[::-1] for way in (route, [route[0], *route[-2:0:-1], route[-1]])]:
        if not keeps_order(model, np.array(vertices)):
            continue
        if not rated or effort.part(0, SKIPPING.rating_time).seconds_left() > 0:
            effort.report(0.0)
            rated.append(orders.rate(vertices))
    closing = SKIPPING.tuning_time[problem.n >= SKIPPING.large] + SKIPPING.paced_tuning_time * bool(model.pace)
    finalists = orders.improve(rated, effort.part(0.03, 1 - closing), thoroughness)
    return best_tuned(
        problem, orders, finalists[0], [*finalists[1:], *rated], effort.part(1 - closing, 1), reading, brisk
    )


def best_tuned(
    problem: Problem, search: OrderSearch, favourite: Order, others: list[Order], effort: Effort,
    reading: ClockReading | None = None, brisk: bool = False, may_reorder: bool = True,
) -> Tuned | None:  # fmt: skip
    """Return the rule of the `favourite` order, or a better one if that gives far less than its rating promised."""
    model, is_short = model_of(problem), len(favourite.vertices) <= SKIPPING.short_order

    def tuned(order: Order, effort: Effort) -> Tuned | None:
        vertices = with_ends_in_place(model, order.vertices) if reading else order.vertices
        is_hopeless = not model.roundabout and _least_risk(problem, vertices) > problem.pf
        is_hopeless = is_hopeless or not keeps_order(model, np.array(vertices))
        return None if is_hopeless else finish(model, order._replace(vertices=vertices), effort, reading, brisk)

    def is_enough(best: Tuned | None, order: Order) -> bool:
        return best is not None and best.outlook.reward >= SKIPPING.trusted * order.worth

    best, tried = tuned(favourite, effort), [favourite.vertices]
    if is_enough(best, favourite):
        return best
    if may_reorder:  # the rating cannot see how much of the risk a far first stop uses up
        start, *stops, goal = favourite.vertices
        firsts = stops if is_short else stops[1:4]
        others = [*others, *(search.rate([start, v, *(u for u in stops if u != v), goal]) for v in firsts)]
    hopeful = (one for one in others if model.roundabout or _least_risk(problem, one.vertices) <= problem.pf)
    by_first = {one.vertices[1]: one for one in sorted(hopeful) if one.vertices not in tried}
    for order in sorted(by_first.values(), reverse=True)[: SKIPPING.tries[not is_short]]:
        if is_enough(best, order) or effort.seconds_left() <= 0:
            break
        found = filter(None, (best, tuned(order, effort.part(1, 1))))
        best = max(found, key=lambda one: one.outlook.reward, default=None)
    return best


def _least_risk(problem: Problem, order: list[int]) -> float:
    """Return the risk of making only what no rule can skip: the order's first stop, and its must-visits."""
    return route_risk(problem, [*order[:2], *(v for v in order[2:-1] if v in problem.must), *order[2:][-1:]])


def finish(
    model: Model,
    order: Order,
    effort: Effort,
    reading: ClockReading | None,
    brisk: bool = False,
    listed: Sequence[int] = (),
) -> Tuned | None:
    """Tune the rule, and once more without the stops that it hardly ever makes.

    The `listed` stops stay in the order, however seldom they are made.
    """
    rare, kept = SKIPPING.hardly_ever
    is_listed = model.must.copy()
    is_listed[list(listed)] = True
    if reading or brisk:
        # A printed time is for the leg from the line above, so a stop that is out of reach would shut out the next.
        is_used = (rough_visits(model, order.vertices, order.price) >= rare) | is_listed[order.vertices]
        is_used[[0, -1]] = True
        vertices = np.array(order.vertices)[is_used].tolist()
        if reading:
            return printed_rule(model, vertices, order.price, effort, reading, listed)
        return tune(model, vertices, order.price, effort, brisk)
    tuned = tune(model, order.vertices, order.price, effort.part(0, 0.6))
    if tuned is None:
        return None
    used = tuned.rule.order[(tuned.outlook.visits >= rare) | is_listed[tuned.rule.order]].tolist()
    if len(used) == len(tuned.rule.order) or used[-1] != model.goal:
        return tuned
    trimmed = tune(model, used, tuned.price, effort.part(0.6, 1))
    return trimmed if trimmed and trimmed.outlook.reward > kept * tuned.outlook.reward else tuned
