"""Exact figures for a fixed route."""

from collections.abc import Iterable

import numpy as np

from ..costs.exact import new_scratch, quantile, tail
from ..costs.model import SLACK
from ..costs.outlook import Outlook, route_outlook
from ..costs.shape import shape_of
from ..costs.windows import keeps_order
from ..support.checks import Array
from .model import model_of
from .problem import Problem


def route_risk(problem: Problem, route: Iterable[int]) -> float:
    """Return the chance that following `route` costs more than the budget, or is late for a must-visit or the goal.

    Any list of vertices is rated as it stands, so a must-visit that it leaves out does not count.
    """
    return float(route_tails(problem, route, np.array([problem.budget * (1 + SLACK)]))[0])


def route_cost(problem: Problem, route: Iterable[int]) -> float:
    """Return the route's mean cost, with the time at all of its vertices and without any waiting."""
    certain, scales = _parts(problem, route)
    return certain + float(scales.sum())


def route_reward(problem: Problem, route: Iterable[int]) -> float:
    return float(problem.rewards[sorted(set(problem.vertices(route)))].sum())


def route_budget(problem: Problem, route: Iterable[int], chance: float | None = None) -> float:
    """Return the budget with which the route fails with this chance (Pf by default), or infinity if none is enough."""
    certain, scales = _parts(problem, route := problem.vertices(route))
    if not np.isfinite(certain):
        return certain
    shape, chance = shape_of(problem.delay), problem.pf if chance is None else chance
    if not meets_windows(problem, route):
        return quantile(shape, certain, scales, chance, problem.pace, new_scratch(shape))
    low, waiting = 0.0, float(problem.earliest[route].max())
    high = 1.001 * (waiting + quantile(shape, certain, scales, 1e-3 * chance, problem.pace, new_scratch(shape)))
    if high == 0 or timed_outlook(problem, route, high).risk > chance:
        return high and np.inf
    while high - low > 1e-7 * high:
        middle = (low + high) / 2
        low, high = (middle, high) if timed_outlook(problem, route, middle).risk > chance else (low, middle)
    return high


def meets_windows(problem: Problem, route: list[int]) -> bool:
    """Return whether a window or the order of the stops can make a difference to this route."""
    if not problem.is_timed:
        return False
    has_window = problem.earliest[route].any() or np.isfinite(problem.latest[route]).any()
    return bool(has_window) or not keeps_order(model_of(problem), np.array(route))


def timed_outlook(problem: Problem, route: list[int], budget: float) -> Outlook:
    """Return the figures of a route on a problem with windows. Its times are shares of `budget`."""
    return route_outlook(
        model_of(problem), np.array(route), budget=budget / problem.budget, ends=route[-1] == problem.goal
    )


def route_tails(problem: Problem, route: Iterable[int], limits: Array) -> Array:
    """Return the chance that the route would fail with each limit as its budget."""
    if meets_windows(problem, route := problem.vertices(route)):
        return np.array(
            [timed_outlook(problem, route, limit / (1 + SLACK)).risk if limit > 0 else 1 for limit in limits]
        )
    (certain, scales), shape, unit = _parts(problem, route), shape_of(problem.delay), problem.budget
    if not np.isfinite(certain):
        return np.ones(len(limits))
    certain, scales, scratch = certain / unit, scales / unit, new_scratch(shape)
    return np.array([tail(shape, certain, scales, float(limit) / unit, problem.pace, scratch) for limit in limits])


def _parts(problem: Problem, route: Iterable[int]) -> tuple[float, Array]:
    """Return the route's certain cost, and the mean of each of its delays. A vertex is served only once."""
    vertices = np.array(problem.vertices(route))
    travel = problem.distances[vertices[:-1], vertices[1:]]
    if not np.isfinite(travel).all():
        return np.inf, np.zeros(0)
    served = np.setdiff1d(vertices, vertices[:1])
    stays, stay_alpha = problem.stays[served], problem.service_alpha[served]
    alpha = problem.alpha[vertices[:-1], vertices[1:]] if np.ndim(problem.alpha) else problem.alpha
    scales = np.concatenate([(1 - alpha) * travel, (1 - stay_alpha) * stays])
    return float((alpha * travel).sum() + stay_alpha @ stays), scales[scales > 0]
