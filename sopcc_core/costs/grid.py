"""Averaging over one random cost, on a grid of the budget left.

Cell g of G holds budgets from g·h to (g + 1)·h, with the whole budget at the top cell's centre. The
budget is taken as uniform inside a cell. That keeps every mean and adds a little variance, which errs
towards safety. Below cell 0 the mission has failed and is worth nothing more.
"""

import math

import numpy as np

from ..support.checks import Array
from ..support.jit import inlined, inner, kernel
from .convolve import PADDING, convolve
from .model import SLACK, Model, leg_noise
from .windows import has_window

NEGLIGIBLE = 1e-17
_NOISE = 1e-15  # what rounding in `convolve` can leave in an empty cell


def new_grid_scratch(cells: int) -> Array:
    return np.zeros((6, cells + PADDING))


@inlined
def tie_margin(model: Model) -> float:
    """Return the factor by which one value must exceed another, for rounding not to explain it."""
    return 1.0 + (1e-13 if model.delay["is_exponential"] else 1e-9)


@inlined
def _has_closed_form(model: Model, scale: float) -> bool:
    return model.delay["is_exponential"] or scale == 0.0


@kernel
def cell_width(cells: int) -> float:
    return 1.0 / (cells - 0.5)


@inlined
def _decay(scale: float) -> tuple[float, float]:
    """Return the chance that an exponential of this mean leaves a cell, and that it passes each further one."""
    if scale < 1e-9:
        return 0.0, 0.0
    fall = -math.expm1(-1.0 / scale)
    return scale * fall, 1.0 - fall


@inner
def _average(values: Array, scale: float, count: int, out: Array) -> None:
    """Set `out[g]` to the mean of `values` an exponential below cell g, for g < count. This is a one-pole filter."""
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


@inlined
def leg_in_cells(model: Model, here: int, there: int, width: float) -> tuple[float, float]:
    """Return the certain part of the leg and of the stay at its end, and the mean of the leg's delay.

    Where that stay has a window, all of it is left to `arrival.py`.
    """
    travel, noise = model.cost[here, there], leg_noise(model, here, there)
    certain = (1.0 - noise) * travel
    if not has_window(model, there):
        certain = certain + model.stay[there] - model.stay_noise[there]
    return certain / width, noise * travel / width


@inlined
def offer_leg(
    model: Model, here: int, there: int, width: float, arrival: Array,
    lowest: int, best: Array, choice: Array, label: int, scratch: Array,
) -> None:  # fmt: skip
    """From cell `lowest` up, let `best` take the leg, which ends in the values `arrival`.

    `choice` is set to `label` where the leg wins; an empty `choice` is not kept up.
    """
    certain, scale = leg_in_cells(model, here, there, width)
    if certain < len(best) and lowest < len(best):
        whole, averaged = int(certain), scratch[0]
        part, averaged[0] = certain - whole, 0.0
        if _has_closed_form(model, scale):
            _average(arrival, scale, len(best) - whole, averaged[1:])
        else:
            convolve(model.delay["edges"], part, scale, False, arrival, averaged[1 : 1 + len(best) - whole], scratch[1])
            part = 0.0
        _take_the_better(averaged, whole, part, max(lowest, whole), best, choice, label, tie_margin(model))


@inner
def _take_the_better(
    averaged: Array, whole: int, part: float, first: int, best: Array, choice: Array, label: int, margin: float
) -> None:
    cells = len(best)
    lower, upper, mine = averaged[first - whole :], averaged[first - whole + 1 :], best[first:]
    if len(choice) == 0:
        for g in range(cells - first):
            value = upper[g] + part * (lower[g] - upper[g])
            mine[g] = value if value > mine[g] else mine[g]
        return
    labels = choice[first:]
    for g in range(cells - first):
        value = upper[g] + part * (lower[g] - upper[g])
        if value > mine[g] * margin:
            mine[g], labels[g] = value, label


@inlined
def value_on_arrival(model: Model, here: int, width: float, leaving: Array, out: Array, scratch: Array) -> None:
    """Go backwards over the delay of a stay, whose reward is added to `leaving` on the way."""
    for g in range(len(leaving)):
        leaving[g] += model.reward[here]
    if _has_closed_form(model, model.stay_noise[here]):
        _average(leaving, model.stay_noise[here] / width, len(leaving), out)
    else:
        convolve(model.delay["edges"], 0.0, model.stay_noise[here] / width, False, leaving, out, scratch[1])


@inner
def _carry_any_delay(
    model: Model, shift: float, scale: float, mine: Array, low: float, high: float, theirs: Array, scratch: Array
) -> float:
    """Do what `carry_leg` does, for a leg of this certain `shift` and this mean delay, both in cells."""
    top, sent, total = min(int(high), len(mine) - 1), scratch[0], 0.0
    count = top + 1 - int(low)
    for i in range(count):
        sent[i] = mine[top - i] * max(min(top - i + 1.0, high) - max(float(top - i), low), 0.0)
        total += sent[i]
    landed = scratch[1, : int(min(top + 1.0, count + shift + scale * model.delay["highest"] + 3.0))]
    convolve(model.delay["edges"], shift, scale, False, sent[:count], landed, scratch[2])
    for i in range(len(landed)):
        theirs[top - i] += landed[i] if landed[i] > _NOISE * total else 0.0
    return total


@inner
def carry_stay(model: Model, here: int, width: float, mass: Array, scratch: Array) -> tuple[float, int, int]:
    """Go forwards over the delay of a stay, in place. Return the mass left, and its lowest and highest cell."""
    scale = model.stay_noise[here] / width
    top = len(mass) - 1
    while top >= 0 and mass[top] == 0.0:
        top -= 1
    if not _has_closed_form(model, scale):
        arrived_with, bottom = scratch[3], top
        for g in range(top, -1, -1):
            arrived_with[g], mass[g] = mass[g], 0.0
            bottom = g if arrived_with[g] > 0.0 else bottom
        if top >= 0:
            _carry_any_delay(model, 0.0, scale, arrived_with[: top + 1], 1.0 * bottom, top + 1.0, mass, scratch)
        scale = 0.0
    leave, keep = _decay(scale)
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
    model: Model, here: int, there: int, width: float, mine: Array, low: float, high: float, theirs: Array,
    scratch: Array,
) -> float:  # fmt: skip
    """Go forwards over a leg with the mass between cells `low` and `high`, into `theirs`. Return how much set out."""
    shift, scale = leg_in_cells(model, here, there, width)
    if not _has_closed_form(model, scale):
        return _carry_any_delay(model, shift, scale, mine, low, high, theirs, scratch)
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
    """Do what `_average` does, on the grid of `offer_leg_at_best`."""
    keep = math.exp(-1.0 / scale) if scale > 1e-9 else 0.0
    out[0] = values[0] if scale <= 1e-9 else 0.0
    for g in range(1, len(out)):
        out[g] = (1.0 - keep) * values[g] + keep * out[g - 1]


@inner
def offer_leg_at_best(
    model: Model, here: int, there: int, width: float, arrival: Array, best: Array, scratch: Array
) -> None:
    """Do what `offer_leg` does, for a bound. Entry g is a budget of g·`width`, and budgets are rounded up."""
    certain, scale = leg_in_cells(model, here, there, width)
    certain = max(certain - SLACK / width, 0.0)
    if certain > len(best) - 1:
        return
    if not _has_closed_form(model, scale):
        convolve(model.delay["edges"], certain, scale, True, arrival, scratch[0, : len(best)], scratch[1])
        for g in range(len(best)):
            best[g] = max(best[g], scratch[0, g])
        return
    first, averaged = math.ceil(certain), scratch[0]
    passes = math.exp((certain - first) / scale) if scale > 1e-9 else 1.0 * (certain == first)
    _average_at_best(arrival, scale, averaged[: len(best) - first])
    for g in range(len(best) - first):
        value = passes * averaged[g] + (1.0 - passes) * arrival[min(g + 1, len(best) - 1)]
        best[first + g] = max(best[first + g], value)


@inlined
def value_on_arrival_at_best(model: Model, here: int, width: float, leaving: Array, out: Array, scratch: Array) -> None:
    for g in range(len(leaving)):
        leaving[g] += model.reward[here]
    if _has_closed_form(model, model.stay_noise[here]):
        _average_at_best(leaving, model.stay_noise[here] / width, out)
    else:
        convolve(model.delay["edges"], 0.0, model.stay_noise[here] / width, True, leaving, out, scratch[1])
