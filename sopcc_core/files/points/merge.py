"""Rows become points: one for each place, or for each task, with a name of its own."""

import re
from collections import Counter
from typing import NamedTuple

import numpy as np

from ...field.details import FINISHED, IN_DOUBT, LONGEST_NOTE, MUST_WORDS, NO_DETAILS, PRIORITY_WORDS, Details
from ...field.points import FAR_APART, Points
from ...problems.problem import MAX_VERTICES
from ...support.checks import Array
from ...support.errors import InputError
from ...support.notes import Kind, Note
from ..ledger import Ledger
from .headers import Columns
from .locate import Located
from .roles import IGNORED, KEPT, Roles, header_for
from .table import GEOMETRY_X, GEOMETRY_Y, Cell, Table, as_text, distinct, listed, too_many
from .tasks import RowReader, number_for, spelling_key, with_order
from .values import decimal_mark, is_blank


class Part(NamedTuple):
    table: Table
    columns: Columns
    located: Located
    roles: Roles
    is_tasks: bool
    in_doubt: frozenset[int]  # the rows that have no position of their own


class Reading(NamedTuple):
    """All that files of points say."""

    points: Points
    details: dict[str, Details]
    roles: Roles
    headers: list[str]
    unread: list[str]  # names each cell of a task list that could not be read
    is_tasks: bool
    musts: tuple[int, ...]  # the points whose priority is a word such as "Must", or that have an exact time
    ledger: Ledger
    has_priority_words: bool  # such as High or Low

    def column(self, role: str) -> str | None:
        known = {*self.points.numbers, *self.points.faults}
        return next((header for header, own in self.roles.items() if own == role and header in known), None)

    @property
    def may_hold_ranks(self) -> bool:
        """Return whether the tasks' priorities are 1, 2 and so on, which people count from either end."""
        values = self.points.numbers.get(self.column("priority") or "", np.zeros(0))
        is_one_to_five = {1, 2} <= {*values[~np.isnan(values)]} <= {*range(1, 6)}
        return self.is_tasks and is_one_to_five and not self.has_priority_words

    def account(self, also_used: str | None = None) -> dict[str, list[str]]:
        """Return every header, as used, kept as a note, or ignored."""
        groups: dict[str, list[str]] = {"used": [], "kept": [], "ignored": []}
        for header in self.headers:
            role = "priority" if header == also_used else self.roles.get(header, "")
            groups[{KEPT: "kept", IGNORED: "ignored"}.get(role, "used")].append(header)
        return groups


def merge_rows(parts: list[Part], places: Array, notes: list[str], ledger: Ledger) -> Reading:
    """Rows at one place keep the first one's name and the mean of their numbers, unless they are different tasks."""
    on_earth, is_tasks, unread = parts[0].located.on_earth, any(part.is_tasks for part in parts), list[str]()
    given = [_name(part, row) for part in parts for row in part.located.rows]
    readers = [RowReader(part.table, part.roles, unread if part.is_tasks else []) for part in parts]
    rows = [
        reader.details(row, _name(part, row), row in part.in_doubt)
        for reader, part in zip(readers, parts, strict=True)
        for row in part.located.rows
    ]
    rows = _with_namesakes_apart(_with_one_spelling(rows), Points((), places, on_earth), notes)
    keys = (np.round(places, 8) + 0.0 if on_earth else places + 0.0).tolist()  # about a millimetre
    tasks = [(name, one._replace(note="")) if is_tasks else () for name, one in zip(given, rows, strict=True)]
    index: dict[tuple[object, ...], int] = {}
    group = np.array([index.setdefault((*key, task), len(index)) for key, task in zip(keys, tasks, strict=True)])
    if len(index) > MAX_VERTICES:
        raise too_many(listed([part.table.source for part in parts]))
    first = np.unique(group, return_index=True)[1].tolist()
    wanted = _by_field(
        [given[row] or f"P{number}" for number, row in enumerate(first, 1)], [rows[row] for row in first]
    )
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
    taken = {*names, *(given[row] for row in first)}
    aliases = {name: names[point] for name, point in zip(given, group, strict=True) if name and name not in taken}
    numbers, faults = _numeric_columns(parts, group)
    unit, metres = parts[0].located.unit if len({part.located.unit for part in parts}) == 1 else ("m", 1.0)
    points = Points(tuple(names), places[first], on_earth, unit, metres, numbers, faults, aliases)
    cells = [_after_cell(part, row) for part in parts for row in part.located.rows]
    where = {name: cells[row] for name, row in zip(names, first, strict=True)}
    details = with_order(names, _merged_details(names, rows, group), where, notes, unread)
    said = [_says_must(part, row) for part in parts for row in part.located.rows]
    is_booked = [
        own is None and one.latest is not None and one.earliest == one.latest
        for own, one in zip(said, rows, strict=True)
    ]
    is_must = np.array([bool(own) for own in said]) | is_booked
    if booked := [names[point] for point in np.unique(group[is_booked])]:
        notes.append(Note(f"These have an exact time, so they must be done today: {listed(booked)}.", Kind.ASSUMED))
    if afternoons := [cell for reader in readers for cell in reader.afternoons]:
        notes.append(Note(f"These times have no am or pm, and were taken as pm: {listed(afternoons)}.", Kind.ASSUMED))
    if finished := [name for name, one in details.items() if one.choice == FINISHED]:
        waiting = f"These are marked as done or called off, so they wait under Not today: {listed(finished)}."
        notes.append(Note(waiting, Kind.ASSUMED))
    if dated := [name for name, one in details.items() if one.earliest_on or one.latest_on]:
        notes.append(Note(f"The times of these have a date, so check the day's date: {listed(dated)}.", Kind.ASSUMED))
    points = points.replace(
        notes=(*notes, *points.describe()), datum_metres=max(part.located.datum_metres for part in parts)
    )
    roles = {header: role for part in parts for header, role in part.roles.items()}
    headers = list(
        dict.fromkeys(
            header for part in parts for header in part.table.columns if header not in (GEOMETRY_X, GEOMETRY_Y)
        )
    )
    musts = tuple(np.unique(group[is_must]).tolist())
    priorities = (part.table.columns[one] for part in parts for one, role in part.roles.items() if role == "priority")
    has_words = any(as_text(cell).lower() in PRIORITY_WORDS for cells in priorities for cell in cells)
    return Reading(points, details, roles, headers, unread, is_tasks, musts, ledger, has_words)


def _says_must(part: Part, row: int) -> bool | None:
    """Return True for a priority such as "Must", False where a column of must-visits decides, and else None."""
    cells = {role: part.table.columns[header][row] for header, role in part.roles.items()}
    if as_text(cells.get("priority", "")).lower() in MUST_WORDS:
        return True
    return None if is_blank(cells.get("must", "")) else False


def _with_one_spelling(rows: list[Details]) -> list[Details]:
    """Return the rows with each field and each client spelled as it is where it first appears."""
    fields, clients = dict[str, str](), dict[str, str]()
    return [
        one._replace(
            field=fields.setdefault(spelling_key(one.field), one.field),
            client=clients.setdefault(spelling_key(one.client), one.client),
        )
        for one in rows
    ]


def _with_namesakes_apart(rows: list[Details], points: Points, notes: list[str]) -> list[Details]:
    """Return the rows with the client added to a field's name, where several clients' fields of that name lie apart."""
    owners: dict[str, dict[str, int]] = {}
    for row, one in enumerate(rows):
        if one.field and one.client and one.choice != IN_DOUBT:
            owners.setdefault(one.field, {}).setdefault(one.client, row)
    shared = [
        field
        for field, own in owners.items()
        if len(own) > 1 and np.ptp(points.xy[[*own.values()]], 0).max() > FAR_APART
    ]
    if shared:
        notes.append(f"Several clients have a field of one name, so the client was added to it: {listed(shared)}.")
    return [
        one._replace(field=f"{one.client}'s {one.field}"[:200]) if one.client and one.field in shared else one
        for one in rows
    ]


def _by_field(names: list[str], details: list[Details]) -> list[str]:
    """Return the names, with the field added to those that several fields have."""
    fields = Counter(name for name, _ in {(name, one.field) for name, one in zip(names, details, strict=True)})
    return [
        f"{name} ({one.field})" if fields[name] > 1 and one.field else name
        for name, one in zip(names, details, strict=True)
    ]


def _merged_details(names: list[str], rows: list[Details], group: Array) -> dict[str, Details]:
    details: dict[str, Details] = {}
    for one, point in zip(rows, group.tolist(), strict=True):
        if one != NO_DETAILS and one.note not in (known := details.setdefault(names[point], one)).note:
            details[names[point]] = known._replace(note=f"{known.note}; {one.note}".lstrip("; ")[:LONGEST_NOTE])
    return details


def _after_cell(part: Part, row: int) -> str:
    header = header_for(part.roles, "after")
    return f"{part.table.source}, row {part.table.lines[row]}, column {header!r}"


def _name(part: Part, row: int) -> str:
    name = as_text(part.table.columns[part.columns.name][row]) if part.columns.name else ""
    return re.sub(r"^'(?=[=+\-@])", "", name)  # the apostrophe that keeps a spreadsheet from computing it


def _numeric_columns(parts: list[Part], group: Array) -> tuple[dict[str, Array], dict[str, str]]:
    """Return columns of numbers, and for each other column what keeps it from being one."""
    headers = dict.fromkeys(
        header
        for part in parts
        for header in part.table.columns
        if header not in (part.columns.east, part.columns.north, *part.located.used)
    )
    numbers, faults = {}, {}
    for header in headers:
        try:
            values = np.array([value for part in parts for value in _column(part, header)])
        except InputError as error:
            faults[header] = str(error)
            continue
        known = ~np.isnan(values)
        if known.any():
            counts = np.bincount(group, known)
            numbers[header] = np.bincount(group, np.where(known, values, 0)) / np.where(counts, counts, np.nan)
    return numbers, faults


def _column(part: Part, header: str) -> list[float]:
    table, role = part.table, part.roles.get(header, "")
    cells: list[Cell] = table.columns.get(header) or [""] * len(table.lines)
    decimal, values = decimal_mark(cells[:500]) or table.decimal, []
    for row in part.located.rows:
        try:
            values.append(np.nan if is_blank(cells[row]) else number_for(role, header, cells[row], decimal))
        except InputError as error:
            if not (part.is_tasks and role in ("priority", "minutes", "must")):  # those are named in `unread`
                raise InputError(f"{table.source}, row {table.lines[row]}, column {header!r}: {error}") from None
            values.append(np.nan)
    return values
