"""A table of stop times, with or without positions."""

from collections import defaultdict
from collections.abc import Hashable

import numpy as np

from ...field.learning.steps import Log, Reading, Step
from ...field.points import Points
from ...support.checks import Array
from ...support.errors import InputError
from ..points.headers import guess_columns, names_coordinates, normalised, with_role
from ..points.locate import locate
from ..points.table import Cell, Table, as_text, listed
from ..points.values import is_blank, read_number
from .times import Moment, read_moment

# Earlier spellings win.
_ROLES = {
    "time": "arrive arrived arrival arrivaltime arrivedat timein start starttime started begin time timestamp datetime "
    "localtime timeutc utc gpstime clock when doneat sampledat zeit uhrzeit heure hora minute elapsed",
    "leave": "leave left leaves leftat depart departed departure departuretime timeout end endtime finish finished",
    "date": "date day datum fecha jour tag session",
    "worker": "worker person operator observer crew user robot",
    "length": "minutes duration stopminutes minutesatstop service",
}


def _header(table: Table, role: str) -> str | None:
    by_spelling = {normalised(header): header for header in reversed(table.columns)}
    return next((by_spelling[word] for word in _ROLES[role].split() if word in by_spelling), None)


def names_times(row: list[Cell]) -> bool:
    words = {normalised(cell) for cell in row if isinstance(cell, str)}
    return any(word in words for role in ("time", "date", "length") for word in _ROLES[role].split())


def _cells(table: Table, header: str | None) -> list[Cell]:
    return table.columns[header] if header else [""] * len(table.lines)


def _time_header(table: Table) -> str | None:
    def holds_times(header: str) -> bool:
        cells = [cell for cell in table.columns[header][:40] if isinstance(cell, str) and ":" in cell]
        return 2 * sum(read_moment(cell) is not None for cell in cells) > len(table.columns[header][:40])

    named = _header(table, "time")
    return named or next((h for h in table.columns if h != _header(table, "leave") and holds_times(h)), None)


def add_table(log: Log, label: Hashable, table: Table, crs: str | None, field: Points | None) -> None:
    time, date, worker = _time_header(table), _header(table, "date"), _header(table, "worker")
    if not table.lines:
        raise InputError(f"{table.source} has a header but no rows.")
    log.notes += table.notes
    if time is None:
        _add_lengths(log, label, table)
        return
    moments, leaving = (
        _moments(table, header, date if date != time else None) for header in (time, _header(table, "leave"))
    )
    name, places = _name_header(table, {time, date, worker, _header(table, "leave")}), _places(table, crs, log)
    log.notes.append(
        f"Read the times of {table.source} from {time!r}" + (f", and the stops' names from {name!r}." if name else ".")
    )
    if missing := [line for line, moment in zip(table.lines, moments, strict=True) if moment is None]:
        log.notes.append(f"Left out the rows of {table.source} that have no time: {listed(missing)}.")
    if not places and field and name:
        known = {one: v for v, one in enumerate(field.names)}
        named = {
            row: field.xy[known[as_text(cell)]]
            for row, cell in enumerate(table.columns[name])
            if as_text(cell) in known
        }
        if len(named) >= 0.9 * len(table.lines):
            places = named
            log.notes.append(f"{table.source} has no positions, so those of your points with the same names were used.")
    if any(leaving):
        log.notes.append(f"Read the times of leaving from {_header(table, 'leave')!r}.")
    rounds: dict[Hashable, list[Reading]] = defaultdict(list)
    undated, latest, names, workers = 0, -np.inf, _cells(table, name), _cells(table, worker)
    for row, (moment, leaves) in enumerate(zip(moments, leaving, strict=True)):
        if moment:
            undated += not moment.dated and moment.minute < latest - 60
            latest = moment.minute
            until = moment.minute + (leaves.minute - moment.minute) % 1440 if leaves else np.nan
            reading = Reading(moment.minute, until, as_text(names[row]), places.get(row))
            rounds[label, moment.day, undated, workers[row]].append(reading)
    if undated:
        log.notes.append(f"{table.source} has no dates, so a new day was begun wherever the clock goes back.")
    for round_, readings in rounds.items():
        log.add_readings(round_, readings)


def _moments(table: Table, header: str | None, date: str | None) -> list[Moment | None]:
    elapsed = normalised(header or "") in ("minute", "elapsed")
    moments = []
    for line, cell, day in zip(table.lines, _cells(table, header), _cells(table, date), strict=True):
        moments.append(None if is_blank(cell) else read_moment(cell, day, elapsed))
        if moments[-1] is None and not is_blank(cell):
            raise InputError(
                f"{table.source}, row {line}: {as_text(cell)[:40]!r} under {header!r} is not a time. "
                "Write it like 2026-05-04 08:15, or 08:15 with the date in a column of its own."
            )
    return moments


def _name_header(table: Table, used: set[str | None]) -> str | None:
    """Return the column of names: one that says so, or else the first of labels or whole numbers that differ."""
    others = [header for header in table.columns if header not in used]
    for header in [*with_role("name", others), *others]:
        texts = [as_text(cell) for cell in table.columns[header]]
        numbers = [read_number(text.replace(",", ".")) for text in texts[:200]]
        is_label = all(number is None or number % 1 == 0 for number in numbers) and ":" not in texts[0]
        if with_role("name", [header]) or (
            is_label and len(set(texts)) > 5 and not names_coordinates([*table.columns])
        ):
            return header
    return None


def _places(table: Table, crs: str | None, log: Log) -> dict[int, Array]:
    """Return each row's position, in metres."""
    if not names_coordinates([header for header, cells in table.columns.items() if not all(map(is_blank, cells))]):
        return {}
    located = locate(table, guess_columns(table), crs)
    log.notes += located.notes[1:]
    return dict(
        zip(located.rows, in_metres(np.column_stack([located.east, located.north]), located.on_earth), strict=True)
    )


def in_metres(places: Array, on_earth: bool) -> Array:
    return Points(("",) * len(places), places, on_earth).xy


def _add_lengths(log: Log, label: Hashable, table: Table) -> None:
    length = _header(table, "length")
    if length is None:
        raise InputError(
            f"No times were found in {table.source}. Its columns are {listed([*table.columns], 12)}. "
            "Head one of them time; or arrive and leave; or minutes, for each stop's length."
        )
    log.notes.append(f"Read the minutes at each stop of {table.source} from {length!r}.")
    for line, cell, day in zip(table.lines, table.columns[length], _cells(table, _header(table, "date")), strict=True):
        minutes = read_number(cell, table.decimal or ".")
        if not is_blank(cell) and (minutes is None or not 0 <= minutes <= 1440):
            raise InputError(f"{table.source}, row {line}: {as_text(cell)[:40]!r} is not a number of minutes in a day.")
        log.steps += [] if minutes is None else [Step((label, day), minutes, 1, 0.0)]
