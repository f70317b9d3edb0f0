"""Closed forms for exponential delays: the tail and the quantile of their sum, times a day's factor."""

import math

import numpy as np

from ..support.checks import Array
from ..support.jit import inner
from .pace import factor_at, prior

_DAMPING = 23.0  # the inversion's aliasing error is exp(-23)
_AVERAGED = 20
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(32)


@inner
def _tail(scales: Array, limit: float) -> float:
    """Return P(sum > limit) for exponentials of means `scales`, to about 1e-9.

    Inverts the Laplace transform with Abate and Whitt's Euler summation, which, unlike partial
    fractions, is indifferent to equal, zero or wildly different means.
    """
    mean, deviation, largest = _sizes(scales)
    if limit >= mean + 8.0 * deviation + 30.0 * largest:
        return 0.0
    if limit <= 1e-12 * mean:
        return 1.0
    # A sum of many legs is narrow, and takes more terms to resolve.
    plain = 14 + int(4.0 * math.sqrt(len(scales)))
    partial = total = 0.0
    binomial = 0.5**_AVERAGED
    for k in range(plain + _AVERAGED + 1):
        s = complex(0.5 * _DAMPING, k * math.pi)
        rate = s * (1.0 / limit)
        product = s
        for i in range(len(scales)):
            product *= 1.0 + rate * scales[i]
            if abs(product.real) > 1e60:
                break
        term = product.real / (product.real * product.real + product.imag * product.imag)
        partial += 0.5 * term if k == 0 else -term if k & 1 else term
        if k >= plain:
            total += binomial * partial
            binomial *= (plain + _AVERAGED - k) / (k - plain + 1.0)
    return min(1.0, max(0.0, 1.0 - math.exp(0.5 * _DAMPING) * total))


@inner
def exponential_tail(certain: float, scales: Array, limit: float, pace: float) -> float:
    """Return P(the day's factor × (certain + sum) > limit), as the mean over the factor of the sum's own tail.

    Only the factors for which that tail is neither 0 nor 1 are integrated, so a long route's near-step is resolved.
    """
    if pace == 0.0:
        return _tail(scales, limit - certain)
    mean, deviation, largest = _sizes(scales)
    if limit <= 0.0 or certain + mean == 0.0:
        return 1.0 if limit < 0.0 or certain + mean > 0.0 else 0.0
    day = prior(pace)
    least, most = certain + max(mean - 6.0 * deviation, 0.0), certain + mean + 5.0 * deviation + 16.0 * largest
    low = max((math.log(limit / most) - day.centre) / day.spread, -6.0)
    high = min((math.log(limit / max(least, 1e-300)) - day.centre) / day.spread, 7.0)
    total = 0.5 * math.erfc(high / math.sqrt(2.0))
    for node in range(len(_NODES) if low < high else 0):
        z = 0.5 * (low + high + (high - low) * _NODES[node])
        weight = 0.5 * (high - low) * _WEIGHTS[node] * math.exp(-0.5 * z * z) / math.sqrt(2.0 * math.pi)
        total += weight * _tail(scales, limit / factor_at(day, z) - certain)
    return min(total, 1.0)


@inner
def _sizes(scales: Array) -> tuple[float, float, float]:
    """Return the sum's mean and standard deviation, and its largest term's mean."""
    mean = variance = largest = 0.0
    for i in range(len(scales)):
        mean += scales[i]
        variance += scales[i] * scales[i]
        largest = max(largest, scales[i])
    return mean, math.sqrt(variance), largest


@inner
def exponential_quantile(certain: float, scales: Array, chance: float, pace: float) -> float:
    """Return the limit that the cost exceeds with this chance, by secant steps on the log of the tail."""
    mean, deviation, _ = _sizes(scales)
    apart = certain if pace == 0.0 else 0.0  # without a pace, leaving the certain part out keeps more digits
    here = mean + (certain - apart)
    deviation = math.hypot(deviation, pace * here)
    if deviation == 0.0:
        return certain + mean
    before = here + deviation
    miss_before = math.log(max(exponential_tail(certain - apart, scales, before, pace), 1e-12) / chance)
    for _ in range(60):
        miss = math.log(max(exponential_tail(certain - apart, scales, here, pace), 1e-12) / chance)
        if abs(miss) < 1e-7 + 1e-10 / chance or miss == miss_before:
            break
        step = miss * (here - before) / (miss_before - miss)
        reach = 3.0 * max(deviation, pace * here)
        before, miss_before = here, miss
        here += max(min(step, reach), -min(0.5 * here, reach / 3.0))
    return apart + here
