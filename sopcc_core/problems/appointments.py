"""Checks the time windows that a caller gives, and the stops that must come after others."""

import graphlib
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from ..support import checks
from ..support.checks import Array
from ..support.errors import InputError

After = dict[int, tuple[int, ...]]  # the vertices that must come before each vertex, where both are visited


def checked_windows(names: Sequence[str], earliest: Any, latest: Any) -> tuple[Array, Array]:
    """Return each vertex's earliest and latest start. None stands for no limit."""
    opens, closes = _times("earliest", names, earliest, 0.0), _times("latest", names, latest, np.inf)
    for v in np.flatnonzero(opens > closes)[:1]:
        raise InputError(
            f"The window of {names[v]} closes before it opens: its earliest start is {opens[v]:g}, "
            f"and its latest start is {closes[v]:g}."
        )
    return opens, closes


def _times(what: str, names: Sequence[str], given: Any, no_limit: float) -> Array:
    if isinstance(given, list | tuple):
        given = [no_limit if time is None else time for time in given]
    times = checks.floats(f"The {what} starts", no_limit if given is None else given)
    if times.ndim == 0:
        times = checks.floats(what, np.full(len(names), times))
    if times.shape != (len(names),):
        raise InputError(f"There must be one {what} start for each of {len(names)} vertices, not {times.size}.")
    for v in np.flatnonzero(~((times >= 0) & ((times <= checks.LARGEST) | (times == no_limit))))[:1]:
        raise InputError(
            f"The {what} start of {names[v]} is {times[v]:g}. It is the time since the mission began, so it must be "
            f"a number from 0 up. Use {no_limit:g} for no limit."
        )
    return times


def checked_after(names: Sequence[str], given: Any, start: int, goal: int) -> After:
    if given is None:
        return {}
    if not isinstance(given, Mapping):
        raise InputError(f"after must map a vertex to those that come before it, not be {checks.shown(given)}.")

    def vertex(value: Any) -> int:
        return checks.whole("A vertex in after", value, -len(names), len(names) - 1) % len(names)

    sets: dict[int, set[int]] = {}
    for v, before in given.items():
        is_list = isinstance(before, Iterable) and not isinstance(before, str)
        sets.setdefault(vertex(v), set()).update(map(vertex, before if is_list else [before]))
    after = {v: tuple(sorted(before)) for v, before in sorted(sets.items()) if before}
    for v, before in after.items() if start != goal else ():
        if v == start:
            raise InputError(f"The start {names[v]} cannot come after {names[before[0]]}.")
        if goal in before:
            raise InputError(f"{names[v]} cannot come after the goal {names[goal]}.")
    try:
        graphlib.TopologicalSorter({v: before for v, before in after.items() if v != start}).prepare()
    except graphlib.CycleError as error:
        last, *others = [names[v] for v in error.args[1][::-1]]
        chain = ", which must come after ".join(others)
        raise InputError(f"The order of the stops goes round in a circle: {last} must come after {chain}.") from None
    return after


def after_among(after: After, kept: Sequence[int]) -> After:
    """Return `after` for a problem that has only the `kept` vertices. Those given as -1 take no part in it."""
    number = {v: i for i, v in enumerate(kept)}
    return {number[v]: tuple(number[u] for u in before if u in number) for v, before in after.items() if v in number}


def after_from_document(document: Any) -> Any:
    """Return `after` as JSON held it, where every key is text."""
    if not isinstance(document, dict):
        return document
    return {int(key) if key.isascii() and key.isdecimal() and len(key) < 9 else key: v for key, v in document.items()}
