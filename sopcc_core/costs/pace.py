"""A day's pace: one lognormal factor of mean 1, drawn once a mission, that multiplies every leg and stop.

`pace` is the factor's coefficient of variation. Without windows, a mission at factor P is a mission at factor 1 with
1/P of the budget. Waiting takes no longer on a slow day.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr, ndtri

from ..support.checks import Array
from ..support.jit import inlined, inner, kernel
from .estimate import leg_piece
from .model import FAR, SLACK, Model, leg_noise
from .windows import EARLIEST, LATEST, has_window

_BELIEF_NODES, _BELIEF_REACH = 61, 3.6  # factors, and the deviations that they reach to either side


class Belief(NamedTuple):
    """What is known about today's factor: the mean and the standard deviation of its logarithm."""

    centre: float
    spread: float

    @property
    def mean(self) -> float:
        return math.exp(self.centre + 0.5 * self.spread**2)

    @property
    def pace(self) -> float:
        return math.sqrt(math.expm1(self.spread**2))


@inlined
def prior(pace: float) -> Belief:
    variance = math.log1p(pace * pace)
    return Belief(-0.5 * variance, math.sqrt(variance))


@inlined
def factor_at(belief: Belief, deviations: float) -> float:
    return math.exp(belief.centre + belief.spread * deviations)


@kernel
def belief_after(model: Model, path: Array, spent: float) -> Belief:
    """Return the belief once `path` has taken this share of the budget. Its own cost is taken as lognormal too."""
    before, mean, variance = prior(model.pace), 0.0, 0.0
    for i in range(1, len(path) if model.pace > 0.0 else 0):
        if has_window(model, path[i]):
            return _belief_with_windows(model, path, spent)
    for i in range(1, len(path) if model.pace > 0.0 else 0):
        leg = leg_piece(model, path[i - 1], path[i])
        mean, variance = mean + leg.mean, variance + model.delay["variance"] * leg.squares
    if not 0.0 < mean < FAR or spent <= 0.0:
        return before
    noise, known = math.log1p(variance / (mean * mean)), before.spread**2
    seen = math.log(spent / mean) + 0.5 * noise
    return Belief((before.centre * noise + seen * known) / (known + noise), math.sqrt(known * noise / (known + noise)))


@inner
def _belief_with_windows(model: Model, path: Array, spent: float) -> Belief:
    """Return `belief_after` where some of the time may have been spent waiting, which tells nothing about the pace.

    Each of many factors is weighed by how well it explains the time spent.
    """
    before, total, first, second, best = prior(model.pace), 0.0, 0.0, 0.0, -np.inf
    for node in range(_BELIEF_NODES):
        z = _BELIEF_REACH * (2.0 * node / (_BELIEF_NODES - 1) - 1.0)
        mean, variance = _time_after(model, path, factor_at(before, z))
        variance += (0.04 * before.spread * spent) ** 2 + 1e-18  # the factors are only so close together
        fit = -0.5 * (z * z + math.log(variance) + 9.0 * math.log1p((spent - mean) ** 2 / (8.0 * variance)))
        kept, weight, best = math.exp(min(best - fit, 0.0)), math.exp(min(fit - best, 0.0)), max(best, fit)
        total, first, second = kept * total + weight, kept * first + weight * z, kept * second + weight * z * z
    centre = first / total
    spread = math.sqrt(min(max(second / total - centre * centre, 0.0), 1.0))
    return Belief(before.centre + before.spread * centre, before.spread * spread)


@inner
def _time_after(model: Model, path: Array, factor: float) -> tuple[float, float]:
    """Return the mean and the variance of the time after `path` on a day of this factor, taking it as normal."""
    mean = variance = 0.0
    for i in range(1, len(path)):
        v, travel = path[i], factor * min(model.cost[path[i - 1], path[i]], 1.0)
        mean += travel
        variance += model.delay["variance"] * (leg_noise(model, path[i - 1], v) * travel) ** 2
        deviation = math.sqrt(variance) + 1e-12
        in_time = 0.5 * math.erfc((mean - model.windows[v, LATEST] - SLACK) / (math.sqrt(2.0) * deviation))
        z = (model.windows[v, EARLIEST] - mean) / deviation
        if z > -5.0 and model.windows[v, EARLIEST] > 0.0:  # Clark's moments of a maximum
            waits, density = 0.5 * math.erfc(-z / math.sqrt(2.0)), math.exp(-0.5 * z * z) / math.sqrt(2.0 * math.pi)
            beyond = density - z * (1.0 - waits)
            mean = model.windows[v, EARLIEST] + deviation * beyond
            variance *= max((1.0 + z * z) * (1.0 - waits) - z * density - beyond * beyond, 0.0)
        stay = factor * model.stay[v]
        mean += in_time * stay
        variance += in_time * (model.delay["variance"] * (factor * model.stay_noise[v]) ** 2 + (1 - in_time) * stay**2)
    return mean, variance


def log_spread(pace: float) -> float:
    return math.sqrt(math.log1p(pace * pace))


def factors_at(pace: float, deviations: Array | float) -> Array:
    return np.exp(log_spread(pace) * (np.asarray(deviations) - 0.5 * log_spread(pace)))


def even_nodes(model: Model, fastest: float, beyond: float, step: float, most: int) -> tuple[Array, Array]:
    """Return factors and their weights, about `step` apart in the logarithm.

    They run from `fastest` deviations below the usual day to `beyond` above the day that has chance Pf. Even spacing
    copes with a risk that is nearly a step, where Gauss-Hermite needs many more nodes.
    """
    slowest = max(-float(ndtri(model.pf)), 1.5) + beyond
    span = fastest + slowest
    count = int(
        np.clip(span * log_spread(model.pace) / max(step, 1e-9) + 1, span / 0.75 + 1, max(most, span / 0.75 + 1))
    )
    deviations = np.linspace(-fastest, slowest, count)
    weights = np.exp(-0.5 * deviations**2)
    return factors_at(model.pace, deviations), weights / weights.sum()


def chance_of_less_room(pace: float, budgets: Array) -> Array:
    """Return the chance that the day is so slow that the whole budget is worth at most each of these shares."""
    spread = log_spread(pace)
    return ndtr((np.log(np.maximum(budgets, 1e-300)) - 0.5 * spread**2) / spread)
