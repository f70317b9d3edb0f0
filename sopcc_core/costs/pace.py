"""A day's pace: one lognormal factor of mean 1, drawn once a mission, that multiplies every leg and stop.

`pace` is the factor's coefficient of variation. A mission at factor P is a mission at factor 1 with 1/P of the budget.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr, ndtri

from ..support.checks import Array
from ..support.jit import inlined, kernel
from .estimate import leg_piece
from .model import FAR, Model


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
        leg = leg_piece(model, path[i - 1], path[i])
        mean, variance = mean + leg.mean, variance + model.delay["variance"] * leg.squares
    if not 0.0 < mean < FAR or spent <= 0.0:
        return before
    noise, known = math.log1p(variance / (mean * mean)), before.spread**2
    seen = math.log(spent / mean) + 0.5 * noise
    return Belief((before.centre * noise + seen * known) / (known + noise), math.sqrt(known * noise / (known + noise)))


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
