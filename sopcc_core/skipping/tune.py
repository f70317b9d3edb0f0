"""Find the price λ of failing at which an order's skip rule just keeps Pf."""

import math
import time
from typing import NamedTuple

import numpy as np

from ..problems.model import Model
from ..support.effort import Effort
from .outlook import Outlook, outlook_of
from .paper import favourite_ranks, for_paper
from .recursion import LEAST_PRICE, MOST_PRICE, new_table, solve
from .rule import SkipRule, rule_from_choices

_SOLVE_WORK = 2.5e7  # places times window times cells


class Tuned(NamedTuple):
    rule: SkipRule
    outlook: Outlook
    price: float


def tune(model: Model, order: list[int], price: float, effort: Effort, step: float | None = None) -> Tuned | None:
    """The best rule found whose computed risk is at most Pf, starting from a guess of the price.

    With `step`, a share of the budget, the rule is one for paper, and it is that one which is measured.
    """
    places = np.array(order)
    cells = int(np.clip(24 * len(order), 2048, 4096))
    window = int(np.clip(_SOLVE_WORK / (len(order) * cells), 8, 40))
    table = new_table(len(order), cells, window, choices=True)
    if step:
        solve(model, table, places, len(order), price, 0)
        free = rule_from_choices(places, table.choice)
        table = table._replace(only=favourite_ranks(model, free, outlook_of(model, free).use))
    best: Tuned | None = None
    risky, safe = 0.0, math.inf
    stride, took = 1.15, 0.0
    for attempt in range(24):
        began = time.perf_counter()
        if effort.seconds_left() < took:
            break
        effort.report(min(attempt / 12, 1.0))
        solve(model, table, places, len(order), price, 0)
        rule = rule_from_choices(places, table.choice)
        rule = for_paper(rule, step) if step else rule
        outlook = outlook_of(model, rule)
        if outlook.risk <= model.pf:
            safe = price
            if best is None or outlook.reward > best.outlook.reward:
                best = Tuned(rule, outlook, price)
            if outlook.risk > 0.998 * model.pf:
                break
        else:
            risky = price
        if safe <= LEAST_PRICE or risky >= MOST_PRICE or safe < 1.002 * risky:
            break
        if risky and safe < math.inf:
            price = math.sqrt(risky * safe)
        else:
            price = min(risky * stride, MOST_PRICE) if risky else max(safe / stride, LEAST_PRICE)
            stride *= stride
        took = time.perf_counter() - began
    return best
