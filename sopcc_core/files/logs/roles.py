"""What each column of a log holds. It is judged by its header and its cells, and the user can overrule that."""

import itertools
from collections.abc import Callable, Mapping, Sequence

import numpy as np

from ...support.errors import InputError
from ...support.times import date_and_clock, parse_duration, read_date
from ..points.headers import (
    TIME_UNITS,
    guess_columns,
    names_coordinates,
    normalised,
    with_role,
    without_time_unit,
    words_of,
)
from ..points.table import Cell, Table, as_text
from ..points.units import minutes_in
from ..points.values import is_blank, read_number
from .times import Moment, read_moments

STOP, PERSON, DAY, TIME, LEAVE, DURATION, EVENT, POSITION, IGNORED = ROLES = (
    "stop", "person", "day", "time", "leave", "duration", "event", "position", "ignore",
)  # fmt: skip
# A header that is one of these wins over one that only holds it as a word. Earlier spellings win.
_SPELLINGS = {
    DURATION: "duration minutes stopminutes minutesatstop service servicetime timespent timetaken dwell dwelltime "
    "hours seconds spent taken dauer duracion duree",
    LEAVE: "leave left leaves leftat depart departed departure departuretime timeout end endtime ended finish finished "
    "stopped out ende fin",
    TIME: "arrive arrived arrival arrivaltime arrivedat timein start starttime started begin time timestamp datetime "
    "localtime timeutc utc gpstime clock when doneat sampledat zeit uhrzeit beginn heure hora minute elapsed",
    DAY: "date day datum fecha jour tag session doy",
    PERSON: "worker person operator observer crew user username robot sampler technician tech scout collector surveyor "
    "recorder enumerator staff employee team initials who by device deviceid creator editor wer bearbeiter operador"
    " operario operateur",
}
_ELAPSED = ("minute", "elapsed", "elapsedtime", "timeelapsed")
_COUNTS_READINGS = (
    "rep reps replicate repeat obs observation reading record depth layer horizon run trial sub subsample"
)
_OF_TRAVEL = {"travel", "walk", "walking", "drive", "driving", "transit", "break", "lunch"}
_NO_PEOPLE = "crop type kind class status soil result treatment unit units weather note notes comment side species"
_SAMPLE = 200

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


def minutes_of(cell: Cell, header: str, decimal: str) -> float:
    number = read_number(cell, decimal or ".")
    return parse_duration(as_text(cell), minutes_in(header)) if number is None else number * minutes_in(header)


def _mostly(table: Table, header: str, read: Callable[[list[Cell]], Sequence[object]]) -> bool:
    cells = [cell for cell in table.columns[header][:_SAMPLE] if not is_blank(cell)]
    return 2 * sum(one is not None for one in read(cells[3:] if len(cells) > 12 else cells)) > len(
        cells[3:] if len(cells) > 12 else cells
    )


def _holds(role: str, table: Table, header: str) -> bool:
    def length(cell: Cell) -> float | None:
        try:
            return minutes_of(cell, header, table.decimal)
        except InputError:
            return None

    if role == DURATION:
        return _mostly(table, header, lambda cells: [*map(length, cells)])
    if role in (TIME, LEAVE):
        return _mostly(table, header, lambda cells: read_moments(cells, (), elapsed_unit(header)))
    return any(not is_blank(cell) for cell in table.columns[header])


def _holds_clocks(table: Table, header: str) -> bool:
    return _mostly(
        table, header, lambda cells: [date_and_clock(t)[1] or None if ":" in (t := as_text(c)) else None for c in cells]
    )


def _holds_dates(table: Table, header: str) -> bool:
    return _mostly(
        table, header, lambda cells: [read_date(t, True) or read_date(t, False) for t in map(as_text, cells)]
    )


def roles_of(table: Table, assigned: Mapping[str, str]) -> Roles:
    """Return the role of every column, apart from that of the stop, which `with_stops` then finds."""
    found = {header: assigned[header] for header in table.columns if header in assigned}

    def offer(role: str, headers: Sequence[str]) -> None:
        free = [header for header in headers if header not in found]
        found.update(dict.fromkeys(free[:1] if role not in found.values() else (), role))

    def named(role: str) -> list[str]:
        ranks = {header: rank for header in table.columns if (rank := _rank(role, header)) is not None}
        return sorted(ranks, key=ranks.__getitem__)

    if names_coordinates([header for header, cells in table.columns.items() if not all(map(is_blank, cells))]):
        columns = guess_columns(table)
        found = dict.fromkeys(filter(None, (columns.east, columns.north)), POSITION) | found
    lengths = [one for one in (*named(DURATION), *named(TIME)) if not _OF_TRAVEL.intersection(words_of(one))]
    offer(DURATION, [one for one in lengths if _holds_lengths(table, one)])
    offer(EVENT, [one for one, cells in table.columns.items() if set(map(event_in, cells[:_SAMPLE])) == {TIME, LEAVE}])
    ends = [one for one in named(LEAVE) if _holds(LEAVE, table, one)]
    timed = [one for one in named(TIME) if one not in ends and _holds(TIME, table, one)]
    clocks = [one for one in table.columns if one not in ends and _holds_clocks(table, one)]
    unread = [
        one for one in named(TIME) if normalised(one) in _SPELLINGS[TIME].split() and DURATION not in found.values()
    ]
    offer(TIME, [*timed, *clocks, *ends, *unread])
    offer(LEAVE, [*ends, *(one for one in timed if "stop" in words_of(one))])
    days = [one for one in named(DAY) if normalised(one) in _SPELLINGS[DAY].split() or _holds_dates(table, one)]
    beside = {word for header, role in found.items() if role == TIME for word in words_of(header)}
    days.sort(key=lambda one: not beside.intersection(words_of(one)))
    offer(DAY, [one for one in (*days, *(one for one in table.columns if _holds_dates(table, one))) if one not in ends])
    offer(PERSON, [one for one in named(PERSON) if _holds(PERSON, table, one)])
    return found


def _holds_lengths(table: Table, header: str) -> bool:
    """Return whether a column holds the lengths of stops. A header such as "Time (min)" can also mean a clock."""
    if not _holds(DURATION, table, header):
        return False
    if _holds_clocks(table, header):
        is_late = _mostly(
            table, header, lambda cells: [one if one and one.minute > 240 else None for one in read_moments(cells)]
        )
        return _rank(DURATION, header) is not None and not (is_late and "taken" in words_of(header))
    numbers = [
        number for cell in table.columns[header][:_SAMPLE] if (number := read_number(cell, table.decimal or "."))
    ]
    is_running = len(numbers) > 3 and np.mean(np.diff(numbers) > 0) > 0.8
    if (
        _rank(TIME, header) is None
        or "duration" in words_of(header)
        or without_time_unit(header) in _SPELLINGS[DURATION].split()
    ):
        return True
    return (words_of(header)[-1] in TIME_UNITS or bool(elapsed_unit(header))) and not is_running


def event_in(cell: Cell) -> str | None:
    """Return `TIME` for a word such as "arrive", `LEAVE` for one such as "depart", and otherwise None."""
    word = normalised(as_text(cell)).removeprefix("check").removeprefix("clock")
    is_leaving = word in (*_SPELLINGS[LEAVE].split(), "stop", "exit", "done")
    return LEAVE if is_leaving else TIME if word in (*_SPELLINGS[TIME].split(), "in", "enter") else None


def may_name_people(table: Table, header: str, rounds: list[list[int]]) -> bool:
    """Return whether a column has a few names that take turns within a day, as those of two people would."""
    names = [normalised(as_text(cell)) for cell in table.columns[header]]
    turns = [names[before] != names[row] for rows in rounds for before, row in itertools.pairwise(rows)]
    is_few = 1 < len(set(names)) <= min(8, len(names) / 5) and all(name[:1].isalpha() for name in names)
    return is_few and sum(turns) > 0.3 * len(turns) and not set(words_of(header)) & set(_NO_PEOPLE.split())


def _is_label(table: Table, header: str) -> bool:
    texts = [as_text(cell) for cell in table.columns[header][:_SAMPLE] if not is_blank(cell)]
    is_whole = all(
        number is None or number % 1 == 0 for number in (read_number(text.replace(",", ".")) for text in texts)
    )
    is_filled = 2 * len(texts) > len(table.columns[header][:_SAMPLE])
    return is_whole and is_filled and not _holds_clocks(table, header)


def with_stops(table: Table, roles: Roles, rounds: list[list[int]], moments: Sequence[Moment | None]) -> Roles:
    """Return the roles with the columns that name the stop. `rounds` are each person's rows of a day, in time order.

    A column names the stop if it changes from one reading to the next, after about the time that a stop takes.
    So a plot and a collar may name it together, while a site, or the number of a repeat reading, does not.
    """
    pairs = [pair for rows in rounds for pair in itertools.pairwise(rows)]
    gaps = np.array([b.minute - a.minute if (a := moments[i]) and (b := moments[j]) else 0.0 for i, j in pairs])

    def changes(header: str) -> np.ndarray:
        cells = table.columns[header]
        return np.array([cells[before] != cells[row] for before, row in pairs], bool)

    free = [header for header in table.columns if header not in roles]
    named = with_role("name", free)
    labels = [one for one in free if one not in named and _is_label(table, one)]
    labels = [one for one in labels if not set(words_of(one)) & set(_COUNTS_READINGS.split())]
    has_positions, chosen, is_new = POSITION in roles.values(), list[str](), np.zeros(len(pairs), bool)
    for header in [*named, *labels] if STOP not in roles.values() else ():
        if not (more := changes(header) & ~is_new).any():
            continue
        if chosen:
            is_stop = more.mean() > 0.2 and np.median(gaps[more]) > 0.45 * np.median(gaps[is_new])
            is_stop = is_stop and (header in named or len(set(table.columns[header])) < 0.5 * len(table.lines))
        else:
            is_stop = header in named or (not has_positions and len(set(table.columns[header])) > 5)
        if is_stop:
            chosen, is_new = [*chosen, header], is_new | more
    if is_new.mean() < 0.1 if pairs else False:  # it names a site, at which there are many stops
        chosen = []
    found = dict.fromkeys(chosen, STOP) | roles
    return {header: found.get(header, IGNORED) for header in table.columns}
