"""A delay's distribution as kernels see it: a few bands of even density, with a lump of chance where two meet.

Each band keeps the true chance and the true mean. Its variance comes out a little high, which errs towards safety.
"""

import heapq
from functools import lru_cache
from typing import Any

import numpy as np

from ..support.checks import Array
from .delay import Delay, knot_chances

_MOST_EDGES = 96
_NARROWEST = 1e-3  # a narrower band is left to its edges, since its density would cost digits
# A band is split while it errs by over `tolerance × (S^¾ + floor)`, where S is the chance of a longer delay.
_FINE, _ROUGH = (0.004, 1e-6), (0.05, 0.003)
DRAW_KNOTS = 1024

SHAPE = np.dtype(
    [
        ("is_exponential", "?"),  # then the closed forms are used, and the tables below are empty
        ("edges", "f8", (_MOST_EDGES + 1, 3)),  # each edge's delay, its lump, and the change of density; then infinity
        ("rough_edges", "f8", (_MOST_EDGES + 1, 3)),  # fewer, which is enough to steer a search
        ("draws", "f4", (DRAW_KNOTS + 1,)),  # the delay at `knot_chances`, with the last one repeated
        ("highest", "f8"),
        ("variance", "f8"),  # at most 25
        # Two measures of width that are 1 for the exponential, and that a heavy tail does not inflate.
        ("scatter", "f8"),  # by the mean absolute deviation
        ("body", "f8"),  # by the quartiles
        ("largest_lump", "f8"),  # the chance of the most likely single value
    ],
    align=True,
)


@lru_cache(maxsize=16)
def shape_of(delay: Delay | None) -> Any:
    """Return the record of SHAPE. A kernel is handed it as one pointer, however large it is."""
    shape = np.zeros(1, SHAPE)[0]
    shape["is_exponential"], shape["variance"], shape["scatter"], shape["body"] = delay is None, 1.0, 1.0, 1.0
    if delay is None:
        return shape
    values, beyond = delay.survival()
    shape["edges"], shape["rough_edges"] = _edges(values, beyond, *_FINE), _edges(values, beyond, *_ROUGH)
    shape["draws"] = delay.exceeded_with(knot_chances(DRAW_KNOTS))[[*range(DRAW_KNOTS), -1]]
    chances, middles = -np.diff(beyond), (values[:-1] + values[1:]) / 2
    shape["highest"], shape["variance"] = values[-1], min(chances @ (middles - 1) ** 2, 25.0)
    shape["scatter"] = np.clip(chances @ np.abs(middles - 1) / (2 / np.e), 0.01, 1.0)
    shape["body"] = min(np.ptp(delay.exceeded_with(np.array([0.25, 0.75]))) / np.log(3), 1.0)
    lumps = np.bincount(np.unique(values[1:], return_inverse=True)[1], chances * (np.diff(values) == 0))
    shape["largest_lump"] = lumps.max()
    return shape


def rough_shape(shape: Any) -> Any:
    rough = shape.copy()
    rough["edges"] = shape["rough_edges"]
    return rough


def _corners(values: Array, beyond: Array, tolerance: float, floor: float) -> list[int]:
    """Return which corners of the survival line to keep. The band that errs most is split first."""

    def worst(low: int, high: int) -> tuple[float, int, int, int]:
        inner = slice(low + 1, high)
        if high - low < 2 or values[low] == values[high]:
            return 0.0, low, low, high
        chord = np.interp(values[inner], values[[low, high]], beyond[[low, high]])
        errors = np.abs(chord - beyond[inner]) / (beyond[inner] ** 0.75 + floor)
        return -float(errors.max()), low + 1 + int(errors.argmax()), low, high

    kept, bands = [0, len(values) - 1], [worst(0, len(values) - 1)]
    while -bands[0][0] > tolerance and len(kept) < _MOST_EDGES:
        _, corner, low, high = heapq.heappop(bands)
        kept.append(corner)
        heapq.heappush(bands, worst(low, corner))
        heapq.heappush(bands, worst(corner, high))
    return sorted(kept)


def _edges(values: Array, beyond: Array, tolerance: float, floor: float) -> Array:
    kept = _corners(values, beyond, tolerance, floor)
    # Sums are taken band by band, so that the far tail keeps its digits.
    moments = np.add.reduceat(-np.diff(beyond) * (values[:-1] + values[1:]) / 2, kept[:-1])
    places, chances = values[kept], -np.diff(beyond[kept])
    widths = np.diff(places)
    # How far along each band its mean lies. Chance is moved to the nearer edge until the band has that mean.
    along = np.clip((moments / np.maximum(chances, 1e-300) - places[:-1]) / np.maximum(widths, 1e-300), 0.0, 1.0)
    even = np.where(widths < _NARROWEST, 0.0, 2 * np.minimum(along, 1 - along))
    lumps = np.append(chances * (1 - along - even / 2), 0.0) + np.append(0.0, chances * (along - even / 2))
    changes = np.diff(chances * even / np.maximum(widths, _NARROWEST), prepend=0.0, append=0.0)
    distinct, edge = np.unique(places, return_inverse=True)
    table = np.full((_MOST_EDGES + 1, 3), np.inf)
    table[: len(distinct)] = np.column_stack([distinct, np.bincount(edge, lumps), np.bincount(edge, changes)])
    return table
