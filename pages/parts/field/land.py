"""The field's map: points made from a boundary, and the land from files."""

import dataclasses
from typing import Any

import streamlit as st

from sopcc_core.field.cautions import day_cautions
from sopcc_core.field.day import Day
from sopcc_core.field.editing import with_start_on_open_ground
from sopcc_core.field.ground.land import KINDS, Land
from sopcc_core.field.sampling import MOST_POINTS, PATTERNS, Design
from sopcc_core.files.exports.maps import points_csv
from sopcc_core.files.land import are_only_ways, guessed, shapes_for
from sopcc_core.files.raster_survey import CLASSES
from sopcc_core.files.shapes.guesses import as_row, as_track, to_avoid
from sopcc_core.support.notes import Kind
from sopcc_core.support.words import counted

from ..common import work
from ..common.messages import complaining, explained, literal
from ..common.widgets import bound, choice, chosen, upload
from . import views
from .boundary import make_points, pick_parcels, set_boundary_crs, take_boundary
from .driving import drive_settings
from .editor import field_editor
from .field_work import Boundary
from .files import file_name
from .jobs import field_work
from .settings import measure
from .shapes import land_alarms, shape_table, with_reading
from .state import day, set_day

_ROLES = {
    "Boundary": "Routes stay inside the areas that hold your points.",
    "To avoid": (
        "Areas are obstacles, and lines are fences or ditches. One that is called gate or crossing lets you through."
    ),
    "Tracks": "Its lines are farm tracks, or the roads between fields. A column `speed` gives km/h.",
    "Rows": "Each line is a row, which is entered only from its ends.",
}
_GUESSES = {"To avoid": to_avoid, "Tracks": as_track, "Rows": as_row}
_NOUNS = dict(zip(KINDS, ("parcel", "obstacle", "fence", "gate", "track", "row"), strict=True))


def _take_land(files: dict[str, bytes]) -> None:
    role, now = chosen("land-role", "Boundary", _ROLES), field_work()
    if role == "Boundary":
        take_boundary(Boundary(files))
        return
    shapes = shapes_for(now.day.points, files, now.reading.crs.strip() or None if now.reading else None)
    plain = now.replace(day=now.day.replace(blocks=())) if role == "Rows" else now
    new = with_reading(plain, guessed(shapes, _GUESSES[role], now.day.points))
    land, said = new.day.site.land, f"{shapes.source} was added. The table under the map says how."
    if role == "Tracks" and now.day.travel.mode == "Robot" and are_only_ways(land):
        land, said = land.replace(only_tracks=True), f"{said} The tracks are taken as the only ways allowed."
    work.amend("field", now, new.replace(day=with_start_on_open_ground(new.day.replace(land=land))), said)


def _clear() -> None:
    now = field_work()
    bare = now.replace(day=now.day.replace(land=Land()), boundary=None, shapes=(), land_notes=())
    work.amend("field", now, bare, "The land was cleared.")


def _set_land(**changes: Any) -> None:
    set_day(land=day().site.land.replace(**changes))


def _track_settings(land: Land) -> None:
    speeds = set(land.track_speeds)
    measure(
        "Speed on the tracks",
        "track-speed",
        day().display.fast,
        next(iter(speeds)) if len(speeds) == 1 else None,
        lambda speed: _set_land(track_speeds=[speed] * len(day().site.land.tracks)),
        1.0,
        clearable=True,
        placeholder="As in the file" if len(speeds) > 1 else "Your driving speed" if day().driving else "As off them",
    )
    if day().driving:
        return
    bound(
        st.toggle,
        "Only on the tracks, as for a robot",
        "only-tracks",
        land.only_tracks,
        lambda on: _set_land(only_tracks=on),
    )


def _land_files(now: Day) -> None:
    role = choice(
        st.segmented_control, "**Land from a file**", "land-role", "Boundary", options=list(_ROLES), required=True
    )
    upload(_ROLES[role], (), "land-upload", _take_land)
    if now.site.land.tracks:
        _track_settings(now.site.land)
    if now.site.land and not now.driving:
        measure(
            "Clearance",
            "clearance",
            now.display.short,
            now.travel.kept_clear,
            lambda metres: set_day(clearance=metres),
            0.5,
            help="Routes keep this far from obstacles, fences and the boundary. Autopilots cut corners by about 2 m.",
        )
    if counts := {noun: count for kind, noun in _NOUNS.items() if (count := len(getattr(now.site.land, kind)))}:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.caption(", ".join(counted(count, noun) for noun, count in counts.items()))
            st.button("Clear the land", on_click=_clear)


def _make(design: Design) -> None:
    with complaining():
        make_points(field_work(), design)


def _design() -> Design:
    design = Design(
        choice(st.selectbox, "Pattern", "sample-pattern", PATTERNS[0], options=PATTERNS, format_func=str.capitalize)
    )
    (left, right), (_, metres) = st.columns(2, gap="xsmall"), day().display.short
    word, us = ("Feet", "-us") if metres != 1 else ("Metres", "")
    with left:
        by = choice(st.selectbox, "Set by", "sample-by", "Number", options=["Number", "Spacing"])
    with right:
        if by == "Number":
            count = choice(st.number_input, "Points", "sample-count", 40, min_value=1, max_value=MOST_POINTS, step=5)
            design = dataclasses.replace(design, count=count)
        else:
            apart = choice(
                st.number_input, f"{word} apart", f"sample-spacing{us}", 150.0 if us else 50.0, step=5.0, format="%g"
            )
            design = dataclasses.replace(design, spacing=apart * metres)
    with left:
        margin = choice(
            st.number_input,
            f"{word} from edges",
            f"sample-margin{us}",
            None,
            clearable=True,
            step=1.0,
            format="%g",
            placeholder=f"Up to {10 / metres:.0f}",
        )
    with right:
        is_zoned, raster = design.pattern == "by zones", field_work().raster
        is_free = is_zoned and not (raster and raster.survey.holds == CLASSES)
        zones = choice(st.number_input, "Zones", "sample-zones", 3, min_value=2, max_value=10, disabled=not is_free)
    if is_zoned and field_work().raster is None:
        st.caption("Zones come from a map. Give a GeoTIFF to Open a file, above.")
    return dataclasses.replace(design, margin=margin and margin * metres, zones=zones)


def _sampling(now: Day) -> None:
    st.markdown("**Make sample points**")
    if boundary := field_work().boundary:
        if len(boundary.parcels) > 1:
            labels = [one.label for one in boundary.parcels]
            bound(
                st.multiselect,
                f"Parcels, of {len(labels):,}",
                "parcels",
                list(boundary.picked),
                pick_parcels,
                options=labels,
                format_func=now.display.converted,
            )
        if boundary.crs or not now.points.on_earth:
            bound(
                st.text_input,
                "The boundary's coordinate system (CRS)",
                "boundary-crs",
                boundary.crs,
                set_boundary_crs,
                placeholder="EPSG:32611",
            )
    if not now.site.land.parcels:
        st.caption("Draw a boundary, or upload one, and points can be made inside it.")
        return
    for made in now.points.notes_of(Kind.MADE):
        st.caption(literal(now.display.converted(made)))
    design = _design()
    with st.container(horizontal=True):
        st.button("Make the points", type="primary", on_click=_make, args=(design,))
        name = file_name(now, "-points.csv")
        st.download_button("Save points", lambda: points_csv(now.points), name, "text/csv", on_click="ignore")


def show_cautions(now: Day) -> None:
    with explained():
        for caution in day_cautions(now):
            st.warning(literal(caution))
    land_alarms(now)
    if not all(rows.sure for rows in now.site.blocks):
        st.info(f"Give the row direction in the sidebar, or use **Along a row** under Tasks, {views.MAP}.")


def land_view(now: Day) -> None:
    drawing, edits = st.columns([2.1, 1])
    with edits:
        with st.container(gap="xsmall"):
            show_cautions(now)
        if now.driving:
            with st.container(border=True), explained():
                drive_settings(now)
        if not now.is_task_list:
            with st.container(border=True):
                _sampling(now)
        with st.container(border=True):
            _land_files(now)
    with drawing:
        field_editor(now)
        shape_table(now)
