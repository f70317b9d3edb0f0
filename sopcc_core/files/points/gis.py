"""Points from GIS files. GeoJSON is read as plain JSON, and not by pyogrio, since its `crs` may be a URL."""

import contextlib
import sqlite3
import struct
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from ...support.errors import InputError
from ...support.notes import Kind, Note
from ..ledger import Ledger
from ..strict_json import load_json
from ..text import decode, guess_encoding
from .markup import clean_markup
from .table import (
    GEOMETRY_X,
    GEOMETRY_Y,
    MAX_COLUMNS,
    MAX_ROWS,
    Cell,
    NoPoints,
    Table,
    as_cell,
    chosen_part,
    distinct,
    too_many_rows,
)

WGS84 = "EPSG:4326"
_KML_OWN = {"tessellate", "extrude", "visibility", "drawOrder", "id"}
_ANSI = 0x57  # a .dbf file's mark for "whatever this computer uses"

Place = tuple[Cell, Cell]


def _table(
    source: str, places: list[list[Place]], fields: dict[str, list[Any]], crs: str | None, notes: list[str]
) -> Table:
    """Return a table of the features' points. A line or an area has none in `places`, and a multipoint several."""
    features = [feature for feature, points in enumerate(places) for _ in points]
    if len(features) > MAX_ROWS:
        raise too_many_rows(source)
    if not features:
        raise NoPoints(f"{source} holds no points. Lines and areas cannot be stops.")
    ledger, others = Ledger(), [number for number, points in enumerate(places, 1) if not points]
    ledger.left_out(source, "item", others, "is not a point, and so cannot be a stop", Kind.REMARK)
    columns = {name: [as_cell(values[feature]) for feature in features] for name, values in fields.items()}
    for axis, name in enumerate((GEOMETRY_X, GEOMETRY_Y)):
        columns[name] = [point[axis] for points in places for point in points]
    return Table(
        source, columns, [feature + 1 for feature in features], crs, ".", notes=notes, noun="item", ledger=ledger
    )


def _wkb_points(shape: bytes | None) -> list[Place]:
    """Return the points in two-dimensional well-known binary, in which each takes 21 bytes."""
    if not shape:
        return []
    order = "<" if shape[0] else ">"
    kind = struct.unpack_from(f"{order}I", shape, 1)[0]
    starts = [5] if kind == 1 else range(14, len(shape), 21) if kind == 4 else []
    return [(as_cell(x), as_cell(y)) for x, y in (struct.unpack_from(f"{order}dd", shape, at) for at in starts)]


class Layer(NamedTuple):
    shapes: list[bytes | None]  # well-known binary
    fields: dict[str, list[Any]]
    crs: str | None


def layers_in(source: str, path: Path) -> dict[str, str]:
    """Return each layer's kind of geometry, which is empty for a plain table."""
    import pyogrio
    from pyogrio.errors import DataLayerError, DataSourceError

    try:
        return {name: shape or "" for name, shape in pyogrio.list_layers(path).tolist()}
    except (DataSourceError, DataLayerError, ValueError):
        raise InputError(f"{source} is damaged.") from None


def read_layer(source: str, path: Path, layer: str | None, encoding: str | None = None) -> Layer:
    import pyogrio
    from pyogrio.errors import DataLayerError, DataSourceError

    try:
        meta, _, shapes, values = pyogrio.raw.read(
            path, layer, encoding=encoding, force_2d=True, max_features=MAX_ROWS + 1
        )
    except (DataSourceError, DataLayerError, ValueError, LookupError):
        raise InputError(f"{source} is damaged, or is empty.") from None
    if shapes is not None and len(shapes) > MAX_ROWS:
        raise too_many_rows(source)
    fields = {str(name): column.tolist() for name, column in zip(meta["fields"], values, strict=True)}
    return Layer([] if shapes is None else list(shapes), fields, meta["crs"])


def points_of(source: str, layer: Layer, notes: list[str]) -> Table:
    return _table(source, [_wkb_points(shape) for shape in layer.shapes], layer.fields, layer.crs, notes)


def read_markup(source: str, data: bytes) -> Table:
    notes: list[str] = []
    kind, clean = clean_markup(source, data, notes, others := Ledger())
    if b"<wpt" not in clean and b"<Placemark" not in clean:
        raise NoPoints(f"{source} holds no points. Lines and areas cannot be stops.")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / f"points.{kind}"
        path.write_bytes(clean)
        layer = read_layer(source, path, "waypoints" if kind == "gpx" else None)
    if kind == "kml":
        own = {name: column for name, column in layer.fields.items() if name not in _KML_OWN}
        names = distinct([name.removeprefix("_") for name in own])
        layer = layer._replace(fields=dict(zip(names, own.values(), strict=True)))
    table = points_of(source, layer, notes)
    table.ledger.include(others)
    return table


def read_shapefile(source: str, parts: dict[str, bytes], encoding: str | None = None) -> Table:
    notes: list[str] = []
    return points_of(source, shapefile_layer(source, parts, encoding, notes), notes)


def shapefile_layer(source: str, parts: dict[str, bytes], encoding: str | None, notes: list[str]) -> Layer:
    """Return a shapefile's layer. `parts` maps lower-case endings to contents."""
    if not parts[".shp"].startswith(struct.pack(">I", 9994)):
        raise InputError(f"{source} is not a shapefile.")
    if ".shx" not in parts:
        raise InputError(
            f"{source} came without its .shx file. Give the .shp, .shx, .dbf and .prj files together, or zipped."
        )
    notes += [] if ".dbf" in parts else [f"{source} came without its .dbf file, so its items have no names."]
    records = parts.get(".dbf", b"")[int.from_bytes(parts.get(".dbf", b"")[8:10], "little") :]
    if not encoding and not parts.get(".cpg") and not records.isascii():
        guess, is_marked = guess_encoding(records), parts[".dbf"][29] not in (0, _ANSI)
        encoding = None if is_marked and guess != "utf-8" else guess
        notes += [f"{source} has no .cpg file, so its names were read as {encoding}. Check their accents."] * bool(
            encoding
        )
    with tempfile.TemporaryDirectory() as folder:
        for suffix in parts.keys() & {".shp", ".shx", ".dbf", *[".cpg"] * (not encoding)}:
            (Path(folder) / f"points{suffix}").write_bytes(parts[suffix])
        layer = read_layer(source, Path(folder) / "points.shp", None, encoding)
    return layer._replace(crs=decode(f"The .prj of {source}", parts[".prj"]).strip() if parts.get(".prj") else None)


def read_geopackage(source: str, data: bytes, wanted: str | None = None) -> Table:
    with geopackage(source, data) as path:
        layers = layers_in(source, path)
        pointed = [name for name, shape in layers.items() if "Point" in shape]
        pointed = pointed or [name for name, shape in layers.items() if shape]
        name = chosen_part(source, "layer", wanted, [*layers]) if wanted else next(iter(pointed), None)
        notes: list[str] = [Note(f"Read the layer {name!r} of {source}.", Kind.SOURCE)] * (len(layers) > 1)
        table = points_of(source, read_layer(source, path, name), notes)
    table.ledger.left_out(source, "layer", [*layers], "holds no points to visit", Kind.SOURCE)
    table.ledger.left_out(source, "layer", pointed, "is a second layer of points. You can choose it instead")
    table.ledger.used(source, "layer", [str(name)])
    table.parts, table.part = pointed, name
    return table


@contextlib.contextmanager
def geopackage(source: str, data: bytes) -> Iterator[Path]:
    """Yield the path of a copy on disk, once the file is known to be safe for GDAL."""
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
        yield path


def read_geojson(source: str, data: bytes) -> Table:
    notes: list[str] = []
    document = load_json(source, decode(source, data, notes))
    if isinstance(document, dict) and (document.get("type") == "Topology" or "geometryType" in document):
        raise NoPoints(f"{source} is {'TopoJSON' if 'arcs' in document else 'Esri JSON'}, which is not read as points.")
    try:
        features = document["features"] if document["type"] == "FeatureCollection" else [document]
        if len(features) > MAX_ROWS:
            raise too_many_rows(source)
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
