"""Rows become points: one point a place, each with a name of its own."""

import re

import numpy as np

from ...field.points import Points
from ...problems.problem import MAX_VERTICES
from ...support.checks import Array
from ...support.errors import InputError
from ...support.notes import Kind, Note
from .headers import Columns, plays
from .locate import Located
from .table import Cell, Table, as_text, distinct, listed, too_many
from .values import decimal_mark, is_blank, read_number

Part = tuple[Table, Columns, Located]
_YES, _NO = {"yes", "y", "true", "x", "ja", "oui", "si", "sí"}, {"no", "n", "false", "nein", "non"}


def merge_rows(parts: list[Part], places: Array, notes: list[str]) -> Points:
    """Return the points. Rows at one place keep the first one's name and the mean of their numbers."""
    on_earth = parts[0][2].on_earth
    keys = np.round(places, 8) + 0.0 if on_earth else places + 0.0  # about a millimetre
    index: dict[tuple[float, float], int] = {}
    group = np.array([index.setdefault((x, y), len(index)) for x, y in keys.tolist()])
    if len(index) > MAX_VERTICES:
        raise too_many(listed([table.source for table, _, _ in parts]))
    first = np.unique(group, return_index=True)[1]
    given = [_name(table, chosen, row) for table, chosen, located in parts for row in located.rows]
    wanted = [given[row] or f"P{number}" for number, row in enumerate(first, 1)]
    names = distinct(wanted)
    if len(first) < len(group):
        merged = [names[point] for point in np.flatnonzero(np.bincount(group) > 1)]
        notes.append(
            Note(
                f"Merged {len(group):,} rows into {len(first):,} places. Rows at one place keep the first name and "
                f"the mean of their numbers. Those places are named {listed(merged)}.",
                Kind.MERGED,
            )
        )
    if renamed := [new for old, new in zip(wanted, names, strict=True) if old != new]:
        notes.append(f"Equal names were numbered to tell them apart: {listed(renamed, 3)}.")
    taken = set(names)
    aliases = {name: names[point] for name, point in zip(given, group, strict=True) if name and name not in taken}
    numbers, faults = _numeric_columns(parts, group)
    unit, metres = parts[0][2].unit if len({located.unit for _, _, located in parts}) == 1 else ("m", 1.0)
    points = Points(tuple(names), places[first], on_earth, unit, metres, numbers, faults, aliases)
    return points.replace(notes=(*notes, *points.describe()), datum_metres=max(part[2].datum_metres for part in parts))


def _name(table: Table, chosen: Columns, row: int) -> str:
    name = as_text(table.columns[chosen.name][row]) if chosen.name else ""
    return re.sub(r"^'(?=[=+\-@])", "", name)  # the apostrophe that keeps a spreadsheet from computing it


def _numeric_columns(parts: list[Part], group: Array) -> tuple[dict[str, Array], dict[str, str]]:
    """Return columns of numbers, and for each other column what keeps it from being one."""
    headers = dict.fromkeys(
        h
        for table, chosen, located in parts
        for h in table.columns
        if h not in (chosen.east, chosen.north, *located.used)
    )
    numbers, faults = {}, {}
    for header in headers:
        try:
            values = np.array([value for table, _, located in parts for value in _column(table, header, located.rows)])
        except InputError as error:
            faults[header] = str(error)
            continue
        known = ~np.isnan(values)
        if known.any():
            counts = np.bincount(group, known)
            numbers[header] = np.bincount(group, np.where(known, values, 0)) / np.where(counts, counts, np.nan)
    return numbers, faults


def _column(table: Table, header: str, rows: list[int]) -> list[float]:
    cells: list[Cell] = table.columns.get(header) or [""] * len(table.lines)
    decimal, ticked = decimal_mark(cells[:500]) or table.decimal, plays("must", header)
    values = []
    for row in rows:
        cell = cells[row]
        try:
            value = np.nan if is_blank(cell) else read_number(cell, decimal)
            if value is None and ticked and str(cell).lower() in _YES | _NO:
                value = float(str(cell).lower() in _YES)
            if value is None or abs(value) > 1e29:
                raise InputError(f"{as_text(cell)[:30]!r} is not a number that can be used.")
        except InputError as error:
            raise InputError(f"{table.source}, row {table.lines[row]}, column {header!r}: {error}") from None
        values.append(value)
    return values
