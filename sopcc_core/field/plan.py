"""Plans for a day: a fixed route, the rule for paper, and a fresh route for the rest."""

from typing import NamedTuple

import numpy as np

from ..costs.risk import route_risk
from ..planners.adaptive import Adaptive, adapt
from ..planners.order_policy import FixedRoute, OrderPolicy
from ..planners.rest import rest_of
from ..planners.route import Route, best_route
from ..problems.model import model_of
from ..problems.problem import Problem
from ..routing.feasibility import safe_route
from ..routing.search import RouteSearch
from ..support.effort import Effort, Progress
from ..support.errors import Infeasible
from .day import Day
from .printed import how_read

EXTRA_MINUTES = 30


class Rest(NamedTuple):
    route: list[int]  # from where one stands to the end
    risk: float  # of being late, from here
    finish: float  # expected minutes since the day began
    note: str


def fixed_plan(day: Day, seed: int = 0, progress: Progress | None = None) -> OrderPolicy:
    Route.warm_up()
    return best_route(day.problem, seed, Effort.of(None, progress), thoroughness=0.6)


def paper_plan(
    day: Day,
    fixed: list[int] | None,
    seed: int = 0,
    progress: Progress | None = None,
    time_limit: float | None = None,
) -> OrderPolicy:
    """The adaptive plan as it is printed, from a fixed route if there is one. `risk` is the printed rule's."""
    Adaptive.warm_up(day.pace > 0)
    return adapt(day.problem, seed, Effort.of(time_limit, progress), fixed, how_read(day))


def with_extra_time(day: Day, fixed: list[int], seed: int = 0, progress: Progress | None = None) -> list[int]:
    """The fixed route that another half hour would allow."""
    search = RouteSearch(model_of(day.problem), seed)
    return search.best_routes(fixed, Effort.of(None, progress), 1 + EXTRA_MINUTES / day.budget, 0.2, chains=2)[0]


def plan_rest(day: Day, planned: list[int], seed: int = 0) -> Rest:
    """A route from the last stop done, at the last tick's time. It leaves `planned` only to gain."""
    whole = day.problem
    ticked = {whole.index(tick.name) for tick in day.ticks}
    spent = day.ticks[-1].minute if day.ticks else 0.0
    path = [day.start, *(whole.index(tick.name) for tick in day.ticks if tick.done)]
    rest, kept = rest_of(whole, path, 1 - spent / day.budget, ticked)
    waiting = kept[1:-1]
    note = ""
    try:
        safe_route(rest)
    except Infeasible:
        missed = [whole.names[v] for v in waiting if v in day.must]
        rest, note = (
            rest.replace(must=()),
            f"There is no longer time for all must-visits: {', '.join(missed[:8])}.",
        )
    place = {v: i for i, v in enumerate(waiting, 1)}
    try:
        route = _improved(rest, [0, *(place[v] for v in planned if v in place), rest.goal], seed, bool(day.ticks))
    except Infeasible:
        route, note = [0, rest.goal], "Time is short: head straight back."
    plan = FixedRoute(rest, route)
    return Rest([kept[v] for v in route], plan.risk, spent + plan.expected_cost, note)


def _least_worthwhile(problem: Problem, route: list[int], optional: list[int]) -> int:
    """The stop that pays least for its time. The next one goes last, as the worker may be on the way to it."""
    before, stop, after = np.array([route[:-2], route[1:-1], route[2:]])
    costs = problem.distances
    saved = costs[before, stop] + problem.stays[stop] + costs[stop, after] - costs[before, after]
    price = dict(zip(stop.tolist(), saved / (problem.rewards[stop] + 1e-12), strict=True))
    return max(optional, key=lambda v: (v != route[1], price[v]))


def _improved(rest: Problem, route: list[int], seed: int, search_on: bool) -> list[int]:
    Route.warm_up()
    safe = safe_route(rest)
    while route_risk(rest, route) > rest.pf and (optional := [v for v in route[1:-1] if v not in rest.must]):
        route.remove(_least_worthwhile(rest, route, optional))
    if route_risk(rest, route) > rest.pf or not set(rest.must) <= set(route):
        route, search_on = safe, True
    if not search_on:
        return route
    search = RouteSearch(model_of(rest), seed)
    found = search.full_routes(route, Effort.of(None), thoroughness=0.15, chains=2)[0]
    # A worker should not be sent across the field for a route that is merely as good.
    return found if rest.rewards[found].sum() > rest.rewards[route].sum() * (1 + 1e-9) else route
