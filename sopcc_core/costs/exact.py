"""The exact risk of a fixed route: a certain part plus independent delays, all times the day's factor."""

import math

import numpy as np

from ..support.checks import Array
from ..support.jit import inlined, inner, kernel
from .model import Model, leg_noise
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


def new_scratch(model: Model) -> Array:
    """Return the working space that one thread needs for the functions below."""
    return np.zeros(2 * len(model.reward) + 2)


@inner
def _list_delays(model: Model, route: Array, slowness: float, scales: Array) -> tuple[float, int]:
    """Put the mean of each of the route's delays in `scales`. Return its certain cost, and how many there are."""
    certain, count = 0.0, 0
    for i in range(1, len(route)):
        travel, noise = slowness * model.cost[route[i - 1], route[i]], leg_noise(model, route[i - 1], route[i])
        stay, stay_noise = (model.stay[route[i]], model.stay_noise[route[i]]) if i < len(route) - 1 else (0.0, 0.0)
        certain += (1.0 - noise) * travel + stay - stay_noise
        for scale in (noise * travel, stay_noise):
            scales[count] = scale
            count += scale > 0.0
    return certain, count


@kernel
def route_tail(model: Model, route: Array, slowness: float, budget: float, scratch: Array) -> float:
    """Return the chance that the route costs more than `budget`. Travel takes `slowness` times as long as usual."""
    certain, count = _list_delays(model, route, slowness, scratch)
    return paced_tail(certain, scratch, count, budget, model.pace)


@inner
def route_need(model: Model, route: Array, slowness: float, chance: float, pace: float, scratch: Array) -> float:
    """Return the budget that the route overruns with this `chance`, among days of this `pace`."""
    certain, count = _list_delays(model, route, slowness, scratch)
    return quantile(certain, scratch, count, chance, pace)


@inlined
def travel_need(model: Model, tail: int, head: int) -> float:
    """Return the budget that one leg's travel overruns with chance Pf, at a known pace."""
    return model.cost[tail, head] * (1.0 - leg_noise(model, tail, head) * (1.0 + math.log(model.pf)))
