"""The recursion when the day's pace is unknown. The budget left at a place tells something about it.

Each of a few factors has its own table of values under the one rule. A move is chosen on those values, weighed by
each factor's chance of being at that place with that budget. Those chances come from the rule before.
"""

from typing import NamedTuple

import numpy as np

from ..costs.arrival import value_at_goal, value_at_stop
from ..costs.estimate import relative_deviation
from ..costs.grid import cell_width, offer_leg, tie_margin
from ..costs.model import Model
from ..costs.outlook import carry, new_carried
from ..costs.pace import even_nodes
from ..costs.rule import SkipRule, fixed_rule
from ..support.checks import Array
from ..support.jit import inner, kernel
from .recursion import ValueTable, least_cell, list_moves, new_table

_MOST_FACTORS = 21
_MOST_ENTRIES = 6_000_000


class Factors(NamedTuple):
    factor: Array  # [k]
    chance: Array  # [k, places, cells] of that factor and of leaving the place with that budget, up to a constant
    arrival: Array  # [k, ranks, cells]
    leaving: Array  # [k, cells] under the best move so far
    trial: Array  # [k + 1, cells] under the move being tried; the last row is their weighed sum


class PacedRecursion:
    def __init__(self, model: Model, order: list[int], window: int, most_cells: int) -> None:
        self._model, self._order = model, np.array(order)
        blur = relative_deviation(model, self._order)
        factors, self._weights = even_nodes(model, 2.6, 2.0, 1.5 * blur, _MOST_FACTORS)
        count, places = len(factors), len(order)
        cells = int(np.clip(_MOST_ENTRIES // (count * places), 256, np.clip(16 * places, 512, most_cells)))
        self.table = new_table(places, cells, window, choices=True)
        chance, arrival = np.zeros((2, count, places, cells))
        self._factors = Factors(factors, chance, arrival, np.zeros((count, cells)), np.zeros((count + 1, cells)))
        # Where factors lie further apart than a day's own noise, a rule must not believe that it knows which holds.
        self._smoothing = 2.0 + 0.25 * cells * max(np.log(factors[1] / factors[0]) - blur, 0.0)
        self.learn(fixed_rule(order), 1.0)

    def solve(self, price: float) -> None:
        _solve(self._model, self.table, self._factors, self._order, price)

    def learn(self, rule: SkipRule, share: float) -> None:
        """Move the chances by `share` towards those under this rule, which has the same order."""
        factors, out = self._factors, new_carried(self._model, rule, self._factors.chance.shape[2])
        for factor, weight, chance in zip(factors.factor, self._weights, factors.chance, strict=True):
            carry(self._model, rule, factor, out)
            _blend(chance, out.mass, share, weight, np.exp(-1 / self._smoothing))


@kernel
def _blend(chance: Array, mass: Array, share: float, weight: float, decay: float) -> None:
    """Move `chance` towards `mass`, smoothed so that a budget that never occurs takes after the nearest that does."""
    cells = mass.shape[1]
    for place in range(len(mass)):
        below = above = 1e-250
        for g in range(cells):
            chance[place, g] *= 1.0 - share
        for g in range(cells):
            below = max(decay * below, 1e-250) + mass[place, g]
            above = max(decay * above, 1e-250) + mass[place, cells - 1 - g]
            chance[place, g] += share * weight * below
            chance[place, cells - 1 - g] += share * weight * above


@inner
def _try_move(model: Model, table: ValueTable, factors: Factors, place: int, here: int, there: int, rank: int) -> None:
    count, cells = factors.leaving.shape
    total, no_choices = factors.trial[count], table.choice[0, :0]
    for g in range(cells):
        total[g] = 0.0
    for k in range(count):
        trial, chance, width = factors.trial[k], factors.chance[k, place], cell_width(cells) / factors.factor[k]
        for g in range(cells):
            trial[g] = 0.0
        offer_leg(model, here, there, width, factors.arrival[k, rank], k - k, trial, no_choices, rank, table.scratch)
        for g in range(cells):
            total[g] += chance[g] * trial[g]


@kernel
def _solve(model: Model, table: ValueTable, factors: Factors, order: Array, price: float) -> None:
    """Fill `table.choice`. As without a pace, the first move is the order's."""
    (count, cells), last = factors.leaving.shape, len(order) - 1
    best, total = table.leaving, factors.trial[count]
    table.home[0] = 0.0
    for k in range(count):
        value_at_goal(model, model.reward[model.goal] + price, factors.arrival[k, 0])
    for rank in range(1, last):
        here, choice = order[last - rank], table.choice[rank]
        for g in range(cells):
            best[g] = -1.0
        for move in range(list_moves(model, table, order, last + 1, rank)):
            target = table.moves[move]
            lowest = least_cell(model, table, here, order[last - target], target) if move > 0 else 0
            if lowest < cells:
                _try_move(model, table, factors, last - rank, here, order[last - target], target)
            for g in range(lowest, cells):
                if total[g] > best[g] * (tie_margin(model) + 1e-12):
                    best[g], choice[g] = total[g], target
                    for k in range(count):
                        factors.leaving[k, g] = factors.trial[k, g]
        for k in range(count):
            width = cell_width(cells) / factors.factor[k]
            value_at_stop(model, here, width, factors.leaving[k], factors.arrival[k, rank], table.scratch)
    for g in range(cells):
        table.choice[last, g] = last - 1
