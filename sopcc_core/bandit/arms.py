"""A bandit whose truth is known, for Algorithms 3 and 4 on their own."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import rel_entr

from ..support import checks
from ..support.checks import Array
from ..support.display import ShowsItself
from ..support.errors import InputError
from .records import ARM
from .weights import solve_weights

FAMILIES = ("gaussian", "bernoulli")
MAX_ARMS = 1000


@dataclass(frozen=True, eq=False, init=False)
class Arms(ShowsItself):
    """Each pull gives a reward of the arm's mean and, independently, fails at the arm's failure rate."""

    means: Array
    family: str
    sigma: float
    failure: Array

    def __init__(
        self, means: ArrayLike, family: str = "gaussian", sigma: float = 1.0, failure: ArrayLike | None = None
    ) -> None:
        centres = checks.floats("The arms' means", means)
        if centres.ndim != 1 or not 1 <= len(centres) <= MAX_ARMS:
            raise InputError(f"Give a list of 1 to {MAX_ARMS} means, one an arm.")
        rates = checks.floats("Failure rates", np.zeros(len(centres)) if failure is None else failure)
        if rates.shape != centres.shape:
            raise InputError(f"There are {rates.size} failure rates for {len(centres)} arms.")
        limits = (0, 1) if checks.choice("The family", family, FAMILIES) == "bernoulli" else ()
        for mean, rate in zip(centres, rates, strict=True):
            checks.number(f"A {family} arm's mean", mean, *limits)
            checks.number("A failure rate", rate, 0, 1)
        values = {
            "means": centres,
            "family": family,
            "sigma": checks.positive("sigma", sigma),
            "failure": rates,
        }
        for name, value in values.items():
            object.__setattr__(self, name, value)

    def __len__(self) -> int:
        return len(self.means)

    @property
    def bernoulli(self) -> bool:
        return self.family == "bernoulli"

    @property
    def variance(self) -> float:
        """Return what the family's divergence is divided by."""
        return 1.0 if self.bernoulli else self.sigma**2


def optimal_weights(arms: Arms) -> Array:
    """Return w*, the share of pulls for each arm that identifies the best one soonest. Tied leaders share it."""
    records = np.zeros(len(arms), ARM)
    records["mean"], records["contends"] = arms.means, True
    solve_weights(records, len(arms), int(arms.means.argmax()), arms.bernoulli, 0.0)
    return records["weight"].copy()


def characteristic_time(arms: Arms) -> float:
    """Return T*. As δ shrinks, the best possible mean number of pulls approaches T*·log(1/δ)."""
    if len(arms) == 1:
        return 0.0
    pair = np.argsort(-arms.means)[:2]
    means, weights = arms.means[pair], optimal_weights(arms)[pair]
    if means[0] == means[1]:
        return math.inf
    middle = weights @ means / weights.sum()
    if arms.bernoulli:
        return float(1 / (weights @ (rel_entr(means, middle) + rel_entr(1 - means, 1 - middle))))
    return float(2 * arms.variance / (weights @ (means - middle) ** 2))


def lower_bound(arms: Arms, delta: float) -> float:
    """Return T*·kl(δ, 1 − δ). No method that is wrong at most δ of the time needs fewer pulls on average."""
    delta = checks.probability("delta", delta)
    return 0.0 if delta >= 0.5 else characteristic_time(arms) * (1 - 2 * delta) * math.log((1 - delta) / delta)
