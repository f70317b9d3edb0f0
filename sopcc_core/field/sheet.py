"""The day sheet: one self-contained page to print."""

import numpy as np

from ..planners.order_policy import OrderPolicy, SkipPolicy
from ..support.checks import Array
from ..support.resources import asset_text
from .day import Day
from .drawing import drawing_of
from .forecast import Forecast, forecast
from .printed import instruction

_WIDTH, _HEIGHT = 720, 430


def chance_text(risk: float) -> str:
    """ "1 day in 20", rounded so that it never sounds safer than it is."""
    if risk < 1e-3:
        return "under 1 day in 1,000"
    if risk > 0.9:
        return "almost every day"
    return f"1 day in {int(1 / risk + 1e-9):,}" if risk <= 0.2 else f"{int(np.ceil(10 * risk - 1e-9))} days in 10"


def stop_rows(day: Day, policy: OrderPolicy, outlook: Forecast) -> list[dict[str, object]]:
    names, last = day.points.names, len(policy.route) - 1
    also: dict[str, list[str]] = {}
    for alias, name in day.points.aliases.items():
        also.setdefault(name, []).append(alias)
    return [
        {
            "number": "Start" if place == 0 else "End" if place == last else str(place),
            "name": names[v],
            "also": ", ".join(also.get(names[v], [])[:6]),
            "must": v in day.must,
            "arrive": "spare" if np.isnan(outlook.arrivals[place]) else day.when(outlook.arrivals[place]),
            "chance": float(policy.visits[place]),
            "then": instruction(day, policy.rule, place) if isinstance(policy, SkipPolicy) else "",
            "where": "{1:.6f}, {0:.6f}".format(*day.points.places[v])
            if day.points.on_earth
            else "{:.10g}, {:.10g}".format(*day.points.places[v]),
        }
        for place, v in enumerate(policy.route)
    ]


def day_sheet(day: Day, policy: OrderPolicy) -> str:
    from jinja2 import Environment

    outlook, drawing = forecast(policy), drawing_of(day, policy.route)
    scale = min((_WIDTH, _HEIGHT) / (drawing.high - drawing.low))

    def on_page(xy: Array) -> list[list[float]]:
        return ((xy - (drawing.low[0], drawing.high[1])) * (scale, -scale)).round(1).tolist()

    early, late = np.quantile(outlook.finishes, [0.1, 0.9])
    template = Environment(autoescape=True).from_string(asset_text("templates", "day-sheet.html"))
    return template.render(
        begins=day.when(0),
        ends=day.when(day.budget),
        day=day,
        outlook=outlook,
        adaptive=isinstance(policy, SkipPolicy),
        finish=(day.when(early), day.when(late)),
        chance=chance_text,
        stops=stop_rows(day, policy, outlook),
        size=((drawing.high - drawing.low) * scale).round(1).tolist(),
        rows=on_page(drawing.rows),
        track=on_page(drawing.track),
        others=on_page(day.points.xy[drawing.others]),
        places=on_page(day.points.xy[policy.route]),
        bar=round(drawing.bar * scale, 1),
        bar_text=drawing.bar_text,
        radius=8 if len(policy.route) < 100 else 6,
    )
