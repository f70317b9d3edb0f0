"""What was counted and noted, by field and date."""

from typing import Any

import pandas as pd
import streamlit as st

from sopcc_core.field.day import Day
from sopcc_core.field.history import grower_page, history_table
from sopcc_core.field.parts import Logged
from sopcc_core.files.exports.maps import rows_csv

from ..common.widgets import choice
from .files import file_name

_ALL = "All"


def history_view(day: Day, log: list[Logged]) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        for name in ("client", "field", "date"):
            if len(values := sorted({getattr(one, name) for one in log} - {""})) > 1:
                picked = choice(
                    st.selectbox, name.capitalize(), f"log-{name}", _ALL, options=[_ALL, *values], width=190
                )
                log = [one for one in log if picked in (_ALL, getattr(one, name))]
        if any("note" in one.values for one in log) and not choice(st.toggle, "With my notes", "log-notes", True):
            log = [one._replace(values={k: text for k, text in one.values.items() if k != "note"}) for one in log]
        head, rows = history_table(log, day.display)
        clients = {one.client for one in log}
        is_mixed = len(clients - {""}) > 1
        title = f"Field notes for {clients.pop()}" if len(clients) == 1 and "" not in clients else "Field notes"
        for label, write, ending, kind in (
            ("Save as CSV", lambda: rows_csv([head, *rows]), "-records.csv", "text/csv"),
            ("Page for the grower", lambda: grower_page(log, day.display, title), "-notes.html", "text/html"),
        ):
            options: dict[str, Any] = {"on_click": "ignore", "icon": ":material/download:"}
            st.download_button(
                label, write, file_name(day, ending), kind, disabled=is_mixed and kind == "text/html", **options
            )
    st.caption("Both files hold the rows below." + " Pick a client, so that a page holds only their own." * is_mixed)
    table = pd.DataFrame(rows, columns=head)
    st.dataframe(
        table.loc[:, (table != "").any()], hide_index=True, row_height=30, height=min(420, 38 + 30 * len(rows))
    )
