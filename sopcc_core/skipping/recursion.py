"""Backward recursion over (place in the order, budget left): expected reward plus λ for getting home.

Tables are indexed by rank, the number of places before the goal, so that an edit to the order leaves
the rows behind it as they are.
"""

import math
from typing import NamedTuple

import numpy as np

from ..costs.arrival import value_at_goal, value_at_stop
from ..costs.grid import cell_width, new_grid_scratch, offer_leg
from ..costs.model import FAR, SLACK, Model, leg_noise
from ..costs.windows import EARLIEST, LATEST, has_window, is_firm
from ..support.checks import Array
from ..support.jit import as_int, inlined, inner, kernel

LEAST_PRICE, MOST_PRICE = 1e-3, 1e7
_SHORT_DELAY = 0.2  # of the mean; nobody is sent to an optional stop that is missed even with so short a delay
_USUAL_DAY = np.array([[1.0, 1.0]])


class ValueTable(NamedTuple):
    arrival: Array  # [days, rows, cells] value on reaching a place, its reward included
    row: Array  # [ranks] where each rank's row is kept
    home: Array  # [rows] the budget that is needed from there on mean costs, through the must-visits to the goal
    choice: Array  # [ranks, cells] int16 rank to go to; [ranks, 0] when only values are wanted
    leaving: Array  # [cells] scratch
    scratch: Array  # for the grid's steps
    window: int  # how many places ahead a move may go, besides the next must-visit or the goal
    moves: Array  # [ranks] scratch
    begin: Array  # [cells] the chance of beginning with each budget; empty when that is the top cell
    days: Array  # [days, 2] factors that the rule is told, and their weights


def new_table(
    ranks: int, cells: int, window: int, *, choices: bool = False, copies: int = 1, days: Array = _USUAL_DAY
) -> ValueTable:
    return ValueTable(
        np.zeros((len(days), copies * ranks, cells)), np.arange(ranks), np.zeros(copies * ranks),
        np.zeros((ranks, cells if choices else 0), np.int16), np.zeros(cells), new_grid_scratch(cells),
        window, np.zeros(ranks + 1, np.int64), np.zeros(0), days,
    )  # fmt: skip


@inlined
def _budget_needed(model: Model, table: ValueTable, here: int, there: int, rank: int) -> float:
    need = model.cost[here, there] + model.stay[there] + table.home[table.row[rank]]
    if has_window(model, there) and is_firm(model, there):
        return max(need, model.cost[here, there] + 1.0 - model.windows[there, LATEST])
    return need


@inlined
def least_cell(model: Model, table: ValueTable, here: int, there: int, rank: int) -> int:
    """Return the lowest cell from which an optional visit is allowed: its mean cost there and home must fit."""
    need = _budget_needed(model, table, here, there, rank)
    if has_window(model, there):
        if model.windows[there, EARLIEST] + model.stay[there] + table.home[table.row[rank]] > 1.0 + SLACK:
            return len(table.leaving)
        quick = model.cost[here, there] * (1.0 - (1.0 - _SHORT_DELAY) * leg_noise(model, here, there))
        need = max(need, quick + 1.0 - model.windows[there, LATEST] - cell_width(len(table.leaving)))
    return math.ceil(need / cell_width(len(table.leaving)))


@inner
def _offer_move(
    model: Model, table: ValueTable, day: int, here: int, there: int, rank: int, optional: bool, choice: Array
) -> None:
    lowest = least_cell(model, table, here, there, rank) if optional else 0
    arrival, width = table.arrival[day, table.row[rank]], cell_width(len(table.leaving)) / table.days[day, 0]
    offer_leg(model, here, there, width, arrival, lowest, table.leaving, choice, rank, table.scratch)


@inlined
def _is_anchor(model: Model, order: Array, length: int, rank: int) -> bool:
    return rank == 0 or model.must[order[length - 1 - rank]]


@inner
def list_moves(model: Model, table: ValueTable, order: Array, length: int, rank: int) -> int:
    """Put the ranks that a move may go to in `table.moves`, and set the cost home. Returns how many.

    The first is the last resort: the next must-visit or the goal or, on roundabout costs, the shortest way there.
    """
    here, anchor = order[length - 1 - rank], rank - 1
    while not _is_anchor(model, order, length, anchor):
        anchor -= 1
    resort, least = anchor, 1e300
    for target in range(anchor, rank if model.roundabout else anchor + 1):
        cost = _budget_needed(model, table, here, order[length - 1 - target], target)
        if cost < least - 1e-9:
            resort, least = target, cost
    table.moves[0], table.home[table.row[rank]], count = resort, least, 1
    for target in range(rank - 1, anchor - 1, -1):
        if count > table.window or (not model.roundabout and rank - target > table.window):
            break
        table.moves[count] = target
        count += target != resort and model.cost[here, order[length - 1 - target]] < FAR
    return count


@kernel
def solve(model: Model, table: ValueTable, order: Array, length: int, price: float, from_rank: int) -> float:
    """Fill the rows from `from_rank` up. Returns the value of the mission when it begins with `order[1]`."""
    leaving, cells, days, value = table.leaving, len(table.leaving), len(table.days), 0.0
    if from_rank == 0:
        table.home[table.row[0]] = 0.0
        for day in range(days):
            value_at_goal(model, model.reward[model.goal] + price, table.arrival[day, table.row[0]])
    for rank in range(min(max(from_rank, 1), length - 1), length):
        here, choice = order[length - 1 - rank], table.choice[rank]
        count = list_moves(model, table, order, length, rank)
        for day in range(days):
            for g in range(cells):
                leaving[g] = 0.0
            for g in range(len(choice)):
                choice[g] = table.moves[0]
            if rank == length - 1:
                value += table.days[day, 1] * _first_move(model, table, day, order, length)
                continue
            for move in range(count):
                target = table.moves[move]
                _offer_move(model, table, day, here, order[length - 1 - target], target, move > 0, choice)
            width = cell_width(cells) / table.days[day, 0]
            value_at_stop(model, here, width, leaving, table.arrival[day, table.row[rank]], table.scratch)
    return value


@inlined
def _first_move(model: Model, table: ValueTable, day: int, order: Array, length: int) -> float:
    """Return the mission's value. Its first move is fixed; left free, it would make the risk jump with the price."""
    first = length - 2
    optional = first != table.moves[0] and len(table.begin) == 0
    _offer_move(model, table, day, order[0], order[1], first, optional, table.choice[length - 1])
    value = table.leaving[-1] if len(table.begin) == 0 else 0.0
    for g in range(len(table.begin)):
        value += table.begin[g] * table.leaving[g]
    return value


@kernel
def best_price(
    model: Model, table: ValueTable, order: Array, length: int, low: float, high: float
) -> tuple[float, float]:
    """Return the λ in a range that minimises value − λ·(1 − Pf), and that minimum: what the order is worth at Pf."""
    golden = 0.5 * (math.sqrt(5.0) - 1.0)
    low, high = math.log(max(low, LEAST_PRICE)), math.log(min(high, MOST_PRICE))
    kept, kept_worth = low + golden * (high - low), 1e300
    probe = kept
    while high - low > 0.06:
        price = math.exp(probe)
        worth = solve(model, table, order, length, price, as_int(0)) - price * (1.0 - model.pf)
        if worth < kept_worth:
            kept, probe, kept_worth = probe, kept, worth
        if probe != kept:
            low, high = (probe, high) if probe < kept else (low, probe)
        probe = low + high - kept
    return math.exp(kept), kept_worth
