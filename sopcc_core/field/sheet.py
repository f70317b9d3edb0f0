"""The day sheet: one self-contained page to print."""

import math
import textwrap
from typing import Any

import numpy as np

from ..support.checks import Array
from ..support.resources import asset_text
from ..support.times import date_text
from .agenda import Line, agenda_of
from .cautions import driving_note, unreachable_text
from .drawing import Drawing, drawing_of
from .plan import DayPlan
from .printed import chance_text
from .records import parse_record

_WIDTH, _HEIGHT, _CLOSE_UP = 720, 430, (230, 170)
# On Letter, the shorter paper, in millimetres. The map takes what the lines leave of the last side.
_SIDE, _HEADING, _LINE, _MAP = 255, 62, 4.3, (62, 112)
_HEAD_LETTERS = 125  # across the whole table
_ALIAS_LETTERS = 18


def _notes_width(plan: DayPlan, lines: list[Line], also: dict[str, str]) -> int:
    """Return the percent of the width that the stops' names, and their rules, leave to write in."""
    if plan.is_adaptive or plan.day.tasks.details:
        return 17 if plan.day.tasks.records or plan.day.tasks.kind_records else 15
    longest = max(
        len(one.name) + len(" (must)") * one.must + len(also.get(one.name, "")[:_ALIAS_LETTERS]) for one in lines
    )
    return int(np.clip(52 - longest, 15, 42))


def _sides(millimetres: float) -> int:
    """Return how many sides of paper so much text takes, with the smallest map."""
    return math.ceil((millimetres + _MAP[0]) / _SIDE)


def _map(
    plan: DayPlan, drawing: Drawing, lines: list[Line], size: tuple[float, float], title: str = ""
) -> dict[str, Any]:
    """Return a map in the page's coordinates. Stops at one place share a mark. A map of drives marks the fields."""
    day, driven, scale = plan.day, plan.day.driven, min(size / (drawing.high - drawing.low))

    def on_page(xy: Array) -> Any:
        return ((xy - (drawing.low[0], drawing.high[1])) * (scale, -scale)).round(1).tolist()

    marks: dict[tuple[float, float], list[Line]] = {}
    for one in lines:
        xy = driven.parking_xy[driven.field_of[one.vertex]] if driven and not title else day.points.xy[one.vertex]
        marks.setdefault(tuple(on_page(xy)), []).append(one)
    parking = driven.parking_xy[[driven.field_of[lines[0].vertex]]] if driven and title else np.zeros((0, 2))
    return {
        "title": title,
        "size": ((drawing.high - drawing.low) * scale).round(1).tolist(),
        "lines": [
            (kind, on_page(line)) for kind, line in drawing.lines if not (driven and not title and kind == "row")
        ],
        "track": on_page(drawing.track),
        "usual_track": on_page(np.array([place for _, place in day.track(plan.usual_route)])),
        "others": [] if driven and not title else on_page(day.points.xy[drawing.others]),
        "marks": marks.items(),
        "parking": on_page(parking),
        "by_field": bool(driven and not title),
        "bar": round(drawing.bar * scale, 1),
        "bar_text": drawing.bar_text,
    }


def _close_ups(plan: DayPlan, stops: list[Line]) -> list[dict[str, Any]]:
    by_field: dict[str, list[Line]] = {}
    for one in stops if plan.day.driving else ():
        by_field.setdefault(one.field, []).append(one)
    return [
        _map(plan, drawing_of(plan.day, plan.order, [one.vertex for one in own], closely=True), own, _CLOSE_UP, field)
        for field, own in by_field.items()
        if any(one.walk not in ("where you park", "right here") for one in own)
    ]


def _to_fill_in(line: str) -> str:
    record = parse_record(line)
    return record.name + f" ({', '.join(record.options)})" * bool(record.options)


def day_sheet(plan: DayPlan) -> str:
    from jinja2 import Environment

    day, outlook, (lines, lunch) = plan.day, plan.forecast, agenda_of(plan)
    also: dict[str, str] = {}
    for alias, name in day.points.aliases.items():
        also[name] = f"{also[name]}, {alias}" if name in also else alias
    needed = _HEADING + _LINE * (bool(lunch) + sum(1 + one.opens_field + bool(one.note or one.window) for one in lines))
    noted = ", ".join(
        ["Notes" if day.is_task_list else "Bag", *(parse_record(line).name for line in day.tasks.records)]
    )
    notes_width = _notes_width(plan, lines, also)
    head_lines = len(textwrap.wrap(noted, _HEAD_LETTERS * notes_width // 100))
    needed += _LINE * (head_lines - 1) * _sides(needed)  # the head is on every side
    tall = _MAP[0] if day.driving else float(np.clip(_SIDE * _sides(needed) - needed, *_MAP))
    driven, degrees = day.driven, "{1:.5f}, {0:.5f}" if day.points.on_earth else "{:.8g}, {:.8g}"
    template = Environment(autoescape=True).from_string(asset_text("templates", "day-sheet.html"))
    return template.render(
        day=day,
        date=day.hours.date and date_text(day.hours.date),
        outlook=outlook,
        usual_count=len(plan.usual_stops),
        adaptive=plan.is_adaptive,
        finish=[day.when(spent) for spent in np.quantile(outlook.finishes, [0.1, 0.9])],
        chance=chance_text,
        unreachable=unreachable_text(day),
        driving=driving_note(day),
        lines=lines,
        lunch=lunch,
        where=lambda v: degrees.format(*day.points.places[v]),
        parking=lambda v: degrees.format(*driven.parking[driven.field_of[v]]) if driven else "",
        own_values=lambda v: [_to_fill_in(line) for line in day.records_at(v)[len(day.tasks.records) :]],
        also=also,
        alias_letters=_ALIAS_LETTERS,
        noted=noted,
        notes_width=notes_width,
        winding=any("↱" in one.walk for one in lines),
        tall=round(tall),
        overview=_map(plan, drawing_of(day, plan.order), lines, (_WIDTH, _HEIGHT * tall / _MAP[1])),
        close_ups=_close_ups(plan, lines[1:-1]),
        radius=7 if len(plan.order) < 100 else 5.5,
    )
