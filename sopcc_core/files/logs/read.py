"""Open logs of any kind, alone or together."""

import itertools
from collections.abc import Hashable, Mapping
from pathlib import PurePath
from xml.etree.ElementTree import Element

import numpy as np

from ...field.learning.steps import NIGHT, Log, Reading, Step
from ...field.learning.tracks import STOP_METRES, STOP_MINUTES, track_steps
from ...field.points import Points
from ...field.returned import ReturnedDay, doubles
from ...support.checks import Array
from ...support.errors import InputError
from ..points.markup import gpx_degrees, parse_markup
from ..points.sheets import read_delimited, read_workbook
from ..read import parse_scenario
from ..returned import is_returned, parse_returned
from ..text import check_size
from .tables import add_table, in_metres, names_times
from .times import read_moment

_TABLES = dict.fromkeys((".csv", ".tsv", ".txt"), read_delimited) | dict.fromkeys(
    (".xlsx", ".xls", ".ods"), read_workbook
)
SUFFIXES = (*_TABLES, ".gpx", ".json", ".geojson")


def read_log(files: Mapping[str, bytes], crs: str | None = None, field: Points | None = None) -> Log:
    """Return the log in these files. `field` gives the positions for a table that has none, by the points' names."""
    log, seen = Log(), set()
    days = {path: parse_returned(PurePath(path).name, data) for path, data in files.items() if is_returned(path, data)}
    for path, data in files.items():
        name, suffix = PurePath(path).name, PurePath(path).suffix.lower()
        check_size(name, len(data))
        if path in doubles(days):
            log.notes.append(f"Left out {name}, which holds the same day as another file.")
        elif path in days:
            _add_returned(log, path, days[path])
        elif data in seen:
            log.notes.append(f"Left out {name}, which is the same as another file.")
        elif suffix in _TABLES:
            add_table(log, path, _TABLES[suffix](name, data, names_times), crs, field)
        elif suffix == ".gpx":
            _add_gpx(log, path, name, parse_markup(name, data, log.notes))
        elif suffix == ".json":
            day = parse_scenario(name, data).day
            if day is None or len(day.ticks) < 2:
                raise InputError(f"{name} has no ticked stops. Save the day from the page where you ticked them off.")
            log.add_ticks(path, day)
        else:
            raise InputError(f"{name} is not a kind of log that can be read. Use {', '.join(SUFFIXES)}.")
        seen.add(data)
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


def _timed(name: str, points: list[Element]) -> tuple[list[Element], Array, Array]:
    """Return the points that have a time, in its order, with their minutes and metres."""
    pairs = [(moment.minute, point) for point in points if (moment := read_moment(point.findtext("time") or ""))]
    pairs.sort(key=lambda pair: pair[0])
    if len(pairs) < 2:
        return [], np.zeros(0), np.zeros((0, 2))
    places = np.array([gpx_degrees(name, number, point) for number, (_, point) in enumerate(pairs, 1)])
    if (np.abs(places) > (180, 90)).any():
        raise InputError(f"{name} has a point that is not on Earth.")
    return [point for _, point in pairs], np.array([minute for minute, _ in pairs]), in_metres(places, True)


def _add_gpx(log: Log, label: Hashable, name: str, root: Element) -> None:
    """Add the track if it has times, or else the timed waypoints."""
    _, minutes, xy = _timed(name, list(root.iter("trkpt")))
    if len(minutes):
        nights = np.flatnonzero(np.diff(minutes) > NIGHT) + 1
        for day, (times, places) in enumerate(zip(np.split(minutes, nights), np.split(xy, nights), strict=True)):
            log.steps += track_steps((label, day), times, places) if len(times) > 1 else []
        log.notes.append(f"In a track, staying within {STOP_METRES:g} m for {60 * STOP_MINUTES:g} seconds is a stop.")
        return
    points, minutes, xy = _timed(name, list(root.iter("wpt")))
    if not points:
        raise InputError(f"{name} has no track or waypoints with times.")
    names = [point.findtext("name") or "" for point in points]
    log.add_readings(label, map(Reading, minutes.tolist(), [np.nan] * len(points), names, xy))
