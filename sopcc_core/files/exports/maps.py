"""CSV, GPX, KML and GeoJSON."""

import csv
import io
import json
import re
from xml.etree.ElementTree import Element, SubElement, indent, tostring

import numpy as np

from ...field.day import Day
from ...field.plan import DayPlan

_NOT_XML = re.compile("[^\t\n\r -\ud7ff\ue000-\ufffd\U00010000-\U0010ffff]")
_SPARE = "Spare stop"


def track_degrees(day: Day, route: list[int]) -> list[tuple[int | None, float, float]]:
    """Each stop or turn of the way travelled, with its longitude and latitude."""
    track = day.track(route)
    degrees = day.points.to_degrees(np.array([place for _, place in track]))
    exact = [place if v is None else day.points.places[v] for (v, _), place in zip(track, degrees, strict=True)]
    return [(v, round(float(lon), 9), round(float(lat), 9)) for (v, _), (lon, lat) in zip(track, exact, strict=True)]


def _marks(plan: DayPlan) -> list[tuple[int, int, str]]:
    """Each place of the order once: its vertex, its number and its role."""
    order, made = plan.order, set(plan.fixed.route)
    roles = {0: "Start", len(order) - 1: "End"}
    return [
        (v, place, roles.get(place) or f"{'Stop' if v in made else _SPARE} {place}" + " (must)" * (v in plan.day.must))
        for place, v in enumerate(order[:-1] if order[0] == order[-1] else order)
    ]


def spreadsheet_text(text: str) -> str:
    """An apostrophe keeps a spreadsheet from running a name as a formula."""
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text


def to_csv(plan: DayPlan) -> str:
    """`order` is a stop's `number`, or "spare" for one that the fixed route leaves out."""
    day, route, file = plan.day, plan.fixed.route, io.StringIO()
    points, problem, writer = day.points, day.problem, csv.writer(file)
    writer.writerow(
        ["order", "name", *(("lat", "lon") if points.on_earth else ("x", "y")), "priority", "arrive", "number"]
    )
    spent = np.cumsum([0, *(problem.stays[route[:-1]] + problem.distances[route[:-1], route[1:]])])
    numbers = [0, *(plan.numbers[v] for v in route[1:-1]), len(plan.order) - 1]
    rows = [
        (str(number), number, day.when(at) if number else day.clock(0))
        for number, at in zip(numbers, spent, strict=True)
    ]
    rows += [("spare", number, "") for number in sorted(set(plan.numbers.values()) - set(numbers))]
    for order, number, arrive in rows:
        v = plan.order[number]
        place = points.places[v, ::-1].round(9) if points.on_earth else points.places[v]
        writer.writerow(
            [order, spreadsheet_text(points.names[v]), *place.tolist(), f"{day.priority[v]:.10g}", arrive, number]
        )
    return "\ufeff" + file.getvalue()


def _text(parent: Element, tag: str, text: str) -> None:
    SubElement(parent, tag).text = _NOT_XML.sub("\ufffd", text)


def _document(root: Element) -> str:
    indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(root, encoding="unicode")}\n'


def to_gpx(plan: DayPlan) -> str:
    day, route = plan.day, plan.fixed.route
    track = track_degrees(day, route)
    root = Element("gpx", version="1.1", creator="SOPCC Lab", xmlns="http://www.topografix.com/GPX/1/1")

    def point(parent: Element, tag: str, lon: float, lat: float) -> Element:
        return SubElement(parent, tag, lat=f"{lat:.9f}", lon=f"{lon:.9f}")

    for v, _, role in _marks(plan):
        waypoint = point(root, "wpt", *day.points.places[v])
        _text(waypoint, "name", day.points.names[v])
        _text(waypoint, "desc", role)
    stops = SubElement(root, "rte")
    _text(stops, "name", day.name or "Stops in order")
    roles = {v: role for v, _, role in _marks(plan)}
    for place, v in enumerate(route):
        passed = point(stops, "rtept", *day.points.places[v])
        _text(passed, "name", day.points.names[v])
        _text(passed, "desc", roles[v] if place < len(route) - 1 else "End")
    way = SubElement(root, "trk")
    _text(way, "name", "Path")
    segment = SubElement(way, "trkseg")
    for _, lon, lat in track:
        point(segment, "trkpt", lon, lat)
    return _document(root)


def to_kml(plan: DayPlan) -> str:
    day, route = plan.day, plan.fixed.route
    track = track_degrees(day, route)
    root = Element("kml", xmlns="http://www.opengis.net/kml/2.2")
    document = SubElement(root, "Document")
    _text(document, "name", day.name or "Stops in order")
    for v, _, role in _marks(plan):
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


def to_geojson(plan: DayPlan) -> str:
    day, route = plan.day, plan.fixed.route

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
            order=None if role.startswith(_SPARE) else number,
            number=number,
            role=role,
            priority=day.priority[v],
        )
        for v, number, role in _marks(plan)
    ]
    return json.dumps({"type": "FeatureCollection", "features": [*stops, path]}, ensure_ascii=False) + "\n"
