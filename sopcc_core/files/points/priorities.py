"""Priorities, minutes and must-visits from a file's own columns."""

import re
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from ...field.points import DEPOT, Points
from ...support.checks import Array
from ...support.errors import InputError
from ...support.notes import Kind, Note
from ...support.plausible import MINUTES_A_STOP, fill_values, flattening, is_among
from .headers import plays, with_role
from .table import listed
from .units import minutes_in

FROM_A_MAP = " (map)"  # ends the name of such a column, whose no-data values were dealt with as it was read
ONE_IS_FIRST = re.compile(r"\b1 ?(=|is|:|-) ?(high|top|most|urgent|first)", re.IGNORECASE)  # in a header


def numeric_column(points: Points, name: str) -> Array:
    for header in (
        name,
        *(h for h in [*points.numbers, *points.faults] if h.lower() == name.strip().lower()),
    ):
        if header in points.faults:
            raise InputError(points.faults[header])
        if header in points.numbers:
            return points.numbers[header]
    raise InputError(
        f"There is no column of numbers named {name!r}. There are: {listed([*points.numbers], 20) or 'none'}."
    )


def priorities(points: Points, column: str, notes: list[str], low_first: bool = False) -> Array:
    """Return a column as priorities. An empty cell counts 1, and so does a mark such as -9999."""
    values = numeric_column(points, column)
    is_mark = is_among(values, [fill for fill in fill_values(values) if fill < 0 and not column.endswith(FROM_A_MAP)])
    marks, values = np.unique(values[is_mark]), np.where(is_mark, np.nan, values)
    least, most = np.nanmin(values), np.nanmax(values)
    if least < 0 and plays("priority", column):
        raise InputError(f"{points.names[int(np.nanargmin(values))]} has a negative {column} of {least:g}.")
    low_first ^= bool(ONE_IS_FIRST.search(column))
    outlier, given = flattening(values), values
    values = least + most - values if low_first else values
    notes.append(Note(f"Priority is from {column!r}, {'low' if low_first else 'high'} values first.", Kind.SOURCE))
    notes += [f"In {column!r}, {mark:g} is taken to mean that there is no value." for mark in marks]
    if outlier is not None:
        said = f"{points.names[outlier]} has {given[outlier]:g} in {column!r}. Beside that, the other points' values "
        notes.append(
            Note(f"{said}hardly count. If it is a slip, or means that there is no value, clear it.", Kind.ALARM)
        )
    if least < 0:
        shift = (0.1 * (most - least) or 1.0) - least
        values = values + shift
        notes.append(f"{column!r} has negative values, so {shift:.4g} was added to all of them.")
    empty = np.isnan(values)
    if named := [points.names[i] for i in np.flatnonzero(empty) if not DEPOT.fullmatch(points.names[i])]:
        notes.append(f"These points have no {column}, so each counts 1, which is Low: {listed(named)}.")
    return np.where(empty, 1.0, values)


def column_for(points: Points, role: str) -> str | None:
    return next(iter(with_role(role, [*points.numbers, *points.faults])), None)


def own_values(
    points: Points,
    notes: list[str],
    minutes: float,
    priority: str | None = None,
    overruled: bool = False,
    low_first: bool = False,
    column_of: Callable[[str], str | None] | None = None,
) -> dict[str, Any]:
    """Return the priorities, minutes and must-visits in columns that say so. `overruled` minutes are the user's."""
    column_of = column_of or partial(column_for, points)
    priority = priority or column_of("priority")
    values: dict[str, Any] = {
        "priority": priorities(points, priority, notes, low_first) if priority else 1.0,
        "minutes": minutes,
        "must": (),
    }
    if (column := column_of("minutes")) and overruled:
        notes.append(
            Note(f"Minutes at each stop are {minutes:g}, as given; the column {column!r} was not used.", Kind.SOURCE)
        )
    elif column:
        values["minutes"] = np.nan_to_num(minutes_in(column) * numeric_column(points, column), nan=minutes)
        unit = ", converted from the unit that its header names" * (minutes_in(column) != 1)
        notes.append(Note(f"Minutes at each stop are from {column!r}{unit}.", Kind.SOURCE))
        if (usual := float(np.median(values["minutes"]))) > MINUTES_A_STOP.least:
            advice = f"If the column counts seconds, head it “{column} (s)”."
            notes += MINUTES_A_STOP.doubts("A usual stop takes", usual, advice)
    if column := column_of("must"):
        values["must"] = tuple(np.flatnonzero(numeric_column(points, column) > 0).tolist())
        notes.append(Note(f"Must-visits are from {column!r}.", Kind.SOURCE))
    return values
