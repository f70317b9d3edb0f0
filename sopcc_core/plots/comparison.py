"""Planners side by side."""

from typing import Any

import pandas as pd
import plotly.graph_objects as go

from ..experiments.summary import leg_use
from ..problems.problem import Problem
from .style import ACCENT, MEASURES, NEUTRAL, bars, colour_of, figure, limit_line, literal, log_axis, looks

_MOST_POINTS = 1500


def _wrapped(label: str) -> str:
    return literal(label).replace(":", "<br>")


def measure_figure(table: pd.DataFrame, summary: pd.DataFrame, measure: str) -> go.Figure:
    """The spread over missions, with the mean and its 95% interval on top."""
    traces = []
    logarithmic = measure == "seconds"
    planners, failed = table["planner"].to_numpy(), table["failed"].to_numpy(bool)
    for row in summary.to_dict("records"):
        label = row["planner"]
        name, colour = _wrapped(label), colour_of(label)
        if measure != "failure":
            values = table[measure].to_numpy()[(planners == label) & ~(failed & (measure == "reward"))][:_MOST_POINTS]
            spread = {"type": "violin", "spanmode": "hard", "points": False, "width": 0.85}
            traces.append(
                ({"type": "box", "boxpoints": False} if logarithmic else spread)
                | {"x": values, "y0": name, "orientation": "h", "hoverinfo": "skip"}
                | {"fillcolor": colour_of(label, 0.25), "line": {"width": 1, "color": colour_of(label, 0.5)}}
            )
        breaks = row["breaks_pf"]
        traces.append(
            {
                "type": "scatter",
                "x": [row[measure]],
                "y": [name],
                "error_x": bars(row, measure),
                "name": "",
            }
            | {
                "marker": {"color": colour, "size": 10, "symbol": "x" if breaks else "circle"},
                "mode": "markers",
            }
        )
    extra: dict[str, Any] = {"xaxis": log_axis(summary["seconds"])} if logarithmic else {}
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
        MEASURES[measure],
        height=66 + (12 + 15 * (1 + int(summary["planner"].str.count(":").max()))) * len(summary),
        showlegend=False,
        yaxis=yaxis,
        **extra,
    )


def paired_figure(differences: pd.DataFrame, baseline: str) -> go.Figure:
    traces = [
        {"type": "scatter", "x": row["gap"].tolist(), "y": [f"{_wrapped(label)}: {row['verdict'].iloc[0]}"]}
        | {
            "error_x": bars(row, "gap", "low", "high"),
            "marker": {"color": colour_of(label), "size": 10},
            "name": "",
        }
        for label, row in differences.groupby("planner", sort=False)
    ]
    x = f"Reward minus that of {literal(baseline)}, on the same luck"
    zero = limit_line("x", 0, "no difference")
    return figure(traces, x=x, height=110 + 44 * len(traces), showlegend=False, shapes=[zero])


def tradeoff_figure(summary: pd.DataFrame) -> go.Figure:
    look = looks(summary["planner"])
    traces = [
        {"type": "scatter", "x": row["seconds"].tolist(), "y": row["reward"].tolist(), "mode": "markers"}
        | {"name": literal(label) + (" (breaks Pf)" if row["breaks_pf"].iloc[0] else "")}
        | {"error_x": bars(row, "seconds"), "error_y": bars(row, "reward")}
        | {
            "marker": {
                "color": colour_of(label),
                "size": 13,
                "symbol": "x" if row["breaks_pf"].iloc[0] else look[label][1],
            }
        }
        for label, row in summary.groupby("planner", sort=False)
    ]
    x = "Seconds a mission, with its share of the plan"
    return figure(traces, x=x, y=MEASURES["reward"], height=380, xaxis=log_axis(summary["seconds"]), showlegend=True)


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


def map_figure(traces: list[dict[str, object]], title: str, height: int = 320) -> go.Figure:
    hidden = {"visible": False}
    return figure(traces, title, height=height, showlegend=False, xaxis=hidden, yaxis=hidden | {"scaleanchor": "x"})


def legs_figure(problem: Problem, routes: list[list[int]], label: str) -> go.Figure:
    """Line width shows how often each leg was used; hover at its middle for the share."""
    use = dict(sorted(leg_use(routes).items(), key=lambda item: -item[1])[:2000])
    traces: list[dict[str, object]] = []
    for level in range(11):
        ends = [
            [*problem.xy[list(leg)].tolist(), [None, None]] for leg, share in use.items() if round(10 * share) == level
        ]
        x, y = ([point[axis] for leg in ends for point in leg] for axis in (0, 1))
        line = {"width": 0.6 + 0.7 * level, "color": colour_of(label, 0.25 + 0.07 * level)}
        traces.append({"type": "scatter", "x": x, "y": y, "mode": "lines", "line": line, "hoverinfo": "skip"})
    middles = [problem.xy[list(leg)].mean(axis=0) for leg in use]
    texts = [f"{literal(problem.names[a])} → {literal(problem.names[b])}: {share:.1%}" for (a, b), share in use.items()]
    traces.append(
        {"type": "scatter", "x": [m[0] for m in middles], "y": [m[1] for m in middles], "mode": "markers"}
        | {"marker": {"opacity": 0}, "hovertext": texts, "hoverinfo": "text"}
    )
    return map_figure([*traces, vertices_trace(problem)], literal(label))
