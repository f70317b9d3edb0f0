"""The budget that a route needs, estimated in constant time: the quantile of a shifted gamma with its moments."""

import math
from functools import lru_cache

import numpy as np
from scipy.special import gammainccinv, ndtri

from ..problems.model import Model
from ..support.checks import Array
from ..support.jit import inlined

_SKEW_STEPS = 64
_USUAL_SKEW = 24  # in those steps: a skewness of 0.75, as of about seven equal legs


@lru_cache(maxsize=64)
def margin_table(chance: float) -> Array:
    """How many standard deviations above its mean a gamma's quantile lies, for skewness 0 to 2."""
    shape = (_SKEW_STEPS / np.arange(1, _SKEW_STEPS + 2)) ** 2
    return np.append(-ndtri(chance), (gammainccinv(shape, chance) - shape) / np.sqrt(shape))


@inlined
def estimate_need(margins: Array, mean: float, variance: float, cubes: float) -> float:
    """From sums of `leg_moments`."""
    if variance <= 1e-30:
        return mean
    deviation = math.sqrt(variance)
    place = min(max(cubes / (variance * deviation), 0.0), 1.0) * _SKEW_STEPS
    step = int(place)
    return mean + deviation * (margins[step] + (place - step) * (margins[step + 1] - margins[step]))


@inlined
def estimate_doubt(variance: float, cubes: float) -> float:
    """How far the estimate may err. It errs most where one leg dominates, which shows as skewness."""
    return 0.6 * cubes**2 / variance**2.5 if variance > 1e-30 else 0.0


@inlined
def cost_of_variance(model: Model, margins: Array, deviation: float) -> float:
    """To first order, a leg of mean d adds d plus this times d² to the need of a route of this deviation."""
    return max(margins[_USUAL_SKEW], 0.0) * model.noise**2 / (2.0 * deviation)
