"""The day being planned, and how files become one."""

import contextlib
from typing import Any

import numpy as np
import shapely
import streamlit as st

from sopcc_core import InputError, Scenario
from sopcc_core.field.day import Day
from sopcc_core.field.editing import (
    among_plain_ends,
    looks_sampled,
    stop_at,
    with_gate,
    with_plain_ends,
    with_sampled_ends,
    with_start_on_open_ground,
)
from sopcc_core.field.ground.land import Land
from sopcc_core.field.modes import MACHINES, MODES
from sopcc_core.field.parts import USUAL_PACE
from sopcc_core.field.points import Points
from sopcc_core.field.returned import doubles
from sopcc_core.field.task_days import USUAL_DRIVE, far_fields, with_hours_for_tasks
from sopcc_core.files.day_reader import day_from, land_of
from sopcc_core.files.points.priorities import priorities
from sopcc_core.files.raster import Raster, packed_map, unpacked_map, with_map
from sopcc_core.files.returned import parse_returned
from sopcc_core.support.notes import Kind

from ..common import work
from . import views
from .field_work import FieldWork, Upload
from .jobs import EXAMPLES, begin_job, field_work, today

EQUAL = "(all equal)"


def day() -> Day:
    return field_work().day


def set_work(**changes: Any) -> None:
    work.edit("field", field_work().replace(**changes))


def set_day(**changes: Any) -> None:
    set_work(day=day().replace(**changes), offers_pace=field_work().offers_pace and "pace" not in changes)


def open_day(new: Day) -> None:
    """Open a whole day, which comes from no table that could be read another way."""
    raster, low_first = unpacked_map(new.saved_map) if new.saved_map else (None, False)
    new = new.replace(ticks=(), saved_map=None)
    if new.travel.speed is None:
        metres = new.points.unit_metres / (1000 * MODES[new.travel.mode][0] / 60)
        new = new.replace(
            speed=MODES[new.travel.mode][0], budget=new.hours.budget * metres, minutes=new.tasks.minutes * metres
        )
    begin_job(
        FieldWork(
            new, None, raster.column if raster else None, low_first, offers_pace=new.risk.pace == 0, raster=raster
        )
    )


def take_returned(files: dict[str, bytes]) -> None:
    for name, data in files.items():
        parse_returned(name, data).check_belongs(day())
    files = field_work().returned | files
    twice = doubles({name: parse_returned(name, data) for name, data in files.items()})
    if twice:
        st.toast("Files of one day count once.")
    set_work(returned={name: data for name, data in files.items() if name not in twice})
    views.show(views.FOUND)


def usual_settings(old: Day) -> dict[str, Any]:
    """Return what a day among new points keeps of the old one: its hours, its ways and its people."""
    kept = vars(old.hours) | vars(old.travel) | vars(old.risk) | vars(old.display) | {"adaptive": old.adaptive}
    kept |= {"drive": None, "date": max(old.hours.date or "", today())}
    kept |= {} if old.name in EXAMPLES else {"kind_records": old.tasks.kind_records}
    usual = MODES[old.travel.mode][1] if old.is_task_list else float(sorted(old.tasks.minutes)[len(old.points) // 2])
    kept |= {"minutes": usual, "records": old.tasks.records}
    kept["crew"] = old.crew and old.crew.for_another_field()
    if old.crew and kept["crew"] != old.crew:
        st.toast("The crew begins again on day 1, without its own places, single shifts, ties and deadlines.")
    # A new day does not inherit an old file's silence about the pace.
    return kept | ({"pace": USUAL_PACE, "adaptive": True} if field_work().offers_pace else {})


def covering(new: Day) -> Day:
    """Return the day set to cover the field, if all its points are worth the same."""
    return new if np.ptp(new.tasks.priority) or new.is_task_list else new.replace(spread="evenly")


def _holds(land: Land, old: Points, points: Points) -> bool:
    """Return whether most of the points lie on this land."""
    if not land or old.on_earth != points.on_earth:
        return False
    ground = shapely.union_all(shapely.make_valid(land.parcels)) if land.parcels else None
    ground = ground or shapely.GeometryCollection([*land.everything, shapely.MultiPoint(old.places)]).envelope
    return bool(shapely.intersects_xy(ground, *points.places.T).mean() >= 0.5)


def _work_from(reading: Upload, now: FieldWork) -> FieldWork:
    """Return the work among newly read points. Where they lie on the old land, it stays, with its gate and its map."""
    old, points, read = now.day, reading.points(), reading.reading
    settings = usual_settings(old) | ({"name": old.name, "log": old.log} if reading.applied else {})
    settings |= (
        {"mode": "Walking", "speed": MODES["Walking"][0], "clearance": None}
        if read.is_tasks and old.travel.mode in MACHINES
        else {}
    )
    new = covering(day_from(reading, points, settings, strict=False))
    made = FieldWork(new, reading.replace(applied=True, misread=None), read.column("priority"))
    if not new.site.land and _holds(old.site.land, old.points, points):
        new = new.replace(land=old.site.land, parking=old.site.parking, drives=old.site.drives)
        has_gate = not looks_sampled(old, old.site.start) and stop_at(old, old.site.start) is None
        new = (
            with_gate(new, old.points.places[old.site.start])
            if has_gate and looks_sampled(new, new.site.start)
            else new
        )
        made = made.with_land_files_of(now).replace(raster=now.raster)
        if not reading.applied:
            st.toast("These points lie on the land of your last job, so that land is kept. See Map and land.")
    if read.is_tasks:
        new = with_hours_for_tasks(
            new.replace(drive=(old.travel.drive or USUAL_DRIVE) if far_fields(points) > 1 else None)
        )
    made = made.replace(day=with_sampled_ends(with_start_on_open_ground(new)))
    with contextlib.suppress(InputError):  # the map may not reach these points
        made = with_map_priorities(made, made.raster) if made.raster and not made.priority_from else made
    return made


def read_as(reading: Upload, anew: bool = False) -> None:
    """Take the points from the files as they are now understood. If that fails, the day stays as it was.

    A correction to the same file keeps the edits made so far, unless the file is to be read `anew`.
    """
    now = field_work()
    try:
        points, before = reading.points(), with_plain_ends(now.day).points
        if reading.applied and len(points) == len(before) and not anew:
            changes: dict[str, Any] = {"points": points}
            if not np.array_equal(points.places, before.places):
                changes = dict(zip(("points", "land"), land_of(reading, points), strict=True)) | {"blocks": ()}
            set_work(
                day=among_plain_ends(now.day, lambda plain: plain.replace(**changes)),
                reading=reading.replace(misread=None),
            )
            return
        new = _work_from(reading, now)
    except InputError as error:
        set_work(reading=reading.replace(misread=str(error)))
        views.show(views.LIST)
        return
    if reading.applied:
        work.amend("field", now, new, "The file was read again, without your edits.")
        return
    if now.reading and not now.reading.applied:
        st.session_state["field"] = now.replace(reading=None)
    begin_job(new)
    for note in new.day.points.notes_of(Kind.HOURS):
        st.toast(note)


def follow_the_map() -> None:
    """Read the priorities from the map again, if they came from it, since a point has moved or come."""
    now = field_work()
    if now.raster and now.priority_from == now.raster.column:
        work.edit("field", with_map_priorities(now, now.raster))


def with_priorities(now: FieldWork, column: str | None, low_first: bool, notes: tuple[str, ...] = ()) -> FieldWork:
    """Return the work with priorities from a column. `EQUAL` makes them all equal, and None leaves them."""
    said: list[str] = []

    def change(plain: Day) -> Day:
        values = 1.0 if column == EQUAL else priorities(plain.points, str(column), said, low_first)
        return plain.replace(
            priority=values, spread=plain.tasks.spread and ("evenly" if column == EQUAL else "by priority")
        )

    new = among_plain_ends(now.day, change) if column else now.day
    return now.replace(day=new, priority_from=column, low_first=low_first, priority_notes=(*notes, *said[1:]))


def with_map_priorities(now: FieldWork, raster: Raster) -> FieldWork:
    notes: list[str] = []
    ends = tuple(v for v in (now.day.site.start, now.day.site.goal) if not now.day.tasks.priority[v])
    mapped = now.day.replace(points=with_map(now.day.points, raster, notes, ends))
    return with_priorities(now.replace(day=mapped, raster=raster), raster.column, now.low_first, tuple(notes))


def take_map(files: dict[str, bytes]) -> None:
    (name, data), *others = files.items()
    if others:
        raise InputError("Give one GeoTIFF at a time.")
    now = field_work()
    work.amend("field", now, with_map_priorities(now, Raster(name, data)), "The map replaced your priorities.")
    views.show(views.LIST)


def as_scenario(now: FieldWork) -> Scenario:
    """Return the day to save, with the map that its priorities come from."""
    is_mapped = now.raster and now.priority_from == now.raster.column
    one = now.day.replace(saved_map=packed_map(now.raster, now.low_first)) if now.raster and is_mapped else now.day
    return Scenario(one.problem, day=one)
