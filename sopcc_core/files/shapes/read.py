"""Open files of areas and lines, alone or together."""

import os
from collections.abc import Mapping
from pathlib import PurePosixPath

import numpy as np
import shapely

from ...field.geodesy import parse_crs, to_degrees
from ...field.ground.uses import parts_of
from ...support.errors import InputError
from ...support.notes import Kind
from ...support.words import listed_up_to
from ..formats import refusal, suffix_of
from ..ledger import Ledger
from ..points.archives import ARCHIVES, COMPANIONS, account_for_companions, members_of, shapefile_parts, unreadable
from ..points.gis import WGS84, Layer, geopackage, layers_in, read_layer, shapefile_layer
from ..points.locate import LOCAL
from ..points.markup import parse_markup
from ..points.parquet import PARQUET, parquet_layer
from ..points.read import TEXTS, WORKBOOKS, files_at
from ..points.sheets import read_delimited, read_workbook
from ..points.table import MAX_ROWS, chosen_part, distinct
from ..strict_json import load_json
from ..text import check_size, decode
from .feature import BROKEN, Feature, Shapes, with_holes
from .json_shapes import json_features, with_plain_tags
from .table_shapes import names_shapes, table_features
from .xml_shapes import xml_features

_MAPS = (".shp", ".gpkg", ".geojson", ".json", ".kml", ".gpx", ".xml", *PARQUET)
_MOST_COORDINATES = 2_000_000


def read_shapes(
    files: Mapping[str, bytes] | str | os.PathLike[str], crs: str | None = None, layer: str | None = None
) -> Shapes:
    """Return the files' shapes. `crs` is for files that state none; with `local`, coordinates stay as they are."""
    files = files if isinstance(files, Mapping) else files_at(files)
    source = ", ".join(PurePosixPath(name).name for name in files if suffix_of(name) not in COMPANIONS) or "The file"
    reader = _Reader(crs, layer)
    account_for_companions("", files, reader.ledger)
    found = [one for name in files if suffix_of(name) not in COMPANIONS for one in reader.features(files, name)]
    xy = shapely.get_coordinates([one.geometry for one in found])
    if len(found) > MAX_ROWS or len(xy) > _MOST_COORDINATES:
        raise InputError(
            f"{source} has over {MAX_ROWS:,} items or {_MOST_COORDINATES:,} corners. Export only your own land."
        )
    if not (np.abs(xy) < 1e15).all():
        raise InputError(f"{source} has coordinates that are not numbers.")
    shapes = Shapes(source, _tidied(source, found, reader.ledger, reader.notes), False, reader.ledger, reader.notes)
    if not shapes.features:
        raise InputError(" ".join([f"No area or line could be read from {source}.", *reader.ledger.notes()]))
    return _on_earth(shapes, xy, crs)


class _Reader:
    def __init__(self, crs: str | None, layer: str | None) -> None:
        self._crs, self._layer = crs, layer
        self.ledger, self.notes = Ledger(), list[str]()

    def features(self, files: Mapping[str, bytes], name: str) -> list[Feature]:
        data, suffix, label = files[name], suffix_of(name), PurePosixPath(name).name
        check_size(label, len(data))
        if suffix in ARCHIVES:
            return self._of_zip(label, data)
        if suffix == ".shp":
            return _of_layer(label, shapefile_layer(label, shapefile_parts(files, name), None, self.notes))
        if suffix == ".gpkg":
            return self._of_geopackage(label, data)
        if suffix in PARQUET:
            return _of_layer(label, parquet_layer(label, data))
        if suffix in (".geojson", ".json"):
            return json_features(label, load_json(label, decode(label, data, self.notes)))
        if suffix in (".kml", ".gpx", ".xml"):
            return xml_features(label, parse_markup(label, data, self.notes), self.ledger)
        if suffix in TEXTS:
            return table_features(read_delimited(label, data, names_shapes), self._crs, self.ledger, self.notes)
        if suffix in WORKBOOKS:
            table = read_workbook(label, data, names_shapes, self._layer)
            return table_features(table, self._crs, self.ledger, self.notes)
        raise refusal(label, "land", (*_MAPS, ".csv", ".xlsx", *ARCHIVES))

    def _of_zip(self, label: str, data: bytes) -> list[Feature]:
        members, features = members_of(label, data, (*_MAPS, *COMPANIONS), self.ledger), []
        for name in (name for name in members if suffix_of(name) not in COMPANIONS):
            try:
                features += (own := _in_group(PurePosixPath(name).stem, self.features(members, name)))
                self.ledger.left_out(label, "file", [name], "" if own else "holds no shapes", Kind.SOURCE)
            except InputError as error:
                if suffix_of(name) == ".xml" and b"<PFD" not in members[name]:  # terminals add files of their own
                    self.ledger.left_out(label, "file", [name], "is XML that describes no field", Kind.SOURCE)
                else:
                    unreadable(self.ledger, label, name, error)
        return features

    def _of_geopackage(self, label: str, data: bytes) -> list[Feature]:
        with geopackage(label, data) as path:
            layers = layers_in(label, path)
            mapped = [name for name, kind in layers.items() if kind]
            chosen = [chosen_part(label, "layer", self._layer, mapped)] if self._layer else mapped
            self.ledger.left_out(label, "layer", [*layers], "is a table with no shapes", Kind.SOURCE)
            self.ledger.left_out(label, "layer", mapped, "was not the one chosen", Kind.SOURCE)
            self.ledger.used(label, "layer", chosen)
            return [one for name in chosen for one in _in_group(name, _of_layer(label, read_layer(label, path, name)))]


def _in_group(group: str, features: list[Feature]) -> list[Feature]:
    return [one._replace(group=one.group or group) for one in features]


def _of_layer(source: str, layer: Layer) -> list[Feature]:
    try:
        geometries = shapely.from_wkb(np.array(layer.shapes, object), on_invalid="fix")
    except (*BROKEN, NotImplementedError):
        raise InputError(f"{source} has a damaged or curved area or line.") from None
    return [
        Feature(one, {key: values[i] for key, values in layer.fields.items()}, layer.crs)
        for i, one in enumerate(geometries)
    ]


def _tidied(source: str, found: list[Feature], ledger: Ledger, notes: list[str]) -> list[Feature]:
    """Return the features with a label each, with their holes in place, and split into areas, lines and points."""
    found = [one._replace(fields=with_plain_tags(one.fields)) for one in found]
    labels = distinct([one.name[:60] or f"{_noun(one)} {number}" for number, one in enumerate(found, 1)])
    features, mended = [], []
    for feature, label in zip(found, labels, strict=True):
        areas, lines, points = (parts_of(feature.geometry, kind) for kind in ("Polygon", "LineString", "Point"))
        areas, is_mended = with_holes(areas)
        mended += [label] * is_mended
        kinds = {"": shapely.MultiPolygon(areas), "line": shapely.MultiLineString(lines)}
        kinds = {kind: one for kind, one in (kinds | {"point": shapely.MultiPoint(points)}).items() if one}
        for place, (kind, geometry) in enumerate(kinds.items()):
            features.append(feature._replace(geometry=geometry, label=f"{label} ({kind})" if place else label))
        ledger.left_out(source, "shape", [label] * (not kinds), "has no coordinates, or no size", Kind.ALARM)
    said = f"In {source}, an outline that lies inside another of the same shape was taken as a hole in it. "
    notes += [f"{said}That was so for {listed_up_to(6, mended)}."] * bool(mended)
    return features


def _noun(feature: Feature) -> str:
    dimensions = shapely.get_dimensions(feature.geometry)
    tagged = next(filter(None, map(feature.text, ("barrier", "waterway", "natural", "highway"))), feature.group)
    return tagged[:30] or {0: "point", 1: "line", 2: "area"}.get(int(dimensions), "item")


def _on_earth(shapes: Shapes, xy: np.ndarray, crs: str | None) -> Shapes:
    """Return the shapes in longitude and latitude, if it can be told where they lie."""
    is_in_degrees, features = (np.abs(xy) <= (180, 90)).all(), shapes.features
    systems = [crs if one.crs is None or (one.crs == WGS84 and not is_in_degrees) else one.crs for one in features]
    if (crs or "").lower() == LOCAL or (None in systems and not (is_in_degrees and np.ptp(xy, axis=0).max() < 1)):
        return shapes
    geometries = np.array([one.geometry for one in features], object)
    for stated in set(systems):
        own, system = np.flatnonzero([one == stated for one in systems]), parse_crs(stated or WGS84)
        places = shapely.get_coordinates(geometries[own])
        degrees = np.column_stack(to_degrees(system, places, [shapes.source] * len(places)))
        geometries[own] = shapely.set_coordinates(geometries[own], degrees)
    moved = [one._replace(geometry=geometry) for one, geometry in zip(features, geometries, strict=True)]
    return shapes._replace(features=moved, on_earth=True)
