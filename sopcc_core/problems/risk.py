"""Exact figures for a fixed route."""

from collections.abc import Iterable

import numpy as np

from ..costs.exact import paced_tail, quantile
from ..costs.model import SLACK
from ..support.checks import Array
from .problem import Problem


def route_risk(problem: Problem, route: Iterable[int]) -> float:
    """The chance that following `route` costs more than the budget."""
    certain, scales = _parts(problem, route)
    if not np.isfinite(certain):
        return 1.0
    return paced_tail(certain / problem.budget, scales / problem.budget, len(scales), 1 + SLACK, problem.pace)


def route_cost(problem: Problem, route: Iterable[int]) -> float:
    """The route's mean cost, time at vertices included."""
    certain, scales = _parts(problem, route)
    return certain + float(scales.sum())


def route_reward(problem: Problem, route: Iterable[int]) -> float:
    return float(problem.rewards[sorted(set(problem.vertices(route)))].sum())


def route_budget(problem: Problem, route: Iterable[int], chance: float | None = None) -> float:
    """The budget that the route overruns with this chance (Pf by default)."""
    certain, scales = _parts(problem, route)
    if not np.isfinite(certain):
        return certain
    return quantile(certain, scales, len(scales), problem.pf if chance is None else chance, problem.pace)


def route_tails(problem: Problem, route: Iterable[int], limits: Array) -> Array:
    """The chance that the route costs more than each limit."""
    certain, scales = _parts(problem, route)
    return np.array([paced_tail(certain, scales, len(scales), float(limit), problem.pace) for limit in limits])


def _parts(problem: Problem, route: Iterable[int]) -> tuple[float, Array]:
    """A route costs a constant plus exponentials of these means. A vertex is served only once."""
    vertices = np.array(problem.vertices(route))
    travel = problem.distances[vertices[:-1], vertices[1:]]
    if not np.isfinite(travel).all():
        return np.inf, np.zeros(0)
    served = np.setdiff1d(vertices, vertices[:1])
    stays, stay_alpha = problem.stays[served], problem.service_alpha[served]
    scales = np.concatenate([(1 - problem.alpha) * travel, (1 - stay_alpha) * stays])
    return float(problem.alpha * travel.sum() + stay_alpha @ stays), scales[scales > 0]
