"""A boundary that is uploaded: round the points that there are, or to make new ones in."""

import contextlib

import streamlit as st

from sopcc_core import InputError
from sopcc_core.field.editing import looks_sampled, stop_at, with_gate, with_sampled_ends
from sopcc_core.field.ground.land import Land
from sopcc_core.field.sampling import Design, sample_points
from sopcc_core.files.day_reader import day_among
from sopcc_core.files.land import as_boundary
from sopcc_core.files.parcels import holding
from sopcc_core.files.points.read import field_name
from sopcc_core.files.raster_survey import CLASSES

from ..common import work
from ..common.messages import literal
from ..common.widgets import choose
from . import views
from .field_work import Boundary, FieldWork
from .jobs import EXAMPLES, begin_job, field_work
from .shapes import with_reading
from .state import covering, usual_settings, with_map_priorities

_FIRST_DESIGN = Design(count=40)


def take_boundary(boundary: Boundary) -> None:
    now = field_work()
    points = now.day.points
    held = holding(boundary.parcels, points) if boundary.on_earth == points.on_earth else []
    # On a day among several fields, one field's boundary holds only a few of the tasks.
    if sum(share for _, share in held) >= 0.5 or (held and now.day.driving):
        new = _with_picked(now, boundary, [one.label for one, _ in held])
        said = f"{boundary.shapes.source} is now used as a boundary. The table under Map and land lists its shapes."
        work.amend("field", now, new, said)
    else:
        largest = max(boundary.parcels, key=lambda one: one.square_metres)
        bare = FieldWork(now.day.replace(land=Land(), name=field_name(next(iter(boundary.files)))), raster=now.raster)
        make_points(_with_picked(bare, boundary, [largest.label]), _FIRST_DESIGN, is_new=True)
        choose("sample-count", _FIRST_DESIGN.count)
        if now.day.name not in EXAMPLES:
            st.toast("Most of your points lie outside this boundary, so new ones were made in it.")
        if len(boundary.parcels) > 1:
            st.toast(literal(f"Of {len(boundary.parcels):,} parcels, the largest is taken. Pick yours under Parcels."))
    views.show(views.MAP)


def _with_picked(now: FieldWork, boundary: Boundary, labels: list[str]) -> FieldWork:
    reading = as_boundary(boundary.shapes, [one for one in boundary.parcels if one.label in labels])
    return with_reading(now, reading, is_boundary=True).replace(boundary=boundary.picking(labels))


def pick_parcels(labels: list[str]) -> None:
    """Use these parcels. Points that were made, and not edited since, are made again."""
    now = field_work()
    assert now.boundary is not None
    new = _with_picked(now, now.boundary, labels)
    if now.design and labels:
        make_points(new, now.design, is_new=not {*labels} & {*now.boundary.picked})
    else:
        work.edit("field", new)
        st.toast("Your points stay as they are, until you press Make the points.")


def set_boundary_crs(text: str) -> None:
    if boundary := field_work().boundary:
        take_boundary(Boundary(boundary.files, text.strip()))


def make_points(now: FieldWork, design: Design, is_new: bool = False) -> None:
    """Make new points in the land of `now`. A gate stays where it is, unless the land `is_new`."""
    old, raster = now.day, now.raster
    on_earth = now.boundary.on_earth if now.boundary else old.points.on_earth
    read_map, by_class = (raster.values_at, raster.survey.holds == CLASSES) if raster and on_earth else (None, False)
    points = sample_points(old.site.land, on_earth, design, read_map, by_class)
    new = covering(day_among(points, old.site.land, usual_settings(old) | {"name": old.name}))
    if (
        not is_new
        and old.site.start == old.site.goal
        and not looks_sampled(old, old.site.start)
        and stop_at(old, old.site.start) is None
    ):
        new = with_gate(new, old.points.places[old.site.start])
    elif len(points) < 2:
        raise InputError("A day needs a start and a stop. Make two points, or mark the start first.")
    made = FieldWork(with_sampled_ends(new), design=design).with_land_files_of(now)
    with contextlib.suppress(InputError):  # the map may be another field's
        made = with_map_priorities(made, raster) if raster else made
    if old.name != field_work().day.name:
        begin_job(made)
    else:
        work.replace("field", made.replace(day=made.day.replace(log=old.log)), "The new points", own=True)
