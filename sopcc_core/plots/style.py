"""What all figures share. A planner keeps its colour everywhere; its variants differ by dash and marker."""

import html
import json
from collections.abc import Iterable
from typing import Any

import numpy as np

from ..experiments.summary import TIMES
from ..planners.registry import PLANNERS

Figure = dict[str, Any]  # Plotly's JSON. Its Python classes would take most of a redraw; the tests validate with them.

BAD, NEUTRAL, ACCENT = "#D55E00", "#8C8C8C", "#1683CC"
MEASURES = {
    "reward": "Reward, missions that got home",
    "failure": "Share of missions that failed",
    "rollouts": "Rollouts per mission",
    "mission_seconds": "Time for each mission (ms)",
    "plan_seconds": "Time to plan, once (ms)",
}
# Safe for colour-blind readers, and no planner of ours has them.
SPARE = ("#8A6FDF", "#44AA99", "#A5A535", "#C2455F", "#A0714F", "#AA4499")
FIRST_MISSION = "Time to plan and drive one mission (ms)"
DASHES = ("solid", "dash", "dot", "dashdot", "longdash")
SYMBOLS = ("circle", "square", "diamond", "triangle-up", "star", "triangle-down", "pentagon")


def literal(text: object) -> str:
    """Return the text escaped, since Plotly reads labels as HTML."""
    return html.escape(str(text), quote=False)


def colour_of(label: str, opacity: float = 1.0) -> str:
    name = label.split(":")[0]
    kind = PLANNERS.kinds.get(name)
    if kind and "colour" in vars(kind):
        return faded(kind.colour, opacity)
    plain = [other for other, one in PLANNERS.kinds.items() if "colour" not in vars(one)]
    return faded(SPARE[plain.index(name) % len(SPARE)] if kind else NEUTRAL, opacity)


def in_shown_units(summary: Any) -> Any:
    """Return the figures with time in milliseconds. `first_seconds` is that of the plan and one mission together."""
    times = {name: 1000 * summary[name] for name in summary if name.startswith(TIMES)}
    for end in ("", "_low", "_high"):
        times[f"first_seconds{end}"] = times["plan_seconds"] + times[f"mission_seconds{end}"]
        times[f"plan_seconds{end}"] = times["plan_seconds"]
    return summary.assign(**times)


def faded(colour: str, opacity: float) -> str:
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},{opacity})"


def looks(labels: Iterable[str]) -> dict[str, tuple[str, str]]:
    """Return a dash and a marker for each label."""
    listed = list(dict.fromkeys(labels))
    kinds = [label.split(":")[0] for label in listed]
    return {
        label: (DASHES[kinds[:i].count(kinds[i]) % len(DASHES)], SYMBOLS[i % len(SYMBOLS)])
        for i, label in enumerate(listed)
    }


def bars(rows: Any, value: str, low: str = "", high: str = "") -> dict[str, Any]:
    """Return error bars from an interval's two columns, of a table or of one row."""
    above, below = rows[high or f"{value}_high"] - rows[value], rows[value] - rows[low or f"{value}_low"]
    return {
        "type": "data",
        "array": np.ravel(above).tolist(),
        "arrayminus": np.ravel(below).tolist(),
        "thickness": 1.5,
        "width": 4,
    }


def figure(traces: list[Any], title: str = "", x: str = "", y: str = "", height: int = 300, **layout: Any) -> Figure:
    common = {
        "title": {"text": title},
        "height": int(height),
        "margin": {"l": 8, "r": 12, "t": 18, "b": 8},
        "legend": {"orientation": "h", "yref": "container", "y": 0, "yanchor": "bottom"},
        "xaxis": {"title": {"text": x}, "automargin": True} | layout.pop("xaxis", {}),
        "yaxis": {"title": {"text": y}, "automargin": True} | layout.pop("yaxis", {}),
    }
    return {"data": traces, "layout": common | layout}


def figures_json(figures: list[Figure]) -> str:
    text = json.dumps(figures, separators=(",", ":"), default=lambda array: array.tolist())
    if "NaN" in text or "Infinity" in text:  # JSON has neither, and null leaves a gap
        return json.dumps(json.loads(text, parse_constant=lambda _: None), separators=(",", ":"))
    return text


def limit_line(axis: str, value: float, text: str) -> dict[str, Any]:
    """Return a dashed shape across the plot at `value` on `axis`."""
    other = "y" if axis == "x" else "x"
    place = {f"{axis}0": value, f"{axis}1": value, f"{other}0": 0, f"{other}1": 1, f"{other}ref": "paper"}
    label = {"text": f" {text}", "font": {"color": BAD, "size": 12}, "textposition": "end", "textangle": 0}
    label |= {"xanchor": "center", "yanchor": "bottom"} if axis == "x" else {"xanchor": "right", "yanchor": "bottom"}
    return {"type": "line", "line": {"color": BAD, "dash": "dash", "width": 1.5}, "label": label, **place}


def log_axis(values: Any) -> dict[str, Any]:
    """Return a logarithmic axis with its ticks in full. Plotly's own read 9, 10, 2, 3, or vanish."""
    positive = [value for value in np.ravel(values).tolist() if 0 < value < np.inf] or [1.0]
    low, high = np.log10([min(positive), max(positive)])
    steps = (1,) if high - low > 2.5 else (1, 2, 5) if high - low > 0.8 else (1, 1.5, 2, 3, 4, 5, 7)
    ticks = [step * 10.0**power for power in range(int(low) - 2, int(high) + 2) for step in steps]
    texts = [f"{tick:,.0f}" if tick >= 10 else np.format_float_positional(tick, 2, False, False, "-") for tick in ticks]
    return {"type": "log", "tickvals": ticks, "ticktext": texts}


def significant(value: float) -> str:
    """Return the value with three significant digits, and never an exponent."""
    return f"{value:,.0f}" if abs(value) >= 100 else np.format_float_positional(value, 3, False, False, "-")
