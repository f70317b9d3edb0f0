"""A log in a table: times at stops with or without positions, the stops' lengths alone, or a GPS track."""

import itertools
from collections.abc import Hashable, Mapping

import numpy as np

from ...field.learning.steps import Log, Reading, Step
from ...field.points import Points
from ...support.checks import Array
from ...support.errors import InputError
from ...support.notes import Kind, Note
from ...support.words import listed as in_words
from ..ledger import Ledger
from ..points.headers import guess_columns
from ..points.locate import locate
from ..points.table import Cell, Table, as_text, listed
from ..points.values import is_blank
from .cells import UNIT_ROWS, minutes_of
from .roles import (
    DAY,
    DURATION,
    EVENT,
    IGNORED,
    LEAVE,
    PERSON,
    POSITION,
    STOP,
    TIME,
    Roles,
    elapsed_unit,
    event_in,
    roles_of,
)
from .rounds import Moments, person_in, rounds_of, stamped, with_afternoons
from .stops import may_name_people, with_stops
from .times import is_date_alone, read_moments
from .tracks import add_track, in_metres

_TOTALS = ("total", "subtotal", "day total", "daily total", "sum")
_BETWEEN_FIXES = 0.55  # minutes; unnamed positions that usually come faster than this are a track
_HOLDS = {
    TIME: "the time", LEAVE: "the time of leaving", DURATION: "the length of a stop", DAY: "the day",
    STOP: "the stop", PERSON: "the person", EVENT: "arriving or leaving", POSITION: "the position",
}  # fmt: skip


class LogTable:
    """Adds one table to a log. Afterwards `roles` says what each column was taken to hold."""

    def __init__(self, table: Table, assigned: Mapping[str, str], log: Log, ledger: Ledger) -> None:
        if not table.lines:
            raise InputError(f"{table.source} has a header but no rows.")
        totals = {row for cells in table.columns.values() for row, cell in enumerate(cells) if _is_total(cell)}
        self._table, self._log = table.without(totals, "sums up the others"), log
        self._ledger, self._assigned = self._table.ledger, assigned
        self.roles: Roles = roles_of(self._table, assigned)
        ledger.include(self._ledger)

    def add(self, label: Hashable, crs: str | None, field: Points | None) -> None:
        table, notes = self._table, self._log.notes
        first_note = len(notes)
        notes += table.notes
        if self._header(TIME):
            self._add_times(label, crs, field)
        else:
            self._add_lengths(label)
        notes.insert(first_note, Note(self._roles_in_words(), Kind.SOURCE))

    def _roles_in_words(self) -> str:
        headers = {role: [repr(one) for one, own in self.roles.items() if own == role] for role in (*_HOLDS, IGNORED)}
        uses = [f"{' with '.join(headers[role])} as {_HOLDS[role]}" for role in _HOLDS if headers[role]]
        ignored = f" These columns are ignored: {listed(headers[IGNORED], 12)}." * bool(headers[IGNORED])
        return (
            f"In {self._table.source}, the columns were read like this: {in_words(uses)}." * bool(uses) + ignored
        ).strip()

    def _header(self, role: str) -> str | None:
        return next((header for header, own in self.roles.items() if own == role), None)

    def _cells(self, role: str) -> list[Cell]:
        header = self._header(role)
        return self._table.columns[header] if header else [""] * len(self._table.lines)

    def _leave_out(self, rows: list[int], reason: str, kind: Kind = Kind.LEFT_OUT) -> None:
        self._ledger.left_out(self._table.source, "row", [self._table.lines[row] for row in rows], reason, kind)

    def _unreadable(self, row: int, role: str, what: str, advice: str) -> None:
        """Pass over a row of units, and refuse any other cell that cannot be read."""
        text = as_text(self._cells(role)[row])
        if row < _rows_of_units(self._cells(role)):
            self._leave_out([row], "holds units, and not values", Kind.SOURCE)
            return
        where = f"{self._table.source}, row {self._table.lines[row]}"
        raise InputError(f"{where}: {text[:40]!r} under {self._header(role)!r} is not {what}. {advice}")

    def _moments(self, role: str) -> Moments:
        cells = self._cells(role)
        worded = _rows_of_units(cells)
        unit = elapsed_unit(self._header(role) or "")
        moments = [None] * worded + read_moments(cells[worded:], self._cells(DAY)[worded:], unit)
        for row in (row for row, moment in enumerate(moments) if not moment and not is_blank(cells[row])):
            if not is_date_alone(cells[row]):
                advice = "Write it like 2026-05-04 08:15, or 08:15 with the date in a column of its own."
                self._unreadable(row, role, "a time", advice)
        return moments

    def _lengths(self) -> list[float]:
        lengths, header = [np.nan] * len(self._table.lines), self._header(DURATION) or ""
        for row, cell in enumerate(self._cells(DURATION)):
            minutes = np.nan if is_blank(cell) else minutes_of(cell, header, self._table.decimal)
            if minutes is None or minutes < 0 or minutes > 1440:
                advice = "Write it as 5, as 5 min or as 0:05:00, or name its unit in the header, as in duration (s)."
                self._unreadable(row, DURATION, "a length of time within a day", advice)
            else:
                lengths[row] = minutes
        return lengths

    def _add_lengths(self, label: Hashable) -> None:
        table = self._table
        if not self._header(DURATION):
            self.roles = {header: self.roles.get(header, IGNORED) for header in table.columns}
            self._leave_out([*range(len(table.lines))], "has no time or duration", Kind.SOURCE)
            said = f"No times were found in {table.source}. Its columns are {listed([*table.columns], 12)}. "
            self._log.notes.append(Note(f"{said}Say which of them holds the time, or the duration.", Kind.ALARM))
            return
        self.roles = {
            header: own if (own := self.roles.get(header)) in (DURATION, DAY, PERSON) else IGNORED
            for header in table.columns
        }
        self._leave_out([*range(len(table.lines))], "has no length of time")
        for row, (minutes, day, who) in enumerate(
            zip(self._lengths(), self._cells(DAY), self._cells(PERSON), strict=True)
        ):
            if not np.isnan(minutes):
                self._log.steps.append(Step((label, day, person_in(who)), minutes, 1, 0.0))
                self._leave_out([row], "")

    def _add_times(self, label: Hashable, crs: str | None, field: Points | None) -> None:
        table, log, people = self._table, self._log, self._cells(PERSON)
        self._leave_out([*range(len(table.lines))], "has no time of day")
        given = self._moments(TIME)
        moments = with_afternoons(given, people)
        if moments != given:
            log.notes.append(f"The clock in {table.source} goes back at 1:00, so those times were taken as pm.")
        rounds = rounds_of(moments, people)
        if len(rounds) > 1 and not any(one and one.is_dated for one in moments):
            log.notes.append(f"{table.source} has no dates, so a new day was begun wherever the clock goes back.")
        is_guess, self.roles = STOP not in self.roles.values(), with_stops(table, self.roles, rounds, moments)
        minutes = np.array([one.minute if one else np.nan for one in moments])
        places = self._places(crs, rounds)
        if is_guess and places and np.median(_gaps(rounds, minutes)) < _BETWEEN_FIXES and self._names_no_stops(rounds):
            self._add_tracks(label, rounds, minutes, places)
            return
        names, leaving = self._names(), self._leaving(minutes)
        places = places or self._places_by_name(names, field)
        self._doubt_the_people(rounds)
        for number, rows in enumerate(rounds):
            if stamped(rows, moments, names):
                self._leave_out(rows, "is from a day whose stops all bear the same time")
                continue
            self._leave_out(rows, "")
            rows = self._arrivals(rows, names, minutes, leaving) if self._header(EVENT) else rows
            log.add_readings((label, number), [Reading(minutes[r], leaving[r], names[r], places.get(r)) for r in rows])

    def _arrivals(self, rows: list[int], names: list[str], minutes: Array, leaving: Array) -> list[int]:
        """Return the rows that are arrivals, and give each of them the time of the departure that follows it."""
        events = self._cells(EVENT)
        arrivals = [row for row in rows if event_in(events[row]) == TIME]
        self._leave_out([*set(rows) - set(arrivals)], "is not an arrival, or the departure that follows one")
        for before, row in itertools.pairwise(rows):
            if (event_in(events[before]), event_in(events[row]), names[before]) == (TIME, LEAVE, names[row]):
                leaving[before] = minutes[row]
                self._leave_out([row], "")
        return arrivals

    def _doubt_the_people(self, rounds: list[list[int]]) -> None:
        unused = [header for header, role in self.roles.items() if role == IGNORED and header not in self._assigned]
        for header in unused if not self._header(PERSON) else ():
            if may_name_people(self._table, header, rounds):
                said = f"A few names take turns in the column {header!r}. If they are people who worked at the same "
                said += "time, these figures are too quick. Then mark that column as the person."
                self._log.notes.append(Note(said, Kind.ALARM))

    def _names(self) -> list[str]:
        columns = [self._table.columns[header] for header, role in self.roles.items() if role == STOP]
        return [" ".join(as_text(cells[row]) for cells in columns).strip() for row in range(len(self._table.lines))]

    def _names_no_stops(self, rounds: list[list[int]]) -> bool:
        """Return whether the rows have no names, or only running numbers, as the fixes of a track do."""
        names = self._names()
        return not any(names) or all(len({names[row] for row in rows}) == len(rows) for rows in rounds)

    def _leaving(self, minutes: Array) -> Array:
        if not self._header(LEAVE):
            return minutes + np.array(self._lengths())
        moments = self._moments(LEAVE)
        stays = np.array([one.minute if one else np.nan for one in moments]) - minutes
        is_sure = np.array([bool(one and one.is_sure_of_half) for one in moments])
        return minutes + stays % (1440 if is_sure.any() else 720)

    def _add_tracks(self, label: Hashable, rounds: list[list[int]], minutes: Array, places: dict[int, Array]) -> None:
        self.roles = {
            header: IGNORED if role in (STOP, LEAVE, DURATION) else role for header, role in self.roles.items()
        }
        self._log.notes.append(f"{self._table.source} has a position every few seconds, so it was read as a track.")
        for number, rows in enumerate(rounds):
            self._leave_out(rows, "has no position")
            if fixes := [row for row in rows if row in places]:
                xy = np.array([places[row] for row in fixes])
                self._leave_out(fixes, add_track(self._log, (label, number), minutes[fixes], xy))

    def _places(self, crs: str | None, rounds: list[list[int]]) -> dict[int, Array]:
        """Return each row's position in metres, unless the positions are too coarse to tell the stops apart."""
        table, notes, names = self._table, self._log.notes, self._names()
        columns = guess_columns(table)
        if {self.roles.get(str(one)) for one in (columns.east, columns.north)} != {POSITION}:
            self.roles = {header: IGNORED if role == POSITION else role for header, role in self.roles.items()}
            return {}
        located = locate(table, columns, crs, unplaced := Ledger())
        xy = in_metres(np.column_stack([located.east, located.north]), located.on_earth)
        places = dict(zip(located.rows, xy, strict=True))
        legs = [(a, b) for rows in rounds for a, b in itertools.pairwise(rows) if a in places and b in places]
        moved = [(places[a] != places[b]).any() for a, b in legs if names[a] != names[b] or not any(names)]
        if moved and np.mean(moved) < (0.5 if any(names) else 0.02):
            notes.append(f"Different stops of {table.source} have the same position, so it cannot tell your speed.")
            self.roles = {header: IGNORED if role == POSITION else role for header, role in self.roles.items()}
            return {}
        self.roles |= dict.fromkeys(located.used, POSITION)
        lines = [one.name for one in unplaced if one.reason]
        notes += [
            *located.notes[1:],
            *[f"These rows of {table.source} have no position: {listed(lines)}."] * bool(lines),
        ]
        return places

    def _places_by_name(self, names: list[str], field: Points | None) -> dict[int, Array]:
        known = dict(zip(field.names, field.xy, strict=True)) if field else {}
        places = {row: known[name] for row, name in enumerate(names) if name in known}
        if len(places) < 0.9 * len(names):
            return {}
        self._log.notes.append(
            f"The stops of {self._table.source} have the names of your points, so those positions were used."
        )
        return places


def _is_total(cell: Cell) -> bool:
    return isinstance(cell, str) and cell.lower().rstrip(":") in _TOTALS


def _rows_of_units(cells: list[Cell]) -> int:
    """Return how many cells at the top of a column hold no digit, as a logger's rows of units do."""
    return len([*itertools.takewhile(lambda cell: not any(map(str.isdigit, as_text(cell))), cells[:UNIT_ROWS])])


def _gaps(rounds: list[list[int]], minutes: Array) -> Array:
    return np.concatenate([[np.inf], *(np.diff(minutes[rows]) for rows in rounds)])
