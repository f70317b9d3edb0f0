"""What was read, corrections to it, and edits to the points."""

import dataclasses
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from sopcc_core.field.day import Day
from sopcc_core.files.points.headers import guess_columns
from sopcc_core.files.points.priorities import priorities

from ..common.messages import complaining
from ..common.widgets import bound
from .desk import Reading
from .map import show_map
from .state import day, field_work, read_as, set_day, set_work

_AS_EDITED = "(as in the table)"
_EQUAL = "(all equal)"


def corrections(reading: Reading) -> None:
    tables = reading.tables

    # Two corrections can arrive together, so each starts from the latest reading.
    def correct(index: int, role: str, header: str | None) -> None:
        latest = field_work().reading or reading
        known = latest.columns.get(index) or guess_columns(tables[index])
        read_as(latest.replace(columns=latest.columns | {index: dataclasses.replace(known, **{role: header})}))

    def set_crs(text: str) -> None:
        read_as((field_work().reading or reading).replace(crs=text))

    for index, table in enumerate(tables[:8]):
        chosen = reading.columns.get(index) or guess_columns(table)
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
                    st.selectbox,
                    label,
                    f"column-{index}-{role}",
                    getattr(chosen, role),
                    commit,
                    clearable=True,
                    options=list(table.columns),
                )
    bound(
        st.text_input,
        "Coordinate system (CRS), if the file does not say or is wrong",
        "crs-text",
        reading.crs,
        set_crs,
        placeholder="EPSG:32611, UTM 11N, or local",
    )


def _take_priority(column: str | None, low_first: bool) -> None:
    notes: list[str] = []
    if column:
        set_day(priority=1.0 if column == _EQUAL else priorities(day().points, column, notes, low_first))
    set_work(priority_from=column, low_first=low_first, priority_notes=tuple(notes[1:]))


def _choices(now: Day) -> None:
    column, low = field_work().priority_from, field_work().low_first
    with st.container(horizontal=True, vertical_alignment="bottom"):
        bound(
            st.selectbox,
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
    for note in field_work().priority_notes if column else ():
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
                set_work(priority_from=None)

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
    reading = field_work().reading
    drawing, edits = st.columns([1.15, 1])
    with edits:
        if reading:
            with st.expander(
                "Read wrongly? Correct the columns or the CRS",
                expanded=bool(reading.misread) or not now.points.on_earth,
            ):
                corrections(reading)
        _choices(now)
        _table(now)
    with drawing:
        show_map(now, None, "points-map", 380)
        st.text("\n".join(now.points.notes))
