"""Shapes from KML, GPX and ISOXML. They are built from the coordinates here, so GDAL never sees these files."""

import itertools
import re
from collections.abc import Iterable
from typing import Any
from xml.etree.ElementTree import Element

import shapely

from ...field.ground.uses import BOUNDARY, FENCE, GATE, IGNORED, OBSTACLE
from ...support.errors import InputError
from ...support.notes import Kind
from ..formats import refusal
from ..ledger import Ledger
from ..points.gis import WGS84
from ..points.markup import account_for_overlays, markup_name
from .feature import BROKEN, Feature

Way = list[list[float]]

# The type codes of ISO 11783-10, each with its name and its use. Any other is a marker or a guidance line.
_ISO_AREAS = {"1": ("", BOUNDARY), "3": ("water", OBSTACLE), "4": ("building", OBSTACLE), "6": ("obstacle", OBSTACLE)}
_ISO_AREAS |= {"12": ("windbreak", OBSTACLE), "2": ("treatment zone", IGNORED), "10": ("headland", IGNORED)}
_ISO_LINES = {"7": ("fence", FENCE), "9": ("obstacle", FENCE)}
_ISO_POINTS = {"3": ("field access", GATE)}
_ISO_HOLE = "2"


def xml_features(source: str, root: Element, ledger: Ledger) -> list[Feature]:
    try:
        if root.tag in ("ISO11783_TaskData", "XFC"):  # a terminal may put each field in a file of its own
            return _of_isoxml(source, root, ledger)
        if root.tag == "gpx":
            return _of_gpx(root)
        if root.tag not in ("kml", "Document", "Folder", "Placemark"):
            raise refusal(source, "land", (".geojson", ".gpkg", ".kml"), markup_name(root))
        account_for_overlays(source, root, ledger)
        folders = {item: one.findtext("name") or "" for one in root.iter("Folder") for item in one.findall("Placemark")}
        return [_of_placemark(item)._replace(group=folders.get(item, "")) for item in root.iter("Placemark")]
    except InputError:
        raise
    except BROKEN:
        raise InputError(f"{source} has a damaged area or line.") from None


def _line_or_point(way: Way) -> Any:
    return shapely.LineString(way) if len(way) > 1 else shapely.Point(way[0]) if way else None


def _places(element: Element) -> Way:
    text = re.sub(r"\s*,\s*", ",", element.findtext(".//coordinates") or "")
    return [[float(number) for number in place.split(",")[:2]] for place in text.split()]


def _of_placemark(item: Element) -> Feature:
    fields = {"name": item.findtext("name")}
    fields |= {
        one.get("name", ""): one.findtext("value", one.text) for one in [*item.iter("Data"), *item.iter("SimpleData")]
    }
    parts = [
        shapely.Polygon(_places(outer), [_places(ring) for ring in area.findall("innerBoundaryIs/LinearRing")])
        for area in item.iter("Polygon")
        for outer in area.findall("outerBoundaryIs")
    ]
    in_areas = {ring for area in item.iter("Polygon") for ring in area.iter("LinearRing")}
    parts += [shapely.Polygon(_places(ring)) for ring in item.iter("LinearRing") if ring not in in_areas]
    parts += [_line_or_point(_places(one)) for one in [*item.iter("LineString"), *item.iter("Point")]]
    walked = [[float(number) for number in (one.text or "").split()[:2]] for one in item.iter("coord")]
    return Feature(shapely.GeometryCollection([*filter(None, [*parts, _line_or_point(walked)])]), fields, WGS84)


def _of_gpx(root: Element) -> list[Feature]:
    """Return each track, route and waypoint. A track's segments are one walk, which the logger paused."""
    features = []
    for holder, tag in (("trk", "trkpt"), ("rte", "rtept"), ("wpt", "wpt")):
        for item in root.iter(holder):
            ways = [
                [[float(one.attrib["lon"]), float(one.attrib["lat"])] for one in part.iter(tag) if one.get("lat")]
                for part in item.findall("trkseg") or [item]
            ]
            parts = [*filter(None, map(_line_or_point, _joined(ways)))]
            features.append(Feature(shapely.GeometryCollection(parts), {"name": item.findtext("name")}, WGS84))
    return features


def _joined(ways: list[Way]) -> list[Way]:
    """Return the segments joined, except where one has closed on itself or the next begins far away."""
    joined: list[Way] = []
    for way in filter(None, ways):
        if joined:
            first, last, onward = (shapely.Point(place) for place in (joined[-1][0], joined[-1][-1], way[0]))
            walked = sum(_line_or_point(one).length for one in (joined[-1], way))
            if len(joined[-1]) == 1 or last.distance(onward) <= min(0.25 * walked, first.distance(last)):
                joined[-1] = joined[-1] + way
                continue
        joined.append(way)
    return joined


def _iso_way(points: Iterable[Element]) -> Way:
    return [[float(point.attrib["D"]), float(point.attrib["C"])] for point in points]


def _iso_area(area: Element) -> Any:
    rings = [
        (line.get("A") == _ISO_HOLE, way) for line in area.findall("LSG") if (way := _iso_way(line.findall("PNT")))
    ]
    outlines, holes = ([shapely.Polygon(way) for is_hole, way in rings if is_hole == side] for side in (False, True))
    return shapely.MultiPolygon(
        [shapely.Polygon(one.exterior, [hole.exterior for hole in holes if hole.intersects(one)]) for one in outlines]
    )


def _of_isoxml(source: str, root: Element, ledger: Ledger) -> list[Feature]:
    features = []
    for field in root.iter("PFD"):
        name = field.get("C") or field.get("A") or ""
        parts = itertools.chain(
            ((one, _iso_area(one), _ISO_AREAS) for one in field.findall("PLN")),
            ((one, _line_or_point(_iso_way(one.findall("PNT"))), _ISO_LINES) for one in field.iterfind(".//GPN/LSG")),
            ((one, _line_or_point(_iso_way(one.findall("PNT"))), _ISO_LINES) for one in field.findall("LSG")),
            ((one, _line_or_point(_iso_way([one])), _ISO_POINTS) for one in field.findall("PNT")),
        )
        own = []
        for element, geometry, codes in parts:
            kind, use = codes.get(element.get("A", ""), ("marking", IGNORED))
            title = f"{name}: {element.get('B') or kind}" if kind else name
            own.append(Feature(geometry, {"name": title}, WGS84, use))
        features += own or [Feature(None, {"name": name}, WGS84)]
    tasks = [one.get("B") or one.get("A", "") for one in root.iter("TSK")]
    ledger.left_out(source, "task", tasks, "describes a machine's work, and not the land", Kind.SOURCE)
    return features
