"""Backward recursion over (place in the order, budget left): expected reward plus λ for getting home.

Tables are indexed by rank, the number of places before the goal, so that an edit to the order leaves
the rows behind it as they are.
"""

import math
from typing import NamedTuple

import numpy as np

from ..costs.grid import cell_width, offer_leg, value_on_arrival
from ..problems.model import Model
from ..support.checks import Array
from ..support.jit import as_int, inlined, inner, kernel

LEAST_PRICE, MOST_PRICE = 1e-3, 1e7


class Table(NamedTuple):
    arrival: Array  # [rows, cells] value on reaching a place, its reward included
    row: Array  # [ranks] where each rank's row is kept
    home: Array  # [rows] mean cost on from there, through the must-visits, to the goal
    choice: Array  # [ranks, cells] int16 rank to go to; [ranks, 0] when only values are wanted
    leaving: Array  # [cells] scratch
    scratch: Array  # [cells + 1]
    only: Array  # [ranks, k] the optional ranks that a move may go to, -1 for none; k = 0 allows the whole window
    window: int  # how many places ahead a move may go, besides the next must-visit or the goal


def new_table(ranks: int, cells: int, window: int, *, choices: bool = False, copies: int = 1) -> Table:
    return Table(
        np.zeros((copies * ranks, cells)), np.arange(ranks), np.zeros(copies * ranks),
        np.zeros((ranks, cells if choices else 0), np.int16), np.zeros(cells), np.zeros(cells + 1),
        np.zeros((ranks, 0), np.int64), window,
    )  # fmt: skip


@inner
def _offer_move(model: Model, table: Table, here: int, there: int, rank: int, optional: bool, choice: Array) -> None:
    width, row = cell_width(len(table.leaving)), table.row[rank]
    travel, stay = model.cost[here, there], model.stay[there]
    # An optional visit is allowed only while its mean cost there and home still fits.
    lowest = math.ceil((travel + stay + table.home[row]) / width) if optional else 0
    offer_leg(model, here, there, width, table.arrival[row], lowest, table.leaving, choice, rank, table.scratch)


@inlined
def _is_anchor(model: Model, order: Array, length: int, rank: int) -> bool:
    return rank == 0 or model.must[order[length - 1 - rank]]


@kernel
def solve(model: Model, table: Table, order: Array, length: int, price: float, from_rank: int) -> float:
    """Fill the rows from `from_rank` up. Returns the value of the mission when it begins with `order[1]`."""
    leaving, cells = table.leaving, len(table.leaving)
    if from_rank == 0:
        table.home[table.row[0]] = 0.0
        for g in range(cells):
            table.arrival[table.row[0], g] = model.reward[model.goal] + price
    for rank in range(min(max(from_rank, 1), length - 1), length):
        here, row, choice = order[length - 1 - rank], table.row[rank], table.choice[rank]
        anchor = rank - 1
        while not _is_anchor(model, order, length, anchor):
            anchor -= 1
        towards = order[length - 1 - anchor]
        table.home[row] = model.cost[here, towards] + model.stay[towards] + table.home[table.row[anchor]]
        for g in range(cells):
            leaving[g] = 0.0
        for g in range(len(choice)):
            choice[g] = anchor
        for step in range(min(table.window, rank - 1 - anchor) + 1):
            target = anchor if step == 0 else rank - step
            allowed = step == 0 or table.only.shape[1] == 0
            for listed in table.only[rank]:
                allowed |= listed == target
            if allowed:
                _offer_move(model, table, here, order[length - 1 - target], target, step > 0, choice)
        if rank < length - 1:
            value_on_arrival(model, here, cell_width(cells), leaving, table.arrival[row])
    # The first move is fixed. Left free, it would make the risk jump as the price changes.
    first, choice = length - 2, table.choice[length - 1]
    leaving[cells - 1] = 0.0
    optional = not _is_anchor(model, order, length, first)
    _offer_move(model, table, order[0], order[1], first, optional, choice)
    return leaving[cells - 1]


@kernel
def best_price(model: Model, table: Table, order: Array, length: int, low: float, high: float) -> tuple[float, float]:
    """The λ in a range that minimises value − λ·(1 − Pf), and that minimum: what the order is worth at Pf."""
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
