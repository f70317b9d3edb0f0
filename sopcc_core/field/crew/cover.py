"""What each stop is worth to a crew that is to cover the field."""

import numpy as np
from scipy.spatial import KDTree

from ...support.checks import Array
from ..day import Day
from ..sampling import centres_of

_MOST_FOR_OTHERS = 0.4  # of a centre's worth


def cover_worth(day: Day, places: Array, musts: list[int], count: int, seed: int) -> Array:
    """Return 1 for the stops nearest to `count` even centres, and for the others the gap that each would fill.

    Must-visits are among the centres.
    """
    xy, worth = day.points.xy, np.zeros(len(day.points))
    weights = (
        day.tasks.priority[places]
        if day.tasks.spread == "by priority" and day.tasks.priority[places].any()
        else np.ones(len(places))
    )
    centres = centres_of(xy[places], count, np.random.default_rng(seed), weights, xy[musts])
    chosen = [*musts, *places[KDTree(xy[places]).query(centres)[1]]]
    gaps, gains = KDTree(xy[chosen]).query(xy[places])[0] ** 2, np.zeros(len(places))
    for _ in places:
        widest = int(np.argmax(gaps * weights))
        gains[widest] = max(gains[widest], gaps[widest] * weights[widest])
        gaps = np.minimum(gaps, ((xy[places] - xy[places[widest]]) ** 2).sum(axis=1))
    worth[places] = _MOST_FOR_OTHERS * gains / (gains.max() or 1.0) + 1e-3 * (weights > 0)
    worth[chosen] = 1.0
    return worth
