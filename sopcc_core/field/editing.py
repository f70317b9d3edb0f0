"""Changes to a day's points, its ends and its rows."""

import dataclasses
import re
from collections.abc import Callable
from typing import Any

import numpy as np
import shapely

from ..problems.problem import MAX_VERTICES
from ..support.errors import InputError
from .day import Day
from .ground.choose import members_of
from .ground.row_finding import find_blocks, rows_near
from .ground.rows import Rows

HEADLAND = 2.0  # metres that found rows run on, where the user can see them and say otherwise
# An end that is also sampled is two points at one place: the stop, and the end itself under this ending.
ENDINGS = {"start": " (start)", "goal": " (end)"}
_NO_SAMPLE = re.compile(
    r"[dsge]|.*\b(gate|depot|start|end|finish|goal|base|home|barn|shed|yard|office|entrance|entry|exit|parking|truck|car|"
    r"dock|charger|launch|hof|tor|portail|porte|puerta|entrada|poort|hek|brama|cancello)(\b|\d).*",
    re.IGNORECASE,
)


def with_point(day: Day, name: str, place: Any, priority: float, minutes: float) -> Day:
    if len(day.points) >= MAX_VERTICES:
        raise InputError(f"A day has at most {MAX_VERTICES:,} points.")
    added = {"priority": np.append(day.tasks.priority, priority), "minutes": np.append(day.tasks.minutes, minutes)}
    return day.replace(points=day.points.plus(name, place).described(), **added)


def moved(day: Day, name: str, place: Any) -> Day:
    """Return the day with this point at a new place. An end that is sampled moves with its stop."""
    places = day.points.places.copy()
    v = day.points.index(name)
    pairs = [{end, stop} for end in (day.site.start, day.site.goal) if (stop := stop_at(day, end)) is not None]
    places[list({v}.union(*(pair for pair in pairs if v in pair)))] = place
    return day.replace(points=day.points.replace(places=places).described())


def without(day: Day, name: str) -> Day:
    gone = day.points.index(name)
    if day.crew and day.points.names[gone] in day.crew.ends:
        raise InputError(f"A shift starts or ends at {name}. Give it another place first.")
    if gone in (stop_at(day, day.site.start), stop_at(day, day.site.goal)):
        day, gone = with_plain_ends(day), with_plain_ends(day).points.index(name)
    if gone in (day.site.start, day.site.goal) or len(day.points) <= len({day.site.start, day.site.goal}) + 1:
        raise InputError("A day needs its start, its end and one stop. Set the gate elsewhere, or add a stop, first.")
    return day.only([v for v in range(len(day.points)) if v != gone])


def free_name(day: Day, stem: str, numbered: bool = False) -> str:
    names = (f"{stem}{number}" for number in range(len(day.points) if numbered else 2, 3 * MAX_VERTICES))
    return next(name for name in (*[stem] * (not numbered), *names) if name not in day.points.names)


def with_gate(day: Day, place: Any) -> Day:
    """Return the day with its start and end at a place that is not sampled. An existing gate is moved."""
    day = with_plain_ends(day)
    if day.site.start == day.site.goal and not looks_sampled(day, day.site.start):
        return moved(day, day.points.names[day.site.start], place)
    day = with_point(day, free_name(day, "Gate"), place, 0.0, 0.0)
    return day.replace(start=len(day.points) - 1, goal=len(day.points) - 1)


def looks_sampled(day: Day, v: int) -> bool:
    return bool(day.tasks.priority[v] > 0 and not _NO_SAMPLE.fullmatch(day.points.names[v].replace("_", " ")))


def stop_at(day: Day, end: int) -> int | None:
    """Return the stop that an end stands for, if it is sampled."""
    name = day.points.names[end]
    own = next((name.removesuffix(ending) for ending in ENDINGS.values() if name.endswith(ending)), None)
    return day.points.names.index(own) if own in day.points.names and end in (day.site.start, day.site.goal) else None


def with_sampled_ends(day: Day, whatever_they_look_like: bool = False) -> Day:
    for role, ending in ENDINGS.items():
        v = getattr(day.site, role)
        name, is_sample = day.points.names[v], looks_sampled(day, v) or (whatever_they_look_like and role == "start")
        if is_sample and not name.endswith(tuple(ENDINGS.values())) and len(day.points) < MAX_VERTICES:
            roles = [one for one in ENDINGS if getattr(day.site, one) == v]
            day = with_point(day, free_name(day, name + ending), day.points.places[v], 0.0, 0.0)
            day = day.replace(must=(*day.tasks.must, v), **dict.fromkeys(roles, len(day.points) - 1))
    return day


def with_plain_ends(day: Day) -> Day:
    """Return the day in which the sampled points are the ends again. It undoes `with_sampled_ends`."""
    stops = {role: stop_at(day, getattr(day.site, role)) for role in ENDINGS}
    ends = {role: stop for role, stop in stops.items() if stop is not None}
    gone = {getattr(day.site, role) for role in ends}
    plain = day.replace(must=[v for v in day.tasks.must if v not in ends.values()], **ends)
    return plain.only([v for v in range(len(day.points)) if v not in gone]) if ends else day


def among_plain_ends(day: Day, change: Callable[[Day], Day]) -> Day:
    """Return the day after a change that knows nothing of sampled ends."""
    plain = with_plain_ends(day)
    return change(day) if plain is day else with_sampled_ends(change(plain), stop_at(day, day.site.start) is not None)


def with_start_on_open_ground(day: Day) -> Day:
    """Return the day that starts at another point, if its start is a sample that lies inside an obstacle."""
    obstacles, plain = day.site.land.obstacles, with_plain_ends(day)
    if not obstacles or plain.site.start != plain.site.goal or not looks_sampled(plain, plain.site.start):
        return day
    is_inside = shapely.contains_xy(shapely.union_all(shapely.make_valid(obstacles)), *plain.points.places.T)
    if not is_inside[plain.site.start] or (is_inside | plain.points.strays).all():
        return day
    first, names = int((is_inside | plain.points.strays).argmin()), plain.points.names
    said = f"{names[plain.site.start]} lies inside an obstacle, so the day starts at {names[first]}."
    moved = plain.replace(points=plain.points.noting(said), start=first, goal=first)
    return moved if plain is day else with_sampled_ends(moved)


def listed_number(day: Day, route: list[int], place: int) -> int:
    """Return the sheet's number for a place of `as_listed`. A sampled end has that of its stop."""
    beside = {0: 1, len(route) - 1: len(route) - 2}.get(place)
    return beside if beside and route[beside] == stop_at(day, route[place]) else place


def as_listed(day: Day, route: list[int]) -> list[tuple[int, str]]:
    """Return a route's places and names for a file.

    A sampled end goes by its stop's name, and that stop is not repeated.
    """
    first, last = stop_at(day, route[0]), stop_at(day, route[-1])
    vertices = [route[0] if first is None else first, *route[1:-1], route[-1] if last is None else last]
    repeated = {place for place, end in ((1, first), (len(route) - 2, last)) if route[place] == end}
    return [(place, day.points.names[v]) for place, v in enumerate(vertices) if place not in repeated]


def with_found_rows(day: Day, headland: float) -> Day:
    points, parcels = day.points, day.site.land.moved(day.points.to_xy).parcels
    kept = np.intersect1d(np.flatnonzero(~points.strays), np.unique(points.places, axis=0, return_index=True)[1])
    parcel = shapely.STRtree(parcels).nearest(shapely.points(points.xy[kept])) if parcels else np.zeros(len(kept), int)
    found = find_blocks(points.xy[kept], parcel)

    def outline(members: Any) -> Any:
        hull = shapely.MultiPoint(points.places[kept[members]]).convex_hull
        return shapely.get_coordinates(hull).tolist() if len(found) > 1 else ()

    return day.replace(
        blocks=[dataclasses.replace(rows, headland=headland, outline=outline(own)) for own, rows in found]
    )


def with_row_through(day: Day, first: Any, second: Any, headland: float) -> Day:
    """Return the day in which the nearest block's rows run from one place to the other."""
    ends = day.points.to_xy(np.array([first, second], float))
    if (ends[0] == ends[1]).all():
        raise InputError("Click two different places along one row.")
    blocks = list(day.site.blocks) or [Rows(0.0, 3.0, headland)]
    member = members_of(day.points, tuple(blocks))
    number = member[np.linalg.norm(day.points.xy - ends.mean(axis=0), axis=1).argmin()]
    bearing = round(float(np.degrees(np.arctan2(*(ends[1] - ends[0])))) % 180, 2)
    own = day.points.xy[(member == number) & ~day.points.strays]
    bearing, spacing = rows_near(own, bearing)
    blocks[number] = dataclasses.replace(blocks[number], bearing=bearing, spacing=spacing, sure=True)
    return day.replace(blocks=blocks)
