"""Each shift's own stops: a route that keeps Pf, and spare ones that no other shift has."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..costs.model import is_certain, on_average
from ..costs.windows import stretched
from ..problems.problem import Problem
from ..problems.risk import route_risk
from ..problems.shift import Shift
from ..routing.feasibility import safe_route
from ..routing.links import Routes
from ..routing.thinning import thinned
from ..support.effort import Effort
from ..support.errors import Infeasible
from ..support.words import figure
from .job import CrewJob
from .shift import problem_for

_MOST_WAYPOINTS = 300  # free stops by way of which a shift may be got to its goal


class Share(NamedTuple):
    core: list[int]  # stops in an order that keeps Pf
    order: list[int]  # those, with spare ones between them
    stops: list[int]  # all that are the shift's


def shares_of(job: CrewJob, shifts: Sequence[Shift], routes: Routes, spares: bool, effort: Effort) -> list[Share]:
    cores = job.topped_up(shifts, _each_made_safe(job, shifts, routes), effort.part(0, 0.1 if spares else 1))
    if not spares or is_certain(job.costs):
        return [Share(core, core, core) for core in cores]
    orders = _with_spares(job, shifts, cores, effort.part(0.1, 1))
    nearby = _free_nearby(job, shifts, orders, [len(order) // 4 + 6 for order in orders])
    return [Share(core, order, order + more) for core, order, more in zip(cores, orders, nearby, strict=True)]


def made_safe(problem: Problem, route: list[int], shift: Shift) -> list[int]:
    """Return the route with as few stops left out as it takes to keep Pf, or raise `Infeasible`."""
    route = thinned(problem, route)
    try:
        return route if route_risk(problem, route) <= problem.pf else safe_route(problem)
    except Infeasible as error:
        if not problem.must or error.smallest_budget is None:
            raise Infeasible(f"{shift.label}: {error}") from None
        names = [problem.names[v] for v in problem.must]
        listed = ", ".join(names[:4]) + f" and {len(names) - 4:,} more" * (len(names) > 4)
        has, needs = (f"{figure(budget)} {problem.unit}".strip() for budget in (problem.budget, error.smallest_budget))
        raise Infeasible(
            "The stops that must be visited do not fit these shifts, however they were shared out. "
            f"{shift.label} has {has}, and would need {needs} for {listed}."
        ) from None


def check_ends(job: CrewJob, shifts: Sequence[Shift]) -> None:
    """Raise `Infeasible` unless each shift can get from its start to its goal, if need be by way of stops."""
    for shift in {shift.for_search(job.unit): shift for shift in reversed(shifts)}.values():
        if route_risk(problem_for(job.problem, shift, [], set())[0], [0, 1]) > job.problem.pf:
            problem, _ = problem_for(job.problem, shift, np.flatnonzero(job.open).tolist(), set())
            made_safe(problem, [0, problem.goal], shift)


def _free_nearby(job: CrewJob, shifts: Sequence[Shift], routes: Routes, most: Sequence[int]) -> Routes:
    """Return the free stops that lie nearest to each route and that it may take, up to `most` a route."""
    allowed, cost = job.allowed(shifts), job.costs.cost
    allowed[[v for route in routes for v in route]] = False
    if job.costs.related.size:  # a shift on its own cannot keep an order with another's stops
        allowed[job.costs.related.any(axis=1)] = False
    free = np.flatnonzero(allowed.any(axis=1))
    ways = [[shift.start, *route, shift.goal] for shift, route in zip(shifts, routes, strict=True)]
    gaps = np.array([cost[np.array(way)[:, None], free].min(axis=0) for way in ways])
    gaps[~allowed[free].T] = np.inf
    nearest, order = gaps.argmin(axis=0), np.argsort(gaps.min(axis=0), kind="stable")
    return [free[order[nearest[order] == k][:count]].tolist() for k, count in enumerate(most)]


def _each_made_safe(job: CrewJob, shifts: Sequence[Shift], routes: Routes) -> Routes:
    """Return routes that keep Pf, or raise `Infeasible` with the reason why one cannot."""
    routes = list(routes)
    for k, shift in enumerate(shifts):
        problem, _ = problem_for(job.problem, shift, routes[k], job.must)
        if route_risk(problem, range(problem.n)) <= problem.pf:
            continue
        free = _free_nearby(job, [shift], routes[k : k + 1], [job.problem.n])[0]
        taken = {v for route in routes for v in route}
        problem, kept = problem_for(
            job.problem, shift, routes[k] + [v for v in free if v not in taken][:_MOST_WAYPOINTS], job.must
        )
        try:
            safe = made_safe(problem, [*range(len(routes[k]) + 1), problem.goal], shift)
        except Infeasible:
            if problem.must:
                raise
            check_ends(job, [shift])
            raise Infeasible(
                f"{shift.label} can reach its goal in time only by way of stops that other shifts need too, and no two "
                "shifts pass the same stop. Use fewer shifts, or give the costs of the shortest paths."
            ) from None
        routes[k] = [kept[v] for v in safe[1:-1]]
    return routes


def _with_spares(job: CrewJob, shifts: Sequence[Shift], cores: Routes, effort: Effort) -> Routes:
    """Return the routes of a fast day, each with all of its own stops."""
    allowed, taken = job.allowed(shifts), [v for core in cores for v in core]
    allowed[taken] = False
    if not allowed.any():
        return cores
    for k, core in enumerate(cores):
        allowed[core, k] = True
    stretch = 1.12 + job.problem.pace
    longer = [shift.replace(budget=shift.budget * stretch) for shift in shifts]
    return job.search(longer, effort, 0.15, stretched(on_average(job.model(taken)), stretch), allowed, cores).routes
