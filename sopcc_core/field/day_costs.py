"""From a site to a problem. Each step is slow on a large field, so a day keeps each one's result in a `Memo`."""

import numpy as np

from ..problems.problem import Problem
from ..support.checks import Array
from ..support.effort import checkpoint
from ..support.errors import InputError
from .ground.base import Ground
from .points import Points

_MOST_EXACT = 2000  # points; the metres between more are kept as float32, which saves up to 100 MB


def metres_on(ground: Ground) -> Array:
    checkpoint()
    metres = ground.distances()
    return metres if len(metres) <= _MOST_EXACT else metres.astype(np.float32)


def costs_from(metres: Array, metres_a_unit: float) -> Array:
    checkpoint()
    costs = np.divide(metres, metres_a_unit, dtype=np.float64)
    costs.flags.writeable = False
    return costs


def problem_with(costs: Array, plain: Problem, points: Points, has_land: bool) -> Problem:
    """Return the `plain` problem with these costs, and with positions that are fit to draw."""
    near = points.xy[~points.strays]
    margin = 0.15 * np.ptp(near, axis=0).max()  # strays are drawn at the edge; their costs are the true ones
    drawn = np.clip(points.xy, near.min(axis=0) - margin, near.max(axis=0) + margin)
    unreachable = np.isinf(costs[plain.start]) & has_land
    if unreachable[plain.goal]:
        raise InputError(f"There is no way from the start to {points.names[plain.goal]}, where the day ends.")
    if unreachable.any():  # they are made merely too far, since missing legs would send every planner the slow way
        costs = np.where(np.isinf(costs), 1000 * plain.budget, costs)
    return plain.replace(xy=drawn, matrix=costs, must=[v for v in plain.must if not unreachable[v]])
