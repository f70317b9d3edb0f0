"""A file of points, as the command line's options say to read it."""

import dataclasses
from pathlib import Path

from ..field.points import Points
from ..files.points.read import Hints, PointFiles, files_at, usual_columns
from ..files.points.roles import IGNORED, KEPT, ROLES
from ..files.points.table import chosen_part
from ..files.raster import Raster, with_map
from ..support.errors import InputError
from .changes import Changes
from .pairs import chosen_pairs


def source_of(file: Path, changes: Changes) -> PointFiles:
    said, columns = changes.reading, {}
    source = PointFiles.of(files_at(file), Hints(said.sheet, said.encoding), crs=changes.crs or "")
    named = {
        role: header for role, header in (("east", said.east), ("north", said.north), ("name", said.names)) if header
    }
    for index, table in enumerate(source.tables if named else ()):
        found = {role: chosen_part(table.source, "column", header, [*table.columns]) for role, header in named.items()}
        columns[index] = dataclasses.replace(usual_columns(table), **found)
    roles = {role.split()[0]: role for role in ROLES if role not in (KEPT, "set time or window")}
    roles |= {"keep": KEPT, "ignore": IGNORED, "window": "set time or window"}
    headers = [header for table in source.tables for header in table.columns]
    given = chosen_pairs(
        "--column", said.columns or (), source.tables[0].source, "column", headers, roles, "Due=latest"
    )
    return source.replace(columns=columns, roles={header: roles[role] for header, role in given.items()})


def raster_of(changes: Changes) -> Raster | None:
    if (path := changes.priority_map) is None:
        if changes.no_data or changes.map_holds:
            raise InputError("--no-data and --map-holds describe a map, and none was given.")
        return None
    return Raster(path.name, path, changes.band, changes.no_data, changes.map_holds and changes.map_holds.lower())


def with_priority_map(points: Points, changes: Changes, notes: list[str]) -> tuple[Points, str | None]:
    """Return the points with the map's values, and the column that priorities are to come from."""
    if (raster := raster_of(changes)) is None:
        return points, changes.priority
    if changes.priority:
        raise InputError("Give --priority or --priority-map, not both.")
    return with_map(points, raster, notes), raster.column
