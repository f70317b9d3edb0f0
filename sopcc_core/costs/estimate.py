"""The budget that a route needs, estimated in constant time: the quantile of a shifted gamma with its moments."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.special import gammainccinv, ndtri

from ..problems.model import Model
from ..support.checks import Array
from ..support.jit import inlined

_SKEW_STEPS = 64
_USUAL_SKEW = 24  # in those steps: a skewness of 0.75, as of about seven equal legs


class Margins(NamedTuple):
    table: Array  # how many standard deviations above its mean a gamma's quantile lies, for skewness 0 to 2
    pace: float


@lru_cache(maxsize=64)
def margins_for(chance: float, pace: float) -> Margins:
    shape = (_SKEW_STEPS / np.arange(1, _SKEW_STEPS + 2)) ** 2
    return Margins(np.append(-ndtri(chance), (gammainccinv(shape, chance) - shape) / np.sqrt(shape)), pace)


@inlined
def estimate_need(margins: Margins, mean: float, variance: float, cubes: float) -> float:
    """From sums of `leg_moments`."""
    if margins.pace > 0.0:  # the moments of the product with the day's factor
        growth, third = 1.0 + margins.pace**2, 2.0 * cubes + mean * (3.0 * variance + mean * mean)
        variance = growth * variance + (margins.pace * mean) ** 2
        cubes = 0.5 * (growth**3 * third - mean * (3.0 * variance + mean * mean))
    if variance <= 1e-30:
        return mean
    deviation = math.sqrt(variance)
    place = min(max(cubes / (variance * deviation), 0.0), 1.0) * _SKEW_STEPS
    step, table = int(place), margins.table
    return mean + deviation * (table[step] + (place - step) * (table[step + 1] - table[step]))


@inlined
def estimate_doubt(variance: float, cubes: float) -> float:
    """How far the estimate may err. It errs most where one leg dominates, which shows as skewness."""
    return 0.6 * cubes**2 / variance**2.5 if variance > 1e-30 else 0.0


@inlined
def cost_of_variance(model: Model, margins: Margins, deviation: float) -> float:
    """To first order, a leg of mean d adds d plus this times d² to the need of a route of this deviation."""
    return max(margins.table[_USUAL_SKEW], 0.0) * model.noise**2 / (2.0 * math.hypot(deviation, margins.pace))
