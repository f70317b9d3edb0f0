"""What is done on the field's map, as changes to the day."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import shapely

from ..support import checks
from ..support.checks import Array
from ..support.errors import InputError
from ..support.notes import Kind
from .day import Day
from .details import Details
from .editing import HEADLAND, free_name, moved, with_gate, with_row_through, with_start_on_open_ground, without
from .ground.land import KINDS, Land, areas_in
from .points import FAR_APART, Points
from .task_days import with_task

POINT_EDITS = ("add", "move", "delete")
_LEAST_CORNERS = {"parcels": 3, "obstacles": 3, "fences": 2, "tracks": 2, "gates": 1}


def apply_edit(day: Day, frame: Points, edit: Mapping[str, Any]) -> Day:
    """Return the day after the edit, whose `corners` are in the metres of `frame`."""
    op = checks.choice("The edit", edit["op"], (*POINT_EDITS, "park", "start", "row", "erase", *_LEAST_CORNERS))
    if op in POINT_EDITS:  # what was said of how the points were made no longer holds
        day = day.replace(points=day.points.without_notes(Kind.MADE))
    if op == "delete":
        return without(day, edit["name"])
    xy = checks.floats("The corners", edit["corners"]).reshape(-1, 2)
    places = frame.to_places(xy)
    if op == "add":
        priority, minutes = (float(np.median(values[day.stops])) for values in (day.tasks.priority, day.tasks.minutes))
        gaps = np.linalg.norm(frame.to_xy(day.points.places) - xy[0], axis=1)
        nearest = day.details(int(gaps.argmin()))
        details = Details(nearest.field, nearest.client) if gaps.min() < FAR_APART else Details()
        return with_task(day, free_name(day, "P", numbered=True), places[0], priority, minutes, details)
    if op == "move":
        return moved(day, edit["name"], places[0])
    if op == "park":
        others = [one for one in day.site.parking if one[0] != edit["name"]]
        return day.replace(parking=[*others, (edit["name"], *places[0].tolist())])
    if op == "start":
        return with_gate(day, places[0])
    if op == "row":
        return with_row_through(day, places[0], places[-1], HEADLAND)
    if op == "erase":
        return day.replace(land=_erased(day.site.land, frame, xy[0], edit["reach"]))
    land = day.site.land.replace(**{op: [*getattr(day.site.land, op), *_shapes(op, places)]})
    return with_start_on_open_ground(day.replace(land=land))


def _shapes(kind: str, places: Array) -> list[Any]:
    least = _LEAST_CORNERS[kind]
    if len(np.unique(places, axis=0)) >= least:
        if least < 3:
            return [shapely.Point(places[0]) if least == 1 else shapely.LineString(places)]
        if areas := areas_in(shapely.Polygon(places)):
            return areas
    raise InputError("An area needs three corners that are not in line, and a line two.")


def _erased(land: Land, frame: Points, xy: Array, reach: float) -> Land:
    """Return the land without the shape whose line is nearest. An obstacle can be hit inside too."""
    mapped, spot = land.moved(frame.to_xy), shapely.Point(xy)
    gaps = [
        (spot.distance(one.boundary if kind == "parcels" else one) - reach / 2 * (kind == "gates"), kind, index)
        for kind in KINDS
        for index, one in enumerate(getattr(mapped, kind))
    ]
    gap, kind, index = min(gaps, default=(np.inf, "", 0))
    return land if gap > reach else land.without(kind, [index])
