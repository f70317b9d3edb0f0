"""Planners side by side."""

from typing import Any

import numpy as np
import pandas as pd

from ..experiments.summary import Observations, leg_use
from ..problems.problem import Problem
from ..support.intervals import Change
from .style import (
    ACCENT,
    FIRST_MISSION,
    MEASURES,
    NEUTRAL,
    Figure,
    bars,
    colour_of,
    faded,
    figure,
    in_shown_units,
    limit_line,
    literal,
    log_axis,
    looks,
    significant,
)

_MOST_POINTS = 1500
_COSTS = {"rollouts": "rollouts", "first_seconds": "time, with the plan", "mission_seconds": "time, once planned"}


def _wrapped(label: str) -> str:
    return literal(label).replace(":", "<br>")


def measure_figure(samples: list[Observations], summary: pd.DataFrame, measure: str) -> Figure:
    """Return the spread over missions or graphs, with the mean and its 95% interval on top."""
    traces: list[dict[str, Any]] = []
    logarithmic, summary = measure == "mission_seconds", in_shown_units(summary)
    for sample, row in zip(samples, summary.to_dict("records"), strict=True):
        label = row["planner"]
        name, values = _wrapped(label) + " ✕ breaks Pf" * row["breaks_pf"], sample.values[measure][:_MOST_POINTS]
        if measure != "failure" and not logarithmic:
            traces.append(
                {"type": "violin", "spanmode": "hard", "points": False, "width": 0.85}
                | {"x": values[~np.isnan(values)].round(5), "y0": name, "orientation": "h", "hoverinfo": "skip"}
                | {"fillcolor": colour_of(label, 0.25), "line": {"width": 1, "color": colour_of(label, 0.5)}}
            )
        marker = {"color": colour_of(label), "size": 10, "symbol": "x" if row["breaks_pf"] else "circle"}
        trace: dict[str, Any] = {
            "type": "scatter",
            "x": [row[measure]],
            "y": [name],
            "error_x": bars(row, measure),
            "name": "",
        }
        if logarithmic:
            trace |= {"text": [f"  {significant(row[measure])}"], "textposition": "top right", "cliponaxis": False}
        traces.append(trace | {"marker": marker, "mode": "markers+text" if logarithmic else "markers"})
        if logarithmic and row["plan_seconds"] > 10 * row[measure]:
            once = {"x": [row["plan_seconds"]], "text": [f"  {significant(row['plan_seconds'])}"], "error_x": {}}
            traces.append(traces[-1] | once | {"marker": marker | {"symbol": "diamond-open", "line": {"width": 2}}})
    extra: dict[str, Any] = {}
    if logarithmic:
        times = np.maximum([trace["x"][0] for trace in traces], 1e-6)
        least, most = np.log10([times.min(), times.max()])
        room = 0.1 + 0.07 * (most - least)
        extra = {"xaxis": log_axis(times) | {"range": [least - room, most + 2.5 * room]}}
    if measure == "failure":
        pf = float(summary["pf"].iloc[0])
        reach = 1.15 * max(1.4 * pf, summary["failure_high"].max())
        extra = {
            "xaxis": {"tickformat": "~%", "range": [-0.02 * reach, reach]},
            "shapes": [limit_line("x", pf, "Pf")],
        }
    yaxis = {"type": "category", "range": [len(summary) - 0.5, -0.5]}
    return figure(
        traces,
        "Time in ms: ● for each mission, ◇ to plan once" if logarithmic else MEASURES[measure],
        height=50 + (12 + 15 * (1 + int(summary["planner"].str.count(":").max()))) * len(summary),
        showlegend=False,
        yaxis=yaxis,
        **extra,
    )


def paired_figure(changes: dict[str, Change], baseline: str) -> Figure:
    traces = [
        {"type": "scatter", "x": [change.mean], "y": [f"{_wrapped(label)}: {change.verdict}"], "name": ""}
        | {"error_x": bars(change._asdict(), "mean", "low", "high"), "marker": {"color": colour_of(label), "size": 10}}
        for label, change in changes.items()
    ]
    title = f"Reward minus that of {literal(baseline)}, on the same luck"
    layout: dict[str, Any] = {
        "shapes": [limit_line("x", 0, "no difference")],
        "yaxis": {"range": [len(traces) - 0.5, -0.5]},
    }
    ends = [0.0, *(end for change in changes.values() for end in change[:3] if np.isfinite(end))]
    room = 0.12 * (max(ends) - min(ends)) or 1.0
    layout["xaxis"] = {"range": [min(ends) - room, max(ends) + room]}
    return figure(traces, title, "Difference in reward", height=100 + 44 * len(traces), showlegend=False, **layout)


def profile_figure(profile: pd.DataFrame, unit: str = "graphs") -> Figure:
    """Return Dolan and Moré's performance profile. A curve begins at its planner's share of wins."""
    finite = profile["shortfall"][np.isfinite(profile["shortfall"])]
    reach, look, traces = max(1.05 * finite.max(), 0.01) if len(finite) else 1.0, looks(profile["planner"]), []
    for label, rows in profile.groupby("planner", sort=False):
        steps = np.unique([0.0, *rows["shortfall"][np.isfinite(rows["shortfall"])], reach])
        shares = np.searchsorted(np.sort(rows["shortfall"].mask(rows["win"], 0.0)), steps, "right") / len(rows)
        line = {"color": colour_of(label), "dash": look[label][0], "shape": "hv", "width": 2.5}
        marker = {"symbol": look[label][1], "size": [10] + [0] * (len(steps) - 1), "opacity": 1, "line": {"width": 0}}
        trace = {"type": "scatter", "x": steps, "y": shares, "name": literal(label), "cliponaxis": False}
        traces.append(trace | {"mode": "lines+markers", "line": line, "marker": marker})
    axes = {"xaxis": {"tickformat": "~%", "range": [0, reach]}, "yaxis": {"tickformat": "~%", "range": [0, 1.02]}}
    x, y = "Within this much of the best reward", f"Share of {unit}"
    return figure(traces, "Performance profile", x, y, 360, showlegend=True, **axes)


def tradeoff_figure(summary: pd.DataFrame, cost: str, measure: str = "reward") -> Figure:
    """Return a measure against what it costs: `rollouts`, `first_seconds` or `mission_seconds`.

    A planner with several rows, as in a sweep of effort, makes a curve. A cross marks where it breaks Pf.
    """
    look, summary = looks(summary["planner"]), in_shown_units(summary).drop_duplicates(["planner", "settings"])
    summary, traces = summary[summary[cost] > 0], []
    for label, own in summary.groupby("planner", sort=False):
        rows = own.sort_values(cost)
        symbols = ["x" if breaks else look[label][1] for breaks in rows["breaks_pf"]]
        trace = {"type": "scatter", "x": rows[cost].tolist(), "y": rows[measure].tolist(), "legendgroup": label}
        trace |= {"name": literal(label) + " (breaks Pf)" * bool(rows["breaks_pf"].all()), "mode": "lines+markers"}
        trace |= {"error_y": bars(rows, measure), "line": {"color": colour_of(label), "dash": look[label][0]}}
        traces.append(trace | {"marker": {"symbol": symbols, "size": 13 if len(rows) == 1 else 9}})
    layout: dict[str, Any] = {"xaxis": log_axis(summary[cost]), "showlegend": True}
    if measure == "failure" and len(summary):
        pf = float(summary["pf"].iloc[0])
        reach = 1.1 * max(1.3 * pf, summary["failure_high"].max())
        layout |= {"yaxis": {"tickformat": "~%", "range": [0, reach]}, "shapes": [limit_line("y", pf, "Pf")]}
    title = f"{'Reward' if measure == 'reward' else 'Failure rate'} against {_COSTS[cost]}"
    return figure(traces, title, MEASURES.get(cost, FIRST_MISSION), MEASURES[measure], 350, **layout)


def vertices_trace(problem: Problem) -> dict[str, object]:
    ends = {problem.goal: "diamond", problem.start: "square"}
    size = (5 + 11 * (problem.rewards / (problem.rewards.max() or 1)) ** 0.5) * min(1, (40 / problem.n) ** 0.3)
    size[list(ends)] = 14
    return {
        "type": "scatter",
        "x": problem.xy[:, 0],
        "y": problem.xy[:, 1],
        "mode": "markers",
        "hoverinfo": "text",
        "hovertext": [
            f"{literal(name)}: reward {r:.3g}" for name, r in zip(problem.names, problem.rewards, strict=True)
        ],
        "marker": {
            "size": size,
            "symbol": [ends.get(v, "circle") for v in range(problem.n)],
            "color": [ACCENT if v in ends else NEUTRAL for v in range(problem.n)],
            "opacity": 1,
        },
    }


def map_figure(traces: list[dict[str, object]], title: str, height: int = 320) -> Figure:
    hidden = {"visible": False}
    return figure(traces, title, height=height, showlegend=False, xaxis=hidden, yaxis=hidden | {"scaleanchor": "x"})


def legs_figure(problem: Problem, routes: list[list[int]], label: str, colour: str = "") -> Figure:
    """Return a map on which a line's width shows how often that leg was used."""
    use = dict(sorted(leg_use(routes).items(), key=lambda item: -item[1])[:2000])
    traces: list[dict[str, object]] = []
    for level in range(11):
        ends = [
            [*problem.xy[list(leg)].tolist(), [None, None]] for leg, share in use.items() if round(10 * share) == level
        ]
        x, y = ([point[axis] for leg in ends for point in leg] for axis in (0, 1))
        opacity = 0.25 + 0.07 * level
        line = {"width": 0.6 + 0.7 * level, "color": faded(colour, opacity) if colour else colour_of(label, opacity)}
        traces.append({"type": "scatter", "x": x, "y": y, "mode": "lines", "line": line, "hoverinfo": "skip"})
    middles = [problem.xy[list(leg)].mean(axis=0) for leg in use]
    texts = [f"{literal(problem.names[a])} → {literal(problem.names[b])}: {share:.1%}" for (a, b), share in use.items()]
    traces.append(
        {"type": "scatter", "x": [m[0] for m in middles], "y": [m[1] for m in middles], "mode": "markers"}
        | {"marker": {"opacity": 0}, "hovertext": texts, "hoverinfo": "text"}
    )
    return map_figure([*traces, vertices_trace(problem)], literal(label))
