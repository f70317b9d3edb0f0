"""Intervals for an arm's failure rate: the paper's Wald interval, and one that allows for repeated looks."""

import math

import numpy as np
from scipy.special import rel_entr

from ..support.checks import Array
from ..support.jit import inner
from .divergence import bernoulli_kl
from .records import Rule

SAFE, OPEN, UNSAFE = -1, 0, 1


@inner
def verdict(rule: Rule, failures: float, trials: float) -> int:
    """Return SAFE if U ≤ Pf, UNSAFE if L > Pf, and otherwise OPEN. Unlike `bounds`, it needs no root finding."""
    if rule.pf >= 1.0:
        return SAFE
    if trials == 0.0:
        return OPEN
    rate = failures / trials
    if rule.wald_z > 0.0:
        width = rule.wald_z * math.sqrt(rate * (1.0 - rate) / trials)
        return SAFE if rate + width <= rule.pf else UNSAFE if rate - width > rule.pf else OPEN
    if trials * bernoulli_kl(rate, rule.pf) <= math.log((math.log(trials) + 1.0) / (0.5 * rule.epsilon)):
        return OPEN
    return SAFE if rate < rule.pf else UNSAFE


def bounds(rule: Rule, failures: Array, trials: Array) -> tuple[Array, Array]:
    """Return the intervals [L, U] that `verdict` tests; [0, 1] for an arm with no trials."""
    counted = np.maximum(trials, 1.0)
    rate = failures / counted
    if rule.wald_z > 0:
        width = rule.wald_z * np.sqrt(rate * (1 - rate) / counted)
        lower, upper = np.maximum(rate - width, 0), np.minimum(rate + width, 1)
    else:
        level = np.log((np.log(counted) + 1) / (0.5 * rule.epsilon)) / counted
        lower, upper = _kl_edge(rate, level, 0.0), _kl_edge(rate, level, 1.0)
    return np.where(trials > 0, lower, 0.0), np.where(trials > 0, upper, 1.0)


def _kl_edge(rate: Array, level: Array, towards: float) -> Array:
    inside, outside = rate, np.full_like(rate, towards)
    for _ in range(30):
        middle = (inside + outside) / 2
        within = rel_entr(rate, middle) + rel_entr(1 - rate, 1 - middle) <= level
        inside, outside = np.where(within, middle, inside), np.where(within, outside, middle)
    return inside
