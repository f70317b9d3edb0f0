"""Find the cut-off times to print for an order of stops, so that the rule as printed just keeps Pf."""

from collections.abc import Sequence
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from ..costs.delay import FURTHEST
from ..costs.model import FAR, Model, leg_noises
from ..costs.outlook import outlook_of
from ..costs.pace import factors_at
from ..costs.rule import SkipRule, earlier
from ..costs.shape import DRAW_KNOTS
from ..costs.windows import is_timed
from ..support.checks import Array
from ..support.effort import Effort
from .cutoffs import Cutoffs, Passed, SampledDays, follow, rule_of, weigh_skipping
from .parameters import SKIPPING
from .recursion import LEAST_PRICE, MOST_PRICE
from .tune import Tuned, rough_rule


class ClockReading(NamedTuple):
    """How a printed rule is read, in shares of the budget."""

    step: float  # times are whole steps
    lag: float  # the reader's clock may be this far behind


def printed_rule(
    model: Model, order: list[int], price: float, effort: Effort, reading: ClockReading, listed: Sequence[int] = ()
) -> Tuned | None:
    """Return the rule to print, if one keeps Pf. Its risk is the worse of a punctual reader's and a late one's.

    Stops that hardly any day makes are taken off the order, unless they are `listed`.
    """
    search, sweeps = _Search(model, order, price), SKIPPING.cutoff_sweeps
    search.begin_with(rough_rule(model, order, price, effort.part(0, 0.3)))
    for sweep in range(sweeps):
        effort.report(0.7 * sweep / sweeps)
        if sweep in (sweeps // 2, sweeps - 1):
            search = search.without_rare_stops(listed)
        search.sweep(1.0 if sweep < sweeps // 2 else 0.5)
        if sweep >= 2 and effort.part(0, 0.6).seconds_left() <= 0:
            break
    return _keeping_pf(model, search, reading, effort.part(0.7, 1))


def _sampled_days(model: Model, order: Array) -> SampledDays:
    places, rng = len(order), np.random.default_rng(0)
    count = int(np.clip(max(SKIPPING.cutoff_work / places**2, 40 / model.pf), *SKIPPING.cutoff_days))
    delays = -np.log((rng.permuted(np.tile(np.arange(count), (2, places, 1)), axis=2) + 0.5) / count)
    if not model.delay["is_exponential"]:
        knots = np.sqrt(delays / FURTHEST) * (DRAW_KNOTS - 1)
        delays = np.interp(knots, np.arange(DRAW_KNOTS + 1), model.delay["draws"])
    factor = factors_at(model.pace, np.array([NormalDist().inv_cdf((day + 0.5) / count) for day in range(count)]))
    stay = factor[:, None] * (model.stay[order] + model.stay_noise[order] * (delays[1].T - 1))
    earliest, latest = model.windows[order, :2].T.copy() if is_timed(model) else np.outer([0.0, FAR], np.ones(places))
    latest[-1], pairs = min(latest[-1], 1.0), np.ix_(order, order)
    firm, noise = (
        model.must[order] | (np.arange(places) == places - 1),
        leg_noises(model, *pairs) + np.zeros((places,) * 2),
    )
    luck = factor, np.ascontiguousarray(delays[0].T), np.ascontiguousarray(stay)
    return SampledDays(model.cost[pairs].copy(), noise, model.reward[order], earliest, latest, firm, *luck)


def _last_calls(days: SampledDays, stays: Array, margin: float) -> Array:
    """Return the last time to set off for each place, if all that is left takes `margin` times as long as usual."""
    calls, anchor, due = np.full(len(stays), np.inf), len(stays) - 1, days.latest[-1]
    for place in range(len(stays) - 2, 1, -1):
        begin_by = due - margin * (days.cost[place, anchor] + stays[place])
        if days.firm[place]:
            anchor, due = place, min(begin_by, days.latest[place])
        else:
            way = days.cost[place - 1, place]
            calls[place] = min(begin_by - margin * way, days.latest[place] - way * (1 - days.noise[place - 1, place]))
    return calls


class _Search:
    def __init__(self, model: Model, order: list[int], price: float) -> None:
        self._model, self.order, self.price = model, order, price
        self._days = days = _sampled_days(model, np.array(order))
        self.caps, self._easy = (_last_calls(days, model.stay[order], one) for one in (1.0, SKIPPING.cutoff_margin))
        self.cutoffs = Cutoffs(self._easy.copy(), np.arange(1, len(order) + 1))
        # One line never skips a stop with a set time along with others, since that stop has an earlier time of its own.
        barriers = np.flatnonzero(days.firm | (days.latest < 1.0))
        self._furthest = barriers[np.minimum(np.searchsorted(barriers, self.cutoffs.instead), len(barriers) - 1)]
        shape = (len(order), len(days.factor))
        self._passed = Passed(np.zeros(shape, np.int32), np.zeros(shape), np.zeros(shape), np.zeros(len(order)))
        self.risk_with(self.cutoffs)

    def risk_with(self, cutoffs: Cutoffs) -> float:
        return follow(self._days, cutoffs, self._passed)

    def begin_with(self, rule: SkipRule) -> None:
        """Take each stop's time from the one at which this rule, at the place before, stops going there."""
        by, instead = self.cutoffs
        for place in np.flatnonzero(np.isfinite(by)).tolist():
            branches = rule.branches(place - 1)
            widths = np.diff([max(least, 0.0) for least, _ in branches] + [1.0])
            own = [i for i, (_, target) in enumerate(branches) if target == place]
            if own and (i := max(own, key=widths.__getitem__)):
                by[place] = min(1 - branches[i][0], self.caps[place])
                instead[place] = min(branches[i - 1][1], self._furthest[place])
            elif not own:
                by[place] = 0.0
        self.risk_with(self.cutoffs)

    def sweep(self, pull: float) -> None:
        """Improve every time once, and move the price of failing towards the one that gives Pf."""
        days, (by, instead) = self._days, self.cutoffs
        legs = np.append(0.0, days.cost.diagonal(1))
        is_far, far = legs > 3 * np.median(legs), len(by) - 1
        for place in range(len(by) - 2, 1, -1):
            if days.firm[place]:
                far = place
                continue
            anchor = self._furthest[place]
            wanted = (instead[place], place + 1, place + 2, place + 3, instead[place + 1], far, anchor)
            self._improve(place, np.unique(np.minimum(wanted, anchor)))
            far = place if is_far[place] else far
        excess = np.clip(self.risk_with(self.cutoffs) / self._model.pf, 0.25, 4.0)
        self.price = float(np.clip(self.price * excess**pull, LEAST_PRICE, MOST_PRICE))

    def _improve(self, place: int, targets: Array) -> None:
        """Give the place the time and the target that gain most, where the gain stands out from its noise."""
        passed, (by, instead) = self._passed, self.cutoffs
        readers = np.flatnonzero(passed.origin[place] >= 0)
        readers = readers[np.argsort(-passed.time[place, readers], kind="stable")]
        times = passed.time[place, readers]
        skipping, forced = (int(np.count_nonzero(times >= one[place])) for one in (by, self.caps))
        count = min(len(readers), int(1.3 * skipping + SKIPPING.cutoff_reach * len(passed.time[place])))
        if not count:
            return
        gains, own = np.zeros((len(targets), count)), int(np.searchsorted(targets, instead[place]))
        weigh_skipping(self._days, self.cutoffs, passed, self.price, place, readers[:count], targets, gains)
        now = gains[own] * (np.arange(count) < skipping)

        def with_cut_at_each(if_skipped: Array, if_not: Array) -> Array:
            before = np.pad(np.cumsum(if_skipped - if_not, axis=1), ((0, 0), (1, 0)))
            return before + if_not.sum()

        noise = np.sqrt(np.maximum(with_cut_at_each((gains - now) ** 2, now**2), 0.0))
        scores = with_cut_at_each(gains - now, -now) - SKIPPING.cutoff_doubt * noise
        gaps = np.append(self.caps[place], times)[: count + 1] - np.append(times, -1.0)[: count + 1]
        scores[:, (np.arange(count + 1) < forced) | (gaps <= 0)] = -np.inf
        k, cut = np.unravel_index(scores.argmax(), scores.shape)
        if scores[k, cut] > 1e-9:
            instead[place] = targets[k]
            if cut != skipping:
                time = times[cut - 1 : cut + 1].mean() if cut else max(self._easy[place], times[0] + 1e-6)
                by[place] = min(time, self.caps[place])

    def without_rare_stops(self, listed: Sequence[int]) -> "_Search":
        kept = (self._passed.made >= SKIPPING.not_worth_a_line) | self._days.firm | np.isin(self.order, listed)
        kept[0] = True
        if kept.all():
            return self
        fewer = _Search(self._model, np.array(self.order)[kept].tolist(), self.price)
        fewer.cutoffs.by[2:] = np.minimum(self.cutoffs.by[kept], fewer.caps)[2:]
        fewer.cutoffs.instead[:] = np.append(0, np.cumsum(kept))[self.cutoffs.instead[kept]]
        fewer.risk_with(fewer.cutoffs)
        return fewer


def _keeping_pf(model: Model, search: _Search, reading: ClockReading, effort: Effort) -> Tuned | None:
    """Round the times to whole steps, after moving them all by as much as brings the exact risk just under Pf."""
    order, step, goal = search.order, reading.step, SKIPPING.cutoff_aim * model.pf

    def moved(shift: float) -> Cutoffs:
        by = np.minimum(search.cutoffs.by + shift, search.caps)
        return search.cutoffs._replace(by=step * np.floor(by / step + 0.5))

    best: Tuned | None = None
    safe, risky, shift, bias = -1.0, 1.0, 0.0, 1.0
    for attempt in range(SKIPPING.cutoff_trials):
        effort.report(min(attempt / 4, 1.0))
        # The sample of days guides the first attempts, once it is corrected by the exact risk.
        low, high = max(safe, shift - 0.05), min(risky, shift + 0.02)
        for _ in range(9 if attempt < 4 else 0):
            shift = (low + high) / 2
            low, high = (low, shift) if bias * search.risk_with(moved(shift)) > goal else (shift, high)
        shift = low if attempt < 4 and low > safe else max((safe + risky) / 2, risky - 2.0**attempt * step / 16)
        rule = rule_of(order, cutoffs := moved(shift))
        outlook = outlook_of(model, rule)
        bias = outlook.risk / max(search.risk_with(cutoffs), 1e-9)
        if outlook.risk > model.pf:
            risky = shift
            continue
        safe = shift
        if best is None or outlook.reward > best.outlook.reward:
            best = Tuned(rule, outlook, search.price, cutoffs=cutoffs)
        is_close = outlook.risk > (2 * SKIPPING.cutoff_aim - 1) * model.pf - 0.02 * model.pf
        if is_close or attempt >= 2 or effort.seconds_left() <= 0:
            break
    return best and _as_read(model, best, reading.lag)


def _as_read(model: Model, tuned: Tuned, lag: float) -> Tuned | None:
    """Return the rule as it is printed: earlier, so that a reader whose clock is behind follows the one tuned."""
    if not lag or tuned.cutoffs is None:
        return tuned
    printed = earlier(tuned.rule, lag)
    outlook = outlook_of(model, printed)
    outlook = outlook._replace(risk=max(outlook.risk, tuned.outlook.risk))
    cutoffs = tuned.cutoffs._replace(by=tuned.cutoffs.by - lag)
    return Tuned(printed, outlook, tuned.price, lag, cutoffs) if outlook.risk <= model.pf else None
