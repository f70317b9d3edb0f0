"""What each shape from a file of land was taken to be, and changing that."""

from itertools import compress
from typing import Any

import pandas as pd
import shapely
import streamlit as st

from sopcc_core.field.day import Day
from sopcc_core.field.editing import with_start_on_open_ground
from sopcc_core.field.ground.uses import IGNORED, USES, uses_in, with_shapes, without_shapes
from sopcc_core.files.land import ELSEWHERE, LandReading
from sopcc_core.files.shapes.guesses import shape_of
from sopcc_core.support.notes import Kind, kind_of
from sopcc_core.support.words import counted

from ..common import state, work
from ..common.messages import literal
from ..common.tables import Cells, edited_table
from .field_work import FieldWork, FileShape
from .jobs import field_work
from .state import set_work

_MOST_LISTED, _MOST_CORNERS = 300, 30_000
_MOST_ELSEWHERE = 12  # shapes outside the parcels in use; a register of a whole district would swamp the list
_USE = "Is used as"


def _of_other_fields(now: FieldWork, reading: LandReading) -> tuple[list[Any], list[FileShape]]:
    """Return the parcels that no shape of the file lies over, and the listed shapes that lie nearest to those."""
    parcels, new = now.day.site.land.parcels, shapely.make_valid([one.geometry for one in reading.shapes.features])
    is_kept = [not shapely.intersects(one.point_on_surface(), new).any() for one in parcels]
    nearest = shapely.STRtree(parcels).nearest
    shapes = [one for one in now.shapes if parcels and is_kept[nearest(one.shape.geometry.centroid)]]
    return [*compress(parcels, is_kept)], shapes


def with_reading(now: FieldWork, reading: LandReading, is_boundary: bool = False) -> FieldWork:
    """Return the work with a file's shapes in its land and in its list.

    A boundary replaces the one before. On a day among several fields, it replaces only that of its own field.
    """
    land, shapes = now.day.site.land, now.shapes
    if is_boundary:
        others, theirs = _of_other_fields(now, reading) if now.day.driving else ([], [])
        gone = [one for one in shapes if one.is_of_boundary and one not in theirs]
        land = without_shapes(land, (one.shape for one in gone)).replace(parcels=others)
        shapes = tuple(one for one in shapes if one not in gone)
    land = with_shapes(land, reading.taken) if is_boundary else reading.added_to(land)
    pairs = list(zip(reading.shapes.features, reading.guesses, strict=True))
    notes = [*now.land_notes, *reading.file_notes]
    if reading.guesses.count(ELSEWHERE) > _MOST_ELSEWHERE:
        pairs = [pair for pair in pairs if pair[1] != ELSEWHERE]
        notes.append(f"The shapes of {reading.shapes.source} that lie outside the parcels in use are left out.")
    new = [FileShape(shape_of(feature, reading.shapes.on_earth), *guess, is_boundary) for feature, guess in pairs]
    again = {one.shape.geometry.wkb for one in new}
    listed = [*new, *(one for one in shapes if one.shape.geometry.wkb not in again)][:_MOST_LISTED]
    corners = shapely.get_num_coordinates([one.shape.geometry for one in listed]).cumsum()
    listed = listed[: int((corners <= _MOST_CORNERS).sum())]
    if len(new) > len(listed):
        notes += [f"The list has room for only {counted(len(listed), 'shape')}.", *reading.notes]
    return now.replace(day=now.day.replace(land=land), shapes=tuple(listed), land_notes=tuple(dict.fromkeys(notes)))


def _uses(shapes: tuple[FileShape, ...], _digest: str) -> list[str]:
    return uses_in(field_work().day.site.land, [one.shape for one in shapes])


def uses_now() -> list[str]:
    now = field_work()
    return state.latest("shape-uses", _uses, now.shapes, now.day.site.land.digest)


def _reassign(cells: Cells) -> None:
    now = field_work()
    taken = [(now.shapes[row].shape, changes[_USE] or IGNORED) for row, changes in cells.items()]
    land = with_shapes(without_shapes(now.day.site.land, (shape for shape, _ in taken)), taken)
    new = now.replace(day=with_start_on_open_ground(now.day.replace(land=land)))
    work.amend("field", now, new, "The shape's use was changed.")


def _dismiss() -> None:
    set_work(land_notes=())


def land_alarms(day: Day) -> None:
    if alarms := [note for note in field_work().land_notes if kind_of(note) == Kind.ALARM]:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.warning(literal(day.display.converted(" ".join(alarms))))
            st.button("OK", "land-alarms", on_click=_dismiss)


def shape_table(day: Day) -> None:
    now = field_work()
    if now.shapes:
        st.markdown("**What each shape was taken to be**")
        pairs = list(zip(now.shapes, uses_now(), strict=True))
        reasons = [f"It {one.why}." if use == one.guess else "You changed it." for one, use in pairs]
        table = pd.DataFrame({"Shape": [one.shape.name for one in now.shapes], _USE: uses_now(), "Why": reasons})
        if day.driving:
            spots = shapely.STRtree(shapely.points(day.points.places))
            nearest = spots.nearest([one.shape.geometry for one in now.shapes])
            table.insert(1, "Near", [day.driving.fields[v] for v in nearest])
        config = {_USE: st.column_config.SelectboxColumn(options=USES, required=True, width=110)}
        edited_table(table, "shape-uses", _reassign, disabled=["Shape", "Near", "Why"], column_config=config)
        st.caption("Double-click a use to change it. The map draws ignored shapes with dots.")
    if remarks := [note for note in now.land_notes if kind_of(note) != Kind.ALARM]:
        st.caption(literal(day.display.converted(" ".join(remarks))))
