"""95% intervals: of a mean, of a rate, and of the change between paired values."""

from typing import Any, NamedTuple

import numpy as np
from scipy.special import betaincinv, stdtrit

from .checks import Array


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
    is_enough: bool  # whether there are enough pairs to call it

    @property
    def verdict(self) -> str:
        if not self.is_enough:
            return "too few to tell"
        return "more" if self.low > 0 else "less" if self.high < 0 else "only noise"

    @property
    def is_clear(self) -> bool:
        return self.verdict in ("more", "less")

    @property
    def margin(self) -> float:
        return (self.high - self.low) / 2


def paired_change(values: Array, base: Array, least: int, relative: bool = False) -> Change:
    """Return pairs with a NaN are left out.

    A `relative` change is that of the mean, with the delta method's interval.
    """
    both = ~(np.isnan(values) | np.isnan(base))
    values, base = values[both], base[both]
    if not relative:
        gaps = np.where(np.isclose(values, base, rtol=1e-12, atol=0), 0.0, values - base)
    elif len(base) and base.mean() > 0:
        ratio = values.mean() / base.mean()
        gaps = (ratio - 1 + (values - ratio * base) / base.mean()).round(12)
    else:
        gaps = np.zeros(0)
    return Change(*mean_interval(gaps), len(gaps), len(gaps) >= least)
