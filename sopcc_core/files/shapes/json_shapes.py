"""Shapes from GeoJSON and from Esri's JSON."""

import re
from typing import Any

import shapely

from ...support.errors import InputError
from ..formats import refusal
from ..points.gis import WGS84
from .feature import BROKEN, Feature, geometry_of, with_holes


def json_features(source: str, document: Any) -> list[Feature]:
    try:
        if document.get("type") == "Topology":
            raise refusal(source, "land", (".geojson", ".gpkg", ".kml"), "TopoJSON")
        return _of_esri(document) if "geometryType" in document else _of_geojson(source, document)
    except InputError:
        raise
    except BROKEN:
        raise InputError(f"{source} is not well-formed GeoJSON or Esri JSON.") from None


def with_plain_tags(fields: dict[str, Any]) -> dict[str, Any]:
    """Return the attributes with OpenStreetMap's tags among them. Exporters put those in one attribute."""
    nested, packed = fields.get("tags"), fields.get("other_tags")
    tags = dict(re.findall(r'"([^"]{1,80})"=>"([^"]{0,200})"', packed[:10_000])) if isinstance(packed, str) else {}
    return (nested if isinstance(nested, dict) else tags) | {key: one for key, one in fields.items() if one is not None}


def _of_geojson(source: str, document: Any) -> list[Feature]:
    items = document["features"] if document["type"] == "FeatureCollection" else [document]
    stated = str((document.get("crs") or {"properties": {}})["properties"].get("name") or WGS84)
    features = []
    for number, item in enumerate(items, 1):
        shape = item.get("geometry", item)
        geometry = geometry_of(shape, f"Item {number} of {source}") if shape else None
        features.append(Feature(geometry, dict(item.get("properties") or {}), stated))
    return features


def _of_esri(document: Any) -> list[Feature]:
    system = document.get("spatialReference") or {}
    code = system.get("latestWkid") or system.get("wkid")
    stated = f"{'ESRI' if int(code) > 50_000 else 'EPSG'}:{int(code)}" if code else system.get("wkt")
    return [
        Feature(_esri_geometry(item.get("geometry") or {}), dict(item.get("attributes") or {}), stated and str(stated))
        for item in document["features"]
    ]


def _esri_geometry(shape: dict[str, Any]) -> Any:
    if "rings" in shape:  # outlines and holes stand in one list
        rings = [shapely.Polygon([place[:2] for place in ring]) for ring in shape["rings"]]
        return shapely.MultiPolygon(with_holes(rings)[0])
    if "paths" in shape:
        return shapely.MultiLineString([[place[:2] for place in path] for path in shape["paths"]])
    if "points" in shape:
        return shapely.MultiPoint([place[:2] for place in shape["points"]])
    return shapely.Point(shape["x"], shape["y"]) if "x" in shape else None
