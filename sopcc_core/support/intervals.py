"""95% intervals: of a mean, of a rate, and of the change between paired values."""

import math
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from scipy.special import betaincinv, stdtrit

from .checks import Array

_MISS = 0.05


class PlanLuck(NamedTuple):
    """How much a figure varies when its planner plans again with another seed."""

    deviation: float
    plans: int

    def margin(self, among: int = 1) -> float:
        """Return how far one plan's figure may lie from the mean of all plans. It is 0 where that is unknown."""
        return float(stdtrit(self.plans - 1, 1 - _MISS / among / 2) * self.deviation) if self.plans > 1 else 0.0


def mean_interval(values: Any) -> tuple[float, float, float]:
    """Return the mean and Student's 95% interval; NaN where there are too few values."""
    values = np.asarray(values, dtype=float)
    if len(values) < 2:
        return (float(values[0]) if len(values) else np.nan), np.nan, np.nan
    mean, half = values.mean(), stdtrit(len(values) - 1, 0.975) * values.std(ddof=1) / np.sqrt(len(values))
    return float(mean), float(mean - half), float(mean + half)


def rate_interval(hits: int, trials: int) -> tuple[float, float, float]:
    """Return the rate and the exact (Clopper-Pearson) 95% interval."""
    low = betaincinv(hits, trials - hits + 1, 0.025) if hits else 0.0
    high = betaincinv(hits + 1, trials - hits, 0.975) if hits < trials else 1.0
    return hits / trials, float(low), float(high)


class Change(NamedTuple):
    mean: float
    low: float
    high: float
    pairs: int
    is_enough: bool  # whether there are enough pairs, and enough plans, to call it
    lacks_plans: bool = False

    @property
    def verdict(self) -> str:
        if not self.is_enough:
            return "too few to tell"
        return "more" if self.low > 0 else "less" if self.high < 0 else "no clear difference"

    @property
    def is_clear(self) -> bool:
        return self.verdict in ("more", "less")

    @property
    def margin(self) -> float:
        return (self.high - self.low) / 2


def errors_to_be_sure(count: int, among: int) -> float:
    """Return how many standard errors a mean of `count` values must lie from 0, to be called different.

    A reader looks again as missions come in, and at `among` differences. For normal values, the chance of any false
    call at any look is then at most 5%. This is Lai's confidence sequence for Student's t, with Bonferroni's rule.
    """
    share = (count + 1) * (1 - ((_MISS / among) ** 2 / (count + 1)) ** (1 / count))
    return math.sqrt(share * (count - 1) / (count - share)) if share < count else math.inf


def paired_change(
    values: Array, base: Array, least: int, relative: bool = False, among: int = 0, luck: Iterable[PlanLuck] = ()
) -> Change:
    """Return the mean change from `base` to `values`. Pairs with a NaN are left out.

    A `relative` change is that of the mean, with the delta method's interval. The interval is Student's or, where the
    change is to be called `among` so many, that of `errors_to_be_sure`. The `luck` of planning widens it.
    """
    both = ~(np.isnan(values) | np.isnan(base))
    values, base, scale = values[both], base[both], 1.0
    if not relative:
        gaps = np.where(np.isclose(values, base, rtol=1e-12, atol=0), 0.0, values - base)
    elif len(base) and (scale := base.mean()) > 0:
        ratio = values.mean() / scale
        gaps = (ratio - 1 + (values - ratio * base) / scale).round(12)
    else:
        gaps = np.zeros(0)
    count, (mean, _, high) = len(gaps), mean_interval(gaps)
    errors = errors_to_be_sure(count, among) if among and count > 1 else 0.0
    if count < 2 or errors == math.inf:
        return Change(mean, np.nan, np.nan, count, False)
    half = errors * float(gaps.std(ddof=1)) / math.sqrt(count) if among else high - mean
    half = math.hypot(half, *(one.margin(max(among, 1)) / scale for one in luck))
    return Change(mean, mean - half, mean + half, count, count >= least)
