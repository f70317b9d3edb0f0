"""Averaging over one random cost, on a grid of the budget left.

Cell g of G holds budgets from g·h to (g + 1)·h, with the whole budget at the top cell's centre. The
budget is taken as uniform inside a cell. That keeps every mean and adds a little variance, which errs
towards safety. Below cell 0 the mission has failed and is worth nothing more.
"""

import math

import numpy as np

from ..support.checks import Array
from ..support.jit import inlined, inner, kernel
from .model import SLACK, Model

NEGLIGIBLE = 1e-17


@kernel
def cell_width(cells: int) -> float:
    return 1.0 / (cells - 0.5)


@inlined
def _decay(scale: float) -> tuple[float, float]:
    """For an exponential of this mean, in cells: the chance to leave a cell, and to pass each further one."""
    if scale < 1e-9:
        return 0.0, 0.0
    fall = -math.expm1(-1.0 / scale)
    return scale * fall, 1.0 - fall


@inner
def _average(values: Array, scale: float, count: int, out: Array) -> None:
    """out[g] = the mean of `values` an exponential below cell g: a one-pole filter, for g < count."""
    leave, keep = _decay(scale)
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
def _offer(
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
    _average(arrival, scale, cells - whole, scratch[1:])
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


@inlined
def _leg_in_cells(model: Model, here: int, there: int, width: float) -> tuple[float, float]:
    """The certain part of the leg and of the stay at its end, and the mean of the leg's delay."""
    travel = model.cost[here, there]
    certain = (1.0 - model.noise) * travel + model.stay[there] - model.stay_noise[there]
    return certain / width, model.noise * travel / width


@inlined
def offer_leg(
    model: Model, here: int, there: int, width: float, arrival: Array,
    lowest: int, best: Array, choice: Array, label: int, scratch: Array,
) -> None:  # fmt: skip
    """Backwards over a leg: see `_offer`."""
    certain, scale = _leg_in_cells(model, here, there, width)
    _offer(arrival, certain, scale, lowest, best, choice, label, scratch)


@inlined
def value_on_arrival(model: Model, here: int, width: float, leaving: Array, out: Array) -> None:
    """Backwards over the delay of a stay, whose reward is added to `leaving` on the way."""
    for g in range(len(leaving)):
        leaving[g] += model.reward[here]
    _average(leaving, model.stay_noise[here] / width, len(leaving), out)


@inner
def carry_stay(model: Model, here: int, width: float, mass: Array) -> tuple[float, int, int]:
    """Forwards over the delay of a stay, in place. Returns the mass left, and its lowest and highest cell."""
    top = len(mass) - 1
    while top >= 0 and mass[top] == 0.0:
        top -= 1
    leave, keep = _decay(model.stay_noise[here] / width)
    total, above, bottom = 0.0, 0.0, len(mass)
    for g in range(top, -1, -1):
        arrived = mass[g]
        mass[g] = (1.0 - leave) * arrived + above
        above = keep * above + leave * (1.0 - keep) * arrived if above + arrived > NEGLIGIBLE else 0.0
        total += mass[g]
        bottom = g if mass[g] > NEGLIGIBLE else bottom
    return total, bottom, top


@inner
def carry_leg(
    model: Model, here: int, there: int, width: float, mine: Array, low: float, high: float, theirs: Array
) -> float:
    """Forwards over a leg: adds the mass between cells `low` and `high` to `theirs`. Returns how much set out."""
    shift, scale = _leg_in_cells(model, here, there, width)
    whole = int(shift)
    leave, keep = _decay(scale)
    total = above = 0.0
    for g in range(min(int(high), len(mine) - 1), -1, -1):
        sent = mine[g] * max(min(g + 1.0, high) - max(float(g), low), 0.0)
        total += sent
        landed = (1.0 - leave) * sent + above
        above = keep * above + leave * (1.0 - keep) * sent
        if g >= whole:
            theirs[g - whole] += (1.0 - shift + whole) * landed
        if g > whole:
            theirs[g - whole - 1] += (shift - whole) * landed
        if g < low and above < NEGLIGIBLE:
            break
    return total


@inner
def _average_at_best(values: Array, scale: float, out: Array) -> None:
    """Like `_average`, on the grid of `offer_leg_at_best`."""
    keep = math.exp(-1.0 / scale) if scale > 1e-9 else 0.0
    out[0] = values[0] if scale <= 1e-9 else 0.0
    for g in range(1, len(out)):
        out[g] = (1.0 - keep) * values[g] + keep * out[g - 1]


@inner
def offer_leg_at_best(
    model: Model, here: int, there: int, width: float, arrival: Array, best: Array, scratch: Array
) -> None:
    """For a bound. Entry g stands for a budget of exactly g·`width`, and every budget is rounded up to an entry."""
    certain, scale = _leg_in_cells(model, here, there, width)
    certain = max(certain - SLACK / width, 0.0)
    if certain > len(best) - 1:
        return
    first = math.ceil(certain)
    passes = math.exp((certain - first) / scale) if scale > 1e-9 else 1.0 * (certain == first)
    _average_at_best(arrival, scale, scratch[: len(best) - first])
    for g in range(len(best) - first):
        value = passes * scratch[g] + (1.0 - passes) * arrival[min(g + 1, len(best) - 1)]
        best[first + g] = max(best[first + g], value)


@inlined
def value_on_arrival_at_best(model: Model, here: int, width: float, leaving: Array, out: Array) -> None:
    for g in range(len(leaving)):
        leaving[g] += model.reward[here]
    _average_at_best(leaving, model.stay_noise[here] / width, out)
