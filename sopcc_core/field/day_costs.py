"""From a site to a problem. Each step is slow on a large field, so a day keeps each one's result in a `Memo`."""

import numpy as np

from ..problems.problem import Problem
from ..support.checks import Array
from ..support.effort import checkpoint
from ..support.errors import InputError
from .ground.base import Ground
from .ground.driven import DrivenGround
from .points import Points

DRIVE_ALPHA = 0.8  # the certain share of a drive, which varies less than a walk
_MOST_EXACT = 2000  # points; the metres between more are kept as float32, which saves up to 100 MB


def metres_on(ground: Ground) -> Array:
    checkpoint()
    metres = ground.distances()
    return metres if len(metres) <= _MOST_EXACT else metres.astype(np.float32)


def costs_from(metres: Array, metres_a_unit: float, braking: float) -> Array:
    checkpoint()
    costs = np.divide(metres, metres_a_unit, dtype=np.float64)
    if braking:
        np.add(costs, braking, out=costs, where=metres > 0)
    costs.flags.writeable = False
    return costs


def problem_with(
    costs: Array, plain: Problem, points: Points, has_land: bool, aside: list[int], driven: DrivenGround | None
) -> Problem:
    """Return the `plain` problem with these costs, and with positions that are fit to draw.

    The stops that are set `aside`, or cannot be reached, are made too far for any plan.
    """
    near = points.xy[~points.strays]
    margin = 0.15 * np.ptp(near, axis=0).max()  # strays are drawn at the edge; their costs are the true ones
    drawn = np.clip(points.xy, near.min(axis=0) - margin, near.max(axis=0) + margin)
    unreachable = np.isinf(costs[plain.start]) & has_land
    if unreachable[plain.goal]:
        raise InputError(f"There is no way from the start to {points.names[plain.goal]}, where the day ends.")
    if unreachable.any() or aside:  # missing legs would send every planner the slow way
        is_aside = np.isin(np.arange(plain.n), aside)
        costs = np.where(np.isinf(costs) | is_aside | is_aside[:, None], 1000 * plain.budget, costs)
    alpha = plain.alpha
    if driven and alpha < DRIVE_ALPHA:
        by_road = driven.drive_minutes[np.ix_(driven.field_of, driven.field_of)] / np.maximum(costs, 1e-9)
        alpha = alpha + (DRIVE_ALPHA - alpha) * np.minimum(by_road, 1.0)
    return plain.replace(xy=drawn, matrix=costs, alpha=alpha, must=[v for v in plain.must if not unreachable[v]])
