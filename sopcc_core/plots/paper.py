"""The paper's Figures 3 to 8, from a summary of `paper_experiment`."""

from typing import Any

import pandas as pd
import plotly.graph_objects as go

from ..experiments.paper import CONTROL, SIZES, ratios
from ..problems.problem import Problem
from .comparison import map_figure, vertices_trace
from .style import MEASURES, bars, colour_of, figure, limit_line, log_axis


def graph_figures(graphs: list[Problem]) -> list[go.Figure]:
    return [map_figure([vertices_trace(graph)], f"Figure 3: {graph.n} vertices", 220) for graph in graphs]


def result_figures(summary: pd.DataFrame) -> list[go.Figure]:
    figures = [
        _ratio_figure(summary, "mcts", "Figure 4: MCTS reward over MCTS-BAI's", 1 / 0.9, "10% lost"),
        _ratio_figure(summary, CONTROL, "Control: MCTS on the same rollouts, over MCTS-BAI", 1, "level"),
        _effort_figure(summary, ("mcts", "mcts-bai"), "rollouts", "Figure 5: rollouts"),
        _effort_figure(summary, ("mcts", "mcts-bai"), "seconds", "Figure 6: planning time"),
    ]
    if (summary["planner"] == "milp").any():
        # The paper compares one MILP solve with one mission's planning.
        solved = summary["planner"] == "milp"
        once = summary.assign(
            **{k: summary[k].mask(solved, summary["plan_seconds"]) for k in ("seconds", "seconds_low", "seconds_high")}
        )
        figures += [
            _ratio_figure(summary, "milp", "Figure 7: MILP reward over MCTS-BAI's", 1.35, "the paper's 1.35"),
            _effort_figure(
                once, ("milp", "mcts-bai"), "seconds", "Figure 8: one MILP solve against one MCTS-BAI mission"
            ),
        ]
    return figures


def _series(rows: pd.DataFrame, value: str, errors: dict[str, Any], planner: str, prefix: str = "") -> dict[str, Any]:
    budget, pf = rows["budget"].iloc[0], rows["pf"].iloc[0]
    symbol = "circle" if pf < 0.075 else "diamond-open"
    return {
        "type": "scatter",
        "x": rows["n"].tolist(),
        "y": rows[value].tolist(),
        "error_y": errors,
        "name": f"{prefix}B {budget:g}, Pf {pf:g}",
        "mode": "lines+markers",
        "marker": {"symbol": symbol, "size": 9},
        "line": {"color": colour_of(planner, 1 if pf < 0.075 else 0.6), "dash": "solid" if budget == 2 else "dash"},
    }


def _ratio_figure(summary: pd.DataFrame, over: str, title: str, claim: float, claim_text: str) -> go.Figure:
    cells = ratios(summary, over, "reward").groupby(["budget", "pf"])
    traces = [_series(rows, "ratio", bars(rows, "ratio", "low", "high"), over) for _, rows in cells]
    shapes = [limit_line("y", claim, claim_text)]
    return figure(traces, title, "Vertices", "Ratio of mean rewards", 370, xaxis={"tickvals": SIZES}, shapes=shapes)


def _effort_figure(summary: pd.DataFrame, planners: tuple[str, ...], measure: str, title: str) -> go.Figure:
    cells = summary[summary["planner"].isin(planners)].groupby(["planner", "budget", "pf"])
    traces = [_series(rows, measure, bars(rows, measure), key[0], f"{key[0]}, ") for key, rows in cells]
    yaxis = log_axis(summary[summary["planner"].isin(planners)][measure]) if "milp" in planners else {}
    return figure(traces, title, "Vertices", MEASURES[measure], 370, xaxis={"tickvals": SIZES}, yaxis=yaxis)


def figures_page(figures: list[go.Figure]) -> str:
    """One HTML file, with Plotly inside it."""
    parts = [
        go.Figure(one).update_layout(template="plotly_white").to_html(full_html=False, include_plotlyjs=i == 0)
        for i, one in enumerate(figures)
    ]
    head = '<!doctype html><meta charset="utf-8"><title>The paper\'s experiment</title>'
    return f'{head}<body style="max-width:760px;margin:auto">{"<br>".join(parts)}</body>'
