"""Averaging over one random cost, on a grid of the budget left.

Cell g of G holds budgets from g·h to (g + 1)·h, with the whole budget at the top cell's centre. The
budget is taken as uniform inside a cell. That keeps every mean and adds a little variance, which errs
towards safety. Below cell 0 the mission has failed and is worth nothing more.
"""

import math

import numpy as np

from ..support.checks import Array
from ..support.jit import inlined, inner


@inlined
def cell_width(cells: int) -> float:
    return 1.0 / (cells - 0.5)


@inlined
def decay(scale: float) -> tuple[float, float]:
    """For an exponential of this mean, in cells: the chance to leave a cell, and to pass each further one."""
    if scale < 1e-9:
        return 0.0, 0.0
    fall = -math.expm1(-1.0 / scale)
    return scale * fall, 1.0 - fall


@inner
def average(values: Array, scale: float, count: int, out: Array) -> None:
    """out[g] = the mean of `values` an exponential below cell g: a one-pole filter, for g < count."""
    leave, keep = decay(scale)
    stay, push, keep2 = 1.0 - leave, leave * (1.0 - keep), keep * keep
    below = 0.0
    for pair in range(count // 2):  # two cells a turn halve the chain of dependent steps
        g, above = np.uint64(2 * pair), np.uint64(2 * pair + 1)
        first, second = values[g], values[above]
        out[g] = stay * first + below
        out[above] = stay * second + (keep * below + push * first)
        below = keep2 * below + push * (keep * first + second)
    if count & 1:
        out[count - 1] = stay * values[count - 1] + below


@inner
def offer(
    arrival: Array,
    certain: float,
    scale: float,
    lowest: int,
    best: Array,
    choice: Array,
    label: int,
    scratch: Array,
) -> None:
    """From cell `lowest` up, let `best` take a leg that ends in `arrival`. Costs are in cells.

    `choice` is set to `label` where the leg wins; an empty `choice` is not kept up.
    """
    cells = len(best)
    if certain >= cells or lowest >= cells:
        return
    whole = int(certain)
    part, first = certain - whole, max(lowest, whole)
    scratch[0] = 0.0
    average(arrival, scale, cells - whole, scratch[1:])
    lower, upper, mine = scratch[first - whole :], scratch[first - whole + 1 :], best[first:]
    if len(choice) == 0:
        for g in range(cells - first):
            value = upper[g] + part * (lower[g] - upper[g])
            mine[g] = value if value > mine[g] else mine[g]
        return
    labels = choice[first:]
    for g in range(cells - first):
        value = upper[g] + part * (lower[g] - upper[g])
        if value > mine[g] * (1.0 + 1e-13):
            mine[g], labels[g] = value, label
