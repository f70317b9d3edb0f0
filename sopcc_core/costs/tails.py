"""Tails and quantiles of a sum of independent exponentials, and of that sum times a day's pace."""

import math

import numpy as np

from ..problems.model import SLACK, Model
from ..support.checks import Array
from ..support.jit import inlined, inner, kernel
from .pace import factor_at, prior

_DAMPING = 23.0  # the inversion's aliasing error is exp(-23)
_AVERAGED = 20
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(32)


@kernel
def tail(scales: Array, count: int, limit: float) -> float:
    """P(sum > limit) for exponentials of means `scales[:count]`, to about 1e-9.

    Inverts the Laplace transform with Abate and Whitt's Euler summation, which, unlike partial
    fractions, is indifferent to equal, zero or wildly different means.
    """
    mean, deviation, largest = _sizes(scales, count)
    if limit >= mean + 8.0 * deviation + 30.0 * largest:
        return 0.0
    if limit <= 1e-12 * mean:
        return 1.0
    # A sum of many legs is narrow, and takes more terms to resolve.
    plain = 14 + int(4.0 * math.sqrt(count))
    partial = total = 0.0
    binomial = 0.5**_AVERAGED
    for k in range(plain + _AVERAGED + 1):
        s = complex(0.5 * _DAMPING, k * math.pi)
        rate = s * (1.0 / limit)
        product = s
        for i in range(count):
            product *= 1.0 + rate * scales[i]
            if abs(product.real) > 1e60:
                break
        term = product.real / (product.real * product.real + product.imag * product.imag)
        partial += 0.5 * term if k == 0 else -term if k & 1 else term
        if k >= plain:
            total += binomial * partial
            binomial *= (plain + _AVERAGED - k) / (k - plain + 1.0)
    return min(1.0, max(0.0, 1.0 - math.exp(0.5 * _DAMPING) * total))


@kernel
def paced_tail(certain: float, scales: Array, count: int, limit: float, pace: float) -> float:
    """P(the day's factor × (certain + sum) > limit): the mean, over the factor, of the tail at limit over factor.

    Only the factors for which that tail is neither 0 nor 1 are integrated, so a long route's near-step is resolved.
    """
    if pace == 0.0:
        return tail(scales, count, limit - certain)
    mean, deviation, largest = _sizes(scales, count)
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
        total += weight * tail(scales, count, limit / factor_at(day, z) - certain)
    return min(total, 1.0)


@inner
def _sizes(scales: Array, count: int) -> tuple[float, float, float]:
    """The sum's mean and standard deviation, and its largest term's mean."""
    mean = variance = largest = 0.0
    for i in range(count):
        mean += scales[i]
        variance += scales[i] * scales[i]
        largest = max(largest, scales[i])
    return mean, math.sqrt(variance), largest


@kernel
def quantile(certain: float, scales: Array, count: int, chance: float, pace: float) -> float:
    """The limit that the cost exceeds with this chance. Secant steps on the log tail."""
    mean, deviation, _ = _sizes(scales, count)
    apart = certain if pace == 0.0 else 0.0  # without a pace, leaving the certain part out keeps more digits
    here = mean + (certain - apart)
    deviation = math.hypot(deviation, pace * here)
    if deviation == 0.0:
        return certain + mean
    before = here + deviation
    miss_before = math.log(max(paced_tail(certain - apart, scales, count, before, pace), 1e-12) / chance)
    for _ in range(60):
        miss = math.log(max(paced_tail(certain - apart, scales, count, here, pace), 1e-12) / chance)
        if abs(miss) < 1e-7 + 1e-10 / chance or miss == miss_before:
            break
        step = miss * (here - before) / (miss_before - miss)
        reach = 3.0 * max(deviation, pace * here)
        before, miss_before = here, miss
        here += max(min(step, reach), -min(0.5 * here, reach / 3.0))
    return apart + here


@inner
def route_scales(model: Model, route: Array, length: int, scales: Array) -> tuple[float, int]:
    """The certain part of a route's cost, and how many exponential means were put in `scales`."""
    certain, count = 0.0, 0
    for i in range(1, length):
        travel, stay = model.cost[route[i - 1], route[i]], model.stay_noise[route[i]]
        certain += (1.0 - model.noise) * travel + model.stay[route[i]] - stay
        scales[count] = model.noise * travel
        count += scales[count] > 0.0
        scales[count] = stay
        count += stay > 0.0
    return certain, count


@inner
def route_tail(model: Model, route: Array, length: int, scales: Array, budget: float) -> float:
    """The exact risk of `route[:length]`. `scales` is scratch for two numbers a leg."""
    certain, count = route_scales(model, route, length, scales)
    return paced_tail(certain, scales, count, budget * (1.0 + 0.9 * SLACK), model.pace)


@inner
def route_need(model: Model, route: Array, length: int, scales: Array) -> float:
    """The budget that `route[:length]` overruns with chance Pf."""
    certain, count = route_scales(model, route, length, scales)
    return quantile(certain, scales, count, model.pf, model.pace)


@inner
def stop_need(model: Model, here: int, stop: int, end: int, scales: Array) -> float:
    """The same, at a known pace, for going by way of `stop` to `end`. `scales` is scratch for three numbers."""
    out, back, stay = model.cost[here, stop], model.cost[stop, end], model.stay_noise[stop]
    scales[0], scales[1], scales[2] = model.noise * out, model.noise * back, stay
    certain = (1.0 - model.noise) * (out + back) + model.stay[stop] - stay
    return quantile(certain, scales, len(scales), model.pf, 0.0)


@inlined
def travel_need(model: Model, here: int, end: int) -> float:
    """The same for one leg's travel."""
    return model.cost[here, end] * (1.0 - model.noise * (1.0 + math.log(model.pf)))
