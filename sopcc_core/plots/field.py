"""A day's finishing times, and how it went."""

import itertools
import re
from collections.abc import Callable
from typing import Any

import numpy as np

from ..field.day import Day
from ..field.returned import ReturnedDay
from ..problems import histogram
from ..support.checks import Array
from ..support.times import clock_text
from .style import ACCENT, BAD, SPARE, Figure, faded, figure, limit_line, literal


def finish_figure(day: Day, finishes: Array) -> Figure:
    bins = histogram.of_sample(finishes, day.work, 36)
    (edges, shares), middles = bins, bins.middles
    trace = {
        "type": "bar",
        "x": middles,
        "y": shares,
        "marker": {"color": [BAD if m > day.work else ACCENT for m in middles]},
    }
    trace |= {
        "hovertext": [f"about {day.when(m)}: {s:.1%} of days" for m, s in zip(middles, shares, strict=True)],
        "hoverinfo": "text",
    }
    span = edges[-1] - edges[0]
    stride = next((step for step in (1, 2, 5, 10, 15, 30, 60, 120) if 5 * step >= span), span / 4)
    clocks = stride * np.arange(
        (day.hours.begins + edges[0]) // stride, (day.hours.begins + day.elapsed(edges[-1])) // stride + 1
    )
    ticks = [spent for at in clocks - day.hours.begins if abs(day.elapsed(spent := day.spent_by(at)) - at) < 1e-6]
    xaxis = {"tickvals": ticks, "ticktext": [day.when(tick) for tick in ticks]}
    shapes = [limit_line("x", day.work, "late")]
    return figure(
        [trace],
        "When you will finish",
        height=170,
        xaxis=xaxis,
        yaxis={"visible": False},
        shapes=shapes,
        bargap=0.08,
    )


def progress_figure(days: list[ReturnedDay], clock: Callable[[float], str] = clock_text) -> Figure:
    """Return a chart of the stops done against the clock, beside those of a usual day."""

    def steps(clocks: list[str], name: str, colour: str, dash: str) -> dict[str, Any]:
        minutes = [60 * int(text[:2]) + int(text[3:]) for text in clocks if re.fullmatch(r"\d\d:\d\d", text)]
        x = np.unwrap(minutes, period=1440).tolist()
        notes = [f"{count} by {clock(minute)}" for count, minute in enumerate(x, 1)]
        trace = {"type": "scatter", "x": x, "y": list(range(1, len(x) + 1)), "name": name, "mode": "lines"}
        return trace | {"line": {"color": colour, "dash": dash, "shape": "hv"}, "hovertext": notes, "hoverinfo": "text"}

    traces = []
    for one, colour in zip(days, itertools.cycle((ACCENT, *SPARE))):
        which = f", {literal(one.source)}" * (len(days) > 1)
        by_number = sorted(one.visits, key=lambda visit: visit.number.zfill(9))
        done = sorted(one.having("done"), key=lambda visit: visit.minute or 0.0)
        traces.append(steps([visit.planned for visit in by_number], f"A usual day{which}", faded(colour, 0.6), "dot"))
        traces.append(steps([visit.time[11:16] for visit in done], f"Done{which}", colour, "solid"))
    times = [minute for trace in traces for minute in trace["x"]] or [0]
    ticks = range(30 * int(min(times) // 30), int(max(times)) + 30, 60 if max(times) - min(times) > 200 else 30)
    xaxis = {"tickvals": list(ticks), "ticktext": list(map(clock, ticks))}
    yaxis = {"dtick": 1} if all(len(trace["y"]) < 9 for trace in traces) else {}
    return figure(traces, "The day against its plan", "", "Stops done", 360, xaxis=xaxis, yaxis=yaxis, showlegend=True)
