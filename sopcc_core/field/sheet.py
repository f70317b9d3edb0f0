"""The day sheet: one self-contained page to print."""

import math
import textwrap
from typing import Any

import numpy as np

from ..support.checks import Array
from ..support.resources import asset_text
from .cautions import unreachable_text
from .drawing import drawing_of
from .plan import DayPlan
from .printed import chance_text, short_instruction, turn_back_text
from .records import parse_record

_WIDTH, _HEIGHT = 720, 430
# On Letter, the shorter paper, in millimetres. The map takes what the lines leave of the last side.
_SIDE, _HEADING, _LINE, _MAP = 255, 62, 4.3, (62, 112)
_HEAD_LETTERS = 125  # across the whole table
_ALIAS_LETTERS = 18


def stop_rows(plan: DayPlan) -> list[dict[str, Any]]:
    day, last, arrivals = plan.day, len(plan.order) - 1, plan.forecast.arrivals
    also: dict[str, list[str]] = {}
    for alias, name in day.points.aliases.items():
        also.setdefault(name, []).append(alias)
    (lunch, length), leaving = (
        day.hours.pause,
        arrivals[:-1] + day.problem.stays[plan.order[:-1]] * (np.arange(last) > 0),
    )
    eats = next((place for place in range(last) if length and leaving[place] >= lunch), None)
    # Lunch is taken on leaving a stop, so a stop that is reached after its time can still come before it.
    clocks = arrivals + day.vertical + length * (np.arange(last + 1) > (last if eats is None else eats))
    return [
        {
            "number": "Start" if place == 0 else "End" if place == last else str(place),
            "name": day.points.names[v],
            "also": ", ".join(also.get(day.points.names[v], [])[:3]) if place < last else "",
            "must": v in day.tasks.must,
            "arrive": day.clock(0)
            if place == 0
            else "some days"
            if np.isnan(arrivals[place])
            else day.clock(clocks[place]),
            "lunch": f"{day.clock(leaving[place])} to {day.clock(leaving[place] + length)}" if place == eats else "",
            "chance": float(plan.policy.visits[place]),
            "then": short_instruction(plan, place) if place < last else [],
            "where": ("{1:.5f}, {0:.5f}" if day.points.on_earth else "{:.8g}, {:.8g}").format(*day.points.places[v]),
        }
        for place, v in enumerate(plan.order)
    ]


def _notes_width(plan: DayPlan, stops: list[dict[str, Any]]) -> int:
    """Return the percent of the width that the stops' names, and a rule's long lines, leave to write in."""
    if plan.is_adaptive:
        return 17 if plan.day.tasks.records else 15
    longest = max(
        len(stop["name"]) + len(" (must)") * stop["must"] + len(stop["also"][:_ALIAS_LETTERS]) for stop in stops
    )
    return int(np.clip(52 - longest, 15, 42))


def _sides(millimetres: float) -> int:
    """Return how many sides of paper so much text takes, with the smallest map."""
    return math.ceil((millimetres + _MAP[0]) / _SIDE)


def day_sheet(plan: DayPlan) -> str:
    from jinja2 import Environment

    day, outlook, drawing, stops = plan.day, plan.forecast, drawing_of(plan.day, plan.order), stop_rows(plan)
    needed = _HEADING + _LINE * sum(max((len(stop["then"]) + 1) // 2, 1) + bool(stop["lunch"]) for stop in stops)
    noted = ", ".join(["Bag", *(parse_record(line).name for line in day.tasks.records)])
    notes_width = _notes_width(plan, stops)
    head_lines = len(textwrap.wrap(noted, _HEAD_LETTERS * notes_width // 100))
    needed += _LINE * (head_lines - 1) * _sides(needed)  # the head is on every side
    wrapped = _LINE * sum(len(stop["then"]) // 2 for stop in stops)  # if no two branches of a rule share a line
    tall = float(np.clip(_SIDE * _sides(needed) - needed - wrapped, *_MAP))
    scale = min((_WIDTH, _HEIGHT * tall / _MAP[1]) / (drawing.high - drawing.low))

    def on_page(xy: Array) -> list[list[float]]:
        return ((xy - (drawing.low[0], drawing.high[1])) * (scale, -scale)).round(1).tolist()

    template = Environment(autoescape=True).from_string(asset_text("templates", "day-sheet.html"))
    return template.render(
        day=day,
        outlook=outlook,
        adaptive=plan.is_adaptive,
        finish=[day.when(spent) for spent in np.quantile(outlook.finishes, [0.1, 0.9])],
        chance=chance_text,
        turn_back=turn_back_text(plan),
        unreachable=unreachable_text(day),
        stops=stops,
        alias_letters=_ALIAS_LETTERS,
        noted=noted,
        notes_width=notes_width,
        winding=any("↱" in leg for stop in stops for _, _, leg in stop["then"]),
        size=((drawing.high - drawing.low) * scale).round(1).tolist(),
        tall=round(tall),
        lines=[(kind, on_page(line)) for kind, line in drawing.lines],
        track=on_page(drawing.track),
        others=on_page(day.points.xy[drawing.others]),
        places=on_page(day.points.xy[plan.order]),
        bar=round(drawing.bar * scale, 1),
        bar_text=drawing.bar_text,
        radius=7 if len(plan.order) < 100 else 5.5,
    )
