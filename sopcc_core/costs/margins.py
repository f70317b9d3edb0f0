"""The tables behind the quick estimate. They come from the true distribution, so a heavy tail is allowed for."""

from functools import lru_cache

import numpy as np
from scipy.special import gammainccinv, ndtri

from ..support.checks import Array
from .estimate import STEPS, Margins
from .exact import new_scratch, quantile
from .model import Model
from .pace import factors_at, log_spread
from .shape import SHAPE

_LOPSIDED = np.arange(STEPS + 2) / STEPS  # one more than is needed, so that no lookup has to check
# Typical sets of delays, from many of all sizes to one alone.
_ROUTES = [np.linspace(0.3, 1.7, count) for count in (60, 24, 12, 7, 5, 4, 3)] + [
    np.array(scales) for scales in ([1, 0.6, 0.3], [1, 0.6], [1, 0.3], [1.0])
]
_DOUBT, _LOPSIDED_DOUBT = 0.03, 0.6  # the estimate's error in sizes: for any route, and added for one delay alone
_NEIGHBOURS = 8  # steps; another delay's estimate may also err by as much as its table varies within so many


def margins_for(model: Model, pace: float) -> Margins:
    slow_day = -float(ndtri(model.pf)) * log_spread(pace)
    return Margins(_table(model.delay.tobytes(), model.pf), pace, float(factors_at(pace, 0.0)), slow_day)


@lru_cache(maxsize=64)
def _table(shape_bytes: bytes, chance: float) -> Array:
    shape, doubt = np.frombuffer(shape_bytes, SHAPE).copy()[0], _DOUBT + _LOPSIDED_DOUBT * _LOPSIDED**2
    if shape["is_exponential"]:  # m equal exponentials add up to a gamma
        count = _LOPSIDED[1:] ** -2.0
        columns = [np.append(-ndtri(p), (gammainccinv(count, p) - count) / np.sqrt(count)) for p in (chance, 0.5)]
        return np.column_stack([*columns, doubt])
    routes, scratch = sorted(_ROUTES, key=_lopsidedness), new_scratch(shape)
    known = [
        [(quantile(shape, 0.0, one, p, 0.0, scratch) - one.sum()) / np.linalg.norm(one) for one in routes]
        for p in (chance, 0.5)
    ]
    margin, median = (np.interp(_LOPSIDED, list(map(_lopsidedness, routes)), column) for column in known)
    nearby = np.lib.stride_tricks.sliding_window_view(np.pad(margin, _NEIGHBOURS, "edge"), 2 * _NEIGHBOURS + 1)
    return np.column_stack([margin, median, 2 * doubt * np.maximum(margin / 2, 1) + np.ptp(nearby, axis=1)])


def _lopsidedness(scales: Array) -> float:
    return float((scales**3).sum() / np.linalg.norm(scales) ** 3)
