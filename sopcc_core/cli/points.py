"""A file of points, as the command line's options say to read it."""

import dataclasses
from pathlib import Path

from ..field.points import Points
from ..files.points.read import Hints, PointFiles, files_at, usual_columns
from ..files.points.roles import IGNORED, KEPT, ROLES
from ..files.points.table import chosen_part
from ..files.raster import Raster, with_map
from ..support import checks
from ..support.errors import InputError
from .changes import Changes


def source_of(file: Path, changes: Changes) -> PointFiles:
    said, columns = changes.reading, {}
    source = PointFiles.of(files_at(file), Hints(said.sheet, said.encoding), crs=changes.crs or "")
    named = {
        role: header for role, header in (("east", said.east), ("north", said.north), ("name", said.names)) if header
    }
    for index, table in enumerate(source.tables if named else ()):
        found = {role: chosen_part(table.source, "column", header, [*table.columns]) for role, header in named.items()}
        columns[index] = dataclasses.replace(usual_columns(table), **found)
    return source.replace(columns=columns, roles=dict(_role(source, text) for text in said.columns or ()))


def _role(source: PointFiles, text: str) -> tuple[str, str]:
    header, is_given, role = text.rpartition("=")
    if not is_given:
        raise InputError(f"Write --column as HEADER=ROLE, such as Due=latest; not as {text!r}.")
    roles = {role.split()[0]: role for role in ROLES if role not in (KEPT, "set time or window")}
    roles |= {"keep": KEPT, "ignore": IGNORED, "window": "set time or window"}
    headers = [header for table in source.tables for header in table.columns]
    role = roles[checks.choice("A column's role", role.strip().lower(), roles)]
    return chosen_part(source.tables[0].source, "column", header, headers), role


def with_priority_map(points: Points, changes: Changes, notes: list[str]) -> tuple[Points, str | None]:
    """Return the points with the map's values, and the column that priorities are to come from."""
    if changes.priority_map is None:
        return points, changes.priority
    if changes.priority:
        raise InputError("Give --priority or --priority-map, not both.")
    raster = Raster(changes.priority_map.name, changes.priority_map, changes.band)
    return with_map(points, raster, notes), raster.column
