"""What an audit found, against the dial that is meant to control it."""

from typing import Any

import pandas as pd

from .style import ACCENT, BAD, NEUTRAL, Figure, bars, figure


def _series(rows: pd.DataFrame, measure: str, name: str, colour: str, symbol: str) -> dict[str, Any]:
    return {
        "type": "scatter",
        "x": rows["value"].tolist(),
        "y": rows[measure].tolist(),
        "error_y": bars(rows.assign(low=rows[f"{measure}_low"].clip(lower=0)), measure, "low"),
        "name": name,
        "mode": "lines+markers",
        "line": {"color": colour},
        "marker": {"symbol": symbol, "size": 8},
    }


def _dial_axis(rows: pd.DataFrame) -> dict[str, Any]:
    return {"type": "log", "tickvals": rows["value"].tolist(), "ticktext": [f"{value:g}" for value in rows["value"]]}


def safety_figure(rows: pd.DataFrame) -> Figure:
    """Return the chart of safety against ε. `rows` have `value`, which is ε, and the `audit_figures`."""
    values = rows["value"].tolist()
    curve = [values[0] * (values[-1] / values[0]) ** (i / 40) for i in range(41)]
    promise = {"type": "scatter", "x": curve, "y": [epsilon / 2 for epsilon in curve], "name": "Promise: ε/2"}
    traces = [
        _series(rows, "missed", "Proven safe, yet true F above U", ACCENT, "circle"),
        promise | {"mode": "lines", "line": {"color": BAD, "dash": "dash"}, "hoverinfo": "skip"},
        _series(rows, "unsafe", "Proven or estimated safe, yet true F above Pf", NEUTRAL, "diamond"),
    ]
    x, yaxis = "ε, accepted chance of a wrong safety call", {"tickformat": "~%", "rangemode": "tozero"}
    return figure(traces, "Wrong safety calls", x, "Share of those calls", 380, xaxis=_dial_axis(rows), yaxis=yaxis)


def regret_figure(rows: pd.DataFrame) -> Figure:
    """Return the chart of regret against δ. `rows` have `value`, which is δ, and the `audit_figures`."""
    traces = [_series(rows, "lost", "Regret, summed over a mission's decisions", ACCENT, "circle")]
    x, layout = "δ, accepted chance of a wrong best move", {"yaxis": {"rangemode": "tozero"}, "showlegend": True}
    return figure(traces, "Reward lost by wrong moves", x, "Reward", 380, xaxis=_dial_axis(rows), **layout)
