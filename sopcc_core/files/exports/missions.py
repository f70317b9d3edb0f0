"""MAVLink missions: QGroundControl's `.plan` and the plain `.waypoints`."""

import json
from collections.abc import Sequence
from typing import NamedTuple

from ...field.day import Day
from ...support.errors import InputError
from .maps import track_degrees

_WAYPOINT, _LAND, _TAKE_OFF = 16, 21, 22
_ABSOLUTE, _RELATIVE_TO_HOME = 0, 3
_GENERIC_FIRMWARE, _QUADROTOR, _ROVER = 0, 2, 10


class _Item(NamedTuple):
    command: int
    hold: float  # seconds
    lat: float
    lon: float
    altitude: float
    name: str


def _items(day: Day, route: list[int]) -> tuple[tuple[float, float], list[_Item]]:
    """Home, and the items after it."""
    flying = day.mode == "Drone"
    if flying and not day.altitude:
        raise InputError(
            "A drone's mission needs its altitude above home. Enter one that clears everything on the way."
        )
    altitude = day.altitude or 0.0
    (_, lon, lat), *track = track_degrees(day, route)
    items = [
        _Item(_WAYPOINT, 0.0, y, x, altitude, "")
        if v is None
        else _Item(
            _WAYPOINT,
            round(60 * float(day.problem.stays[v]), 1) if day.speed else 0.0,
            y,
            x,
            altitude,
            day.points.names[v],
        )
        for v, x, y in track
    ]
    if flying:
        items = [
            _Item(_TAKE_OFF, 0.0, lat, lon, altitude, ""),
            *items,
            items[-1]._replace(command=_LAND, altitude=0.0),
        ]
    return (lat, lon), items


def to_waypoints(day: Day, route: list[int], _spare: Sequence[int] = ()) -> str:
    """Row 0 is home, which the vehicle overwrites. The format has no place for names."""
    home, items = _items(day, route)
    rows = [(1, _ABSOLUTE, _Item(_WAYPOINT, 0.0, *home, 0.0, ""))] + [(0, _RELATIVE_TO_HOME, item) for item in items]
    return "QGC WPL 110\n" + "".join(
        f"{i}\t{current}\t{frame}\t{item.command}\t{item.hold:g}\t0\t0\t0\t{item.lat:.8f}\t{item.lon:.8f}\t{item.altitude:g}\t1\n"
        for i, (current, frame, item) in enumerate(rows)
    )


def to_plan(day: Day, route: list[int], _spare: Sequence[int] = ()) -> str:
    home, items = _items(day, route)
    speed = round((day.speed or 3.6) / 3.6, 3)
    mission = {
        "version": 2,
        "firmwareType": _GENERIC_FIRMWARE,
        "vehicleType": _QUADROTOR if day.mode == "Drone" else _ROVER,
        "cruiseSpeed": speed,
        "hoverSpeed": speed,
        "plannedHomePosition": [*home, 0],
        "items": [
            {
                "type": "SimpleItem",
                "autoContinue": True,
                "command": item.command,
                "doJumpId": i,
                "frame": _RELATIVE_TO_HOME,
            }
            | {"params": [item.hold, 0, 0, None, item.lat, item.lon, item.altitude], "name": item.name}
            for i, item in enumerate(items, 1)
        ],
    }
    plan = {"fileType": "Plan", "version": 1, "groundStation": "SOPCC Lab", "mission": mission}
    plan |= {
        "geoFence": {"version": 2, "circles": [], "polygons": []},
        "rallyPoints": {"version": 2, "points": []},
    }
    return json.dumps(plan, indent=1, ensure_ascii=False) + "\n"
