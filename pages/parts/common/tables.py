"""A table that can be edited, and that keeps the keyboard's focus while it is.

Giving the widget other data would build it anew. So it keeps the data that it was first given, for as long as that
data with the user's edits is the table in use. A refused edit, or a change from elsewhere, builds a new widget.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from sopcc_core import InputError
from sopcc_core.support.times import parse_clock

from .messages import complaining

Cells = dict[int, dict[str, Any]]  # values by row and column


def _says(typed: Any, used: Any) -> bool:
    """Return whether a cell that was typed is only another spelling of the one in use, as 2pm is of 14:00."""
    if not isinstance(typed, str) or not isinstance(used, str):
        return False
    try:
        return typed.strip().casefold() == used.casefold() or (":" in used and parse_clock(typed) == parse_clock(used))
    except InputError:
        return False


@dataclass
class _Widget:
    number: int
    first: pd.DataFrame
    taken: Cells = field(default_factory=dict)  # the edits that have been handed on
    is_resized: bool = False

    def shows(self, table: pd.DataFrame) -> bool:
        if self.is_resized or table.shape != self.first.shape or list(table) != list(self.first):
            return False
        if not self.taken:
            return table is self.first or table.equals(self.first)
        shown = self.first.astype(object)
        for row, cells in self.taken.items():
            for column, value in cells.items():
                shown.iat[row, list(shown).index(column)] = value
        typed, used = (one.astype(object).where(one.notna(), "").to_numpy() for one in (shown, table))
        differing = zip(*np.nonzero(typed != used), strict=True)
        return all(
            list(table)[column] in self.taken.get(row, ()) and _says(typed[row, column], used[row, column])
            for row, column in differing
        )

    def news(self, edited: Cells) -> Cells:
        """Return the cells that have changed since the last call. An edit that is gone has its first value again."""
        cells: Cells = {}
        for row in edited.keys() | self.taken.keys():
            before, now = self.taken.get(row, {}), edited.get(row, {})
            now = {column: self.first[column].iloc[row] for column in before} | now
            if changed := {name: value for name, value in now.items() if name not in before or before[name] != value}:
                cells[row] = changed
        return cells


def edited_table(
    table: pd.DataFrame,
    key: str,
    commit: Callable[[Cells], None],
    resize: Callable[[list[dict[str, Any]], list[int]], None] | None = None,
    **options: Any,
) -> None:
    """Show `table`, and hand changed cells to `commit`. `resize` gets the added rows and the deleted rows' numbers."""
    widget = st.session_state.get(f"{key}-widget")
    if widget is None or f"{key}-{widget.number}" not in st.session_state or not widget.shows(table):
        widget = st.session_state[f"{key}-widget"] = _Widget(widget.number + 1 if widget else 0, table)
    name = f"{key}-{widget.number}"

    def changed() -> None:
        if not (edits := st.session_state.get(name)):
            return
        edited = {int(row): dict(cells) for row, cells in edits["edited_rows"].items()}
        with complaining():
            if cells := widget.news(edited):
                commit(cells)
        widget.taken = edited
        if resize and not widget.is_resized and (edits["added_rows"] or edits["deleted_rows"]):
            with complaining():
                resize(edits["added_rows"], edits["deleted_rows"])
            widget.is_resized = True

    options = {"row_height": 30, "height": min(300, 37 + 30 * len(table))} | options
    st.data_editor(widget.first, key=name, on_change=changed, hide_index=True, **options)
