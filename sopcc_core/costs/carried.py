"""The exact risk under any delay: the distribution of the time spent is carried forwards on a grid, leg by leg."""

import math
from typing import Any, NamedTuple

from ..support.checks import Array
from ..support.jit import as_int, inlined, inner
from .convolve import PADDING, convolve
from .pace import factor_at, prior

MOST_CELLS = 16_384
ROW = MOST_CELLS + PADDING  # `cells` has three rows of this length
_NEGLIGIBLE = 1e-14
_FAST_DAY = 3.5  # deviations; a cost that only a faster day would bring in on time counts as late
# A cell's width, as a share of a usual delay's. Few delays leave sharp corners, and lumps need sharper cells still.
_WIDEST, _FOR_EACH_DELAY, _FOR_LUMPS = 0.1, 0.006, 1 / 12
_LUMP_THAT_MATTERS = 1e-3


class _Spent(NamedTuple):
    """The distribution in `cells[0, :length]`. Cell g stands for a cost of `origin + g × width`."""

    origin: float
    width: float
    length: int
    is_coarse: bool  # the cells are wider than wanted, since there may only be so many


@inlined
def _reach(limit: float, pace: float) -> float:
    return limit / factor_at(prior(pace), -_FAST_DAY)


@inlined
def _is_lumpy(shape: Any, scales: Array, pace: float) -> bool:
    return shape["largest_lump"] ** len(scales) > _LUMP_THAT_MATTERS and pace == 0.0


@inner
def _carry(shape: Any, certain: float, scales: Array, limit: float, pace: float, cells: Array, lumpy: bool) -> _Spent:
    edges, count, total, squares = shape["edges"], len(scales), 0.0, 0.0
    for scale in scales:
        total, squares = total + scale, squares + scale * scale
    lowest = edges[0, 0]
    origin = certain + lowest * total
    wanted = min(_WIDEST, _FOR_EACH_DELAY * count) * shape["scatter"] * math.sqrt(squares / count)
    wanted = max(wanted * (_FOR_LUMPS if lumpy else 1.0), _WIDEST * pace * (certain + total) / math.sqrt(count + 3))
    room = max(min(_reach(limit, pace) - origin, (shape["highest"] - lowest) * total), 0.0)
    width = max(wanted, room / (MOST_CELLS - 3 - count))
    mass, ahead, first, length = cells[0], cells[1], 0, 1
    mass[0], last = 1.0, min(int(room / width) + 3 + count * (room < _reach(limit, pace) - origin), MOST_CELLS)
    for scale in scales:
        grown = as_int(min(last - first, length + (shape["highest"] - lowest) * scale / width + 3))
        convolve(edges, -lowest * scale / width, scale / width, False, mass[:length], ahead[:grown], cells[2])
        skipped = 0
        while skipped < grown - 1 and ahead[skipped] < _NEGLIGIBLE:
            skipped += 1
        while grown > skipped + 1 and ahead[grown - 1] < _NEGLIGIBLE:
            grown -= 1
        first, length, kept = first + skipped, grown - skipped, ahead[skipped:]
        for g in range(length):
            mass[g] = kept[g]
    # A lump that lies between two cells must not count as partly in time.
    return _Spent(origin + (first + 1.5 * lumpy) * width, width, length, width > wanted)


@inner
def _late(spent: _Spent, mass: Array, limit: float, pace: float) -> float:
    in_time, edge = 0.0, (_reach(limit, pace) - spent.origin) / spent.width + 0.5
    if pace == 0.0:
        for g in range(int(min(edge + 1.0, spent.length))):
            in_time += mass[g] * min(max(edge - g, 0.0), 1.0)
    else:
        day = prior(pace)
        spread = math.sqrt(2.0 * (day.spread**2 + (spent.width / limit) ** 2 / 12.0))
        for g in range(int(min(edge + 1.0, spent.length))):
            beyond = (math.log((spent.origin + g * spent.width) / limit + 1e-300) + day.centre) / spread
            in_time += mass[g] * min(max(edge - g, 0.0), 1.0) * (0.5 * math.erfc(beyond) if beyond > -5.0 else 1.0)
    return min(max(1.0 - in_time, 0.0), 1.0)


@inner
def carried_tail(shape: Any, certain: float, scales: Array, limit: float, pace: float, cells: Array) -> float:
    """Return the chance that the day's factor times `certain` plus delays of the means `scales` exceeds `limit`."""
    if limit <= 0.0:
        return 1.0
    spent = _carry(shape, certain, scales, limit, pace, cells, _is_lumpy(shape, scales, pace))
    return _late(spent, cells[0], limit, pace)


@inner
def rough_least_tail(shape: Any, certain: float, scales: Array, limit: float, pace: float, cells: Array) -> float:
    """Return a chance that `carried_tail` is hardly under. Wide cells make it quick; it is 0 where they would not."""
    lumpy = _is_lumpy(shape, scales, pace)
    if limit <= 0.0 or not lumpy:
        return 0.0
    spent = _carry(shape, certain, scales, limit, pace, cells, not lumpy)  # a literal would compile it again
    return _late(spent, cells[0], limit + spent.width, pace)


@inner
def carried_quantile(shape: Any, certain: float, scales: Array, chance: float, pace: float, cells: Array) -> float:
    """Return the least limit whose `carried_tail` is at most `chance`."""
    total = largest = 0.0
    for scale in scales:
        total, largest = total + scale, max(largest, scale)
    high = (certain + 1.3 * total - 1.5 * largest * math.log(0.5 * chance)) * (1.0 + 2.0 * pace)
    for attempt in range(100):
        spent = _carry(shape, certain, scales, high, pace, cells, _is_lumpy(shape, scales, pace))
        if _late(spent, cells[0], high, pace) > chance:
            high += 1.5 * (high - (certain if pace == 0.0 else 0.0))
            continue
        found = _crossing(spent, cells[0], high, chance, pace)
        if not spent.is_coarse or found > 0.995 * high or attempt > 50:
            return found
        high = found * 1.003  # a coarse grid is laid again, as `carried_tail` would lay it
    return high


@inner
def _crossing(spent: _Spent, mass: Array, high: float, chance: float, pace: float) -> float:
    """Return where the tail falls to `chance`, below `high`. Secant steps on its logarithm alternate with halving."""
    low, above, below = 0.0, -math.log(chance), math.log(max(_late(spent, mass, high, pace), 1e-12) / chance)
    for step in range(80):
        share = 0.5 if step % 3 == 2 else above / (above - below)
        limit = low + min(max(share, 1e-3), 1.0 - 1e-3) * (high - low)
        miss = math.log(max(_late(spent, mass, limit, pace), 1e-12) / chance)
        if miss > 0.0:
            low, above, below = limit, miss, 0.5 * below
        else:
            high, above, below = limit, 0.5 * above, miss
        if high - low < 1e-9 * high or (pace > 0.0 and -1e-6 < miss <= 0.0):
            break
    return high
