"""Time windows, and the order that some stops must keep.

Work on a stop begins between its earliest and its latest time, and someone who arrives early waits. Someone who
arrives late, or after a stop that had to come later, gets no reward and spends no time there. At a *firm* vertex,
which is a must-visit or the goal, that fails the mission.
"""

from collections.abc import Iterable

import numpy as np

from ..support.checks import Array
from ..support.jit import inlined, kernel
from .model import FAR, Model

EARLIEST, LATEST, FIRM = range(3)  # the columns of `Model.windows`


@inlined
def is_timed(model: Model) -> bool:
    """Return whether any stop has a window, or must come after another."""
    return len(model.windows) > 0


@inlined
def has_window(model: Model, v: int) -> bool:
    return len(model.windows) > 0 and (model.windows[v, EARLIEST] > 0.0 or model.windows[v, LATEST] < FAR)


@inlined
def is_firm(model: Model, v: int) -> bool:
    return model.windows[v, FIRM] > 0.0


def with_firm(model: Model, firm: Array) -> Model:
    """Return the model in which being late fails the mission at exactly these vertices."""
    return model._replace(windows=np.column_stack([model.windows[:, :FIRM], firm])) if is_timed(model) else model


def stretched(model: Model, factor: float) -> Model:
    """Return the model whose windows open and close `factor` times as late."""
    times = model.windows[:, :FIRM]
    return model._replace(windows=np.column_stack([np.where(times < FAR, factor * times, FAR), model.windows[:, FIRM]]))


@kernel
def comes_too_late(model: Model, path: Array, v: int) -> bool:
    """Return whether `path` has passed a stop that `v` had to come before."""
    for i in range(model.related.shape[1]):
        for passed in path if model.related[v, i] < 0 else path[:0]:
            if passed == -model.related[v, i] - 1:
                return True
    return False


@kernel
def keeps_order(model: Model, route: Array) -> bool:
    """Return whether no stop of the route follows one that it had to come before."""
    place = 0 if model.related.shape[1] else len(route)
    while place < len(route) and not comes_too_late(model, route[:place], route[place]):
        place += 1
    return place == len(route)


def in_order(model: Model, stops: Iterable[int]) -> list[int]:
    """Return the stops in their own order as far as possible, but each behind those that must come before it."""
    waiting = dict.fromkeys(stops)
    ordered, stack = [], list(waiting)[::-1]
    while stack:
        before = [u - 1 for u in model.related[stack[-1]].tolist() if u - 1 in waiting] if model.related.size else []
        if before:
            stack.append(before[0])
        elif (v := stack.pop()) in waiting:
            ordered.append(v)
            del waiting[v]
    return ordered
