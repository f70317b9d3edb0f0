"""Each shift's own stops: a route that keeps Pf, and spare ones that no other shift has."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from ..costs.legs import is_certain, on_average
from ..costs.risk import route_risk
from ..problems.model import model_of
from ..problems.problem import Problem
from ..routing.feasibility import safe_route
from ..routing.search import RouteSearch
from ..routing.sharing.search import Routes
from ..routing.thinning import thinned
from ..support.effort import Effort
from ..support.errors import Infeasible
from ..support.threads import side_by_side
from ..support.words import figure
from .job import Job
from .shift import Turn, problem_for

_FEW = 40  # vertices, up to which every shift in turn may choose among all that are free


class Share(NamedTuple):
    core: list[int]  # stops in an order that keeps Pf
    order: list[int]  # those, with spare ones between them
    stops: list[int]  # all that are the shift's


def shares_of(job: Job, turns: Sequence[Turn], routes: Routes, spares: bool, effort: Effort) -> list[Share]:
    cores = _polished(job, turns, routes, effort.part(0, 0.4 if spares else 1))
    if not spares or is_certain(job.costs):
        return [Share(core, core, core) for core in cores]
    orders = _with_spares(job, turns, cores, effort.part(0.4, 1))
    nearby = _free_nearby(job, turns, orders, [len(order) // 4 + 6 for order in orders])
    return [Share(core, order, order + more) for core, order, more in zip(cores, orders, nearby, strict=True)]


def made_safe(problem: Problem, route: list[int], turn: Turn) -> list[int]:
    """With as few stops left out as it takes."""
    route = thinned(problem, route)
    try:
        return route if route_risk(problem, route) <= problem.pf else safe_route(problem)
    except Infeasible as error:
        if not problem.must or error.smallest_budget is None:
            raise Infeasible(f"{turn.label}: {error}") from None
        names = [problem.names[v] for v in problem.must]
        listed = ", ".join(names[:4]) + f" and {len(names) - 4:,} more" * (len(names) > 4)
        has, needs = (f"{figure(budget)} {problem.unit}".strip() for budget in (problem.budget, error.smallest_budget))
        raise Infeasible(
            "The stops that must be visited do not fit these shifts, however they were shared out. "
            f"{turn.label} has {has}, and would need {needs} for {listed}."
        ) from None


def check_ends(job: Job, turns: Sequence[Turn]) -> None:
    """That each shift can get from its start to its goal at all, if need be by way of stops."""
    for turn in {turn.traveller(job.unit): turn for turn in reversed(turns)}.values():
        if route_risk(problem_for(job.problem, turn, [], set())[0], [0, 1]) > job.problem.pf:
            problem, _ = problem_for(job.problem, turn, np.flatnonzero(job.open).tolist(), set())
            made_safe(problem, [0, problem.goal], turn)


def _free_nearby(job: Job, turns: Sequence[Turn], routes: Routes, most: Sequence[int]) -> Routes:
    """Each stop that no route has goes to the nearest route that may take it, up to `most` a route."""
    allowed, cost = job.allowed(turns), job.costs.cost
    allowed[[v for route in routes for v in route]] = False
    free = np.flatnonzero(allowed.any(axis=1))
    ways = [[turn.start, *route, turn.goal] for turn, route in zip(turns, routes, strict=True)]
    gaps = np.array([cost[np.array(way)[:, None], free].min(axis=0) for way in ways])
    gaps[~allowed[free].T] = np.inf
    nearest, order = gaps.argmin(axis=0), np.argsort(gaps.min(axis=0), kind="stable")
    return [free[order[nearest[order] == k][:count]].tolist() for k, count in enumerate(most)]


def _polish(job: Job, turn: Turn, route: list[int], free: list[int], effort: Effort) -> list[int]:
    """By the search for one traveller, which knows the exact risk and costs that are roundabout."""
    problem, kept = problem_for(job.problem, turn, route + free, job.must)
    problem = problem.replace(rewards=np.pad(job.worth[kept[1:-1]], 1))
    start, model = made_safe(problem, [*range(len(route) + 1), problem.goal], turn), model_of(problem)
    thoroughness = 0.5 if model.roundabout or job.problem.n <= _FEW else 0.04
    best = RouteSearch(model, job.seed).polished(start, effort, thoroughness)
    return [kept[v] for v in best[1:-1]]


def _polished(job: Job, turns: Sequence[Turn], routes: Routes, effort: Effort) -> Routes:
    if job.problem.n > _FEW and not job.costs.roundabout:
        nearby = _free_nearby(job, turns, routes, [len(route) // 2 + 20 for route in routes])
        jobs = [partial(_polish, job, *own) for own in zip(turns, routes, nearby, strict=True)]
        return side_by_side(jobs, effort, job.threads)
    if not job.costs.roundabout:
        return _one_after_another(job, turns, routes, effort)
    # The shared search cannot add a stop that is only reached by way of another, so a fresh start may do better.
    found, bare = [], [[v for v in route if v in job.must] for route in routes]
    for number, start in enumerate((routes, bare)):
        try:
            found.append(_one_after_another(job, turns, start, effort.part(number / 2, (number + 1) / 2)))
        except Infeasible:
            if number and not found:
                raise
    return max(found, key=lambda own: sum(job.worth[route].sum() for route in own))


def _one_after_another(job: Job, turns: Sequence[Turn], routes: Routes, effort: Effort) -> Routes:
    routes, allowed = list(routes), job.allowed(turns)
    for k, turn in enumerate(turns):
        free = np.setdiff1d(np.flatnonzero(allowed[:, k]), [v for route in routes for v in route]).tolist()
        routes[k] = _polish(job, turn, routes[k], free, effort.part(k / len(turns), (k + 1) / len(turns)))
    return routes


def _with_spares(job: Job, turns: Sequence[Turn], cores: Routes, effort: Effort) -> Routes:
    """The routes of a fast day, each with all of its own stops."""
    allowed, taken = job.allowed(turns), [v for core in cores for v in core]
    allowed[taken] = False
    if not allowed.any():
        return cores
    for k, core in enumerate(cores):
        allowed[core, k] = True
    longer = [turn._replace(budget=turn.budget * (1.12 + job.problem.pace)) for turn in turns]
    return job.search(longer, effort, 0.15, on_average(job.model(taken)), allowed, cores).routes
