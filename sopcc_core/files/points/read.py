"""Open files of points, alone or together."""

import os
import re
from collections.abc import Iterable, Mapping
from pathlib import Path, PurePosixPath

import numpy as np

from ...field.points import Points
from ...problems.problem import MAX_VERTICES
from ...support.errors import InputError
from ..text import check_size, read_bytes
from .archives import open_zip
from .gis import read_geojson, read_geopackage, read_markup, read_shapefile
from .headers import Columns, guess_columns, names_coordinates
from .locate import locate
from .merge import merge_rows
from .sheets import read_delimited, read_workbook
from .table import GEOMETRY_X, Table, too_many

_COMPANIONS = (".shx", ".dbf", ".prj", ".cpg")
_READERS = {
    **dict.fromkeys((".csv", ".tsv", ".txt"), read_delimited),
    **dict.fromkeys((".xlsx", ".xlsm", ".xls", ".ods"), read_workbook),
    **dict.fromkeys((".gpx", ".kml"), read_markup),
    **dict.fromkeys((".geojson", ".json"), read_geojson),
    ".gpkg": read_geopackage,
}
SUFFIXES = (*_READERS, ".shp", *_COMPANIONS, ".zip", ".kmz")


def read_tables(files: Mapping[str, bytes], *, inside_zip: bool = False) -> list[Table]:
    """A table for each file, or for each shapefile with its companions."""
    tables = []
    for name, data in files.items():
        path = PurePosixPath(name)
        suffix, label = path.suffix.lower(), path.name
        if suffix in _COMPANIONS:
            continue
        if not inside_zip:
            check_size(label, len(data))
        if suffix == ".shp":
            stem = name[:-4].lower()
            parts = {other[-4:].lower(): content for other, content in files.items() if other[:-4].lower() == stem}
            tables.append(read_shapefile(label, parts))
        elif suffix in (".zip", ".kmz"):
            members = open_zip(label, data, (".kml",) if suffix == ".kmz" else (*_READERS, ".shp", *_COMPANIONS))
            # Beside a map layer, text files are notes, and spreadsheets inside a zip would be zips in a zip.
            layers = {
                n: d
                for n, d in members.items()
                if _READERS.get(PurePosixPath(n).suffix.lower()) not in (read_delimited, read_workbook)
            }
            texts = {n: d for n, d in members.items() if n.lower().endswith((".csv", ".tsv"))}
            if not layers and not texts:
                raise InputError(f"{label} holds no shapefile, KML, GPX, GeoJSON, GeoPackage or CSV file.")
            tables += read_tables(layers or texts, inside_zip=True)
        elif suffix in _READERS:
            tables.append(_READERS[suffix](label, data))
        else:
            raise InputError(
                f"{label} is not a kind of file that can be read. Use {', '.join(_READERS)}, .shp, .zip or .kmz."
            )
        if sum(len(table.lines) for table in tables) > 20 * MAX_VERTICES:
            raise too_many(label)
    if not tables:
        raise InputError("The .shp file is missing: give it together with its .shx, .dbf and .prj files.")
    return tables


def points_from(tables: list[Table], crs: str | None = None, columns: Mapping[int, Columns] | None = None) -> Points:
    """`crs` is for files that state none, or all of them if all do. `columns` corrects a table's guess."""
    parts, notes = [], []
    for index, table in enumerate(tables):
        chosen = (columns or {}).get(index) or guess_columns(table)
        keeps_own = table.crs and not all(other.crs for other in tables)
        located = locate(table, chosen, None if keeps_own else crs)
        notes += [
            located.notes[0] + (f" Names are from {chosen.name!r}." if chosen.name else ""),
            *table.notes,
            *located.notes[1:],
        ]
        guessed = chosen.east != chosen.north and chosen.east != GEOMETRY_X and index not in (columns or {})
        if guessed and not names_coordinates([*table.columns]):
            notes.append(
                f"No header of {table.source} names the coordinates, "
                f"so their columns and order are a guess. Check the map."
            )
        parts.append((table, chosen, located))
    if len({located.on_earth for _, _, located in parts}) > 1:
        unknown = next(table.source for table, _, located in parts if not located.on_earth)
        raise InputError(f"{unknown} has no known CRS, so it cannot be joined with the other files. Give its CRS.")
    places = np.concatenate([np.column_stack([located.east, located.north]) for _, _, located in parts])
    return merge_rows(parts, places, notes)


def read_points(paths: str | os.PathLike[str] | Iterable[str | os.PathLike[str]], crs: str | None = None) -> Points:
    """Points from one file or several. A shapefile's companions are found beside it."""
    files = {}
    for path in map(Path, [paths] if isinstance(paths, str | os.PathLike) else paths):
        files[path.as_posix()] = read_bytes(path)
        if path.suffix.lower() == ".shp":
            pattern = re.compile(re.escape(path.stem) + r"\.(shx|dbf|prj|cpg)", re.IGNORECASE)
            beside = [one for one in path.parent.iterdir() if pattern.fullmatch(one.name) and one.stat().st_size]
            files |= {one.as_posix(): read_bytes(one) for one in beside}
    return points_from(read_tables(files), crs)


def field_name(file: str) -> str:
    """What a field is called until its user says otherwise."""
    return "" if file == "pasted.tsv" else PurePosixPath(file).stem.replace("_", " ")[:200]
