"""How well the fitted model describes a log."""

from typing import Any

import numpy as np

from ..field.learning.fit import Fit
from .style import ACCENT, BAD, NEUTRAL, Figure, faded, figure

_MOST_DOTS = 2500


def days_figure(fit: Fit) -> Figure:
    """Return a chart of each day against the usual one, with the band in which nine days in ten should lie."""
    change, numbers = fit.days["factor"].to_numpy() - 1, np.arange(1, len(fit.days) + 1)
    errors = {"type": "data", "array": (1.645 * fit.days["error"]).tolist(), "thickness": 1, "width": 0}
    traces: list[dict[str, Any]] = []
    if fit.pace:
        reach, ends = 1.645 * fit.pace.value, [0.5, len(numbers) + 0.5]
        band = {"type": "scatter", "x": ends + ends[::-1], "y": [reach, reach, -reach, -reach], "mode": "none"}
        traces.append(
            band | {"fill": "toself", "fillcolor": faded(ACCENT, 0.15), "name": "Nine days in ten, as fitted"}
        )
    dots = {"type": "scatter", "x": numbers.tolist(), "y": change.tolist(), "mode": "markers", "error_y": errors}
    traces.append(dots | {"marker": {"color": ACCENT, "size": 7}, "name": "Your days"})
    axes = {
        "xaxis": {"dtick": max(1, len(numbers) // 8), "tickformat": "d", "range": [0.5, len(numbers) + 0.5]},
        "yaxis": {"tickformat": "+.0%"},
    }
    return figure(traces, "How much your days differ", "Day", "Slower than usual by", 300, showlegend=True, **axes)


def steps_figure(fit: Fit) -> Figure:
    """Return a chart of what each stop or leg took, beside its day's fitted mean. Breaks stand at the top edge."""
    steps = fit.steps.sort_values("day", kind="stable").reset_index(drop=True)[:: len(fit.steps) // _MOST_DOTS + 1]
    top, size = 1.15 * steps["minutes"][steps["kept"]].max(), 6 if len(steps) < 200 else 3

    def dots(rows: object, name: str, **marker: object) -> dict[str, object]:
        shown = steps[rows]
        trace = {"type": "scatter", "x": (shown.index + 1).tolist(), "y": shown["minutes"].clip(upper=top).tolist()}
        texts = [f"{minutes:.1f} minutes" for minutes in shown["minutes"]]
        return trace | {"mode": "markers", "marker": marker, "name": name, "hovertext": texts, "hoverinfo": "text"}

    fitted = {"type": "scatter", "x": (steps.index + 1).tolist(), "y": steps["usual"].tolist(), "mode": "markers"}
    traces = [
        dots(steps["kept"], "Taken", color=NEUTRAL, size=size),
        fitted | {"marker": {"symbol": "line-ew-open", "color": ACCENT, "size": size + 2}, "name": "Fitted mean"},
        dots(~steps["kept"], "Break, set aside (off the scale)", color=BAD, size=7, symbol="x"),
    ]
    title, yaxis = "Each stop and leg", {"rangemode": "tozero"}
    return figure(traces, title, "In the order of the log", "Minutes", 300, showlegend=True, yaxis=yaxis)
