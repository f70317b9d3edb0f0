"""A route against the clock: each stop's window, and when the stop is reached."""

from typing import Any

import numpy as np

from ..costs.luck import Leg
from ..problems.problem import Problem
from .style import ACCENT, BAD, Figure, faded, figure, limit_line, literal

_WINDOW = "#009E73"


def arrivals_figure(problem: Problem, average_day: list[Leg], real_days: list[list[Leg]]) -> Figure:
    """Return a row for each stop of the average day, with a dot for each real day's arrival there."""
    stops, budget = [leg.head for leg in average_day], problem.budget
    rows = {v: row for row, v in enumerate(stops)}
    timed = [v for v in stops if problem.earliest[v] or np.isfinite(problem.latest[v])]
    opens, closes = problem.earliest[timed], np.minimum(problem.latest[timed], budget)
    windows: dict[str, Any] = {"type": "bar", "orientation": "h", "name": "When work may begin", "width": 0.8}
    windows |= {"y": [rows[v] for v in timed], "base": opens, "x": np.maximum(closes - opens, 0.004 * budget)}
    traces = [windows | {"marker": {"color": faded(_WINDOW, 0.22), "line": {"color": _WINDOW, "width": 1}}}]
    legs = [leg for day in real_days for leg in day if leg.head in rows]
    for name, is_late, colour, symbol in (("A real day, in time", 0, ACCENT, "circle"), ("Too late", 1, BAD, "x")):
        own = [leg for leg in legs if (leg.missed or leg.arrived > 1) == is_late]
        scatter = np.random.default_rng(0).uniform(-0.3, 0.3, len(own))
        marker = {"color": faded(colour, 0.4 + 0.4 * is_late), "size": 5 + is_late, "symbol": symbol}
        traces += [_dots(name, own, scatter + [rows[leg.head] for leg in own], budget, marker)] * bool(own)
    tick = {"symbol": "line-ns", "size": 20, "line": {"color": _WINDOW, "width": 3}}  # shows a window of no width too
    ends = {"x": closes[closes < budget], "y": np.array(windows["y"])[closes < budget], "showlegend": False}
    traces.append({"type": "scatter", "mode": "markers", "marker": tick} | ends)
    marker = {"color": "#E69F00", "size": 12, "symbol": "diamond", "line": {"color": "#000000", "width": 1}}
    traces.append(_dots("Arrival on the average day", average_day, np.arange(len(stops)), budget, marker))
    names = [literal(problem.names[v]) + " (must)" * (v in problem.must) for v in stops]
    return figure(
        [trace | {"hoverinfo": "skip"} for trace in traces],
        x=f"Time since the start{f' ({literal(problem.unit)})' * bool(problem.unit)}",
        height=400,
        xaxis={"range": [0, 1.15 * budget]},
        yaxis={"tickvals": list(rows.values()), "ticktext": names, "autorange": "reversed", "zeroline": False},
        shapes=[limit_line("x", budget, "budget")],
        showlegend=True,
    )


def _dots(name: str, legs: list[Leg], heights: Any, budget: float, marker: dict[str, Any]) -> dict[str, Any]:
    times = [leg.arrived * budget for leg in legs]
    return {"type": "scatter", "mode": "markers", "name": name, "x": times, "y": heights, "marker": marker}
