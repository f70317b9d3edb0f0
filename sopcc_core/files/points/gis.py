"""GPX, KML, GeoPackage and shapefile through pyogrio; GeoJSON as plain JSON, since its `crs` may be a URL."""

import contextlib
import sqlite3
import struct
import tempfile
from pathlib import Path
from typing import Any

from ...support.errors import InputError
from ..strict_json import load_json
from ..text import decode
from .markup import clean_markup
from .table import GEOMETRY_X, GEOMETRY_Y, MAX_COLUMNS, MAX_ROWS, Cell, Table, as_cell, distinct, too_many

WGS84 = "EPSG:4326"
_KML_OWN = {"tessellate", "extrude", "visibility", "drawOrder", "id"}

Place = tuple[Cell, Cell]


def _table(
    source: str, places: list[list[Place]], fields: dict[str, list[Any]], crs: str | None, notes: list[str]
) -> Table:
    """`places` holds each feature's points: none for a line or an area, several for a multipoint."""
    features = [feature for feature, points in enumerate(places) for _ in points]
    if len(features) > MAX_ROWS:
        raise too_many(source)
    if not features:
        raise InputError(f"{source} holds no points. Lines and areas cannot be stops.")
    if others := sum(not points for points in places):
        notes.append(f"Left out {others:,} lines, areas or empty items of {source} that are not points.")
    columns = {name: [as_cell(values[feature]) for feature in features] for name, values in fields.items()}
    for axis, name in enumerate((GEOMETRY_X, GEOMETRY_Y)):
        columns[name] = [point[axis] for points in places for point in points]
    return Table(source, columns, [feature + 1 for feature in features], crs, ".", notes=notes)


def _wkb_points(shape: bytes | None) -> list[Place]:
    """From two-dimensional well-known binary, in which a point takes 21 bytes."""
    if not shape:
        return []
    order = "<" if shape[0] else ">"
    kind = struct.unpack_from(f"{order}I", shape, 1)[0]
    starts = [5] if kind == 1 else range(14, len(shape), 21) if kind == 4 else []
    return [(as_cell(x), as_cell(y)) for x, y in (struct.unpack_from(f"{order}dd", shape, at) for at in starts)]


def _through_gdal(source: str, path: Path, notes: list[str], layer: str | None = None) -> Table:
    import pyogrio
    from pyogrio.errors import DataLayerError, DataSourceError

    try:
        layers = pyogrio.list_layers(path).tolist()
        pointed = [name for name, shape in layers if shape and "Point" in shape]
        chosen = layer or (pointed or [name for name, shape in layers if shape] or [None])[0]
        if not layer and len(pointed) > 1:
            notes.append(f"Read the layer {chosen!r} of {source}, the first of {len(pointed)} with points.")
        meta, _, shapes, values = pyogrio.raw.read(path, chosen, force_2d=True, max_features=MAX_ROWS + 1)
    except (DataSourceError, DataLayerError, ValueError, IndexError, LookupError):
        raise InputError(f"{source} is damaged, or holds no points.") from None
    if shapes is not None and len(shapes) > MAX_ROWS:
        raise too_many(source)
    fields = {str(name): column.tolist() for name, column in zip(meta["fields"], values, strict=True)}
    if path.suffix == ".kml":
        own = {name: column for name, column in fields.items() if name not in _KML_OWN}
        fields = dict(zip(distinct([name.removeprefix("_") for name in own]), own.values(), strict=True))
    return _table(
        source,
        [_wkb_points(shape) for shape in ([] if shapes is None else shapes)],
        fields,
        meta["crs"],
        notes,
    )


def read_markup(source: str, data: bytes) -> Table:
    notes: list[str] = []
    kind, clean = clean_markup(source, data, notes)
    if b"<wpt" not in clean and b"<Placemark" not in clean:
        raise InputError(f"{source} holds no points. Lines and areas cannot be stops.")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / f"points.{kind}"
        path.write_bytes(clean)
        return _through_gdal(source, path, notes, "waypoints" if kind == "gpx" else None)


def read_shapefile(source: str, parts: dict[str, bytes]) -> Table:
    """`parts` maps lower-case endings to contents."""
    if not parts[".shp"].startswith(struct.pack(">I", 9994)):
        raise InputError(f"{source} is not a shapefile.")
    if ".shx" not in parts:
        raise InputError(
            f"{source} needs its companions. Give the .shp, .shx, .dbf and .prj files together, or zipped."
        )
    notes = [] if ".dbf" in parts else [f"{source} came without its .dbf file, so its points have no names."]
    with tempfile.TemporaryDirectory() as folder:
        for suffix in parts.keys() & {".shp", ".shx", ".dbf", ".cpg"}:
            (Path(folder) / f"points{suffix}").write_bytes(parts[suffix])
        table = _through_gdal(source, Path(folder) / "points.shp", notes)
    table.crs = decode(f"The .prj of {source}", parts[".prj"]).strip() if parts.get(".prj") else None
    return table


def read_geopackage(source: str, data: bytes) -> Table:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "points.gpkg"
        path.write_bytes(data)
        try:
            with contextlib.closing(sqlite3.connect(path)) as database:
                schema = database.execute("SELECT type, name, rootpage, sql FROM sqlite_master").fetchall()
        except (sqlite3.Error, UnicodeDecodeError):
            schema = []
        if not data.startswith(b"SQLite format 3\0") or "gpkg_contents" not in [name for _, name, _, _ in schema]:
            raise InputError(f"{source} is damaged, or is not a GeoPackage.")
        for (
            kind,
            name,
            page,
            sql,
        ) in schema:  # views and virtual tables can compute without end, or name other files
            index = f"create virtual table {name} using rtree(".lower()
            if kind == "view" or (
                kind == "table" and not page and not str(sql).lower().replace('"', "").startswith(index)
            ):
                raise InputError(f"{source} holds a view or a virtual table. Export the layer of points to a new file.")
        return _through_gdal(source, path, [])


def read_geojson(source: str, data: bytes) -> Table:
    notes: list[str] = []
    document = load_json(source, decode(source, data, notes))
    try:
        features = document["features"] if document["type"] == "FeatureCollection" else [document]
        if len(features) > MAX_ROWS:
            raise too_many(source)
        places = [_geojson_points(feature.get("geometry", feature) or {}) for feature in features]
        records = [{"(feature id)": feature.get("id")} | (feature.get("properties") or {}) for feature in features]
        crs = document.get("crs") or {"properties": {"name": WGS84}}
        stated = str(crs["properties"].get("name") or crs["properties"].get("code") or "") or None
    except (KeyError, TypeError, AttributeError, IndexError):
        raise InputError(f"{source} is JSON, but neither a scenario nor well-formed GeoJSON.") from None
    names = dict.fromkeys(name for record in records for name in record)
    if len(names) > MAX_COLUMNS:
        raise InputError(f"{source} has more than the limit of {MAX_COLUMNS} attributes.")
    return _table(source, places, {name: [record.get(name) for record in records] for name in names}, stated, notes)


def _geojson_points(geometry: dict[str, Any]) -> list[Place]:
    kind, coordinates = geometry.get("type"), geometry.get("coordinates")
    points: Any = [coordinates] if kind == "Point" else coordinates if kind == "MultiPoint" else []
    return [(as_cell(point[0]), as_cell(point[1])) for point in points if point]
