"""Timed tracks and waypoints from GPX, and what any track must pass before it is learned from."""

from collections.abc import Hashable
from xml.etree.ElementTree import Element

import numpy as np

from ...field.learning.steps import NIGHT, Log, Reading
from ...field.learning.tracks import STOP_METRES, STOP_MINUTES, moving_speed, track_steps
from ...field.points import Points
from ...support.checks import Array
from ...support.errors import InputError
from ...support.notes import Kind, Note
from ...support.plausible import SPEED
from ...support.words import figure
from ..ledger import Ledger
from ..points.markup import gpx_degrees, names_by_number
from .times import read_moments


def in_metres(places: Array, on_earth: bool) -> Array:
    return Points(("",) * len(places), places, on_earth).xy


def add_track(log: Log, label: Hashable, minutes: Array, xy: Array) -> str:
    """Add one person's fixes, which are in time order. Return why they cannot be used, or nothing if they were."""
    if len(minutes) < 2 or not np.ptp(minutes):
        return "has no times that differ"
    if (speed := 0.06 * moving_speed(minutes, xy)) > SPEED.most:
        return f"has times that cannot be real: they would mean a speed of {figure(speed)} km/h"
    nights = np.flatnonzero(np.diff(minutes) > NIGHT) + 1
    for day, (times, places) in enumerate(zip(np.split(minutes, nights), np.split(xy, nights), strict=True)):
        log.steps += track_steps((label, day), times, places) if len(times) > 1 else []
    said = f"In a track, staying within {STOP_METRES:g} m for {60 * STOP_MINUTES:g} seconds counts as a stop."
    log.notes.append(Note(said, Kind.SOURCE))
    return ""


def _timed(name: str, noun: str, points: dict[int, Element], ledger: Ledger) -> list[tuple[float, int, list[float]]]:
    """Return the minute, the number and the place of each point that has a time, in time order."""
    moments = read_moments([point.findtext("time") or "" for point in points.values()])
    timed = [
        (moment.minute, number, gpx_degrees(name, number, point))
        for (number, point), moment in zip(points.items(), moments, strict=True)
        if moment
    ]
    if any(abs(lon) > 180 or abs(lat) > 90 for _, _, (lon, lat) in timed):
        raise InputError(f"{name} has a point that is not on Earth.")
    if timed:
        ledger.left_out(name, noun, [*points], "has no time")
        ledger.used(name, noun, [number for _, number, _ in timed])
    return sorted(timed)


def add_gpx(log: Log, label: Hashable, name: str, root: Element, ledger: Ledger) -> None:
    """Add the tracks that have times, or else the timed waypoints. Tracks that overlap are different people's."""
    tracks, waypoints = list(root.iter("trk")), dict(enumerate(root.iter("wpt"), 1))
    titles, numbers = names_by_number(tracks), {point: n for n, point in enumerate(root.iter("trkpt"), 1)}
    ledger.left_out(name, "route", names_by_number(list(root.iter("rte"))), "is a plan, and not a record", Kind.SOURCE)
    ledger.left_out(name, "track", titles, "has no times")
    own = {
        k: _timed(name, "track point", {numbers[one]: one for one in track.iter("trkpt")}, ledger)
        for k, track in enumerate(tracks, 1)
    }
    people: list[list[int]] = []
    for k in sorted(filter(own.get, own), key=lambda k: own[k][0]):
        if person := next((one for one in people if own[one[-1]][-1][0] <= own[k][0][0]), None):
            person.append(k)
        else:
            people.append([k])
    for person in people:
        minutes, _, places = map(np.array, zip(*(fix for k in person for fix in own[k]), strict=True))
        reason = add_track(log, (label, person[0]), minutes, in_metres(places, True))
        ledger.left_out(name, "track", {k: titles[k] for k in person}, reason, Kind.ALARM)
    log.notes += [f"Tracks of {name} overlap in time, so they were taken as {len(people)} people's."] * (
        len(people) > 1
    )
    if people:
        ledger.left_out(name, "waypoint", [*waypoints], "is not needed beside a timed track", Kind.SOURCE)
    elif len(timed := _timed(name, "waypoint", waypoints, ledger)) > 1:
        xy = in_metres(np.array([place for _, _, place in timed]), True)
        names = [waypoints[number].findtext("name") or "" for _, number, _ in timed]
        log.add_readings(label, map(Reading, [minute for minute, _, _ in timed], [np.nan] * len(timed), names, xy))
    else:
        raise InputError(f"{name} has no track or waypoints with times.")
