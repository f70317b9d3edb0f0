"""How an uploaded file was read, and corrections to that."""

import dataclasses
from functools import partial

import pandas as pd
import streamlit as st

from sopcc_core.files.points.headers import with_role
from sopcc_core.files.points.read import read_tables, usual_columns
from sopcc_core.files.points.roles import IGNORED, ROLES

from ..common.tables import Cells, edited_table
from ..common.widgets import bound
from .field_work import Upload
from .jobs import field_work
from .state import read_as

_ENCODINGS = {"utf-8": "Unicode", "utf-16": "Unicode", "cp1252": "Western", "cp1250": "Central European"}
_ENCODINGS |= {"cp1251": "Cyrillic", "cp1253": "Greek", "cp1254": "Turkish", "cp1257": "Baltic", "cp1256": "Arabic"}
_ENCODINGS |= {"cp1255": "Hebrew", "cp874": "Thai", "cp1258": "Vietnamese", "cp932": "Japanese", "cp949": "Korean"}
_ENCODINGS |= {"gb18030": "Chinese", "big5": "Traditional Chinese", "cp850": "DOS", "mac-roman": "Old Mac"}


def corrections(reading: Upload) -> None:
    tables = reading.tables

    # Two corrections can arrive together, so each starts from the latest reading.
    def correct(index: int, role: str, header: str | None) -> None:
        latest = field_work().reading or reading
        known = latest.columns.get(index) or usual_columns(tables[index])
        changes, other = {role: header}, {"east": "north", "north": "east"}.get(role)
        if (
            other
            and header == getattr(known, other)
            and getattr(known, role)
            and header not in with_role("pair", [str(header)])
        ):
            changes[other] = getattr(known, role)  # the two were swapped
        read_as(latest.replace(columns=latest.columns | {index: dataclasses.replace(known, **changes)}))

    def set_crs(text: str) -> None:
        read_as((field_work().reading or reading).replace(crs=text))

    _opening(reading)
    for index, table in enumerate(tables[:8]):
        chosen = reading.columns.get(index) or usual_columns(table)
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
    if not reading.misread:
        _roles(reading)


def _roles(reading: Upload) -> None:
    roles = reading.reading.roles

    def reassign(cells: Cells) -> None:
        latest, headers = field_work().reading or reading, list(roles)
        new = {headers[row]: changes["Is used as"] or IGNORED for row, changes in cells.items()}
        read_as(latest.replace(roles=latest.roles | new), anew=True)

    if roles:
        table = pd.DataFrame({"Column": list(roles), "Is used as": list(roles.values())})
        config = {"Is used as": st.column_config.SelectboxColumn(options=ROLES, required=True)}
        edited_table(table, "column-roles", reassign, disabled=["Column"], column_config=config)
        st.caption("Double-click a use to change it. The file is then read again, without your edits to the list.")


def _opening(reading: Upload) -> None:
    def reopen(name: str, value: str | None) -> None:
        latest = field_work().reading or reading
        hints = latest.hints._replace(**{name: value})
        columns = {} if name == "part" else latest.columns
        read_as(
            latest.replace(
                tables=read_tables(latest.files, hints),
                hints=hints,
                columns=columns,
                applied=name != "part" and latest.applied,
            )
        )

    table = next((one for one in reading.tables if one.parts), None)
    with st.container(horizontal=True):
        if table:
            bound(st.selectbox, "Sheet or layer", "file-part", table.part, partial(reopen, "part"), options=table.parts)
        bound(
            st.selectbox,
            "Encoding, if names look wrong",
            "file-encoding",
            reading.hints.encoding,
            partial(reopen, "encoding"),
            clearable=True,
            options=list(_ENCODINGS),
            format_func=lambda name: f"{_ENCODINGS[name]} ({name})",
            placeholder="As found",
        )
