"""The rows of a table as tasks: their fields, times, order and notes."""

import dataclasses
import re
import unicodedata
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

from ...field.details import FINISHED, IN_DOUBT, LONGEST_NOTE, PRIORITY_WORDS, Details, terms_in
from ...field.points import DEPOT
from ...support.errors import InputError
from ...support.notes import Kind, Note
from ...support.times import (
    AFTER_WORDS,
    BEFORE_WORDS,
    EVENING,
    clock_text,
    date_and_clock,
    duration_range,
    parse_clock,
    parse_date,
    parse_duration,
    parse_repeat,
    parse_window,
    read_date,
)
from ...support.words import listed as in_words
from .headers import Columns, normalised
from .roles import KEPT, TIMES, Roles, header_for
from .table import Cell, Table, as_text, listed
from .units import minutes_in
from .values import decimal_mark, is_blank, read_angle, read_number, split_pair

YES, NO = {"yes", "y", "true", "x", "ja", "oui", "si", "sí"}, {"no", "n", "false", "nein", "non"}
_NO_LIMIT = {"any", "anytime", "any time", "all day", "flexible", "no", "never", "once"}
_FINISHED = {"done", "complete", "completed", "finished", "closed", "cancelled", "canceled", "on hold", "postponed"}
_LATE_HOUR = re.compile(r"(?<![\d:.])(1[3-9]|2[0-3])([:.h]?[0-5]\d|h)(?![-/]\d\d[-/])")  # shows a 24-hour clock
_AFTER = re.compile(f"^({AFTER_WORDS}) ", re.IGNORECASE)
_BEFORE = re.compile(f"^({BEFORE_WORDS}) ", re.IGNORECASE)
_AFTER_NOTE = re.compile(r"(?:^|[.;] )after (?:all )?(?:the )?([^.;]+)", re.IGNORECASE)


def number_for(role: str, header: str, cell: Cell, decimal: str) -> float:
    """Return a cell's priority, its minutes in the header's unit, or 1 for a must-visit. Raises `InputError`."""
    word = unicodedata.normalize("NFKC", as_text(cell)).lower().rstrip(".!")
    if (number := read_number(cell, decimal)) is not None and abs(number) <= 1e29:
        return number
    if role == "priority" and word in PRIORITY_WORDS:
        return PRIORITY_WORDS[word]
    if role == "must" and word in YES | NO | {"must", "required", "optional"}:
        return float(word not in NO | {"optional"})
    if role == "minutes":
        span = duration_range(word, unit := minutes_in(header))
        return (sum(span) / 2 if span else parse_duration(word, unit)) / unit
    faults = {"priority": "a priority. Write a number, or High, Medium or Low", "must": "an answer. Write yes or no"}
    raise InputError(f"{as_text(cell)[:30]!r} is not {faults.get(role, 'a number that can be used')}.")


class Placed(NamedTuple):
    table: Table
    in_doubt: frozenset[int] = frozenset()  # the rows that were put at the start, for want of any position


def spelling_key(name: str) -> str:
    """Return what "Home", "HOME" and "Home." have in common."""
    return unicodedata.normalize("NFKC", name).casefold().rstrip(". ")


def _texts_in(table: Table, roles: Roles, role: str) -> list[str]:
    header = header_for(roles, role)
    return [spelling_key(as_text(cell)) for cell in table.columns[header]] if header else [""] * len(table.lines)


def with_fields_places(table: Table, columns: Columns, roles: Roles, is_tasks: bool, notes: list[str]) -> Placed:
    """Return the table in which a task with a field but no position has that of the field's first task.

    In a list of tasks no row is lost: one that still has no position lies at the start, and is in doubt.
    """
    if columns.east not in table.columns or columns.north not in table.columns:
        return Placed(table)
    fields, clients = (_texts_in(table, roles, role) for role in ("field", "client"))
    names = [
        (as_text(table.columns[columns.name][row]) if columns.name else "") or f"row {line}"
        for row, line in enumerate(table.lines)
    ]
    cells = list(zip(table.columns[str(columns.east)], table.columns[str(columns.north)], strict=True))
    is_empty = [is_blank(east) and is_blank(north) for east, north in cells]
    is_placed = [not empty for empty in is_empty]
    if is_tasks:
        is_placed = [
            bool(split_pair(east) if columns.east == columns.north else read_angle(east) and read_angle(north))
            for east, north in cells
        ]
    if not any(is_placed):
        return Placed(table)
    placed = [row for row, has_place in enumerate(is_placed) if has_place]
    # Two clients can each have a field of one name. A row that names no client goes with either.
    first = {(fields[row], clients[row]): row for row in reversed(placed) if fields[row]}
    of_anyone = {fields[row]: row for row in reversed(placed) if fields[row]}

    def place_for(row: int) -> int:
        shared = first.get((fields[row], ""), row) if clients[row] else of_anyone.get(fields[row], row)
        return first.get((fields[row], clients[row]), shared)

    source = [place_for(row) if empty else row for row, empty in enumerate(is_empty)]
    if moved := [names[row] for row, other in enumerate(source) if row != other]:
        notes.append(f"These have no position, and take that of their field: {listed(moved)}.")
    lost = frozenset(row for row, other in enumerate(source) if is_tasks and not is_placed[other])
    start = next((row for row in placed if DEPOT.fullmatch(names[row])), placed[0])
    for row in sorted(lost):
        given = "" if is_empty[row] else f" {', '.join(dict.fromkeys(as_text(one)[:30] for one in cells[row]))!r}"
        where = f"{table.source}, row {table.lines[row]} ({names[row]}), column {columns.north!r}"
        said = f"{where}: its position{given} cannot be read." if given else f"{where}: it has no position."
        notes.append(Note(said, Kind.UNREAD))
    source = [start if row in lost else other for row, other in enumerate(source)]
    position = [one for one in table.columns if one not in roles and one != columns.name]
    filled = {one: [table.columns[one][row] for row in source] for one in position}
    return Placed(dataclasses.replace(table, columns=table.columns | filled, ledger=table.ledger.copy()), lost)


class RowReader:
    """Reads rows by the columns' roles. What cannot be read is put in `unread`, and stays in the task's note."""

    def __init__(self, table: Table, roles: Roles, unread: list[str]) -> None:
        self._table, self._roles, self._unread = table, roles, unread
        self._decimals = {header: decimal_mark(table.columns[header][:500]) or table.decimal for header in roles}
        timed = (cell for header, role in roles.items() if role in TIMES for cell in table.columns[header])
        self._by_day = not any(_LATE_HOUR.search(as_text(cell)[:80]) for cell in timed)
        self.afternoons: list[str] = []  # the cells that lack am or pm, and were taken as pm

    def details(self, row: int, name: str, is_placeless: bool) -> Details:
        values: dict[str, Any] = {"choice": IN_DOUBT * is_placeless}
        where, minutes = f"{self._table.source}, row {self._table.lines[row]}" + f" ({name})" * bool(name), 0.0
        notes: list[str] = []
        for header, role in sorted(self._roles.items(), key=lambda pair: (pair[1] == KEPT, pair[1] == "finish by")):
            cell = self._table.columns[header][row]
            if is_blank(cell):
                continue
            text = re.sub(r"^'(?=[=+\-@])", "", as_text(cell))
            try:
                if role in ("priority", "minutes", "must"):
                    number = number_for(role, header, cell, self._decimals[header])
                    minutes = number * minutes_in(header) if role == "minutes" else minutes
                    if role == "minutes" and (span := duration_range(text, minutes_in(header))):
                        values = dict(zip(("shortest", "longest"), span, strict=True)) | values
                else:
                    read = _values(role, header, text, minutes, values, self._by_day)
                    if role in TIMES and read != _values(role, header, text, minutes, values, False):
                        self.afternoons.append(f"{text} ({name})")
                    values |= read
                    role = KEPT if role == "status" else role
            except InputError as error:
                self._unread.append(f"{where}, column {header!r}: {error}")
                values |= {"choice": IN_DOUBT} if role in (*TIMES, "minutes") and not values["choice"] else {}
                role = KEPT
            notes += [text] if role == "notes" else [f"{header}: {text}"] * (role == KEPT)
        for low, high, what in (("shortest", "longest", "time"), ("earliest", "latest", "start")):
            if (
                values.get(high) is not None
                and (values.get(low) or 0) > values[high]
                and not _is_overnight(values, low)
            ):
                given = (clock_text if what == "start" else "{:g} min".format)(values.pop(high))
                self._unread.append(
                    f"{where}: the {high} {what}, {given}, comes before the {low}. Correct one of them."
                )
                notes.append(f"The file gave {given} as the {high} {what}, which is before the {low}.")
                values |= {"choice": IN_DOUBT} if high == "latest" else {}
        return Details(
            **values,
            note=". ".join(one.rstrip(".") for one in notes)[:LONGEST_NOTE]
            if notes[1:]
            else "".join(notes)[:LONGEST_NOTE],
        )


def _is_overnight(values: dict[str, Any], low: str) -> bool:
    if low != "earliest":
        return False
    return values.get("earliest_on") != values.get("latest_on") or (
        values[low] >= EVENING and values["latest"] <= 6 * 60
    )


def _deadline(finish_by: int, minutes: float, known: dict[str, Any]) -> dict[str, Any]:
    """Return the latest start that meets a deadline, unless another column has given an earlier one."""
    latest = Details(earliest=known.get("earliest"), finish_by=finish_by).taking(minutes).latest
    return {"latest": latest, "finish_by": finish_by} if known.get("latest", 1440) >= latest else {}


def _is_finished(header: str, word: str) -> bool:
    """Return whether a status says so. Under a header such as "Done?", a yes, a tick or a date does too."""
    undated = re.sub(r"[ ,:(-]+(on |by )?(\d+[-/. ]\w.*|today|yesterday|last \w+)$|[.!]$", "", word[:80])
    if undated in _FINISHED:
        return True
    if normalised(header) not in _FINISHED:
        return False
    return word in YES | {"1", "✓", "✔"} or bool(read_date(word, True) or read_date(word, False))


def _values(role: str, header: str, text: str, minutes: float, known: dict[str, Any], by_day: bool) -> dict[str, Any]:
    readers: dict[str, Callable[[], dict[str, Any]]] = {
        "shortest": lambda: {role: parse_duration(text, minutes_in(header))},
        "longest": lambda: {role: parse_duration(text, minutes_in(header))},
        "earliest": lambda: {role: parse_clock(_AFTER.sub("", text), by_day)},
        "latest": lambda: {role: parse_clock(_BEFORE.sub("", text), by_day)},
        "set time or window": lambda: dict(zip(("earliest", "latest"), parse_window(text, by_day), strict=True)),
        "finish by": lambda: _deadline(parse_clock(text, by_day), minutes, known),
        "after": lambda: {"after": (text[:200],)},
        "status": lambda: {"choice": FINISHED if _is_finished(header, text.lower()) else None},
        "repeat every": lambda: {"every": parse_repeat(text)},
        "last done": lambda: {"last_done": parse_date(text)},
    }
    if role in ("field", "client", "kind"):
        return {role: text[:200]}
    if role not in readers or text.lower() in _NO_LIMIT:
        return {}
    date, clock = date_and_clock(text) if role in TIMES else ("", "")
    is_dated = bool(clock and re.search(r"20\d\d", date))  # a spreadsheet puts a time with no date in 1899
    text = clock if is_dated else text
    read = {name: value for name, value in readers[role]().items() if value is not None}
    return read | {f"{name}_on": parse_date(date) for name in ("earliest", "latest") if is_dated and name in read}


def with_order(
    names: Sequence[str], details: dict[str, Details], places: Mapping[str, str], notes: list[str], unread: list[str]
) -> dict[str, Details]:
    """Return the details with `after` split into its terms. A note such as "After all soil cores" counts too."""
    ordered = dict(details)
    for name, one in details.items():
        said = _AFTER_NOTE.search(one.note)
        try:
            terms = terms_in(text, names, details) if (text := "".join(one.after) or (said and said[1])) else ()
        except InputError as error:
            if one.after:
                unread.append(f"{places[name]}: {error}")
                ordered[name] = one._replace(after=(), note=f"{one.note} After: {one.after[0]}".strip()[:LONGEST_NOTE])
            continue
        if terms and not one.after:
            notes.append(f"{name} is planned after {in_words(list(terms))}, as its note says.")
        ordered[name] = one._replace(after=terms)
    return ordered
