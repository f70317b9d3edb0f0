"""A fresh adaptive plan for the rest of a day. Stops keep their numbers, and new ones get the next."""

import math
from typing import Any

import numpy as np

from ...costs.model import NO_WINDOWS
from ...costs.pace import Belief, belief_after, prior
from ...costs.windows import keeps_order
from ...planners.adaptive import Adaptive
from ...planners.order_policy import FixedRoute, OrderPolicy, better_of, policy_of
from ...planners.rest import rest_of
from ...problems.model import model_of
from ...problems.problem import Problem
from ...problems.risk import route_cost, route_risk
from ...routing.feasibility import safest_route
from ...routing.thinning import thinned
from ...skipping.adapt import adapt
from ...skipping.printing import ClockReading, printed_rule
from ...skipping.search import OrderSearch
from ...support.effort import Effort, Progress
from ..day import Day
from ..parts import Tick
from ..plan import how_read
from ..spread import Cover
from .document import plan_part, stops_part

_WORTH_A_NEW_ORDER = 1.02  # nobody should be sent across the field for a plan that is merely as good
_THOROUGHNESS = 0.2


def plan_rest(
    day: Day, ahead: list[int], elapsed: float, progress: Progress | None = None
) -> tuple[OrderPolicy, list[int]]:
    """Return a plan from the last stop done, at this time, and the day's vertex for each of its places.

    Must-visits for which there is no time are left out, the least likely first.
    """
    Adaptive.warm_up(day.risk.pace > 0)
    whole, spent = day.problem, _spent(day, elapsed)
    done = [tick for tick in day.ticks if tick.done]
    path = [day.site.start, *(whole.index(tick.name) for tick in done)]
    barred = {whole.index(tick.name) for tick in day.ticks}
    rest, kept = rest_of(whole, path, 1 - spent / whole.budget, barred, _pace_so_far(day, done))
    if day.tasks.spread:  # a stop is then worth what the cover would lose without it
        worth, route = np.zeros(whole.n), [*path, *(v for v in ahead if v not in path), day.site.goal]
        worth[route[1:-1]] = Cover(day).losses(route)
        rest = rest.replace(rewards=worth[kept])
    while route_risk(rest, safe := safest_route(rest)) > rest.pf and (
        musts := [v for v in rest.must if 0 < v < rest.goal]
    ):
        alone = {v: route_risk(rest, [0, v, rest.goal]) for v in musts}
        worst = max(musts, key=lambda v: (round(alone[v], 3), route_cost(rest, [0, v, rest.goal])))
        rest = rest.replace(must=[v for v in musts if v != worst])
    policy: OrderPolicy = FixedRoute(rest, safe)
    if policy.risk <= rest.pf and rest.n > 2:
        place = {v: i for i, v in enumerate(kept[1:-1], 1)}
        order = [0, *dict.fromkeys(place[v] for v in ahead if v in place), rest.goal]
        policy = _best_of(rest, order, safe, how_read(day, rest.budget), Effort.of(None, progress))
    return policy, [kept[v] for v in policy.route]


def _pace_so_far(day: Day, done: list[Tick]) -> Belief:
    """Return what the ticks tell about the day's pace. When the worker set off, or began to wait, is not known."""
    problem = day.problem
    waits = [i for i, tick in enumerate(done) if problem.earliest[problem.index(tick.name)]]
    known = done[max(waits, default=0) :]
    if len(known) < 2:
        return prior(problem.pace)
    worked = max(day.spent_by(known[-1].minute) - day.spent_by(known[0].minute), 0.0) / problem.budget
    path = np.array([problem.index(tick.name) for tick in known])
    return belief_after(model_of(problem)._replace(windows=NO_WINDOWS), path, worked)


def _spent(day: Day, elapsed: float) -> float:
    return float(math.ceil(day.spent_by(elapsed)))


def _best_of(rest: Problem, order: list[int], safe: list[int], reading: ClockReading, effort: Effort) -> OrderPolicy:
    is_whole = set(rest.must) <= set(order) and keeps_order(model_of(rest), np.array(order))
    fixed = thinned(rest, order) if is_whole else safe
    if fixed is safe or route_risk(rest, fixed) > rest.pf:
        return policy_of(rest, adapt(rest, 0, effort, safe, reading, _THOROUGHNESS))
    model = model_of(rest)
    price = OrderSearch(model, 0, len(order)).rate(order).price
    tuned = printed_rule(model, order, price, effort.part(0, 0.3), reading) if len(order) > 2 else None
    same = better_of(rest, fixed, tuned)
    free = policy_of(rest, adapt(rest, 0, effort.part(0.3, 1), fixed, reading, _THOROUGHNESS))
    at_start = rest.rewards[0]
    return free if free.reward - at_start > _WORTH_A_NEW_ORDER * (same.reward - at_start) else same


def fresh_part(
    day: Day, known: list[tuple[str, str]], ahead: list[str], elapsed: float, progress: Progress | None = None
) -> dict[str, Any]:
    """Return what a pocket page needs to go on. `known` are its stops' numbers and names, which keep their places."""
    policy, route = plan_rest(day, list(map(day.points.index, ahead)), elapsed, progress)
    numbers, vertices = [number for number, _ in known], [day.points.index(name) for _, name in known]
    new = [v for v in route[1:-1] if v not in vertices]
    highest = max((int(number) for number in numbers if number.isdecimal()), default=0)
    numbers, vertices = [*numbers, *map(str, range(highest + 1, highest + 1 + len(new)))], [*vertices, *new]
    order = [*map(vertices.index, route[:-1]), numbers.index("End")]
    part = stops_part(day, vertices, numbers, [None] * len(vertices))
    return part | {"plan": plan_part(day, policy, route, order, _spent(day, elapsed))}
