"""Arriving at a vertex that has a time window, on the grid of the budget left: backwards, and forwards.

Waiting gives many missions exactly the same time, and a grid would blur it across a deadline or a threshold. So the
forward pass keeps a few such *moments* beside the grid, until a random delay spreads them out.
"""

import math

import numpy as np

from ..support.checks import Array
from ..support.jit import inlined, inner
from .grid import carry_stay, cell_width, value_on_arrival
from .model import SLACK, Model
from .windows import EARLIEST, LATEST, has_window, is_firm

MOMENTS = 4  # that a place keeps; any more are put on the grid
# What the forward pass notes at a place. The two times are summed with their chances.
BEGUN, START, WAIT, LATE = range(4)


@inlined
def _edges(model: Model, v: int, cells: int) -> tuple[float, float]:
    """Return where the window opens and closes, in cells. It opens at the higher one."""
    earliest, width = model.windows[v, EARLIEST], cell_width(cells)
    return (1.0 - earliest) / width if earliest > 0.0 else np.inf, (1.0 - model.windows[v, LATEST]) / width


@inlined
def _share(cells: float) -> float:
    return min(max(cells, 0.0), 1.0)


@inlined
def _between(values: Array, place: float) -> float:
    """Return the value at a place between two cells' centres. It is 0 below the grid."""
    low = math.floor(place)
    if low < -1:
        return 0.0
    below = values[low] if low >= 0 else 0.0
    return below + (place - low) * (values[min(low + 1, len(values) - 1)] - below)


@inlined
def value_at_goal(model: Model, worth: float, out: Array) -> None:
    closes = _edges(model, model.goal, len(out))[1] if has_window(model, model.goal) else -1.0
    for g in range(len(out)):
        out[g] = worth * _share(g + 1.0 - closes)


@inlined
def value_at_stop(model: Model, here: int, width: float, leaving: Array, out: Array, scratch: Array) -> None:
    """Turn the values on `leaving` a stop, which are overwritten, into those on arriving there."""
    if has_window(model, here):
        _value_at_window(model, here, width, leaving, out, scratch)
    else:
        value_on_arrival(model, here, width, leaving, out, scratch)


@inner
def _value_at_window(model: Model, here: int, width: float, leaving: Array, out: Array, scratch: Array) -> None:
    cells, reward = len(leaving), model.reward[here]
    served, (opens, closes) = scratch[2, :cells], _edges(model, here, cells)
    value_on_arrival(model, here, width, leaving, served, scratch)
    certain, goes_on = (model.stay[here] - model.stay_noise[here]) / width, not is_firm(model, here)
    after_waiting = _between(served, max(opens - certain - 0.5, 0.0)) if certain <= opens < cells else 0.0
    for g in range(cells):
        early, late = _share(g + 1.0 - opens), _share(closes - g)
        out[g] = early * after_waiting + late * goes_on * (leaving[g] - reward)
        if early + late < 1.0:
            out[g] += (1.0 - early - late) * _between(served, g - certain)


@inlined
def put_on_grid(mass: Array, left: float, chance: float) -> int:
    """Share a moment between the two cells around it, and return the lower one."""
    place = min(max(left / cell_width(len(mass)) - 0.5, 0.0), len(mass) - 1.0)
    low = min(int(place), len(mass) - 2)
    mass[low] += (low + 1.0 - place) * chance
    mass[low + 1] += (place - low) * chance
    return low


@inner
def add_moment(moments: Array, mass: Array, left: float, chance: float) -> None:
    """Add the `chance` of having exactly `left` to `moments`, whose rows hold those two numbers."""
    if left < -SLACK or chance <= 0.0:
        return
    least = 0
    for i in range(len(moments)):
        if moments[i, 1] > 0.0 and abs(moments[i, 0] - left) < 1e-3 * SLACK:
            moments[i, 1] += chance
            return
        least = i if moments[i, 1] < moments[least, 1] else least
    if chance > moments[least, 1]:
        moments[least, 0], moments[least, 1], left, chance = left, chance, moments[least, 0], moments[least, 1]
    put_on_grid(mass, left, chance)


@inner
def carry_stop(
    model: Model, here: int, factor: float, mass: Array, moments: Array, notes: Array, scratch: Array
) -> tuple[float, int, int]:
    """Do what `carry_stay` does, with windows and `moments`, and fill in `notes` unless it is empty."""
    cells, width, certain = len(mass), cell_width(len(mass)), factor * (model.stay[here] - model.stay_noise[here])
    late, late_moments = scratch[4, :cells], scratch[5]
    if has_window(model, here):
        _sort_arrivals(model, here, certain, mass, moments, notes, late, late_moments)
    elif len(notes):  # the leg has already paid for the certain part of the stay
        for g in range(cells):
            _note(notes, mass[g], 1.0 - (g + 0.5) * width - certain, 0.0)
        for i in range(len(moments)):
            _note(notes, moments[i, 1], 1.0 - moments[i, 0] - certain, 0.0)
    for i in range(len(moments) if model.stay_noise[here] > 0.0 else 0):
        put_on_grid(mass, moments[i, 0], moments[i, 1])
        moments[i, 1] = 0.0
    done, bottom, top = carry_stay(model, here, width / factor, mass, scratch)
    for i in range(len(moments)):
        done += moments[i, 1]
    if has_window(model, here) and not is_firm(model, here):
        for i in range(MOMENTS):
            add_moment(moments, late, late_moments[2 * i], late_moments[2 * i + 1])
        for g in range(cells):
            if late[g] > 0.0:
                mass[g], bottom, top = mass[g] + late[g], min(bottom, g), max(top, g)
    return done, bottom, top


@inlined
def _note(notes: Array, chance: float, start: float, wait: float) -> None:
    notes[BEGUN] += chance
    notes[START] += chance * start
    notes[WAIT] += chance * wait


@inner
def _sort_arrivals(
    model: Model, here: int, certain: float, mass: Array, moments: Array, notes: Array, late: Array, late_moments: Array
) -> None:
    """Move those who come late to `late`. The others wait if need be, and pay the `certain` part of the stay."""
    cells, earliest, latest = len(mass), model.windows[here, EARLIEST], model.windows[here, LATEST]
    width, (opens, closes) = cell_width(cells), _edges(model, here, cells)
    whole, part, waiting = int(certain / width), certain / width % 1.0, 0.0
    for g in range(cells):
        arrived, mass[g], late[g] = mass[g], 0.0, 0.0
        if arrived > 0.0:
            early, late[g] = arrived * _share(g + 1.0 - opens), arrived * _share(closes - g)
            in_time, now = max(arrived - early - late[g], 0.0), 1.0 - (g + 0.5) * width
            waiting += early
            notes[LATE] += late[g]
            _note(notes, early, earliest, max(earliest - now, 0.0))
            _note(notes, in_time, min(max(now, earliest), latest), 0.0)
            if g >= whole:
                mass[g - whole] += (1.0 - part) * in_time
            if g > whole:
                mass[g - whole - 1] += part * in_time
    for i in range(MOMENTS):
        now, chance = 1.0 - moments[i, 0], moments[i, 1]
        is_late = now > latest + SLACK
        late_moments[2 * i], late_moments[2 * i + 1] = moments[i, 0], chance * is_late
        notes[LATE] += chance * is_late
        _note(notes, chance * (not is_late), max(now, earliest), max(earliest - now, 0.0))
        moments[i, 0] = 1.0 - max(now, earliest) - certain
        moments[i, 1] = 0.0 if is_late or moments[i, 0] < -SLACK else chance
    add_moment(moments, mass, 1.0 - earliest - certain, waiting)
