"""CSV, GPX, KML and GeoJSON."""

import csv
import io
import json
import re
from collections.abc import Sequence
from xml.etree.ElementTree import Element, SubElement, indent, tostring

import numpy as np

from ...field.day import Day

_NOT_XML = re.compile("[^\t\n\r -\ud7ff\ue000-\ufffd\U00010000-\U0010ffff]")
_SPARE = "Spare stop"


def track_degrees(day: Day, route: list[int]) -> list[tuple[int | None, float, float]]:
    """Each stop or turn of the way travelled, with its longitude and latitude."""
    track = day.track(route)
    degrees = day.points.to_degrees(np.array([place for _, place in track]))
    exact = [place if v is None else day.points.places[v] for (v, _), place in zip(track, degrees, strict=True)]
    return [(v, round(float(lon), 9), round(float(lat), 9)) for (v, _), (lon, lat) in zip(track, exact, strict=True)]


def _marks(day: Day, route: list[int], spare: Sequence[int]) -> list[tuple[int, int | None, str]]:
    """Each place once: its vertex, its number in the route, and its role."""
    roles = {0: "Start", len(route) - 1: "End"}
    stops = route[:-1] if route[0] == route[-1] else route
    return [
        *((v, i, roles.get(i, f"Stop {i}")) for i, v in enumerate(stops)),
        *((v, None, _SPARE) for v in spare),
    ]


def spreadsheet_text(text: str) -> str:
    """An apostrophe keeps a spreadsheet from running a name as a formula."""
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text


def to_csv(day: Day, route: list[int], spare: Sequence[int] = ()) -> str:
    points, problem, file = day.points, day.problem, io.StringIO()
    writer = csv.writer(file)
    writer.writerow(["order", "name", *(("lat", "lon") if points.on_earth else ("x", "y")), "priority", "arrive"])
    spent = np.cumsum([0, *(problem.stays[route[:-1]] + problem.distances[route[:-1], route[1:]])])
    rows = [(str(i), v, day.when(spent[i])) for i, v in enumerate(route)] + [("spare", v, "") for v in spare]
    for order, v, arrive in rows:
        place = points.places[v, ::-1].round(9) if points.on_earth else points.places[v]
        writer.writerow([order, spreadsheet_text(points.names[v]), *place.tolist(), f"{day.priority[v]:.10g}", arrive])
    return "\ufeff" + file.getvalue()


def _text(parent: Element, tag: str, text: str) -> None:
    SubElement(parent, tag).text = _NOT_XML.sub("\ufffd", text)


def _document(root: Element) -> str:
    indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(root, encoding="unicode")}\n'


def to_gpx(day: Day, route: list[int], spare: Sequence[int] = ()) -> str:
    track = track_degrees(day, route)
    root = Element("gpx", version="1.1", creator="SOPCC Lab", xmlns="http://www.topografix.com/GPX/1/1")

    def point(parent: Element, tag: str, lon: float, lat: float) -> Element:
        return SubElement(parent, tag, lat=f"{lat:.9f}", lon=f"{lon:.9f}")

    for v, _, role in _marks(day, route, spare):
        waypoint = point(root, "wpt", *day.points.places[v])
        _text(waypoint, "name", day.points.names[v])
        _text(waypoint, "desc", role)
    stops = SubElement(root, "rte")
    _text(stops, "name", "Stops in order")
    for v in route:
        _text(point(stops, "rtept", *day.points.places[v]), "name", day.points.names[v])
    way = SubElement(root, "trk")
    _text(way, "name", "Path")
    segment = SubElement(way, "trkseg")
    for _, lon, lat in track:
        point(segment, "trkpt", lon, lat)
    return _document(root)


def to_kml(day: Day, route: list[int], spare: Sequence[int] = ()) -> str:
    track = track_degrees(day, route)
    root = Element("kml", xmlns="http://www.opengis.net/kml/2.2")
    document = SubElement(root, "Document")
    _text(document, "name", "Stops in order")
    for v, _, role in _marks(day, route, spare):
        placemark = SubElement(document, "Placemark")
        _text(placemark, "name", day.points.names[v])
        _text(placemark, "description", role)  # viewers read this as HTML, so no user's text goes in it
        _text(SubElement(placemark, "Point"), "coordinates", "{:.9f},{:.9f}".format(*day.points.places[v]))
    path = SubElement(document, "Placemark")
    _text(path, "name", "Path")
    line = SubElement(path, "LineString")
    _text(line, "tessellate", "1")
    _text(line, "coordinates", " ".join(f"{lon:.9f},{lat:.9f}" for _, lon, lat in track))
    return _document(root)


def to_geojson(day: Day, route: list[int], spare: Sequence[int] = ()) -> str:
    def feature(kind: str, coordinates: object, **properties: object) -> dict[str, object]:
        return {
            "type": "Feature",
            "geometry": {"type": kind, "coordinates": coordinates},
            "properties": properties,
        }

    path = feature("LineString", [[lon, lat] for _, lon, lat in track_degrees(day, route)], name="Path")
    stops = [
        feature(
            "Point",
            day.points.places[v].round(9).tolist(),
            name=day.points.names[v],
            order=order,
            role=role,
            priority=day.priority[v],
        )
        for v, order, role in _marks(day, route, spare)
    ]
    return json.dumps({"type": "FeatureCollection", "features": [*stops, path]}, ensure_ascii=False) + "\n"
