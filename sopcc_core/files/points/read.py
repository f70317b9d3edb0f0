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
from ..formats import format_name, refusal, suffix_of
from ..ledger import Ledger
from ..text import as_utf8, check_size, read_bytes
from .archives import ARCHIVES, COMPANIONS, account_for_companions, members_of, shapefile_parts, unreadable
from .gis import points_of, read_geojson, read_geopackage, read_markup, read_shapefile
from .headers import Columns, guess_columns, names_coordinates
from .locate import locate
from .merge import Part, Reading, merge_rows
from .parquet import PARQUET, parquet_layer
from .roles import KEPT, columns_of_tasks, holds_times, is_task_list, roles_of, task_name_column
from .sheets import read_delimited, read_workbook
from .table import GEOMETRY_X, NoPoints, Table, listed, too_many
from .tasks import with_fields_places

TEXTS = (".csv", ".tsv", ".txt", ".dat")
WORKBOOKS = (".xlsx", ".xlsm", ".xls", ".ods")
_LAYERS = (".gpx", ".kml", ".geojson", ".json", ".gpkg", ".shp", *PARQUET)
_SINGLE = (*TEXTS, *WORKBOOKS, *_LAYERS)
_MOST_MEMBERS = 50
_NO_POINTS = "holds no points to visit"


class Hints(NamedTuple):
    """The user's corrections to how a file is opened. `part` is a sheet, a layer or a member of a zip."""

    part: str | None = None
    encoding: str | None = None


def _read_one(files: Mapping[str, bytes], name: str, hints: Hints) -> Table:
    data, suffix, label = files[name], PurePosixPath(name).suffix.lower(), PurePosixPath(name).name
    if suffix == ".shp":
        if hints.encoding:
            as_utf8(label, b"  ", hints.encoding)
        return read_shapefile(label, shapefile_parts(files, name), hints.encoding)
    if suffix == ".gpkg":
        return read_geopackage(label, data, hints.part)
    if suffix in PARQUET:
        return points_of(label, parquet_layer(label, data), [])
    if suffix in WORKBOOKS:
        return read_workbook(label, data, wanted=hints.part)
    if suffix not in _SINGLE:
        raise (NoPoints if suffix == ".xml" else InputError)(str(refusal(label, "points", (*_SINGLE, *ARCHIVES))))
    data = as_utf8(label, data, hints.encoding) if hints.encoding else data
    return (read_delimited if suffix in TEXTS else read_markup if suffix in (".gpx", ".kml") else read_geojson)(
        label, data
    )


def _has_points(name: str, table: Table, is_wanted: bool) -> bool:
    """Return whether a member of a zip has coordinates. A text file may be a read-me, so it must name them."""
    is_named = is_wanted or suffix_of(name) not in (".txt", ".dat") or names_coordinates([*table.columns])
    return bool(table.lines and guess_columns(table).east and is_named)


def _is_all_points(table: Table) -> bool:
    return not any(one.reason and one.noun in ("item", "placemark") for one in table.ledger)


def _read_zip(label: str, data: bytes, hints: Hints) -> list[Table]:
    """Return a zip's layers of points, or else its tables that have coordinates, or else its layers of mixed shapes."""
    ledger, faults = Ledger(), []
    members = members_of(label, data, (".kml",) if suffix_of(label) == ".kmz" else (*_SINGLE, *COMPANIONS), ledger)
    names = [name for name in members if suffix_of(name) not in COMPANIONS]
    wanted = [name for name in names if hints.part in (name, PurePosixPath(name).name, PurePosixPath(name).stem)]
    found: dict[str, Table] = {}
    for suffixes in (_LAYERS, (*TEXTS, *WORKBOOKS)):
        reason = "was not the one chosen" if wanted else "is not needed beside the points that were read"
        ledger.left_out(label, "file", (name for name in names if suffix_of(name) in suffixes), reason)
        if any(map(_is_all_points, found.values())):
            break
        mixed, found = found, {}
        for name in [name for name in wanted or names if suffix_of(name) in suffixes][:_MOST_MEMBERS]:
            ledger.left_out(label, "file", [name], _NO_POINTS, Kind.SOURCE)
            try:
                table = _read_one(members, name, hints._replace(part=None) if wanted else hints)
            except InputError as error:
                faults.append(error)
                if not isinstance(error, NoPoints) and suffix_of(name) != ".txt":
                    unreadable(ledger, label, name, error)
                continue
            if _has_points(name, table, bool(wanted)):
                found[name] = table
        ledger.left_out(label, "file", [*mixed], "mixes its points with areas or lines. You can choose it instead")
        found = found or mixed
    if found:
        first = next(iter(found.values()))
        first.parts, first.part = (names, next(iter(found))) if len(names) > 1 else (first.parts, first.part)
        ledger.used(label, "file", [*found])
        first.ledger.include(ledger)
        return list(found.values())
    if faults and not any(isinstance(fault, NoPoints) for fault in faults):
        raise faults[0]
    raise NoPoints(" ".join([f"{label} holds no points that can be read.", *ledger.notes()]))


def read_tables(files: Mapping[str, bytes], hints: Hints | None = None) -> list[Table]:
    """Return a table for each file of points, or for each shapefile with its companions."""
    tables, hints, without, ledger = list[Table](), hints or Hints(), list[NoPoints](), Ledger()
    account_for_companions("", files, ledger)
    for name, data in files.items():
        label = PurePosixPath(name).name
        if suffix_of(name) in COMPANIONS:
            continue
        check_size(label, len(data))
        try:
            tables += _read_zip(label, data, hints) if suffix_of(name) in ARCHIVES else [_read_one(files, name, hints)]
        except NoPoints as error:  # it may be the boundary of the others' points
            without.append(error)
            ledger.left_out("", "file", [label], _NO_POINTS, Kind.REMARK)
        if sum(len(table.lines) for table in tables) > 20 * MAX_VERTICES:
            raise too_many(label)
    if not tables:
        missing = InputError("The .shp file is missing: give it together with its .shx, .dbf and .prj files.")
        raise without[0] if without else missing
    tables[0].ledger.include(ledger)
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
    parts, notes, placed, ledger = [], [], list[str](), Ledger()
    for index, table in enumerate(tables):
        chosen = (columns or {}).get(index) or usual_columns(table)
        is_tasks = is_task_list(table, assigned)
        table, in_doubt = with_fields_places(table, chosen, roles_of(table, chosen, (), assigned), is_tasks, placed)
        keeps_own = table.crs and not all(other.crs for other in tables)
        ledger.include(rows := table.ledger.copy())
        located = locate(table, chosen, None if keeps_own else crs, rows, index not in (columns or {}))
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
        if not is_tasks and (unused := [one for one in columns_of_tasks(table, roles) if one not in assigned]):
            said = f"{table.source} was read as a list of places and not of tasks, so these columns are ignored: "
            notes.append(Note(f"{said}{listed(unused)}.", Kind.ASSUMED))
        for header in (one for one, role in roles.items() if role == KEPT and one not in assigned):
            said = f"The column {header!r} holds times of day, but it is only kept as a note, so the plan does not "
            said += "keep to them. If it should, give the column a use."
            notes += [Note(said, Kind.UNREAD)] * holds_times(table, header)
    if len({part.located.on_earth for part in parts}) > 1:
        unknown = next(part.table.source for part in parts if not part.located.on_earth)
        raise InputError(f"{unknown} has no known CRS, so it cannot be joined with the other files. Give its CRS.")
    places = np.concatenate([np.column_stack([part.located.east, part.located.north]) for part in parts])
    return merge_rows(parts, places, [*notes, *ledger.notes(), *placed], ledger)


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
        if path.is_dir() and (known := format_name(path.name)):
            raise refusal(path.name, "points or land", (".gpkg", ".geojson", ".shp"), known)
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
