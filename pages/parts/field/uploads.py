"""Files that are given to the Field page, sorted by what they hold."""

import streamlit as st

from sopcc_core import InputError
from sopcc_core.field.carry_over import tomorrow
from sopcc_core.files.kinds import holds_problem
from sopcc_core.files.points.table import NoPoints
from sopcc_core.files.raster import SUFFIXES as MAP_SUFFIXES
from sopcc_core.files.read import parse_scenario
from sopcc_core.files.returned import is_returned
from sopcc_core.files.shapes.guesses import has_only_gates

from .boundary import take_boundary
from .field_work import Boundary, Upload
from .state import open_day, read_as, take_map, take_returned

_MOST_GATES = 30


def open_files(files: dict[str, bytes]) -> None:
    (name, data), *others = files.items()
    if all(map(is_returned, files, files.values())):
        take_returned(files)
        return
    if not others and holds_problem(name, data):
        saved = parse_scenario(name, data).day
        if saved is None:
            raise InputError(f"{name} holds a benchmark problem, not field points. Open it on the Problem page.")
        open_day(tomorrow(saved) if saved.ticks else saved)
        if saved.ticks:
            st.toast("The stops that were done that day are left out.")
        return
    maps = {name: data for name, data in files.items() if name.lower().endswith(MAP_SUFFIXES)}
    if rest := {name: data for name, data in files.items() if name not in maps}:
        _open_points_or_boundary(rest)
    if maps:
        take_map(maps)


def _open_points_or_boundary(files: dict[str, bytes]) -> None:
    boundary = Boundary(files)
    try:
        upload = Upload.of(files)
    except NoPoints as error:
        try:
            _ = boundary.parcels
        except InputError as other:
            raise InputError(f"{error} {other}") from None
        take_boundary(boundary)
        return
    if sum(len(table.lines) for table in upload.tables) <= _MOST_GATES and _is_only_land(boundary):
        take_boundary(boundary)
    else:
        read_as(upload)


def _is_only_land(boundary: Boundary) -> bool:
    """Return whether the files hold a field and its gates, and no places to visit."""
    try:
        return len(boundary.files) == 1 and has_only_gates(boundary.shapes) and bool(boundary.parcels)
    except InputError:
        return False
