"""The day being planned, and how files become one."""

from functools import cache
from typing import Any

import streamlit as st

from sopcc_core import InputError, Scenario, read_scenario
from sopcc_core.field.day import MODES, USUAL_PACE, Day
from sopcc_core.files.kinds import holds_problem
from sopcc_core.files.points.priorities import column_for, own_values
from sopcc_core.files.points.read import field_name, points_from, read_tables
from sopcc_core.files.read import parse_scenario
from sopcc_core.files.returned import is_returned, parse_returned
from sopcc_core.support.resources import ASSETS

from ..common import work
from ..common.widgets import choose
from .desk import FieldWork, Reading

AFTER_TAB = "After the day"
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
    """A whole day, which comes from no table that could be read another way."""
    new = new.replace(ticks=())
    if new.speed is None:
        metres = new.points.unit_metres / (1000 * MODES[new.mode][0] / 60)
        new = new.replace(speed=MODES[new.mode][0], budget=new.budget * metres, minutes=new.minutes * metres)
    work.replace("field", FieldWork(new, offers_pace=new.pace == 0), cause, own)


def open_files(files: dict[str, bytes]) -> None:
    (name, data), *others = files.items()
    if all(map(is_returned, files, files.values())):
        take_returned(files)
        return
    if not others and holds_problem(name, data):
        saved = parse_scenario(name, data).day
        if saved is None:
            raise InputError(f"{name} holds a benchmark problem, not field points. Open it on the Problem page.")
        open_day(saved.tomorrow() if saved.ticks else saved, "The saved day")
        if saved.ticks:
            st.toast("The stops that were done that day are left out.")
        return
    read_as(Reading(files, read_tables(files)))


def take_returned(files: dict[str, bytes]) -> None:
    for name, data in files.items():
        parse_returned(name, data).check_belongs(day())
    set_work(returned=field_work().returned | files)
    choose("field-view", AFTER_TAB)


def read_as(reading: Reading) -> None:
    """Points from the tables as they are now understood. If that fails, the day stays as it was."""
    old = day()
    if field_work().offers_pace and not reading.applied:  # a new day does not inherit an old file's silence
        old = old.replace(pace=USUAL_PACE, adaptive=True)
    try:
        points = points_from(reading.tables, reading.crs.strip() or None, reading.columns)
        if len(points) < 2:
            raise InputError("There is only one point. A day needs a start and at least one stop.")
        notes = list(points.notes)
        # A correction to the same file keeps the edits made so far.
        same = reading.applied and len(points) == len(old.points)
        usual_minutes = float(sorted(old.minutes)[len(old.minutes) // 2])
        own = {} if same else own_values(points, notes, usual_minutes) | {"start": 0, "goal": 0}
        own |= {} if reading.applied else {"name": field_name(next(iter(reading.files)))}
        new = old.replace(points=points.replace(notes=tuple(notes)), rows=None, **own)
    except InputError as error:
        set_work(reading=reading.replace(misread=str(error)))
        choose("field-view", "Points")
        return
    read = reading.replace(applied=True, misread=None)
    if same:
        set_work(day=new, reading=read)
    else:
        work.replace("field", FieldWork(new, read, column_for(points, "priority")), "The file", own=True)


def as_scenario(one: Day) -> Scenario:
    return Scenario(one.problem, day=one)
