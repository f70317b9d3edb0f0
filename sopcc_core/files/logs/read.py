"""Open logs of any kind, alone or together."""

import itertools
from collections.abc import Hashable, Iterator, Mapping
from pathlib import PurePath

import numpy as np

from ...field.learning.steps import Log, Step
from ...field.points import Points
from ...field.returned import ReturnedDay, doubles
from ...support.errors import InputError
from ..formats import refusal, suffix_of
from ..ledger import Ledger
from ..points.archives import members_of
from ..points.markup import parse_markup
from ..points.read import TEXTS, WORKBOOKS
from ..points.sheets import read_delimited, read_sheets
from ..points.table import Table
from ..read import parse_scenario
from ..returned import is_returned, parse_returned
from ..text import check_size
from .roles import names_times
from .tables import LogTable
from .tracks import add_gpx, in_metres


def log_tables(path: str, data: bytes) -> list[Table]:
    """Return the tables in a log. A log of another kind has none."""
    if suffix_of(path) in WORKBOOKS:
        return read_sheets(PurePath(path).name, data, names_times)
    is_table = suffix_of(path) in TEXTS and not is_returned(path, data)
    return [read_delimited(PurePath(path).name, data, names_times)] if is_table else []


def _unzipped(files: Mapping[str, bytes], ledger: Ledger) -> Iterator[tuple[str, bytes]]:
    for path, data in files.items():
        if suffix_of(path) != ".zip":
            yield path, data
            continue
        members = members_of(name := PurePath(path).name, data, (".csv", ".tsv", ".dat", ".gpx", *WORKBOOKS), ledger)
        ledger.used(name, "file", [*members])
        yield from ((f"{path}/{own}", content) for own, content in members.items())


def read_log(
    files: Mapping[str, bytes],
    crs: str | None = None,
    field: Points | None = None,
    roles: Mapping[str, str] | None = None,
) -> Log:
    """Return the log in these files.

    `field` gives the positions for a table that has none, by the points' names. `roles` says what columns hold.
    """
    log, ledger, seen = Log(), Ledger(), set()
    files = dict(_unzipped(files, ledger))
    days = {path: parse_returned(PurePath(path).name, data) for path, data in files.items() if is_returned(path, data)}
    for path, data in files.items():
        name = PurePath(path).name
        check_size(name, len(data))
        if path in doubles(days) or data in seen:
            ledger.left_out("", "file", [name], "holds the same days as another file")
        elif path in days:
            _add_returned(log, path, days[path])
        elif tables := log_tables(path, data):
            for number, table in enumerate(tables):
                (own := LogTable(table, roles or {}, log, ledger)).add((path, number), crs, field)
                log.roles |= own.roles
        elif suffix_of(path) == ".gpx":
            add_gpx(log, path, name, parse_markup(name, data, log.notes), ledger)
        elif suffix_of(path) == ".json":
            day = parse_scenario(name, data).day
            if day is None or len(day.ticks) < 2:
                raise InputError(f"{name} has no ticked stops. Save the day from the page where you ticked them off.")
            log.add_ticks(path, day)
        else:
            raise refusal(name, "a log", (".csv", ".xlsx", ".gpx"))
        seen.add(data)
    log.notes += ledger.notes()
    log.left_out = ledger.report()
    return log


def _add_returned(log: Log, label: Hashable, returned: ReturnedDay) -> None:
    """Add a returned day. As with ticks, the first stop and the way round a blocked one are left out."""
    ticks = returned.ticks
    if sum(tick.done for tick in ticks) < 2:
        raise InputError(f"{returned.source} has fewer than two stops that were done.")
    placed = {visit.name: visit.place for visit in returned.visits if visit.place}
    xy = dict(zip(placed, in_metres(np.array(list(placed.values())), returned.on_earth), strict=True)) if placed else {}
    walked = {visit.name: visit.metres for visit in returned.visits}
    for before, tick in itertools.pairwise(ticks):
        if before.done and tick.done:
            straight = (
                np.linalg.norm(xy[tick.name] - xy[before.name]) if {tick.name, before.name} <= xy.keys() else np.nan
            )
            log.steps.append(Step(label, tick.minute - before.minute, 1, walked[tick.name] or float(straight)))
