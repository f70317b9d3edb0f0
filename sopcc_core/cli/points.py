"""A file of points, as the command line's options say to read it."""

import dataclasses
from pathlib import Path

from ..field.points import Points
from ..files.points.headers import guess_columns
from ..files.points.read import Hints, files_at, points_from, read_tables
from ..files.points.table import chosen_part
from ..files.raster import Raster, with_map
from ..support.errors import InputError
from .changes import Changes


def points_in(file: Path, changes: Changes, notes: list[str]) -> tuple[Points, dict[str, bytes]]:
    """Also the files that were read."""
    said, files = changes.reading, files_at(file)
    tables, columns = read_tables(files, Hints(said.sheet, said.encoding)), {}
    named = {
        role: header for role, header in (("east", said.east), ("north", said.north), ("name", said.names)) if header
    }
    for index, table in enumerate(tables if named else ()):
        found = {role: chosen_part(table.source, "column", header, [*table.columns]) for role, header in named.items()}
        columns[index] = dataclasses.replace(guess_columns(table), **found)
    points = points_from(tables, changes.crs, columns)
    notes += points.notes
    return points, files


def with_priority_map(points: Points, changes: Changes, notes: list[str]) -> tuple[Points, str | None]:
    """Also the column that priorities are to come from."""
    if changes.priority_map is None:
        return points, changes.priority
    if changes.priority:
        raise InputError("Give --priority or --priority-map, not both.")
    raster = Raster(changes.priority_map.name, changes.priority_map, changes.band)
    return with_map(points, raster, notes), raster.column
