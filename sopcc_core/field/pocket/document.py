"""A plan as the pocket page holds it. Times are minutes of work since the day began, so without lunch."""

import base64
import hashlib
import json
from typing import Any

import numpy as np

from ...planners.order_policy import OrderPolicy, SkipPolicy
from ...support.checks import Array
from ...support.errors import InputError
from ..agenda import told_about
from ..cautions import unreachable_text
from ..day import Day
from ..drawing import drawing_of
from ..plan import DayPlan
from ..printed import chance_text, options_at
from ..records import RETURN_COLUMNS, parse_record

FORMAT, VERSION = "sopcc-pocket", 1
MARGIN = 1.25  # on the mean time of the way back, where no rule gives a time
_LEVELS = 65_535


def pocket_document(plan: DayPlan) -> dict[str, Any]:
    day = plan.day
    if not day.travel.speed:
        raise InputError("The pocket page goes by the clock, so the day needs a speed.")
    # A round trip's start and end are two stops at one place.
    vertices, drawing = plan.order, drawing_of(day, plan.order)
    numbers = ["Start", *map(str, range(1, len(vertices) - 1)), "End"]
    document: dict[str, Any] = {"format": FORMAT, "version": VERSION, "name": day.name, "onEarth": day.points.on_earth}
    document |= {
        "begins": day.hours.begins,
        "budget": day.hours.budget,
        "work": day.work,
        "lunch": day.hours.pause,
        "vertical": day.vertical,
    }
    document |= {
        "speed": day.travel.speed,
        "margin": MARGIN,
        "unreachable": unreachable_text(day),
        "columns": RETURN_COLUMNS,
        "records": [parse_record(one)._asdict() for one in day.tasks.records],
        "kindRecords": {
            kind: [parse_record(one)._asdict() for one in lines] for kind, lines in day.tasks.kind_records.items()
        },
        "otherNames": [name for v, name in enumerate(day.points.names) if v not in plan.numbers],
        "clockHours": day.display.clock_hours,
        "lengths": [day.display.short, day.display.long],
        "hasOneSpeed": not (day.driving or day.travel.braking or day.site.land.changes_speed(day.travel.speed)),
    }
    document |= stops_part(
        day, vertices, numbers, [None if np.isnan(at) else round(at, 1) for at in plan.forecast.starts]
    )
    document["plan"] = plan_part(day, plan.policy, vertices, list(range(len(vertices))), 0.0)
    lines = (
        drawing.lines
        if day.driving or any(kind == "boundary" for kind, _ in drawing.lines)
        else [*drawing.lines, _outline(day)]
    )
    document["map"] = {"lines": [[kind, _rounded(line)] for kind, line in lines]}
    document["map"]["others"] = _rounded(day.points.xy[drawing.others])
    return {"id": hashlib.sha256(json.dumps(document).encode()).hexdigest()[:24]} | document


def stops_part(day: Day, vertices: list[int], numbers: list[str], usual: list[float | None]) -> dict[str, Any]:
    """Return the stops, and the mean minutes between them as 16-bit shares of twice the budget."""
    points, problem = day.points, day.problem
    stops = [
        {
            "number": number,
            "name": points.names[v],
            "xy": _rounded(points.xy[v]),
            "place": points.places[v].round(8).tolist(),
        }
        | {"must": v in day.required and number.isdecimal(), "stay": float(problem.stays[v]), "usual": at}
        | _task_part(day, v)
        for v, number, at in zip(vertices, numbers, usual, strict=True)
    ]
    minutes = problem.distances[np.ix_(vertices, vertices)]
    step = min(float(minutes.max()), 2 * day.hours.budget) / _LEVELS or 1.0
    levels = np.rint(np.minimum(minutes / step, _LEVELS)).astype("<u2")
    return {"stops": stops, "costs": {"step": step, "levels": base64.b64encode(levels.tobytes()).decode()}}


def _task_part(day: Day, v: int) -> dict[str, Any]:
    """Return what a stop has as a task. `earliest` and `latest` are times of day; `opens` and `closes` count work."""
    one, driven = day.details(v), day.driven
    part: dict[str, Any] = {"field": one.field, "kind": one.kind, "note": one.note, "told": told_about(day, v)}
    if day.window(v):
        latest = float(day.problem.latest[v])
        part |= {"window": day.window(v), "earliest": one.earliest, "latest": one.latest}
        part |= {"opens": float(day.problem.earliest[v]), "closes": latest if np.isfinite(latest) else None}
    if driven:
        k = driven.field_of[v]
        parking = {"xy": _rounded(driven.parking_xy[k]), "place": driven.parking[k].round(8).tolist()}
        part |= {"field": driven.fields[k], "parking": parking | {"metres": round(min(driven.from_parking[v], 1e6))}}
    return {key: value for key, value in part.items() if value != ""}


def plan_part(day: Day, policy: OrderPolicy, vertices: list[int], order: list[int], spent: float) -> dict[str, Any]:
    """Return the rule of a `policy` that begins at `spent`. Its places are `vertices`, and `order` among stops."""
    if isinstance(policy, SkipPolicy):
        budget = policy.problem.budget
        options: list[list[list[Any]]] = [
            [[None if before is None else spent + before, to] for before, to in options_at(policy.rule, place, budget)]
            for place in range(len(order) - 1)
        ]
    else:
        options = _turning_back(day, vertices)
    bends = {
        f"{order[place]} {order[to]}": _rounded(turns)
        for place, listed in enumerate(options)
        for _, to in [*listed[:3], listed[-1]]
        if len(turns := day.ground.turns(vertices[place], vertices[to]))
    }
    risk = f"{policy.risk:.1%} ({chance_text(policy.risk)})"
    part = {"order": order, "options": options, "bends": bends, "risk": risk}
    return part | {"stops": float(policy.visits[1:-1].sum())}


def _turning_back(day: Day, route: list[int]) -> list[list[list[Any]]]:
    """Return a rule for a fixed route. Giving up a stop that no longer fits can only lower its risk."""
    costs, last = day.problem.distances + day.problem.stays, len(route) - 1
    home, resort = [0.0] * len(route), [last] * len(route)
    for place in range(last - 1, -1, -1):
        resort[place] = place + 1 if route[place + 1] in day.required else resort[place + 1]
        home[place] = costs[route[place], route[resort[place]]] + home[resort[place]]
    return [
        [[day.work - MARGIN * (costs[route[place], route[place + 1]] + home[place + 1]), place + 1]]
        * (place > 0 and resort[place] > place + 1)
        + [[None, resort[place] if place else 1]]
        for place in range(last)
    ]


def _outline(day: Day) -> tuple[str, Array]:
    """Return the outline of the points, for a map that has no boundary."""
    import shapely

    hull = shapely.MultiPoint(day.points.xy[~day.points.strays]).convex_hull
    return "outline", shapely.get_coordinates(hull)


def _rounded(values: Array) -> Any:
    return np.round(values, 2).tolist()
