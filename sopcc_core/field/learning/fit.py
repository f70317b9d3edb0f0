"""Fits the cost model to timed steps: a step takes the day's factor times (a stop, plus metres over speed)."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...support.checks import Array
from ...support.errors import InputError
from ..modes import MODES
from ..parts import STOP_ALPHA, USUAL_PACE
from .steps import Step

_ROUNDS = 6
_BREAK_DEVIATIONS = 7.0  # the model itself passes this in about one step of 3,000
_LEAST_STEPS = 3
_PRIOR_SPREAD = 0.7  # of the logarithm of a starting value
_PRIOR_STEPS = 6.0  # the steps that a starting α counts for
_PACES = np.linspace(0.002, 0.9, 450)
_Z90 = 1.645


class Start(NamedTuple):
    """The values that a short log leans on."""

    minutes: float = MODES["Walking"][1]
    speed: float = MODES["Walking"][0]
    service_alpha: float = STOP_ALPHA
    alpha: float = 0.5


class Estimate(NamedTuple):
    """With its 90% interval."""

    value: float
    low: float
    high: float


@dataclass(frozen=True)
class Fit:
    """A figure is None where the steps cannot tell it."""

    minutes: Estimate | None
    speed: Estimate | None
    pace: Estimate | None
    service_alpha: float | None
    alpha: float | None
    with_walking: bool  # no leg's length is known, so `minutes` includes the way between stops
    steps: pd.DataFrame  # Step's columns, `usual` (the model's mean) and `kept`
    days: pd.DataFrame  # `factor` and its standard `error`, for each whole day
    stints: int  # further days, which are too short to tell the pace


def fit_steps(listed: list[Step], start: Start) -> Fit:
    steps = pd.DataFrame(listed, columns=list(Step._fields))
    with_walking = bool(steps["metres"].isna().mean() > 0.5)
    steps = steps.fillna({"metres": 0.0}) if with_walking else steps.dropna(subset="metres")
    steps = steps[(steps["stops"] > 0) | (steps["metres"] > 0)].reset_index(drop=True)
    if len(steps) < (_LEAST_STEPS if steps["stops"].all() else 1) or not steps["minutes"].median() > 0:
        raise InputError(
            f"The log has too few timed stops to learn from. It takes at least {_LEAST_STEPS + 1} in a day."
        )
    steps["day"] = pd.factorize(steps["day"])[0]
    model = _Model(steps, start)
    model.fit()
    if not model.knows_speed and model.parts[:, 1].any():
        # The speed is then not reported, so the minutes must be those that go with the starting one.
        model.holds_speed = True
        model.fit()
    return model.result(steps, with_walking)


class _Model:
    """Column 0 of `parts` is a step's stops and column 1 its metres; `rates` are minutes for one of each."""

    def __init__(self, steps: pd.DataFrame, start: Start) -> None:
        self.took, self.day = steps["minutes"].to_numpy(float), steps["day"].to_numpy()
        self.parts = steps[["stops", "metres"]].to_numpy(float)
        self.first_rates = np.array([max(start.minutes, 0.05), 0.06 / start.speed])
        self.first_noise = (1 - np.array([start.service_alpha, start.alpha])) ** 2
        self.noise = np.maximum(self.first_noise, 0.04)  # each part's squared coefficient of variation
        self.rates, self.rate_errors = self.first_rates.copy(), np.full(2, np.inf)
        for kind in (0, 1):  # where stops and legs are timed apart, each has its own first guess
            alone = self.parts[:, 1 - kind] == 0
            rows = alone if alone.any() else np.ones(len(alone), bool)
            self.rates[kind] *= max(np.median(self.took[rows] / (self.parts[rows] @ self.first_rates)), 1e-3)
        self.factors = np.ones(self.day.max() + 1)
        self.kept = np.ones(len(self.took), bool)
        self.rounding = 1 / 6 if np.allclose(self.took, self.took.round()) and len(self.took) > 5 else 0.0
        self.holds_speed = False

    def fit(self) -> None:
        for _ in range(_ROUNDS):
            self.set_breaks_aside()
            self.fit_means()
            self.fit_days()
            self.fit_noise()

    @property
    def knows_speed(self) -> bool:
        is_told = self.rate_errors[1] < 0.35 or (self.parts[:, 0] == 0).any()
        return bool(is_told and self.parts[self.kept, 1].any() and not self.holds_speed)

    @property
    def usual(self) -> Array:
        return self.parts @ self.rates

    @property
    def variance(self) -> Array:
        return (self.parts * self.rates) ** 2 @ self.noise + self.rounding + (0.02 * self.usual) ** 2

    @property
    def whole_days(self) -> Array:
        """Return which days are whole. A short stint, such as setting up, says little about a working day."""
        return self.counts >= min(max(_LEAST_STEPS, np.median(self.counts) / 3), self.counts.max())

    def set_breaks_aside(self) -> None:
        """Mark the breaks. Medians and quantiles are used, so that the breaks themselves do not raise the bar."""
        ratios = pd.Series(self.took / self.usual)
        by_day = ratios.groupby(self.day)
        weight = by_day.transform("size") / (by_day.transform("size") + 4)
        typical = ratios.median() * np.clip((by_day.transform("median") / ratios.median()) ** weight, 0.6, 1.7)
        centre, deviation = typical.to_numpy() * self.usual, np.sqrt(self.variance)
        scores, kinds = (self.took - centre) / deviation, (self.parts > 0) @ (1, 2)
        stretch = np.ones(len(scores))
        for kind in np.unique(kinds):  # stops can be steady while legs are not
            own = scores[kinds == kind]
            middle, high = np.quantile(own, [0.5, 0.85])
            stretch[kinds == kind] = max((high - middle) / np.log(0.5 / 0.15), 40 / (40 + len(own)))
        self.kept = self.took <= centre + np.maximum((_BREAK_DEVIATIONS + 0.3) * stretch * deviation, 0.6 * centre)

    def fit_means(self) -> None:
        """Fit the rates by weighted least squares. A weak pull to the starting values settles what the log cannot."""
        weights, pull = (
            self.kept / self.variance,
            np.array([0.25, 1e6 if self.holds_speed else 0.25]) / self.first_rates**2,
        )
        covariance = np.linalg.inv(self.parts.T * weights @ self.parts + np.diag(pull))
        rates = covariance @ (self.parts.T * weights @ (self.took / self.factors[self.day]) + pull * self.first_rates)
        self.rates = np.maximum(rates, 0.01 * self.first_rates)
        # A short log tends to miss the long delays, and so looks surer than it is.
        self.rate_errors = np.sqrt(covariance.diagonal() * (1 + 30 / self.kept.sum())) / self.rates

    def fit_days(self) -> None:
        """Fit each day's factor, as its whole time over the usual one, since that is what a budget meets."""
        self.counts, usual, took, variance = (
            np.bincount(self.day, self.kept * values) for values in (1.0, self.usual, self.took, self.variance)
        )
        self.day_variance = np.where(self.counts > 0, variance / np.maximum(usual, 1e-9) ** 2, 1e9)
        own = np.where(self.counts > 0, np.maximum(took / np.maximum(usual, 1e-9), 0.05), 1.0)
        self.logs = np.log(own) + 0.5 * np.where(self.counts > 0, self.day_variance, 0)
        level, self.pace_chances = self._level_and_pace()
        self.rates *= np.exp(level)
        self.logs -= level
        self.factors = own / np.exp(level)

    def _level_and_pace(self) -> tuple[float, Array]:
        """Return the usual day and the pace. The days' logarithms scatter by the pace and by their own error."""
        full = self.whole_days
        spreads = np.log1p(_PACES**2)[:, None]
        weights = 1 / (spreads + self.day_variance[full])
        centres = weights @ self.logs[full] / weights.sum(axis=1)
        scatter = (weights * (self.logs[full] - centres[:, None]) ** 2).sum(axis=1)
        score = 0.5 * (np.log(weights).sum(axis=1) - np.log(weights.sum(axis=1)) - scatter)
        score += np.log(_PACES) - 2 * _PACES / USUAL_PACE
        chances = np.exp(score - score.max())
        chances /= chances.sum()
        return float(chances @ (centres + 0.5 * spreads[:, 0] * (1 - 1 / full.sum()))), chances

    def fit_noise(self) -> None:
        """Fit the two alphas to the squared residuals. Each day's own factor has taken one degree of freedom."""
        from scipy.optimize import nnls

        counts = self.counts[self.day]
        rows = self.kept & (counts > 1)
        squares = (self.took / self.factors[self.day] - self.usual) ** 2 * counts / np.maximum(counts - 1, 1)
        design, scale = (self.parts * self.rates) ** 2, self.variance
        pull = np.sqrt(_PRIOR_STEPS) / np.maximum(np.maximum(self.first_noise, self.noise), 0.05)
        left = np.vstack([(design / scale[:, None])[rows], np.diag(pull)])
        right = np.append(((squares - self.rounding) / scale)[rows], pull * self.first_noise)
        self.noise = np.minimum(nnls(left, right)[0], 1.0)

    def _leaning(self, kind: int, pace: float, days: int) -> Estimate:
        """Return a rate, between the log's own figure and the starting value, each by its precision."""
        doubt = self.rate_errors[kind] ** 2 + pace**2 / days
        trust = _PRIOR_SPREAD**2 / (_PRIOR_SPREAD**2 + doubt)
        value = self.rates[kind] ** trust * self.first_rates[kind] ** (1 - trust)
        reach = np.exp(_Z90 * np.sqrt(trust * doubt))
        return Estimate(float(value), float(value / reach), float(value * reach))

    def result(self, steps: pd.DataFrame, with_walking: bool) -> Fit:
        full = self.whole_days
        days, typical = int(full.sum()), float(self.pace_chances @ _PACES)
        # Tomorrow differs from the estimate by its own pace, and by the error in the usual day.
        wider = np.sqrt(1 + 1 / days)
        low, high = np.interp([0.05, 0.95], np.cumsum(self.pace_chances), _PACES)
        pace = Estimate(*(float(min(wider * value, 1.0)) for value in (typical, low, high))) if days > 1 else None
        counts = (self.parts[self.kept] > 0).sum(axis=0)
        minutes, per_metre = (self._leaning(kind, typical, days) for kind in (0, 1))
        speed = Estimate(0.06 / per_metre.value, 0.06 / per_metre.high, 0.06 / per_metre.low)
        service_alpha, alpha = (float(1 - np.sqrt(noise)) for noise in self.noise)
        return Fit(
            minutes if counts[0] else None,
            speed if self.knows_speed else None,
            pace,
            service_alpha if counts[0] >= _LEAST_STEPS else None,
            alpha if self.knows_speed and counts[1] >= 2 * _LEAST_STEPS else None,
            with_walking,
            steps.assign(usual=self.usual * self.factors[self.day], kept=self.kept),
            pd.DataFrame({"factor": self.factors[full], "error": np.sqrt(self.day_variance[full])}),
            int(((self.counts >= _LEAST_STEPS) & ~full).sum()),
        )
