"""What was read, corrections to it, and edits to the points."""

import dataclasses
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from sopcc_core.field.day import Day
from sopcc_core.field.editing import stop_at, with_plain_ends, with_sampled_ends
from sopcc_core.files.points.headers import guess_columns, with_role
from sopcc_core.files.points.read import read_tables
from sopcc_core.files.raster import SUFFIXES as MAP_SUFFIXES

from ..common import work
from ..common.tables import edited_table
from ..common.widgets import bound, folded, upload
from .field_work import Upload
from .map import show_map
from .state import EQUAL, day, field_work, read_as, set_day, set_work, take_map, with_map_priorities, with_priorities

_AS_EDITED = "(as in the table)"
_ENCODINGS = {"utf-8": "Unicode", "utf-16": "Unicode", "cp1252": "Western", "cp1250": "Central European"}
_ENCODINGS |= {"cp1251": "Cyrillic", "cp1253": "Greek", "cp1254": "Turkish", "cp1257": "Baltic", "cp1256": "Arabic"}
_ENCODINGS |= {"cp1255": "Hebrew", "cp874": "Thai", "cp1258": "Vietnamese", "cp932": "Japanese", "cp949": "Korean"}
_ENCODINGS |= {"gb18030": "Chinese", "big5": "Traditional Chinese", "cp850": "DOS", "mac-roman": "Old Mac"}


def corrections(reading: Upload) -> None:
    tables = reading.tables

    # Two corrections can arrive together, so each starts from the latest reading.
    def correct(index: int, role: str, header: str | None) -> None:
        latest = field_work().reading or reading
        known = latest.columns.get(index) or guess_columns(tables[index])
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
    now = field_work()
    is_mapped = now.raster and now.raster.column == column
    new = now.replace(low_first=low_first)
    work.edit(
        "field",
        with_map_priorities(new, now.raster) if now.raster and is_mapped else with_priorities(new, column, low_first),
    )


def _set_band(band: int) -> None:
    if raster := field_work().raster:
        work.edit("field", with_map_priorities(field_work(), raster._replace(band=band)))


def _set_end(role: str, name: str) -> None:
    plain = with_plain_ends(day())
    roles = ("start", "goal") if role == "start" and plain.site.start == plain.site.goal else (role,)
    set_work(day=with_sampled_ends(plain.replace(**dict.fromkeys(roles, plain.points.index(name)))))


def _sample_start(is_sampled: bool) -> None:
    set_work(day=with_sampled_ends(day(), True) if is_sampled else with_plain_ends(day()))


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


def _choices(now: Day) -> None:
    column, low = field_work().priority_from, field_work().low_first
    with st.container(horizontal=True, vertical_alignment="bottom"):
        bound(
            st.selectbox,
            "Priority from",
            "priority-column",
            column,
            lambda new: _take_priority(new, low),
            options=[EQUAL, *now.points.numbers],
            placeholder=_AS_EDITED,
        )
        bound(
            st.toggle,
            "Low values first",
            "priority-low",
            low,
            partial(_take_priority, column),
            disabled=column in (None, EQUAL),
        )
    st.caption("Priority decides **whether** a stop is visited, not when.")
    for note in field_work().priority_notes if column else ():
        st.text(note)

    if opened := folded("Priority from a map (GeoTIFF)", "map-fold"):
        with opened:
            upload("NDVI, yield or moisture, in any CRS", MAP_SUFFIXES, "map-upload", take_map)
            if raster := field_work().raster:
                bound(st.number_input, "Band", "map-band", raster.band, _set_band, step=1)
    plain = with_plain_ends(now)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        for role, label in (("start", "Start at"), ("goal", "End at")):
            name = plain.points.names[getattr(plain, role)]
            bound(st.selectbox, label, f"day-{role}", name, partial(_set_end, role), options=plain.points.names)
        bound(
            st.toggle, "Sample the start too", "sample-start", stop_at(now, now.site.start) is not None, _sample_start
        )


def _table(now: Day) -> None:
    cells: dict[str, Any] = {
        "Priority": now.tasks.priority,
        "Minutes": now.tasks.minutes,
        "Must visit": np.isin(range(len(now.points)), now.tasks.must),
    }

    def take_rows(edits: dict[int, dict[str, Any]]) -> None:
        edited = {name: values.tolist() for name, values in cells.items()}
        for row, changes in edits.items():
            for name, value in changes.items():
                edited[name][row] = value
        must = np.flatnonzero(edited["Must visit"]).tolist()
        set_day(priority=edited["Priority"], minutes=edited["Minutes"], must=must)
        if edited["Priority"] != now.tasks.priority.tolist():
            set_work(priority_from=None)

    whether = st.column_config.NumberColumn(help="Whether, not when.")
    table = pd.DataFrame({"Name": now.points.names} | cells)
    edited_table(table, "points", take_rows, disabled=["Name"], column_config={"Priority": whether})


def points_view(now: Day) -> None:
    reading = field_work().reading
    drawing, edits = st.columns([1.15, 1])
    with edits:
        if reading:
            with st.expander(
                "Read wrongly? Correct the sheet, columns, encoding or CRS",
                expanded=bool(reading.misread) or not now.points.on_earth,
            ):
                corrections(reading)
        _choices(now)
        _table(now)
    with drawing:
        show_map(now, None, "points-map", 380)
        st.text("\n".join(now.points.notes))
