"""Simulated trips that never fail. Each delay is drawn among those that fit, and the trip carries their chance.

A few such trips estimate a small risk as well as many plain ones do.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from ..support.checks import Array
from ..support.jit import inlined
from .delay import Delay

_BANDS, _CELLS, _ROWS = 1024, 4096, 509
_LONGEST = 64.0  # mean delays; the table of chances ends there


class SharedDraws(NamedTuple):
    delays: Array  # [bands] the mean delay in each band of equal chance, rising
    fits: Array  # [cells + 2] the chance that a delay is at most each of evenly spaced lengths
    uniform: Array  # [rows, trips] each row has one number from each of `trips` equal parts of (0, 1)
    deviations: Array  # [trips] of the day's pace


def shared_draws(delay: Delay | None, trips: int, rng: np.random.Generator) -> SharedDraws:
    exceeded = 1 - (np.arange(64 * _BANDS) + 0.5) / (64 * _BANDS)
    delays = delay.exceeded_with(exceeded) if delay else -np.log(exceeded)
    fits = np.searchsorted(delays, np.arange(_CELLS + 2) * _LONGEST / _CELLS, "right") / len(delays)
    parts = rng.permuted(np.tile(np.arange(trips), (_ROWS, 1)), axis=1)
    uniform = (parts + rng.random(parts.shape)) / trips
    return SharedDraws(delays.reshape(_BANDS, -1).mean(axis=1), fits, uniform, ndtri((np.arange(trips) + 0.5) / trips))


@inlined
def fitting_cost(
    draws: SharedDraws, row: int, trip: int, mean: float, noise: float, room: float
) -> tuple[float, float]:
    """Return a cost that fits in `room`, and the chance that it does. `noise` is the random part of its `mean`."""
    spare = room - (mean - noise)
    if spare < 0.0:
        return mean, 0.0
    cell = min(spare / (noise + 1e-300), _LONGEST) * (_CELLS / _LONGEST)
    below = np.uint64(cell)
    chance = draws.fits[below] + (cell - below) * (draws.fits[below + np.uint64(1)] - draws.fits[below])
    delay = draws.delays[np.uint64(draws.uniform[np.uint64(row) % np.uint64(_ROWS), trip] * chance * _BANDS)]
    return mean - noise + min(noise * delay, spare), chance if noise > 0.0 else 1.0
