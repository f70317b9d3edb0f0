"""Figures for the bandit lab and the lessons."""

from typing import Any

import numpy as np
import pandas as pd

from ..problems import histogram
from ..problems.problem import Problem
from .style import ACCENT, BAD, NEUTRAL, SPARE, Figure, bars, colour_of, figure, limit_line, literal, log_axis

_COLOURS = {
    "Track-and-Stop": colour_of("mcts-bai"),
    "Uniform": NEUTRAL,
    "Successive elimination": "#009E73",
    "LUCB": "#CC79A7",
    "UCB1": "#E69F00",
    "Greedy": BAD,
}


def race_figures(race: pd.DataFrame, bound: float) -> list[Figure]:
    """Return charts of the pulls until each method was sure, and of the reward that it gave up on the way."""

    def boxes(column: str) -> list[dict[str, object]]:
        return [
            {
                "type": "box",
                "x": runs[column].to_numpy(),
                "name": literal(method),
                "marker": {"color": _COLOURS.get(method, SPARE[0])},
                "boxpoints": False,
            }
            for method, runs in race.groupby("method", sort=False)
        ]

    common: dict[str, Any] = {
        "height": 90 + 40 * race["method"].nunique(),
        "showlegend": False,
        "yaxis": {"autorange": "reversed"},
    }
    reach = np.log10([0.5 * min(race["pulls"].min(), bound or np.inf), 1.5 * race["pulls"].max()]).tolist()
    shapes = [limit_line("x", bound, "lower bound")] if 0 < bound < np.inf else []
    return [
        figure(
            boxes("pulls"),
            "Pulls until sure",
            "Pulls",
            xaxis=log_axis(np.power(10.0, reach)) | {"range": reach},
            shapes=shapes,
            **common,
        ),
        figure(boxes("regret"), "Reward given up on the way", "Reward lost for each pull", **common),
    ]


def stopping_figure(runs: pd.DataFrame) -> Figure:
    edges = np.unique(np.geomspace(runs["pulls"].min(), 1.1 * runs["pulls"].max() + 2, 32).round())
    traces = [
        {
            "type": "scatter",
            "x": edges[:-1],
            "y": np.histogram(rows["pulls"], edges)[0],
            "name": name,
            "fill": "tozeroy",
        }
        | {
            "line": {
                "shape": "hv",
                "color": BAD if name == "wald" else ACCENT,
                "dash": "dot" if name == "wald" else "solid",
            }
        }
        for name, rows in runs.groupby("interval", sort=False)
    ]
    return figure(
        traces,
        "When the runs stopped",
        "Pulls",
        "Runs",
        290,
        xaxis=log_axis(edges),
        showlegend=len(traces) > 1,
    )


def rollout_figure(summary: pd.DataFrame) -> Figure:
    """Return a chart of reward against rollouts as δ shrinks, with a line for each rollout rule."""
    traces = [
        {
            "type": "scatter",
            "x": rows["rollouts"].tolist(),
            "y": rows["reward"].tolist(),
            "error_y": bars(rows, "reward"),
        }
        | {"name": "The lab's rule" if rule == "lab" else "The nearest rule", "mode": "lines+markers+text"}
        | {"text": [f" δ = {delta:g}" for delta in rows["delta"]], "textposition": "bottom right", "cliponaxis": False}
        | {"line": {"color": NEUTRAL if rule == "lab" else ACCENT, "dash": "dash" if rule == "lab" else "solid"}}
        for rule, rows in summary.groupby("rollout")
    ]
    reach = np.log10([0.85 * summary["rollouts"].min(), 1.4 * summary["rollouts"].max()]).tolist()
    xaxis = log_axis(summary["rollouts"]) | {"range": reach}
    return figure(traces, "What a smaller δ buys", "Rollouts per mission", "Reward", 380, xaxis=xaxis, showlegend=True)


def failures_figure(missions: pd.DataFrame) -> Figure:
    """Return each planner's share of missions that have failed, move by move, against Pf."""
    moves, traces = np.arange(missions["route"].map(len).max() + 1), []
    for name, rows in missions.groupby("planner", sort=False):
        ends = rows["route"][rows["failed"]].map(len).to_numpy()  # the route lacks the move that failed
        shares = (ends[:, None] <= moves).sum(axis=0) / len(rows)
        traces.append({"type": "scatter", "x": moves, "y": shares, "name": name, "line": {"color": colour_of(name)}})
    shapes = [limit_line("y", missions["pf"].iloc[0], "Pf")]
    return figure(traces, "Missions that have failed so far", "Moves made", yaxis={"tickformat": ".0%"}, shapes=shapes)


def cost_figure(problem: Problem, route: list[int]) -> Figure:
    """Return the exact distribution of a route's cost, against B."""
    bins = histogram.of_route(problem, route, 60)
    trace: dict[str, Any] = {"type": "bar", "x": bins.middles, "y": bins.shares, "hoverinfo": "skip"}
    trace |= {"marker": {"color": [BAD if cost > problem.budget else ACCENT for cost in bins.middles]}}
    shapes = [limit_line("x", problem.budget, "budget")]
    return figure(
        [trace],
        x="What the trip really costs",
        height=330,
        yaxis={"visible": False},
        shapes=shapes,
        bargap=0.05,
    )
