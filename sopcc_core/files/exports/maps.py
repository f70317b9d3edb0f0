"""CSV, GPX, KML and GeoJSON."""

import csv
import io
import json
import re
from xml.etree.ElementTree import Element, SubElement, indent, tostring

import numpy as np

from ...field.day import Day
from ...field.editing import as_listed, stop_at
from ...field.plan import DayPlan
from ...field.points import Points

_NOT_XML = re.compile("[^\t\n\r -\ud7ff\ue000-\ufffd\U00010000-\U0010ffff]")
_SPARE = "Spare stop"


def track_degrees(day: Day, route: list[int]) -> list[tuple[int | None, float, float]]:
    """Return each stop or turn of the way travelled, with its longitude and latitude."""
    track = day.track(route)
    degrees = day.points.to_degrees(np.array([place for _, place in track]))
    exact = [place if v is None else day.points.places[v] for (v, _), place in zip(track, degrees, strict=True)]
    return [(v, round(float(lon), 9), round(float(lat), 9)) for (v, _), (lon, lat) in zip(track, exact, strict=True)]


def _marks(plan: DayPlan) -> list[tuple[int, str, int, str]]:
    """Return each place of the order once: its vertex, name, number and role."""
    day, order, made = plan.day, plan.order, set(plan.fixed.route)
    roles = {0: "Start", len(order) - 1: "End"}
    roles = {place: role + ", and a stop" * (stop_at(day, order[place]) is not None) for place, role in roles.items()}
    marks = [
        (
            v,
            name,
            place,
            roles.get(place) or f"{'Stop' if v in made else _SPARE} {place}" + " (must)" * (v in day.tasks.must),
        )
        for place, name in as_listed(day, order)
        for v in [order[place]]
    ]
    return marks[:-1] if order[0] == order[-1] else marks


def _priority(day: Day, v: int) -> float:
    return float(day.tasks.priority[v if (stop := stop_at(day, v)) is None else stop])


def spreadsheet_text(text: str) -> str:
    """Return the text with an apostrophe before it where a spreadsheet would run it as a formula."""
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text


def to_csv(plan: DayPlan) -> str:
    """Return the plan as CSV. `order` is a stop's `number`, or "spare" where the fixed route leaves it out."""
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
    names = dict(as_listed(day, plan.order))
    for order, number, arrive in (row for row in rows if row[1] in names):
        v = plan.order[number]
        place = points.places[v, ::-1].round(9) if points.on_earth else points.places[v]
        writer.writerow(
            [order, spreadsheet_text(names[number]), *place.tolist(), f"{_priority(day, v):.10g}", arrive, number]
        )
    return "\ufeff" + file.getvalue()


def points_csv(points: Points) -> str:
    file = io.StringIO()
    writer = csv.writer(file)
    writer.writerow(
        ["name", *(("lat", "lon") if points.on_earth else ("x", "y")), *map(spreadsheet_text, points.numbers)]
    )
    places = points.places[:, ::-1].round(9) if points.on_earth else points.places.round(3)
    for v, name in enumerate(points.names):
        numbers = ("" if np.isnan(values[v]) else f"{values[v]:.10g}" for values in points.numbers.values())
        writer.writerow([spreadsheet_text(name), *places[v].tolist(), *numbers])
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

    for v, name, _, role in _marks(plan):
        waypoint = point(root, "wpt", *day.points.places[v])
        _text(waypoint, "name", name)
        _text(waypoint, "desc", role)
    stops = SubElement(root, "rte")
    _text(stops, "name", day.name or "Stops in order")
    roles = {v: role for v, _, _, role in _marks(plan)}
    for place, name in as_listed(day, route):
        passed = point(stops, "rtept", *day.points.places[route[place]])
        _text(passed, "name", name)
        _text(passed, "desc", roles[route[place]] if place < len(route) - 1 else "End")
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
    for v, name, _, role in _marks(plan):
        placemark = SubElement(document, "Placemark")
        _text(placemark, "name", name)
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
            name=name,
            order=None if role.startswith(_SPARE) else number,
            number=number,
            role=role,
            priority=_priority(day, v),
        )
        for v, name, number, role in _marks(plan)
    ]
    return json.dumps({"type": "FeatureCollection", "features": [*stops, path]}, ensure_ascii=False) + "\n"
