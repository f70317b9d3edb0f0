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
from ..common.tables import Cells, edited_table


def _apply(edit: dict[str, Any]) -> None:
    if edit["op"] == "undo":
        state.undo()
    else:
        state.change_vertices(apply_edit(state.scenario().problem, edit))


def map_editor(problem: Problem) -> None:
    data = {
        "map": map_of(problem),
        "fixed": problem.matrix is not None,
        "done": edits_done("editor"),
        "origin": work.openings("scenario"),
        "undoable": bool(st.session_state.get("history")),
    }
    component("editor", "editor", data, on_edits_change=lambda: take_edits("editor", _apply, state.scenario))


def _take_rows(rows: dict[int, dict[str, Any]]) -> None:
    state.change_vertices(from_table(state.scenario().problem, pd.DataFrame.from_dict(rows, orient="index")))


def _take_cells(cells: Cells) -> None:
    rows = to_table(state.scenario().problem).to_dict("index")
    _take_rows({number: row | cells.get(number, {}) for number, row in rows.items()})


def _resize(added: list[dict[str, Any]], deleted: list[int]) -> None:
    problem = state.scenario().problem
    x, y = problem.xy.mean(axis=0)
    blank = {"name": "", "x": x, "y": y, "reward": 0.0, "service": 0.0, "must": False}
    blank |= {"earliest": None, "latest": None, "after": ""}
    rows = to_table(problem).to_dict("index") | {problem.n + i: blank | cells for i, cells in enumerate(added)}
    _take_rows({number: row for number, row in rows.items() if number not in deleted})


def table_editor(problem: Problem) -> None:
    number, fixed = st.column_config.NumberColumn, problem.matrix is not None
    edited_table(
        state.latest("table", to_table, problem),
        "vertices",
        _take_cells,
        _resize,
        num_rows="delete" if fixed else "dynamic",
        disabled=["x", "y"] if fixed else False,
        height=520,
        placeholder="",
        column_order=("name", "reward", "service", "must", "earliest", "latest", "after", "x", "y"),
        column_config={
            "name": st.column_config.TextColumn("Name", width=64),
            "x": number(width=56),
            "y": number(width=56),
            "reward": number("Reward", width=78),
            "service": number("Stay", width=58, help="The mean time that is spent at the vertex."),
            "must": st.column_config.CheckboxColumn("Must", width=62),
            "earliest": number("From", width=62, help="The earliest time at which work here may begin."),
            "latest": number("Until", width=62, help="The latest time at which work here may begin."),
            "after": st.column_config.TextColumn(
                "After", width=62, help="The vertices that must come first if they are visited, with commas between."
            ),
        },
    )
