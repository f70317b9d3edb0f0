"""The day being planned, and how files become one."""

from functools import cache
from typing import Any

import numpy as np
import streamlit as st

from sopcc_core import InputError, Scenario, read_scenario
from sopcc_core.field.day import Day
from sopcc_core.field.editing import among_plain_ends, with_plain_ends, with_sampled_ends
from sopcc_core.field.modes import MODES
from sopcc_core.field.parts import USUAL_PACE
from sopcc_core.field.returned import doubles
from sopcc_core.files.day_reader import day_from, land_of
from sopcc_core.files.points.priorities import column_for, priorities
from sopcc_core.files.raster import Raster, with_map
from sopcc_core.files.returned import parse_returned
from sopcc_core.support.resources import ASSETS

from ..common import work
from ..common.widgets import choose
from .field_work import FieldWork, Upload

AFTER_TAB, MAP_TAB, EQUAL = "After the day", "Field map", "(all equal)"
FIELD_EXAMPLES = {"Soil grid (synthetic)": "soil-grid.json", "Vineyard (synthetic)": "vineyard.json"}


@cache
def field_example(title: str = "Soil grid (synthetic)") -> Day:
    example = read_scenario(ASSETS / "examples" / FIELD_EXAMPLES[title]).day
    assert example is not None
    return example.replace(name=title)


def field_work() -> FieldWork:
    return st.session_state.get("field") or FieldWork(field_example())


def day() -> Day:
    return field_work().day


def set_work(**changes: Any) -> None:
    work.edit("field", field_work().replace(**changes))


def set_day(**changes: Any) -> None:
    set_work(day=day().replace(**changes), offers_pace=field_work().offers_pace and "pace" not in changes)


def open_day(new: Day, cause: str, own: bool = True) -> None:
    """Open a whole day, which comes from no table that could be read another way."""
    new = new.replace(ticks=())
    if new.travel.speed is None:
        metres = new.points.unit_metres / (1000 * MODES[new.travel.mode][0] / 60)
        new = new.replace(
            speed=MODES[new.travel.mode][0], budget=new.hours.budget * metres, minutes=new.tasks.minutes * metres
        )
    work.replace("field", FieldWork(new, offers_pace=new.risk.pace == 0), cause, own)


def take_returned(files: dict[str, bytes]) -> None:
    for name, data in files.items():
        parse_returned(name, data).check_belongs(day())
    files = field_work().returned | files
    twice = doubles({name: parse_returned(name, data) for name, data in files.items()})
    if twice:
        st.toast("Files of one day count once.")
    set_work(returned={name: data for name, data in files.items() if name not in twice})
    choose("field-view", AFTER_TAB)


def usual_settings(old: Day) -> dict[str, Any]:
    """Return what a day among new points keeps of the old one: its hours, its ways and its people."""
    kept = vars(old.hours) | vars(old.travel) | vars(old.risk) | {"adaptive": old.adaptive}
    kept |= {"minutes": float(sorted(old.tasks.minutes)[len(old.points) // 2]), "records": old.tasks.records}
    kept["crew"] = old.crew and old.crew.for_another_field()
    if old.crew and kept["crew"] != old.crew:
        st.toast("The crew begins again on day 1, without its own places, single shifts, ties and deadlines.")
    # A new day does not inherit an old file's silence about the pace.
    return kept | ({"pace": USUAL_PACE, "adaptive": True} if field_work().offers_pace else {})


def covering(new: Day) -> Day:
    """Return the day set to cover the field, if all its points are worth the same."""
    return new if np.ptp(new.tasks.priority) else new.replace(spread="evenly")


def read_as(reading: Upload) -> None:
    """Take the points from the files as they are now understood. If that fails, the day stays as it was."""
    old = day()
    try:
        points, before = reading.points(), with_plain_ends(old).points
        # A correction to the same file keeps the edits made so far.
        if same := reading.applied and len(points) == len(before):
            changes: dict[str, Any] = {"points": points}
            if not np.array_equal(points.places, before.places):
                changes = dict(zip(("points", "land"), land_of(reading, points), strict=True)) | {"blocks": ()}
            new = among_plain_ends(old, lambda plain: plain.replace(**changes))
        else:
            settings = usual_settings(old) | ({"name": old.name} if reading.applied else {})
            new = with_sampled_ends(covering(day_from(reading, points, settings)))
    except InputError as error:
        set_work(reading=reading.replace(misread=str(error)))
        choose("field-view", "Points")
        return
    read = reading.replace(applied=True, misread=None)
    if same:
        set_work(day=new, reading=read)
    else:
        work.replace("field", FieldWork(new, read, column_for(points, "priority")), "The file", own=True)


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
    choose("field-view", "Points")


def as_scenario(one: Day) -> Scenario:
    return Scenario(one.problem, day=one)
