"""A day's map and its finishing times."""

import math
from typing import Any

import numpy as np

from ..costs import histogram
from ..field.day import Day
from ..field.drawing import Drawing, drawing_of
from ..support.checks import Array
from .style import ACCENT, BAD, NEUTRAL, Figure, faded, figure, limit_line, literal

_DEEPEST_ZOOM = 19


def field_map(day: Day, route: list[int], tiles: str | None = None, height: int = 440) -> Figure:
    """Numbered stops in true metres. It asks for nothing from outside unless `tiles`, a URL pattern, is given."""
    drawing, xy = drawing_of(day, route), day.points.xy

    def points(vertices: Any, **more: Any) -> dict[str, Any]:
        notes = [f"{literal(day.points.names[v])}<br>priority {day.priority[v]:.3g}" for v in vertices]
        return {
            "type": "scatter",
            "x": xy[vertices, 0],
            "y": xy[vertices, 1],
            "hovertext": notes,
            "hoverinfo": "text",
        } | more

    def lines(way: Array, colour: str, width: float) -> dict[str, Any]:
        line = {"color": colour, "width": width}
        return {
            "type": "scatter",
            "x": way[:, 0],
            "y": way[:, 1],
            "mode": "lines",
            "line": line,
            "hoverinfo": "skip",
        }

    rows = np.pad(drawing.rows, ((0, 0), (0, 1), (0, 0)), constant_values=np.nan).reshape(-1, 2)
    sizes = 3.5 + 5 * np.sqrt(day.priority[drawing.others] / (day.priority.max() or 1))
    sizes *= min(1.0, (300 / len(xy)) ** 0.3)
    stops, ends = route[1:-1], list(dict.fromkeys([route[0] if route else day.start, day.goal]))
    size = 18 if len(stops) < 100 else 15
    traces = [
        lines(rows, faded("#009E73", 0.35), 3),
        points(
            drawing.others,
            mode="markers",
            marker={"size": sizes, "color": NEUTRAL if route else ACCENT, "line": {"width": 0}},
        ),
        lines(drawing.track, ACCENT, 2.5),
        points(
            stops,
            mode="markers+text",
            text=[str(i + 1) for i in range(len(stops))],
            textfont={"color": "#fff", "size": size * 0.58},
        )
        | {"marker": {"size": size, "color": "#0A6FB5"}},
        points(ends, mode="markers+text", text=["S", "E"], textfont={"color": "#000", "size": 12})
        | {"marker": {"size": 20, "symbol": "square", "color": "#E69F00"}},
    ]
    x, y = drawing.low + 0.03 * (drawing.high - drawing.low)
    bar = {
        "type": "line",
        "x0": x,
        "x1": x + drawing.bar,
        "y0": y,
        "y1": y,
        "line": {"width": 4, "color": NEUTRAL},
    }
    notes = [{"x": x + drawing.bar / 2, "y": y, "text": drawing.bar_text, "showarrow": False, "yanchor": "bottom"}]
    images = _tiles(day, drawing, tiles) if tiles else []
    if tiles and "openstreetmap" in tiles:
        credit = {
            "text": "© OpenStreetMap contributors",
            "bgcolor": "#fff",
            "font": {"color": "#333", "size": 11},
        }
        notes.append(credit | {"xref": "paper", "yref": "paper", "x": 1, "y": 0, "showarrow": False})
    xaxis, yaxis = ({"visible": False, "range": [drawing.low[axis], drawing.high[axis]]} for axis in (0, 1))
    return figure(
        traces,
        height=height,
        xaxis=xaxis,
        yaxis=yaxis | {"scaleanchor": "x"},
        showlegend=False,
        dragmode="pan",
        shapes=[bar],
        annotations=notes,
        images=images,
        margin={"l": 0, "r": 0, "t": 0, "b": 0},
        plot_bgcolor=faded(NEUTRAL, 0.08),
    )


def _tiles(day: Day, drawing: Drawing, pattern: str) -> list[dict[str, Any]]:
    """Web map tiles under the plot. Across a field, Mercator and local metres differ only in scale."""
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
            place = {
                "xref": "x",
                "yref": "y",
                "x": left,
                "y": top,
                "sizex": abs(right - left),
                "sizey": abs(top - bottom),
            }
            images.append({"source": source, "sizing": "stretch", "layer": "below", **place})
    return images


def finish_figure(day: Day, finishes: Array) -> Figure:
    bins = histogram.of_sample(finishes, day.budget, 36)
    (edges, shares), middles = bins, bins.middles
    trace = {
        "type": "bar",
        "x": middles,
        "y": shares,
        "marker": {"color": [BAD if m > day.budget else ACCENT for m in middles]},
    }
    trace |= {
        "hovertext": [f"about {day.when(m)}: {s:.1%} of days" for m, s in zip(middles, shares, strict=True)],
        "hoverinfo": "text",
    }
    ticks = np.unique(np.linspace(edges[1], edges[-2], 4).round())
    xaxis = {"tickvals": ticks, "ticktext": [day.when(tick) for tick in ticks]}
    shapes = [limit_line("x", day.budget, "late")]
    return figure(
        [trace],
        "When you will finish",
        height=170,
        xaxis=xaxis,
        yaxis={"visible": False},
        shapes=shapes,
        bargap=0.08,
    )
