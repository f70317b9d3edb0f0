"""What each column of a log holds. It is judged by its header and its cells, and the user can overrule that."""

import re
from collections.abc import Mapping, Sequence

import numpy as np

from ...support.plausible import MINUTES_A_STOP
from ...support.times import date_and_clock
from ..points.headers import (
    TIME_UNITS,
    guess_columns,
    names_coordinates,
    normalised,
    without_time_unit,
    words_of,
)
from ..points.table import Cell, Table, as_text
from ..points.units import minutes_in
from ..points.values import is_blank
from .cells import SAMPLE, holds_clocks, holds_dates, minutes_of, sample_of
from .times import read_moments

STOP, PERSON, DAY, TIME, LEAVE, DURATION, EVENT, POSITION, IGNORED = ROLES = (
    "stop", "person", "day", "time", "leave", "duration", "event", "position", "ignore",
)  # fmt: skip
# A header that is one of these wins over one that only holds it as a word. Earlier spellings win.
_SPELLINGS = {
    DURATION: "duration minutes stopminutes minutesatstop service servicetime timespent timetaken dwell dwelltime "
    "hours seconds spent taken dauer duracion duree",
    LEAVE: "leave left leaves leftat depart departed departure departuretime timeout end endtime ended finish finished "
    "stopped out ende fin abfahrt salida",
    TIME: "arrive arrived arrival arrivaltime arrivedat timein start starttime started begin time timestamp datetime "
    "localtime timeutc utc gpstime clock when doneat sampledat zeit uhrzeit beginn ankunft arrivee debut llegada inicio"
    " heure hora minute elapsed",
    DAY: "date day datum fecha jour tag session doy",
    PERSON: "worker person operator observer crew user username robot sampler technician tech scout collector surveyor "
    "recorder enumerator staff employee team initials who by device deviceid creator editor wer bearbeiter operador"
    " operario operateur",
}
_ELAPSED = ("minute", "elapsed", "elapsedtime", "timeelapsed")
_AFTERWARDS = re.compile("upload|sync|edit|modif|updat|submi|export|receiv|analys")  # in the header of a later time
_OF_TRAVEL = {"travel", "walk", "walking", "drive", "driving", "transit", "break", "lunch"}

Roles = dict[str, str]  # by header


def _rank(role: str, header: str) -> int | None:
    spellings = _SPELLINGS[role].split()
    if (name := without_time_unit(header)) in spellings or (name := normalised(header)) in spellings:
        return spellings.index(name)
    words = [spellings.index(word) for word in words_of(header) if word in spellings]
    return len(spellings) + min(words) if words else None


def names_times(row: list[Cell]) -> bool:
    texts = [cell for cell in row if isinstance(cell, str) and len(cell) < 40]
    is_title = len(texts) < 2 and not any(
        normalised(text) in _SPELLINGS[role].split() for text in texts for role in _SPELLINGS
    )
    is_data = any(":" in text and date_and_clock(text)[1] for text in texts)
    return not (is_title or is_data) and any(
        _rank(role, text) is not None for text in texts for role in (TIME, DAY, DURATION)
    )


def elapsed_unit(header: str) -> float | None:
    """Return the minutes in a unit of a column that counts the time since the start, or None for any other."""
    return minutes_in(header) if without_time_unit(header) in _ELAPSED else None


def _holds_times(table: Table, header: str) -> bool:
    moments = read_moments(sample_of(table, header), (), elapsed_unit(header))
    return 2 * sum(map(bool, moments)) > len(moments)


def roles_of(table: Table, assigned: Mapping[str, str]) -> Roles:
    """Return the role of every column, apart from that of the stop, which `with_stops` then finds."""
    found = {header: assigned[header] for header in table.columns if header in assigned}

    def offer(role: str, headers: Sequence[str]) -> None:
        free = sorted(
            (one for one in headers if one not in found), key=lambda one: bool(_AFTERWARDS.search(one.lower()))
        )
        found.update(dict.fromkeys(free[:1] if role not in found.values() else (), role))

    def named(role: str) -> list[str]:
        ranks = {header: rank for header in table.columns if (rank := _rank(role, header)) is not None}
        return sorted(ranks, key=ranks.__getitem__)

    if names_coordinates([header for header, cells in table.columns.items() if not all(map(is_blank, cells))]):
        columns = guess_columns(table)
        found = dict.fromkeys(filter(None, (columns.east, columns.north)), POSITION) | found
    lengths = [one for one in (*named(DURATION), *named(TIME)) if not _OF_TRAVEL.intersection(words_of(one))]
    offer(DURATION, [one for one in lengths if _holds_lengths(table, one)])
    offer(EVENT, [one for one, cells in table.columns.items() if set(map(event_in, cells[:SAMPLE])) == {TIME, LEAVE}])
    ends = [one for one in named(LEAVE) if _holds_times(table, one)]
    timed = [one for one in named(TIME) if one not in ends and _holds_times(table, one)]
    clocks = [one for one in table.columns if one not in ends and holds_clocks(table, one)]
    unread = [
        one for one in named(TIME) if normalised(one) in _SPELLINGS[TIME].split() and DURATION not in found.values()
    ]
    offer(TIME, [*timed, *clocks, *ends, *unread])
    offer(LEAVE, [*ends, *(one for one in timed if "stop" in words_of(one))])
    days = [one for one in named(DAY) if normalised(one) in _SPELLINGS[DAY].split() or holds_dates(table, one)]
    beside = {word for header, role in found.items() if role == TIME for word in words_of(header)}
    days.sort(key=lambda one: not beside.intersection(words_of(one)))
    offer(DAY, [one for one in (*days, *(one for one in table.columns if holds_dates(table, one))) if one not in ends])
    offer(PERSON, [one for one in named(PERSON) if sample_of(table, one)])
    return found


def _holds_lengths(table: Table, header: str) -> bool:
    """Return whether a column holds the lengths of stops. A header such as "Time (min)" can also mean a clock."""
    lengths = [minutes_of(cell, header, table.decimal) for cell in sample_of(table, header)]
    known, words = [one for one in lengths if one is not None], words_of(header)
    if 2 * len(known) <= len(lengths):
        return False
    if holds_clocks(table, header):
        is_time_of_day = "taken" in words and np.median(known) > MINUTES_A_STOP.most
        return _rank(DURATION, header) is not None and not is_time_of_day
    if _rank(TIME, header) is None or "duration" in words or without_time_unit(header) in _SPELLINGS[DURATION].split():
        return True
    is_running = len(known) > 3 and np.mean(np.diff(known) > 0) > 0.8
    return (words[-1] in TIME_UNITS or bool(elapsed_unit(header))) and not is_running


def event_in(cell: Cell) -> str | None:
    """Return `TIME` for a word such as "arrive", `LEAVE` for one such as "depart", and otherwise None."""
    word = normalised(as_text(cell)).removeprefix("check").removeprefix("clock")
    is_leaving = word in (*_SPELLINGS[LEAVE].split(), "stop", "exit", "done")
    return LEAVE if is_leaving else TIME if word in (*_SPELLINGS[TIME].split(), "in", "enter") else None
