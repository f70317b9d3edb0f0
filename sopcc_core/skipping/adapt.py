"""Plans an order of stops with a rule for skipping, or a fixed route where skipping gains nothing."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..costs.model import Model, is_certain
from ..problems.model import model_of
from ..problems.problem import Problem
from ..problems.risk import route_risk
from ..routing.early import with_early_musts, with_ends_in_place
from ..routing.feasibility import safe_route
from ..routing.single import RouteSearch
from ..support.effort import Effort
from .outlook import outlook_of
from .parameters import SKIPPING
from .rule import fixed_rule
from .search import Order, OrderSearch
from .tune import ClockReading, Tuned, rough_visits, tune


class Plan(NamedTuple):
    route: list[int]  # a fixed route that keeps Pf
    tuned: Tuned | None = None  # a skip rule that is better


def better_plan(problem: Problem, route: list[int], tuned: Tuned | None) -> Plan:
    """Return the skip rule, unless the fixed route collects more over all missions."""
    is_better = tuned and tuned.outlook.reward >= outlook_of(model_of(problem), fixed_rule(route)).reward
    return Plan(route, tuned if is_better else None)


def best_route(problem: Problem, seed: int, effort: Effort, thoroughness: float = 1.0) -> Plan:
    """Return the best fixed route found."""
    return Plan(RouteSearch(model_of(problem), seed).full_routes(safe_route(problem), effort, thoroughness)[0])


def adapt(
    problem: Problem,
    seed: int,
    effort: Effort,
    fixed: list[int] | None = None,
    reading: ClockReading | None = None,
    thoroughness: float = 1.0,
) -> Plan:
    """Return the best skip rule found, or a fixed route where skipping gains nothing. `fixed` must keep Pf.

    With `reading`, the rule is one to print (see `tune`), and must-visits come early where that costs little.
    """
    model = model_of(problem)
    if is_certain(model):
        return Plan(fixed) if fixed else best_route(problem, seed, effort.part(0, 0.97), thoroughness)
    search, others = RouteSearch(model, seed), []
    if fixed is None:
        fixed, *others = search.full_routes(
            safe_route(problem), effort.part(0, SKIPPING.fixed_time), SKIPPING.fixed_thoroughness * thoroughness
        )
        effort = effort.part(SKIPPING.fixed_time, 1)
    everything = len(set(fixed)) == problem.n
    if everything and (model.pace > 0 or route_risk(problem, fixed) < 1e-3 * problem.pf):
        return Plan(fixed)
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
            )[:2]
    effort = effort.part(SKIPPING.seed_time * len(SKIPPING.stretches), 1)
    return better_plan(problem, fixed, rule_from_routes(problem, seeds, seed, effort, reading, thoroughness))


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
        if not rated or effort.part(0, SKIPPING.rating_time).seconds_left() > 0:
            effort.report(0.0)
            rated.append(orders.rate(vertices))
    closing = SKIPPING.tuning_time[problem.n >= SKIPPING.large] + SKIPPING.paced_tuning_time * bool(model.pace)
    finalists = orders.improve(rated, effort.part(0.03, 1 - closing), thoroughness)
    best = finalists[0]._replace(vertices=with_ends_in_place(model, finalists[0].vertices)) if reading else finalists[0]
    return finish(model, best, effort.part(1 - closing, 1), reading, brisk)


def finish(
    model: Model,
    order: Order,
    effort: Effort,
    reading: ClockReading | None,
    brisk: bool = False,
    listed: Sequence[int] = (),
) -> Tuned | None:
    """Tune the rule, and once more without the stops that it hardly ever makes. What to print depends on the price.

    The `listed` stops stay in the order, however seldom they are made.
    """
    rare, kept = SKIPPING.not_worth_a_line if reading else SKIPPING.hardly_ever
    is_listed = model.must.copy()
    is_listed[list(listed)] = True
    if brisk:
        vertices = np.array(order.vertices)
        is_used = (rough_visits(model, order.vertices, order.price) >= rare) | is_listed[vertices]
        is_used[[0, -1]] = True
        return tune(model, vertices[is_used].tolist(), order.price, effort, reading, brisk)
    tuned = tune(model, order.vertices, order.price, effort.part(0, 0.6), reading)
    if tuned is None:
        return None
    used = tuned.rule.order[(tuned.outlook.visits >= rare) | is_listed[tuned.rule.order]].tolist()
    if (len(used) == len(tuned.rule.order) and not reading) or used[-1] != model.goal:
        return tuned
    trimmed = tune(model, used, tuned.price, effort.part(0.6, 1), reading)
    return trimmed if trimmed and trimmed.outlook.reward > kept * tuned.outlook.reward else tuned
