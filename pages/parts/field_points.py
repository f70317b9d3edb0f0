"""What was read, corrections to it, and edits to the points."""

import dataclasses
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from sopcc_core.field.day import Day
from sopcc_core.field.priorities import priorities
from sopcc_core.files.points.headers import guess_columns
from sopcc_core.files.points.table import Table

from .field_map import show_map
from .field_state import day, read_again, set_day
from .shell import complaining
from .state import bound

_AS_EDITED = "(as in the table)"
_EQUAL = "(all equal)"


def corrections(tables: list[Table]) -> None:
    asked = st.session_state

    def correct(index: int, role: str, header: str | None) -> None:
        known = asked["columns"].get(index) or guess_columns(tables[index])
        asked["columns"][index] = dataclasses.replace(known, **{role: header})
        read_again()

    def set_crs(text: str) -> None:
        asked["crs"] = text
        read_again()

    for index, table in enumerate(tables[:8]):
        chosen = asked["columns"].get(index) or guess_columns(table)
        if len(tables) > 1:
            st.text(table.source)
        with st.container(horizontal=True):
            for role, label in (
                ("east", "Longitude or easting"),
                ("north", "Latitude or northing"),
                ("name", "Names"),
            ):
                commit = partial(correct, index, role)
                bound(
                    partial(st.selectbox, index=None),
                    label,
                    f"column-{index}-{role}",
                    getattr(chosen, role),
                    commit,
                    options=list(table.columns),
                )
    bound(
        st.text_input,
        "Coordinate system (CRS), if the file does not say or is wrong",
        "crs-text",
        asked["crs"],
        set_crs,
        placeholder="EPSG:32611, UTM 11N, or local",
    )


def _take_priority(column: str | None, low_first: bool) -> None:
    notes: list[str] = []
    if column:
        set_day(priority=1.0 if column == _EQUAL else priorities(day().points, column, notes, low_first))
    st.session_state.update(priority_from=column, low_first=low_first, priority_notes=notes[1:])


def _choices(now: Day) -> None:
    column, low = st.session_state.get("priority_from"), st.session_state.get("low_first", False)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        bound(
            partial(st.selectbox, index=None),
            "Priority from",
            "priority-column",
            column,
            lambda new: _take_priority(new, low),
            options=[_EQUAL, *now.points.numbers],
            placeholder=_AS_EDITED,
        )
        bound(
            st.toggle,
            "Low values first",
            "priority-low",
            low,
            partial(_take_priority, column),
            disabled=column in (None, _EQUAL),
        )
    st.caption("Priority decides **whether** a stop is visited, not when.")
    for note in st.session_state.get("priority_notes", []) if column else []:
        st.text(note)

    def set_end(role: str, name: str) -> None:
        vertex = now.points.index(name)
        set_day(**dict.fromkeys(("start", "goal") if role == "start" and now.start == now.goal else (role,), vertex))

    with st.container(horizontal=True):
        for role, label in (("start", "Start at"), ("goal", "End at")):
            bound(
                st.selectbox,
                label,
                f"day-{role}",
                now.points.names[getattr(now, role)],
                partial(set_end, role),
                options=now.points.names,
            )


def _table(now: Day) -> None:
    key = f"points-{st.session_state.get('point_edits', 0)}"
    cells: dict[str, Any] = {
        "Priority": now.priority,
        "Minutes": now.minutes,
        "Must visit": np.isin(range(len(now.points)), now.must),
    }

    def take_rows() -> None:
        edited = {name: values.tolist() for name, values in cells.items()}
        for row, changes in st.session_state[key]["edited_rows"].items():
            for name, value in changes.items():
                edited[name][int(row)] = value
        st.session_state["point_edits"] = st.session_state.get("point_edits", 0) + 1
        with complaining():
            set_day(
                priority=edited["Priority"],
                minutes=edited["Minutes"],
                must=np.flatnonzero(edited["Must visit"]).tolist(),
            )
            if edited["Priority"] != now.priority.tolist():
                st.session_state["priority_from"] = None

    whether = st.column_config.NumberColumn(help="Whether, not when.", format="%.4g")
    st.data_editor(
        pd.DataFrame({"Name": now.points.names} | cells),
        key=key,
        on_change=take_rows,
        hide_index=True,
        disabled=["Name"],
        height=300,
        row_height=30,
        column_config={"Priority": whether},
    )


def points_view(now: Day) -> None:
    tables, misread = st.session_state.get("tables"), st.session_state.get("misread")
    drawing, edits = st.columns([1.15, 1])
    with edits:
        if tables:
            with st.expander(
                "Read wrongly? Correct the columns or the CRS",
                expanded=bool(misread) or not now.points.on_earth,
            ):
                corrections(tables)
        _choices(now)
        _table(now)
    with drawing:
        show_map(now, [], "points-map", 380)
        st.text("\n".join(now.points.notes))
