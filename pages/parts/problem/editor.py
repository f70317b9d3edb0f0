"""The map editor and the table, two views of the scenario's problem."""

from typing import Any

import pandas as pd
import streamlit as st

from sopcc_core import Problem
from sopcc_core.problems.editing import apply_edit, from_table, to_table
from sopcc_core.replay.mission import map_of

from ..common import state, work
from ..common.components import component
from ..common.edits import edits_done, take_edits
from ..common.messages import complaining


def _commit(problem: Problem) -> None:
    state.change(state.scenario().with_vertices(problem))


def _apply(edit: dict[str, Any]) -> None:
    if edit["op"] == "undo":
        state.undo()
    else:
        _commit(apply_edit(state.scenario().problem, edit))


def map_editor(problem: Problem) -> None:
    data = {
        "map": map_of(problem),
        "fixed": problem.matrix is not None,
        "done": edits_done("editor"),
        "origin": work.openings("scenario"),
        "undoable": bool(st.session_state.get("history")),
    }
    component("editor", "editor", data, on_edits_change=lambda: take_edits("editor", _apply, state.scenario))


def table_editor(problem: Problem) -> None:
    # A new key empties the widget's own list of edits, once they are in the problem or refused.
    key = f"table-{st.session_state.get('table_edits', 0)}"

    def take_rows() -> None:
        edits, current = st.session_state[key], state.scenario().problem
        st.session_state["table_edits"] = st.session_state.get("table_edits", 0) + 1
        rows = to_table(current).to_dict("index")
        for row, cells in edits["edited_rows"].items():
            rows[int(row)] |= cells
        x, y = current.xy.mean(axis=0)
        for i, cells in enumerate(edits["added_rows"]):
            rows[current.n + i] = {
                "name": "",
                "x": x,
                "y": y,
                "reward": 0.0,
                "service": 0.0,
                "must": False,
            } | cells
        with complaining():
            _commit(from_table(current, pd.DataFrame.from_dict(rows, orient="index").drop(index=edits["deleted_rows"])))

    number, fixed = st.column_config.NumberColumn, problem.matrix is not None
    st.data_editor(
        state.latest("table", to_table, problem),
        key=key,
        on_change=take_rows,
        hide_index=True,
        num_rows="delete" if fixed else "dynamic",
        disabled=["x", "y"] if fixed else False,
        height=520,
        row_height=30,
        column_config={
            "name": st.column_config.TextColumn("Name", width=72),
            "x": number(format="%.4g", width=56),
            "y": number(format="%.4g", width=56),
            "reward": number("Reward", format="%.3g", width=80),
            "service": number("Stay", format="%.3g", width=62, help="Mean time spent at the vertex."),
            "must": st.column_config.CheckboxColumn("Must", width=66),
        },
    )
