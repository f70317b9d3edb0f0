"""MAVLink missions: QGroundControl's `.plan` and the plain `.waypoints`."""

import itertools
import json
from typing import NamedTuple

import numpy as np

from ...field.plan import DayPlan
from ...support.errors import InputError
from .maps import track_degrees

_WAYPOINT, _LAND, _TAKE_OFF, _CHANGE_SPEED = 16, 21, 22, 178
_ABSOLUTE, _NO_PLACE, _RELATIVE_TO_HOME = 0, 2, 3
_QUADROTOR, _ROVER = 2, 10
_FIRMWARE_TYPES = {None: 0, "ArduPilot": 3, "PX4": 12}
_GROUND_SPEED, _SAME_THROTTLE = 1, -1


class _Item(NamedTuple):
    command: int
    params: tuple[float, float, float]  # a waypoint's first is its hold, in seconds
    lat: float = 0.0
    lon: float = 0.0
    altitude: float = 0.0
    name: str = ""
    frame: int = _RELATIVE_TO_HOME


def _items(plan: DayPlan) -> tuple[tuple[float, float], list[_Item]]:
    """Return the home position, and the mission's items after it."""
    day, flying = plan.day, plan.day.travel.mode == "Drone"
    if flying and not day.travel.altitude:
        raise InputError("A drone's mission needs its altitude above home.")
    altitude = day.travel.altitude or 0.0 if flying else 0.0
    (_, lon, lat), *track = track_degrees(day, plan.fixed.route)
    factors = np.concatenate([day.ground.speeds(*leg) for leg in itertools.pairwise(plan.fixed.route)])
    items, in_force = [], None
    for (v, x, y), factor in zip(track, factors.tolist(), strict=True):
        if day.travel.speed and factor != in_force:  # an autopilot ignores a plan's cruise speed
            speed, in_force = round(factor * day.travel.speed / 3.6, 3), factor
            items.append(_Item(_CHANGE_SPEED, (_GROUND_SPEED, speed, _SAME_THROTTLE), frame=_NO_PLACE))
        hold = round(60 * float(day.problem.stays[v]), 1) if day.travel.speed and v is not None else 0.0
        items.append(_Item(_WAYPOINT, (hold, 0, 0), y, x, altitude, "" if v is None else day.points.names[v]))
    if flying:
        items = [
            _Item(_TAKE_OFF, (0, 0, 0), lat, lon, altitude),
            *items,
            items[-1]._replace(command=_LAND, altitude=0.0),
        ]
    return (lat, lon), items


def item_count(plan: DayPlan) -> int:
    return len(_items(plan)[1])


def to_waypoints(plan: DayPlan) -> str:
    """Return the mission as text. Row 0 is home, which the vehicle overwrites. The format has no names."""
    home, items = _items(plan)
    keep_heading = "nan" if plan.day.travel.firmware == "PX4" else 0  # PX4 reads a yaw of 0 as north
    rows = [
        (
            i,
            int(i == 0),
            item.frame,
            item.command,
            *(f"{value:g}" for value in item.params),
            0 if item.frame == _NO_PLACE else keep_heading,
            f"{item.lat:.8f}",
            f"{item.lon:.8f}",
            f"{item.altitude:g}",
            1,
        )
        for i, item in enumerate([_Item(_WAYPOINT, (0, 0, 0), *home, frame=_ABSOLUTE), *items])
    ]
    return "QGC WPL 110\n" + "".join("\t".join(map(str, row)) + "\n" for row in rows)


def to_plan(plan: DayPlan) -> str:
    day, (home, items) = plan.day, _items(plan)
    speed = round((day.travel.speed or 3.6) / 3.6, 3)
    mission = {
        "version": 2,
        "firmwareType": _FIRMWARE_TYPES[day.travel.firmware],
        "vehicleType": _QUADROTOR if day.travel.mode == "Drone" else _ROVER,
        "cruiseSpeed": speed,
        "hoverSpeed": speed,
        "plannedHomePosition": [*home, 0],
        "items": [
            {"type": "SimpleItem", "autoContinue": True, "command": item.command, "doJumpId": i, "frame": item.frame}
            | {"params": [*item.params, 0 if item.frame == _NO_PLACE else None, item.lat, item.lon, item.altitude]}
            | {"name": item.name}
            for i, item in enumerate(items, 1)
        ],
    }
    document = {"fileType": "Plan", "version": 1, "groundStation": "SOPCC Lab", "mission": mission}
    document |= {"geoFence": {"version": 2, "circles": [], "polygons": []}, "rallyPoints": {"version": 2, "points": []}}
    return json.dumps(document, indent=1, ensure_ascii=False) + "\n"
