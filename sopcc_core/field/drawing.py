"""The geometry of a plan's map, shared by the screen and the printed sheet."""

import math
from typing import NamedTuple

import numpy as np

from ..support.checks import Array
from .day import Day

_LEAST_VIEW = 20.0  # metres


class Drawing(NamedTuple):
    low: Array  # corners of the view, which leaves out strays that are not on the route
    high: Array
    lines: list[tuple[str, Array]]  # of the ground, each with its kind
    track: Array  # [k, 2]
    others: Array  # points in view that are not on the route
    bar: float  # length of the scale bar
    bar_text: str


def drawing_of(day: Day, route: list[int], marked: list[int] | None = None, closely: bool = False) -> Drawing:
    """Return the map's lines. The caller draws the `route` and the `marked` points; `closely` frames them alone."""
    drawn = [*route, *(marked or ()), day.site.start, day.site.goal]
    xy = day.points.xy
    shown = ~day.points.strays
    shown[drawn] = True
    lines = day.ground.lines
    everything = xy[marked] if closely and marked else np.vstack([xy[shown], *(line for _, line in lines)])
    if driven := day.driven:
        fields = driven.field_of[marked if closely and marked else np.flatnonzero(shown)]
        everything = np.vstack([xy[marked] if closely and marked else xy[shown], driven.parking_xy[fields]])
    size = float(np.ptp(everything, axis=0).max()) or 1.0
    size = max(size, _LEAST_VIEW) if closely and day.points.on_earth else size
    unit, metres = (
        ("units", 1.0)
        if not day.points.on_earth
        else day.display.long
        if size > 4 * day.display.long[1]
        else day.display.short
    )
    decade = 10.0 ** math.floor(math.log10(size / metres / 4))
    count = decade * max(times for times in (1, 2, 5) if times * decade <= size / metres / 3.999)
    bar, text = count * metres, f"{count:,g} {unit}"
    track = np.array([place for _, place in day.track(route)]) if route else np.zeros((0, 2))
    low, high = everything.min(axis=0) - size * np.array([0.04, 0.1]), everything.max(axis=0) + 0.04 * size
    spare = np.maximum(0.6 * size - (high - low), 0) / 2 * closely
    low, high = low - spare, high + spare + (0, 0.08 * size * (closely or bool(driven)))
    high[0] = max(high[0], low[0] + 1.5 * bar)
    return Drawing(low, high, lines, track, np.setdiff1d(np.flatnonzero(shown), drawn), bar, text)
