"""Open files of points, alone or together."""

import dataclasses
import os
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath
from typing import Any, NamedTuple, Self

import numpy as np

from ...field.points import Points
from ...problems.problem import MAX_VERTICES
from ...support.caching import cached_property
from ...support.errors import InputError
from ...support.notes import Kind, Note
from ..text import as_utf8, check_size, read_bytes
from .archives import open_zip
from .gis import read_geojson, read_geopackage, read_markup, read_shapefile
from .headers import Columns, guess_columns, names_coordinates
from .locate import locate
from .merge import Part, Reading, merge_rows
from .roles import KEPT, holds_times, is_task_list, roles_of, task_name_column
from .sheets import read_delimited, read_workbook
from .table import GEOMETRY_X, NoPoints, Table, listed, too_many
from .tasks import with_fields_places

COMPANIONS = (".shx", ".dbf", ".prj", ".cpg")
_TEXTS = (".csv", ".tsv", ".txt")
_WORKBOOKS = (".xlsx", ".xlsm", ".xls", ".ods")
_LAYERS = (".gpx", ".kml", ".geojson", ".json", ".gpkg", ".shp")
SUFFIXES = (*_TEXTS, *_WORKBOOKS, *_LAYERS, *COMPANIONS, ".zip", ".kmz")
_MOST_MEMBERS = 50


class Hints(NamedTuple):
    """The user's corrections to how a file is opened. `part` is a sheet, a layer or a member of a zip."""

    part: str | None = None
    encoding: str | None = None


def shapefile_parts(files: Mapping[str, bytes], name: str) -> dict[str, bytes]:
    return {other[-4:].lower(): content for other, content in files.items() if other[:-4].lower() == name[:-4].lower()}


def _read_one(files: Mapping[str, bytes], name: str, hints: Hints) -> Table:
    data, suffix, label = files[name], PurePosixPath(name).suffix.lower(), PurePosixPath(name).name
    if suffix == ".shp":
        if hints.encoding:
            as_utf8(label, b"  ", hints.encoding)
        return read_shapefile(label, shapefile_parts(files, name), hints.encoding)
    if suffix == ".gpkg":
        return read_geopackage(label, data, hints.part)
    if suffix in _WORKBOOKS:
        return read_workbook(label, data, wanted=hints.part)
    if suffix not in (*_TEXTS, *_LAYERS):
        kinds = ", ".join((*_TEXTS, *_WORKBOOKS, *_LAYERS))
        raise InputError(f"{label} is not a kind of file that can be read. Use {kinds}, .zip or .kmz.")
    data = as_utf8(label, data, hints.encoding) if hints.encoding else data
    return (read_delimited if suffix in _TEXTS else read_markup if suffix in (".gpx", ".kml") else read_geojson)(
        label, data
    )


def _read_zip(label: str, data: bytes, hints: Hints) -> list[Table]:
    """Return a zip's layers of points, or else its tables that have coordinates. Other members are passed over."""
    members = open_zip(label, data, (".kml",) if label.lower().endswith(".kmz") else SUFFIXES[:-2])
    names = [name for name in members if not name.lower().endswith(COMPANIONS)]
    wanted = [name for name in names if hints.part in (name, PurePosixPath(name).name, PurePosixPath(name).stem)]
    faults = []
    for suffixes in (_LAYERS, (*_TEXTS, *_WORKBOOKS)):
        found = {}
        for name in [name for name in wanted or names if name.lower().endswith(suffixes)][:_MOST_MEMBERS]:
            try:
                table = _read_one(members, name, hints._replace(part=None) if wanted else hints)
            except InputError as error:
                faults.append(error)
                continue
            if (
                table.lines
                and guess_columns(table).east
                and (
                    wanted
                    or suffixes is _LAYERS
                    or not name.lower().endswith(".txt")
                    or names_coordinates([*table.columns])
                )
            ):
                found[name] = table
        if found:
            first = next(iter(found.values()))
            first.parts, first.part = (names, next(iter(found))) if len(names) > 1 else (first.parts, first.part)
            others = [PurePosixPath(name).name for name in names if name not in found]
            first.notes += [f"Took no points from {listed(others)} in {label}."] * bool(others)
            return list(found.values())
    if faults and not any(isinstance(fault, NoPoints) for fault in faults):
        raise faults[0]
    raise NoPoints(f"{label} holds no points in a shapefile, KML, GPX, GeoJSON, GeoPackage, CSV or Excel file.")


def read_tables(files: Mapping[str, bytes], hints: Hints | None = None) -> list[Table]:
    """Return a table for each file of points, or for each shapefile with its companions."""
    tables, hints, without = list[Table](), hints or Hints(), list[NoPoints]()
    for name, data in files.items():
        path = PurePosixPath(name)
        if path.suffix.lower() in COMPANIONS:
            continue
        check_size(path.name, len(data))
        try:
            is_zip = path.suffix.lower() in (".zip", ".kmz")
            tables += _read_zip(path.name, data, hints) if is_zip else [_read_one(files, name, hints)]
        except NoPoints as error:  # it may be the boundary of the others' points
            without.append(error)
        if sum(len(table.lines) for table in tables) > 20 * MAX_VERTICES:
            raise too_many(path.name)
    if not tables:
        raise (
            without[0]
            if without
            else InputError("The .shp file is missing: give it together with its .shx, .dbf and .prj files.")
        )
    tables[0].notes += map(str, without)
    return tables


def points_from(tables: list[Table], crs: str | None = None, columns: Mapping[int, Columns] | None = None) -> Points:
    return reading_of(tables, crs, columns, {}).points


def usual_columns(table: Table) -> Columns:
    guess = guess_columns(table)
    return dataclasses.replace(guess, name=task_name_column(table, guess.name))


def reading_of(
    tables: list[Table], crs: str | None, columns: Mapping[int, Columns] | None, assigned: Mapping[str, str]
) -> Reading:
    """Return the tables' points and tasks.

    `crs` is for files that state none, or for all if all do. `columns` and the roles `assigned` correct a guess.
    """
    parts, notes, placed = [], [], list[str]()
    for index, table in enumerate(tables):
        chosen = (columns or {}).get(index) or usual_columns(table)
        is_tasks = is_task_list(table, assigned)
        table, in_doubt = with_fields_places(table, chosen, roles_of(table, chosen, (), assigned), is_tasks, placed)
        keeps_own = table.crs and not all(other.crs for other in tables)
        located = locate(table, chosen, None if keeps_own else crs, index not in (columns or {}))
        notes += [
            Note(located.notes[0] + (f" Names are from {chosen.name!r}." if chosen.name else ""), Kind.SOURCE),
            *table.notes,
            *located.notes[1:],
        ]
        guessed = chosen.east != chosen.north and chosen.east != GEOMETRY_X and index not in (columns or {})
        if guessed and not names_coordinates([*table.columns]):
            notes.append(
                f"No header of {table.source} names the coordinates, "
                f"so their columns and order are a guess. Check the map."
            )
        roles = roles_of(table, chosen, located.used, assigned)
        parts.append(Part(table, chosen, located, roles, is_tasks, in_doubt))
        for header in (one for one, role in roles.items() if role == KEPT and one not in assigned):
            said = f"The column {header!r} holds times of day, but it is only kept as a note, so the plan does not "
            said += "keep to them. If it should, give the column a use."
            notes += [Note(said, Kind.UNREAD)] * holds_times(table, header)
    if len({part.located.on_earth for part in parts}) > 1:
        unknown = next(part.table.source for part in parts if not part.located.on_earth)
        raise InputError(f"{unknown} has no known CRS, so it cannot be joined with the other files. Give its CRS.")
    places = np.concatenate([np.column_stack([part.located.east, part.located.north]) for part in parts])
    return merge_rows(parts, places, [*notes, *placed])


@dataclass(frozen=True)
class PointFiles:
    """Files of points, and the user's corrections to how they are understood."""

    files: dict[str, bytes]
    tables: list[Table]
    columns: dict[int, Columns] = field(default_factory=dict)  # by table, in place of the guess
    crs: str = ""
    hints: Hints = field(default_factory=Hints)
    roles: dict[str, str] = field(default_factory=dict)  # by header, in place of the guess

    @classmethod
    def of(cls, files: dict[str, bytes], hints: Hints | None = None, **corrections: Any) -> Self:
        return cls(files, read_tables(files, hints or Hints()), hints=hints or Hints(), **corrections)

    def replace(self, **changes: Any) -> Self:
        return dataclasses.replace(self, **changes)

    @cached_property
    def reading(self) -> Reading:
        return reading_of(self.tables, self.crs.strip() or None, self.columns, self.roles)

    def points(self) -> Points:
        return self.reading.points


def files_at(paths: str | os.PathLike[str] | Iterable[str | os.PathLike[str]]) -> dict[str, bytes]:
    """Return the contents of these files. A shapefile's companions are found beside it."""
    files = {}
    for path in map(Path, [paths] if isinstance(paths, str | os.PathLike) else paths):
        files[path.as_posix()] = read_bytes(path)
        if path.suffix.lower() == ".shp":
            pattern = re.compile(re.escape(path.stem) + r"\.(shx|dbf|prj|cpg)", re.IGNORECASE)
            beside = [one for one in path.parent.iterdir() if pattern.fullmatch(one.name) and one.stat().st_size]
            files |= {one.as_posix(): read_bytes(one) for one in beside}
    return files


def read_points(paths: str | os.PathLike[str] | Iterable[str | os.PathLike[str]], crs: str | None = None) -> Points:
    return points_from(read_tables(files_at(paths)), crs)


def field_name(file: str) -> str:
    """Return what a field is called until its user says otherwise."""
    return "" if file == "pasted.tsv" else PurePosixPath(file).stem.replace("_", " ")[:200]
