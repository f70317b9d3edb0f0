"""The field in true metres. A map asks for nothing from outside unless `tiles`, a URL pattern, is given."""

import math
from typing import Any

import numpy as np

from ..field.day import Day
from ..field.drawing import Drawing, drawing_of
from ..field.plan import DayPlan
from ..field.returned import ReturnedDay
from ..support.checks import Array
from .style import ACCENT, BAD, NEUTRAL, Figure, faded, figure, literal
from .underlay import placed

HOLLOW, _INK = "#FFFFFE", "#1B2733"  # the page's theme replaces both; see charts.css
_DEEPEST_ZOOM = 19
_GROUND: dict[str, dict[str, Any]] = {
    "row": {"line": {"color": faded("#009E73", 0.35), "width": 3}},
    "boundary": {"line": {"color": "#6B7A89", "width": 2}},
    "obstacle": {"line": {"color": "#6B7A89", "width": 1}, "fill": "toself", "fillcolor": faded("#6B7A89", 0.35)},
    "fence": {"line": {"color": BAD, "width": 2.5, "dash": "dot"}},
    "track": {"line": {"color": faded("#A0714F", 0.55), "width": 4}},
    "gate": {"mode": "lines+markers", "line": {"color": "#009E73", "width": 4}, "marker": {"size": 9}},
}
_CREDIT = '© <a href="https://www.openstreetmap.org/copyright">OpenStreetMap</a> contributors'

Trace = dict[str, Any]


def points_trace(day: Day, vertices: Any, marker: dict[str, Any], **more: Any) -> Trace:
    notes = [f"{literal(day.points.names[v])}<br>priority {day.tasks.priority[v]:.3g}" for v in vertices]
    x, y = day.points.xy[vertices].round(2).T
    trace = {"type": "scatter", "x": x, "y": y, "hovertext": notes, "hoverinfo": "text", "showlegend": False}
    return trace | {"mode": "markers+text" if "text" in more else "markers", "marker": marker | {"opacity": 1}} | more


def line_trace(way: Array, **look: Any) -> Trace:
    x, y = way.round(2).T
    return {"type": "scatter", "x": x, "y": y, "mode": "lines", "hoverinfo": "skip", "showlegend": False} | look


def numbered_trace(
    day: Day, vertices: list[int], numbers: list[Any], colour: str, size: int, is_hollow: bool = False
) -> Trace:
    rims = {"width": [2.5 * (v in day.required) for v in vertices], "color": "#E69F00"}
    marker = {"size": size, "color": colour, "line": rims}
    marker |= {"color": HOLLOW, "line": {"width": 1.5, "color": colour}} if is_hollow else {}
    font = {"color": _INK if is_hollow else "#fff", "size": size * 0.58}
    return points_trace(day, vertices, marker, text=list(map(str, numbers)), textfont=font)


def _stacked_route_traces(plan: DayPlan, stops: list[int]) -> list[Trace]:
    """Return the traces of a route's stops, of which those at one place share a mark with all their numbers."""
    day, colour, size, usual = plan.day, "#0A6FB5", 18 if len(plan.order) < 100 else 15, set(plan.usual_stops)
    stacks: dict[tuple[float, ...], list[int]] = {}
    for v in sorted(stops, key=lambda v: v not in usual):
        stacks.setdefault(tuple(day.points.places[v]), []).append(v)
    firsts = [[v for v, *_ in stacks.values() if (v in usual) == is_usual] for is_usual in (False, True)]
    shared = [own for own in stacks.values() if own[1:]]
    more = ["      " + ", ".join(str(plan.numbers[v]) for v in own[1:]) for own in shared]
    return [
        points_trace(day, [own[0] for own in shared], {"size": 1}, text=more, textposition="middle right"),
        *(
            numbered_trace(day, own, [plan.numbers[v] for v in own], colour, size, not k)
            for k, own in enumerate(firsts)
        ),
    ]


def _parking_trace(day: Day, fields: list[int], named: bool) -> Trace:
    driven = day.driven
    assert driven is not None
    (x, y), names = driven.parking_xy[fields].round(2).T, [literal(driven.fields[k]) for k in fields]
    trace = {"type": "scatter", "x": x, "y": y, "mode": "markers+text", "showlegend": False, "hoverinfo": "text"}
    trace |= {"hovertext": names, "text": names if named else ["Park"] * len(fields), "textposition": "top center"}
    marker = {"size": 11 if named else 26, "symbol": "square" if named else "square-open", "color": "#0A6FB5"}
    return trace | {"marker": marker, "cliponaxis": False}


def plan_map(
    day: Day, plan: DayPlan | None, tiles: str | None = None, height: int = 440, field: str | None = None
) -> Figure:
    """Return the whole day's map, or a close-up of one `field`. Where one drives, the whole shows fields for stops."""
    driven, traces, marked = day.driven, list[Trace](), plan.order if plan else []
    if plan:
        for route, look in ((plan.order, {"width": 1.2, "dash": "dot"}), (plan.usual_route, {"width": 2.2})):
            way = np.array([place for _, place in day.track(route)])
            traces.append(line_trace(way, line={"color": "#0A6FB5"} | look))
    if driven and field in driven.fields:
        marked = driven.members[k := driven.fields.index(str(field))].tolist()
        left_out = [v for v in marked if not plan or v not in plan.numbers]
        traces += [_parking_trace(day, [k], False), points_trace(day, left_out, {"size": 8, "color": NEUTRAL})]
    elif driven:
        return field_figure(day, [], [*traces, _parking_trace(day, [*range(len(driven.fields))], True)], tiles, height)
    traces += _stacked_route_traces(plan, [v for v in marked if v in plan.numbers]) if plan else []
    return field_figure(day, marked, traces, tiles, height, closely=bool(driven))


def returned_map(day: Day, days: list[ReturnedDay], tiles: str | None) -> Figure:
    looks = {"not reached": NEUTRAL, "put off": "#6B7A89", "blocked": BAD, "done": "#00805E"}
    traces, listed = [], []
    for one in days:
        walked = [day.site.start] * (day.crew is None or not day.crew.ends)
        walked += [day.points.index(tick.name) for tick in one.ticks if tick.done and tick.name in day.points.names]
        way = np.array([place for _, place in day.track(walked or [day.site.start])])
        traces.append(line_trace(way, line={"color": "#009E73", "width": 2.2}))
    for status, colour in looks.items():
        visits = [visit for one in days for visit in one.having(status) if visit.name in day.points.names]
        listed += (vertices := [day.points.index(visit.name) for visit in visits])
        trace = numbered_trace(day, vertices, [visit.number for visit in visits], colour, 18, status == "not reached")
        trace["marker"]["symbol"] = "diamond" if status == "blocked" else "circle"
        traces.append(trace | {"name": status, "showlegend": True})
    return field_figure(day, listed, traces, tiles, 380)


def field_figure(
    day: Day, marked: list[int], traces: list[Trace], tiles: str | None, height: int, closely: bool = False
) -> Figure:
    """Return the ground, the points that are not `marked`, the `traces`, and the start and end."""
    drawing = drawing_of(day, [], marked, closely)
    ground = [
        line_trace(np.vstack([np.vstack([line, [[np.nan] * 2]]) for line in lines]), **look)
        for kind, look in _GROUND.items()
        if (lines := [line for own, line in drawing.lines if own == kind])
    ]
    sizes = 3.5 + 5 * np.sqrt(day.tasks.priority[drawing.others] / (day.tasks.priority.max() or 1))
    sizes = (sizes * min(1.0, (300 / len(day.points)) ** 0.3)).round(1)
    others = points_trace(
        day, drawing.others, {"size": sizes, "color": NEUTRAL if marked or traces else ACCENT, "line": {"width": 0}}
    )
    cut_off = points_trace(day, day.unreachable, {"size": 9, "symbol": "x", "color": BAD})
    marker = {"size": 20, "symbol": "square", "color": "#E69F00"}
    ends = points_trace(
        day, list(dict.fromkeys([day.site.start, day.site.goal])), marker, text=["S", "E"], textfont={"color": "#000"}
    )
    ring = {"size": 22, "symbol": "square-open", "color": "#E69F00", "line": {"width": 2.5}}
    own_ends = [points_trace(day, list(map(day.points.index, day.crew.ends)), ring)] if day.crew else []
    x, y = drawing.low + 0.03 * (drawing.high - drawing.low)
    bar = {"type": "line", "x0": x, "x1": x + drawing.bar, "y0": y, "y1": y, "line": {"width": 4, "color": NEUTRAL}}
    notes = [{"x": x + drawing.bar / 2, "y": y, "text": drawing.bar_text, "showarrow": False, "yanchor": "bottom"}]
    if tiles and "openstreetmap" in tiles:
        credit = {"text": _CREDIT, "bgcolor": "#fff", "font": {"color": "#333", "size": 11}}
        notes.append(credit | {"xref": "paper", "yref": "paper", "x": 1, "y": 0, "showarrow": False})
    xaxis, yaxis = ({"visible": False, "range": [drawing.low[axis], drawing.high[axis]]} for axis in (0, 1))
    return figure(
        [*ground, others, *[cut_off] * bool(day.unreachable), *own_ends, *traces, ends],
        height=height,
        xaxis=xaxis,
        yaxis=yaxis | {"scaleanchor": "x"},
        dragmode="pan",
        shapes=[bar],
        annotations=notes,
        images=tile_images(day, drawing, tiles) if tiles else [],
        margin={"l": 0, "r": 0, "t": 0, "b": 0},
        plot_bgcolor=faded(NEUTRAL, 0.08),
    )


def tile_images(day: Day, drawing: Drawing, pattern: str) -> list[dict[str, Any]]:
    """Return web map tiles under the plot. Across a field, Mercator and local metres differ only in scale."""
    lon, lat = day.points.to_degrees((drawing.low + drawing.high)[None] / 2)[0]
    lat = float(np.clip(lat, -85, 85))
    around = 40_075_017 * math.cos(math.radians(lat))
    zoom = int(np.clip(math.log2(3.2 * around / (drawing.high - drawing.low).max()), 2, _DEEPEST_ZOOM))
    count = 2**zoom
    column, row = (
        int((lon + 180) / 360 * count),
        int((1 - math.asinh(math.tan(math.radians(lat))) / math.pi) / 2 * count),
    )
    images = []
    for i in range(column - 3, column + 4):
        for j in range(max(row - 2, 0), min(row + 3, count)):
            north, south = (math.degrees(math.atan(math.sinh(math.pi * (1 - 2 * edge / count)))) for edge in (j, j + 1))
            (left, top), (right, bottom) = day.points.to_xy(
                np.array([[i / count * 360 - 180, north], [(i + 1) / count * 360 - 180, south]])
            )
            source = pattern.replace("{z}", str(zoom)).replace("{x}", str(i % count)).replace("{y}", str(j))
            images.append(placed(source, left, top, abs(right - left), abs(top - bottom)))
    return images
