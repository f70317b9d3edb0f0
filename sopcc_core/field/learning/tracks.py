"""A timed GPS track, cut into stops and the legs between them."""

import itertools
from collections.abc import Hashable
from typing import NamedTuple

import numpy as np

from ...support.checks import Array
from .steps import Step

STOP_METRES, STOP_MINUTES = 12.0, 0.75
_CHORD = 25.0  # metres; a leg is measured in chords this long, so that a wobbling fix adds no distance
_PAUSE = 10.0  # minutes without a fix, in which the way is unknown
_STANDING_FIXES = 40  # so many outnumber the fixes on the way into a stop and out of it


class _Stop(NamedTuple):
    first: int
    last: int
    centre: Array


def track_steps(day: Hashable, minutes: Array, xy: Array) -> list[Step]:
    """Return the stops and legs in a track. Standing at either end of it is no stop."""
    from scipy.ndimage import median_filter

    minutes, xy = _with_standing(minutes, xy)
    if np.median(np.diff(minutes)) <= 0.1:
        xy = median_filter(xy, size=(5, 1), mode="nearest")
    stops, end = _stops(minutes, xy), len(xy) - 1
    if not stops or stops[0].first > 0:
        stops.insert(0, _Stop(0, 0, xy[0]))
    if stops[-1].last < end:
        stops.append(_Stop(end, end, xy[end]))
    stays, steps = np.array([minutes[stop.last] - minutes[stop.first] for stop in stops]), []
    for i, (before, after) in enumerate(itertools.pairwise(stops)):
        span = slice(before.last, after.first + 1)
        took, metres = minutes[after.first] - minutes[before.last], _length(xy[span])
        if took <= 0 or metres <= 0 or np.diff(minutes[span]).max() > _PAUSE:
            continue
        # The last metres into a stop's circle, and the first out of it, are walking too.
        edges = np.linalg.norm([xy[before.last] - before.centre, xy[after.first] - after.centre], axis=1)
        walking = np.minimum(edges * took / metres, 0.25 * stays[i : i + 2])
        stays[i : i + 2] -= walking
        steps.append(Step(day, took + walking.sum(), 0, metres + walking.sum() * metres / took))
    return steps + [Step(day, stay, 1, 0.0) for stay in stays[1:-1].tolist()]


def moving_speed(minutes: Array, xy: Array) -> float:
    """Return the usual metres a minute while under way. Half of the distance is covered faster than this."""
    metres, took = np.linalg.norm(np.diff(xy, axis=0), axis=1), np.diff(minutes)
    is_timed = (took > 0) & (metres > 0)
    if not is_timed.any():
        return 0.0
    weights = np.minimum(metres[is_timed], np.quantile(metres[is_timed], 0.9))  # a stray fix must not outweigh the rest
    return float(np.quantile(metres[is_timed] / took[is_timed], 0.5, weights=weights, method="inverted_cdf"))


def _with_standing(minutes: Array, xy: Array) -> tuple[Array, Array]:
    """Return the track with fixes for the times at which the logger wrote none because it stood still."""
    metres, took, speed = np.linalg.norm(np.diff(xy, axis=0), axis=1), np.diff(minutes), moving_speed(minutes, xy)
    if not speed:
        return minutes, xy
    usual, stood = float(np.median(took)), took - metres / speed
    gaps = np.flatnonzero((stood > max(STOP_MINUTES, 2 * usual)) & (metres < 3 * usual * speed + 2 * STOP_METRES))
    times = (minutes[gaps, None] + stood[gaps, None] * np.linspace(0, 1, _STANDING_FIXES + 1)[1:]).ravel()
    places = gaps.repeat(_STANDING_FIXES)
    return np.insert(minutes, places + 1, times), np.insert(xy, places + 1, xy[places], axis=0)


def _stops(minutes: Array, xy: Array) -> list[_Stop]:
    stops: list[_Stop] = []
    places, first = (xy[:, 0] + 1j * xy[:, 1]).tolist(), 0
    while first < len(places):
        last, total = first, places[first]
        while last + 1 < len(places) and abs(places[last + 1] - total / (last - first + 1)) < STOP_METRES:
            last += 1
            total += places[last]
        if minutes[last] - minutes[first] < STOP_MINUTES or _drifts(xy[first : last + 1]):
            first += 1
            continue
        centre = np.median(xy[first : last + 1], axis=0)
        again = stops and minutes[first] - minutes[stops[-1].last] < STOP_MINUTES
        if again and np.linalg.norm(centre - stops[-1].centre) < STOP_METRES:  # a stray fix had cut it in two
            first = stops.pop().first
        stops.append(_Stop(first, last, centre))
        first = last + 1
    return stops


def _drifts(xy: Array) -> bool:
    """Return whether a stay is really slow walking, whose two halves lie apart."""
    early, late = (np.median(half, axis=0) for half in np.array_split(xy, 2))
    return bool(np.linalg.norm(late - early) > 0.5 * STOP_METRES)


def _length(xy: Array) -> float:
    places = (xy[:, 0] + 1j * xy[:, 1]).tolist()
    total, corner = 0.0, places[0]
    for place in places:
        if abs(place - corner) >= _CHORD and abs(places[-1] - place) >= 0.5 * _CHORD:
            total, corner = total + abs(place - corner), place
    return float(total + abs(places[-1] - corner))
