"""Exact figures for a fixed route."""

from collections.abc import Iterable

import numpy as np

from ..costs.exact import new_scratch, quantile, tail
from ..costs.model import SLACK
from ..costs.shape import shape_of
from ..support.checks import Array
from .problem import Problem


def route_risk(problem: Problem, route: Iterable[int]) -> float:
    """Return the chance that following `route` costs more than the budget."""
    return float(route_tails(problem, route, np.array([problem.budget * (1 + SLACK)]))[0])


def route_cost(problem: Problem, route: Iterable[int]) -> float:
    """Return the route's mean cost, time at vertices included."""
    certain, scales = _parts(problem, route)
    return certain + float(scales.sum())


def route_reward(problem: Problem, route: Iterable[int]) -> float:
    return float(problem.rewards[sorted(set(problem.vertices(route)))].sum())


def route_budget(problem: Problem, route: Iterable[int], chance: float | None = None) -> float:
    """Return the budget that the route overruns with this chance (Pf by default)."""
    certain, scales = _parts(problem, route)
    if not np.isfinite(certain):
        return certain
    shape, chance = shape_of(problem.delay), problem.pf if chance is None else chance
    return quantile(shape, certain, scales, chance, problem.pace, new_scratch(shape))


def route_tails(problem: Problem, route: Iterable[int], limits: Array) -> Array:
    """Return the chance that the route costs more than each limit."""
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
