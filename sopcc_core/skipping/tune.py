"""Find the price λ of failing at which an order's skip rule just keeps Pf."""

import math
import time
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..costs.model import Model, at_factor, roughly
from ..costs.outlook import Outlook, outlook_of
from ..costs.pace import factors_at
from ..costs.rule import SkipRule, earlier
from ..support.checks import Array
from ..support.effort import Effort
from .cutoffs import Cutoffs
from .paced import PacedRecursion
from .parameters import SKIPPING
from .recursion import LEAST_PRICE, MOST_PRICE, new_table, solve
from .rule import rule_from_choices

_SOLVE_WORK = 2.5e7  # places times window times cells
_LEARNING_ROUNDS, _LEARNING_SHARE = 5, 0.8  # each round moves the chances of the day's factors this far
_ROUGH_DAYS = ((-2.0, 0.07), (-1.0, 0.24), (0.0, 0.38), (1.0, 0.31))  # deviations of the pace, and their weights


class Tuned(NamedTuple):
    rule: SkipRule
    outlook: Outlook
    price: float
    lag: float = 0.0  # see `printing.ClockReading`
    cutoffs: Cutoffs | None = None  # the same rule as it is printed, if it is one to print


class _SteadyRecursion:
    """The recursion where every day has the same pace."""

    def __init__(self, model: Model, order: list[int], window: int, cells: int) -> None:
        self.model, self._order = model, np.array(order)
        self.table = new_table(len(order), cells, window, choices=True)

    def solve(self, price: float) -> None:
        solve(self.model, self.table, self._order, len(self._order), price, 0)


def _recursion(
    model: Model, order: list[int], price: float, effort: Effort, brisk: bool
) -> _SteadyRecursion | PacedRecursion:
    cells = int(np.clip(24 * len(order), 2048, 4096))
    window = int(np.clip(_SOLVE_WORK / (len(order) * cells), 8, 40))
    window = min(window, 12) if brisk else window
    if model.pace == 0:
        return _SteadyRecursion(model, order, window, cells)
    recursion = PacedRecursion(model, order, min(window, 24), 768 if brisk else 1536)
    for _ in range(_LEARNING_ROUNDS - brisk):
        if effort.seconds_left() <= 0:
            break
        effort.report(0.0)
        recursion.solve(price)
        recursion.learn(rule_from_choices(np.array(order), recursion.table.choice), _LEARNING_SHARE)
    return recursion


def rough_visits(model: Model, order: list[int], price: float) -> Array:
    """Return about each stop's chance of being made, if a day's pace were known when it began."""
    model = roughly(model)
    visits, recursion = np.zeros(len(order)), _SteadyRecursion(model, order, 12, 1024)
    for deviations, weight in _ROUGH_DAYS if model.pace else ((0.0, 1.0),):
        recursion.model = at_factor(model, float(factors_at(model.pace, deviations)))
        recursion.solve(price)
        visits += (
            weight * outlook_of(recursion.model, rule_from_choices(np.array(order), recursion.table.choice)).visits
        )
    return visits


def rough_rule(model: Model, order: list[int], price: float, effort: Effort) -> SkipRule:
    """Return about the best rule at this price, whatever its risk."""
    recursion = _recursion(roughly(model), order, price, effort, brisk=True)
    recursion.solve(price)
    return rule_from_choices(np.array(order), recursion.table.choice)


def tune(model: Model, order: list[int], price: float, effort: Effort, brisk: bool = False) -> Tuned | None:
    """Return the best rule found whose computed risk is at most Pf, starting from a guess of the price.

    `brisk` chooses the rule on a coarser grid, for one of many shifts; its risk is computed as exactly as ever.
    """
    places, recursion = np.array(order), _recursion(roughly(model), order, price, effort.part(0, 0.3), brisk)

    def tuned(rule: SkipRule, price: float) -> Tuned:
        return Tuned(rule, outlook_of(model, rule), price)

    def rule_at(price: float) -> SkipRule:
        recursion.solve(price)
        return rule_from_choices(places, recursion.table.choice)

    best, bold = _search_price(model, lambda price: tuned(rule_at(price), price), price, effort, brisk)
    if bold is None or (best and bold.outlook.reward < SKIPPING.worth_a_shift * best.outlook.reward):
        return best
    # The risk jumps past Pf as the price changes, or no price is safe. Skipping sooner can fill that gap.
    rule, step = rule_at(bold.price), SKIPPING.least_shift
    sooner = _least_shift(model, lambda k: tuned(earlier(rule, k * step), bold.price), step, effort)
    return max(filter(None, (best, sooner)), key=lambda one: one.outlook.reward, default=None)


def _least_shift(model: Model, shifted: Callable[[int], Tuned], step: float, effort: Effort) -> Tuned | None:
    """Return the rule whose thresholds come the fewest steps sooner for it to keep Pf, to within a quarter."""
    risky, safe, steps, best = 0, math.inf, 1, None
    while risky * step < 1 and safe - risky > max(1, risky / 4) and effort.seconds_left() > 0:
        effort.report(1.0)
        if (tuned := shifted(steps)).outlook.risk <= model.pf:
            safe, best = steps, tuned
        else:
            risky = steps
        steps = 3 * steps if best is None else int(risky + safe) // 2
    return best


def _search_price(
    model: Model, tuned_at: Callable[[float], Tuned], price: float, effort: Effort, brisk: bool
) -> tuple[Tuned | None, Tuned | None]:
    """Return the best rule found that keeps Pf, and the most careful one that does not."""
    bold: Tuned | None = None
    close_enough, narrow = (0.92, 1.08) if brisk else (0.998, 1.002) if model.pace == 0 else (0.98, 1.02)
    best: Tuned | None = None
    risky, safe = 0.0, math.inf
    stride, took = 1.4 if brisk else 1.15, 0.0
    for attempt in range(24):
        began = time.perf_counter()
        if effort.seconds_left() < took:
            break
        effort.report(min(attempt / 12, 1.0))
        outlook = (tuned := tuned_at(price)).outlook
        if outlook.risk <= model.pf:
            safe = price
            if best is None or outlook.reward > best.outlook.reward:
                best = tuned
            if outlook.risk > close_enough * model.pf:
                return best, None
        else:
            risky, bold = price, tuned
        if safe <= LEAST_PRICE or risky >= MOST_PRICE or safe < narrow * risky:
            break
        if risky and safe < math.inf:
            price = math.sqrt(risky * safe)
        else:
            price = min(risky * stride, MOST_PRICE) if risky else max(safe / stride, LEAST_PRICE)
            stride *= stride
        took = time.perf_counter() - began
    return best, bold
