"""Areas and lines from every GIS format that points are read from."""

import contextlib
import os
import re
from collections.abc import Iterator, Mapping
from pathlib import PurePosixPath
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element

import numpy as np
import shapely
from shapely.errors import ShapelyError

from ..field.geodesy import parse_crs, to_degrees
from ..support.errors import InputError
from .points.archives import open_zip
from .points.gis import WGS84, Layer, geopackage, layers_in, read_layer, shapefile_layer
from .points.headers import with_role
from .points.locate import LOCAL
from .points.markup import parse_markup
from .points.read import COMPANIONS, files_at, points_from, read_tables, shapefile_parts
from .points.sheets import read_delimited
from .points.table import MAX_ROWS, as_cell, as_text, chosen_part
from .strict_json import load_json
from .text import check_size, decode

_MAPS = (".shp", ".gpkg", ".geojson", ".json", ".kml", ".gpx")
_TABLES = (".csv", ".tsv", ".txt")
SUFFIXES = (*_MAPS, *COMPANIONS, *_TABLES, ".zip", ".kmz")
_MOST_COORDINATES = 2_000_000
_BROKEN = (ShapelyError, ValueError, TypeError, LookupError, AttributeError, OverflowError)


class Feature(NamedTuple):
    geometry: Any
    fields: dict[str, Any]
    crs: str | None

    @property
    def name(self) -> str:
        texts = (as_text(as_cell(self.fields[key])) for key in with_role("name", [*self.fields]))
        return next(filter(None, texts), "")


class Shapes(NamedTuple):
    """Geometries are in longitude and latitude if `on_earth`, and otherwise as in the file."""

    source: str
    features: list[Feature]
    on_earth: bool


def geometry_of(document: Any, where: str) -> Any:
    """Return the shape that this GeoJSON describes."""
    try:
        with np.errstate(all="ignore"):
            return shapely.force_2d(shapely.geometry.shape(document))
    except _BROKEN:
        raise InputError(f"{where} has a damaged area or line.") from None


def read_shapes(
    files: Mapping[str, bytes] | str | os.PathLike[str], crs: str | None = None, layer: str | None = None
) -> Shapes:
    """Return the files' shapes. `crs` is for files that state none; with `local`, coordinates stay as they are."""
    files = files if isinstance(files, Mapping) else files_at(files)
    source = (
        ", ".join(PurePosixPath(name).name for name in files if not name.lower().endswith(COMPANIONS)) or "The file"
    )
    features = [one for one in _features(files, layer) if one.geometry is not None and not one.geometry.is_empty]
    if not features:
        raise InputError(f"{source} holds no areas or lines.")
    geometries = np.array([one.geometry for one in features], object)
    xy = shapely.get_coordinates(geometries)
    if len(features) > MAX_ROWS or len(xy) > _MOST_COORDINATES:
        raise InputError(
            f"{source} has over {MAX_ROWS:,} items or {_MOST_COORDINATES:,} corners. Export only your own land."
        )
    if not (np.abs(xy) < 1e15).all():
        raise InputError(f"{source} has coordinates that are not numbers.")
    is_in_degrees = (np.abs(xy) <= (180, 90)).all()
    systems = [crs if one.crs is None or (one.crs == WGS84 and not is_in_degrees) else one.crs for one in features]
    if (crs or "").lower() == LOCAL or (None in systems and not (is_in_degrees and np.ptp(xy, axis=0).max() < 1)):
        return Shapes(source, features, False)
    for stated in set(systems):
        own, system = np.flatnonzero([one == stated for one in systems]), parse_crs(stated or WGS84)
        places = shapely.get_coordinates(geometries[own])
        degrees = np.column_stack(to_degrees(system, places, [source] * len(places)))
        geometries[own] = shapely.set_coordinates(geometries[own], degrees)
    return Shapes(source, [one._replace(geometry=moved) for one, moved in zip(features, geometries, strict=True)], True)


def _features(files: Mapping[str, bytes], layer: str | None, inside_zip: bool = False) -> Iterator[Feature]:
    for name, data in files.items():
        suffix, label = PurePosixPath(name).suffix.lower(), PurePosixPath(name).name
        if suffix in COMPANIONS:
            continue
        with contextlib.suppress(*[InputError] * inside_zip):  # a zip may hold anything besides
            check_size(label, len(data))
            if suffix in (".zip", ".kmz"):
                yield from _features(open_zip(label, data, (*_MAPS, *COMPANIONS)), layer, True)
            elif suffix == ".shp":
                yield from _of_layer(label, shapefile_layer(label, shapefile_parts(files, name), None, []))
            elif suffix == ".gpkg":
                with geopackage(label, data) as path:
                    names = [*layers_in(label, path)]
                    for one in [chosen_part(label, "layer", layer, names)] if layer else names:
                        yield from _of_layer(label, read_layer(label, path, one))
            elif suffix in (".geojson", ".json"):
                yield from _of_geojson(label, load_json(label, decode(label, data)))
            elif suffix in (".kml", ".gpx"):
                yield from _of_markup(label, parse_markup(label, data, []))
            elif suffix in _TABLES:
                yield from _of_table(label, data)
            else:
                raise InputError(
                    f"{label} is not a kind of map that can be read. Use {', '.join(_MAPS)}, .csv, .zip or .kmz."
                )


def _of_layer(source: str, layer: Layer) -> list[Feature]:
    try:
        geometries = shapely.from_wkb(np.array(layer.shapes, object), on_invalid="fix")
    except (*_BROKEN, NotImplementedError):
        raise InputError(f"{source} has a damaged or curved area or line.") from None
    return [
        Feature(one, {key: values[i] for key, values in layer.fields.items()}, layer.crs)
        for i, one in enumerate(geometries)
    ]


def _of_geojson(source: str, document: Any) -> list[Feature]:
    try:
        items = document["features"] if document["type"] == "FeatureCollection" else [document]
        stated = (document.get("crs") or {"properties": {}})["properties"].get("name") or WGS84
        pairs = [(item.get("geometry", item), dict(item.get("properties") or {})) for item in items]
    except _BROKEN:
        raise InputError(f"{source} is not well-formed GeoJSON.") from None
    return [Feature(geometry_of(shape, source), fields, str(stated)) for shape, fields in pairs if shape]


def _of_markup(source: str, root: Element) -> list[Feature]:
    def places(element: Element) -> list[list[float]]:
        text = re.sub(r"\s*,\s*", ",", element.findtext(".//coordinates") or "")
        return [[float(number) for number in place.split(",")[:2]] for place in text.split()]

    def passed(points: Iterator[Element]) -> list[list[float]]:
        return [[float(point.attrib["lon"]), float(point.attrib["lat"])] for point in points if point.get("lat")]

    features = []
    try:
        for item in root.iter("Placemark"):
            fields = {"name": item.findtext("name")}
            fields |= {
                one.get("name", ""): one.findtext("value", one.text)
                for one in [*item.iter("Data"), *item.iter("SimpleData")]
            }
            areas = [
                shapely.Polygon(places(outer), [places(ring) for ring in area.findall("innerBoundaryIs/LinearRing")])
                for area in item.iter("Polygon")
                for outer in area.findall("outerBoundaryIs")
            ]
            lines = [shapely.LineString(way) for line in item.iter("LineString") if len(way := places(line)) > 1]
            spots = [shapely.Point(way[0]) for point in item.iter("Point") if (way := places(point))]
            features.append(Feature(shapely.GeometryCollection([*areas, *lines, *spots]), fields, WGS84))
        for item in [*root.iter("trk"), *root.iter("rte"), *root.iter("wpt")]:
            ways = [
                passed(part.iter(tag)) for part in item.findall("trkseg") or [item] for tag in ("trkpt", "rtept", "wpt")
            ]
            parts = [shapely.LineString(way) if len(way) > 1 else shapely.Point(way[0]) for way in ways if way]
            features.append(Feature(shapely.GeometryCollection(parts), {"name": item.findtext("name")}, WGS84))
    except _BROKEN:
        raise InputError(f"{source} has a damaged area or line.") from None
    return features


def _of_table(source: str, data: bytes) -> list[Feature]:
    """Return the shapes in a column of WKT, or else one line through the rows in their order."""
    if not re.search(r"(?i)(POLYGON|LINESTRING)[ ZM]*\(", decode(source, data, [])):
        points = points_from(read_tables({source: data}))
        return (
            [Feature(shapely.LineString(points.places), {}, WGS84 if points.on_earth else None)]
            if len(points) > 1
            else []
        )
    table = read_delimited(source, data, lambda row: bool(with_role("pair", [as_text(cell) for cell in row])))
    header = next(iter(with_role("pair", [*table.columns])), None)
    if header is None:
        raise InputError(f"Head the column of {source} that holds the shapes WKT.")
    texts = [as_text(cell) if as_text(cell).count("COLLECTION") < 9 else "" for cell in table.columns[header]]
    rows = [{key: cells[row] for key, cells in table.columns.items()} for row in range(len(texts))]
    return [
        Feature(shapely.force_2d(shapely.from_wkt(text, on_invalid="ignore")), row, None)
        for text, row in zip(texts, rows, strict=True)
    ]
