"""CSV, GPX, KML and GeoJSON."""

import csv
import html
import io
import json
import re
from xml.etree.ElementTree import Element, SubElement, indent, tostring

import numpy as np

from ...field.agenda import told_about
from ...field.day import Day
from ...field.editing import as_listed, listed_number, stop_at
from ...field.forecast import average_day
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
            listed_number(day, order, place),
            roles.get(place) or f"{'Stop' if v in made else _SPARE} {place}" + " (must)" * (v in day.required),
        )
        for place, name in as_listed(day, order)
        for v in [order[place]]
    ]
    return marks[:-1] if order[0] == order[-1] else marks


def _described(day: Day, v: int, role: str) -> str:
    return ". ".join(filter(None, [role, told_about(day, v)]))


def _priority(day: Day, v: int) -> float:
    return float(day.tasks.priority[v if (stop := stop_at(day, v)) is None else stop])


def spreadsheet_text(text: str) -> str:
    """Return the text with an apostrophe before it where a spreadsheet would run it as a formula."""
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text


def to_csv(plan: DayPlan) -> str:
    """Return the plan as CSV. `order` is a stop's `number`, or "spare" where the fixed route leaves it out."""
    day, route, file = plan.day, plan.fixed.route, io.StringIO()
    points, writer = day.points, csv.writer(file)
    more = ["field", "window", "notes"] * bool(day.tasks.details)
    writer.writerow(
        ["order", "name", *(("lat", "lon") if points.on_earth else ("x", "y")), "priority", "arrive", "number", *more]
    )
    spent = average_day(plan.fixed)[1]
    numbers = [0, *(plan.numbers[v] for v in route[1:-1]), len(plan.order) - 1]
    rows = [
        (str(number), number, "" if np.isnan(at) else day.when(at) if number else day.clock(0))
        for number, at in zip(numbers, spent, strict=True)
    ]
    rows += [("spare", number, "") for number in sorted(set(plan.numbers.values()) - set(numbers))]
    names = dict(as_listed(day, plan.order))
    for order, number, arrive in (row for row in rows if row[1] in names):
        v = plan.order[number]
        place = points.places[v, ::-1].round(9) if points.on_earth else points.places[v]
        texts = [names[number], *[day.details(v).field, day.window(v), day.details(v).note][: len(more)]]
        (name, *own), shown = map(spreadsheet_text, texts), listed_number(day, plan.order, number)
        order = order if order == "spare" else str(shown)
        writer.writerow([order, name, *place.tolist(), f"{_priority(day, v):.10g}", arrive, shown, *own])
    return "\ufeff" + file.getvalue()


def rows_csv(rows: list[list[str]]) -> str:
    """Return text cells as CSV. A negative number stays a number."""
    file = io.StringIO()
    csv.writer(file).writerows(
        [[cell if re.fullmatch(r"-[\d.]+", cell) else spreadsheet_text(cell) for cell in row] for row in rows]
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
        if told := told_about(day, v):  # most receivers show the comment, and not the description
            _text(waypoint, "cmt", told)
        _text(waypoint, "desc", _described(day, v, role))
    stops = SubElement(root, "rte")
    _text(stops, "name", day.name or "Stops in order")
    roles = {v: role for v, _, _, role in _marks(plan)}
    names, place = dict(as_listed(day, route)), -1
    for stop, lon, lat in track:
        place += stop is not None
        if stop is None and not day.driving:  # a receiver goes straight from point to point
            _text(point(stops, "rtept", lon, lat), "name", "Turn")
        elif stop is not None and place in names:
            passed = point(stops, "rtept", lon, lat)
            _text(passed, "name", names[place])
            _text(passed, "desc", _described(day, stop, roles[stop]) if place < len(route) - 1 else "End")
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
        _text(placemark, "description", html.escape(_described(day, v, role)))  # viewers read this as HTML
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
            **({"field": day.details(v).field, "notes": told_about(day, v)} if day.tasks.details else {}),
        )
        for v, name, number, role in _marks(plan)
    ]
    return json.dumps({"type": "FeatureCollection", "features": [*stops, path]}, ensure_ascii=False) + "\n"
