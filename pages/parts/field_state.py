"""The day being planned, and how files become one."""

from functools import cache
from typing import Any

import streamlit as st

from sopcc_core import InputError, Scenario, read_scenario
from sopcc_core.field.day import MODES, Day
from sopcc_core.field.priorities import column_for, own_values
from sopcc_core.files.points.headers import Columns
from sopcc_core.files.points.read import points_from, read_tables
from sopcc_core.files.read import holds_problem, parse_scenario
from sopcc_core.resources import ASSETS

FIELD_EXAMPLES = {"Soil grid (synthetic)": "soil-grid.json", "Vineyard (synthetic)": "vineyard.json"}


@cache
def field_example(title: str = "Soil grid (synthetic)") -> Day:
    example = read_scenario(ASSETS / "examples" / FIELD_EXAMPLES[title]).day
    assert example is not None
    return example


def day() -> Day:
    return st.session_state.setdefault("day", field_example())


def set_day(**changes: Any) -> None:
    st.session_state["day"] = day().replace(**changes)


def open_day(new: Day) -> None:
    """A whole day, which comes from no table that could be read another way."""
    new = new.replace(ticks=())
    if new.speed is None:
        metres = new.points.unit_metres / (1000 * MODES[new.mode][0] / 60)
        new = new.replace(speed=MODES[new.mode][0], budget=new.budget * metres, minutes=new.minutes * metres)
    st.session_state.update(day=new, tables=None, misread=None, priority_from=None)


def open_files(files: dict[str, bytes]) -> None:
    (name, data), *others = files.items()
    if not others and holds_problem(name, data):
        saved = parse_scenario(name, data).day
        if saved is None:
            raise InputError(f"{name} holds a benchmark problem, not field points. Open it on the Problem page.")
        open_day(saved.tomorrow() if saved.ticks else saved)
        if saved.ticks:
            st.toast("The stops that were done that day are left out.")
        return
    st.session_state.update(tables=read_tables(files), columns={}, crs="", source=None)
    read_again()


def read_again() -> None:
    """Points from the tables as they are now understood. If that fails, the day stays as it was."""
    asked, old = st.session_state, day()
    columns: dict[int, Columns] = asked["columns"]
    try:
        points = points_from(asked["tables"], asked["crs"].strip() or None, columns)
        if len(points) < 2:
            raise InputError("There is only one point. A day needs a start and at least one stop.")
        notes = list(points.notes)
        # A correction to the same file keeps the edits made so far.
        same = asked["source"] is not None and len(points) == len(old.points)
        own = (
            {}
            if same
            else own_values(points, notes, float(sorted(old.minutes)[len(old.minutes) // 2])) | {"start": 0, "goal": 0}
        )
        asked["day"] = old.replace(points=points.replace(notes=tuple(notes)), rows=None, **own)
        asked.update(
            misread=None,
            source=True,
            priority_from=asked.get("priority_from") if same else column_for(points, "priority"),
        )
    except InputError as error:
        asked.update({"misread": str(error), "field-view": "Points"})


def as_scenario(one: Day) -> Scenario:
    return Scenario(one.problem, day=one)
