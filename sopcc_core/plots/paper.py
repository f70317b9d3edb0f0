"""The paper's Figures 3 to 8, from the samples of `paper_experiment`."""

from typing import Any

import numpy as np
import pandas as pd

from ..experiments.paper import BUDGETS, CONTROL, OWN_PLANNERS, RISKS, ratios, unsolved_cases
from ..experiments.results import Results
from ..experiments.summary import Observations
from ..problems.problem import Problem
from .comparison import map_figure, vertices_trace
from .style import (
    FIRST_MISSION,
    MEASURES,
    SPARE,
    SYMBOLS,
    Figure,
    bars,
    colour_of,
    figure,
    in_shown_units,
    limit_line,
    literal,
    log_axis,
)

_CELLS = [(budget, pf) for budget in BUDGETS for pf in RISKS]


def graph_figures(graphs: list[Problem]) -> list[Figure]:
    return [map_figure([vertices_trace(graph)], f"Figure 3: {graph.n} vertices", 200) for graph in graphs]


def result_figures(results: Results, samples: list[Observations]) -> list[Figure]:
    """Return every figure of the whole experiment. Each is there from the start, on its final axis, and fills up."""
    summary = in_shown_units(pd.DataFrame([sample.row for sample in samples]))
    unsolved = unsolved_cases(results)
    solved = [one for one in samples if unsolved.isdisjoint(one.row["case"].split())]
    labels = list(dict.fromkeys(columns["planner"] for columns in results.columns))
    guests = [label for label in labels if label not in OWN_PLANNERS]
    sizes = sorted({columns["n"] for columns in results.columns})
    room = 0.06 * (sizes[-1] - sizes[0]) or 1.0
    axis = {"tickvals": sizes if len(sizes) < 9 else None, "range": [sizes[0] - room, sizes[-1] + 2.5 * room]}

    def ratio(over: str, title: str, claim: float = 1, claim_text: str = "level") -> Figure:
        traces, found = [], ratios(solved, over, "reward")
        for (budget, pf), rows in found.groupby(["budget", "pf"]):
            place = _place((budget, pf))
            apart = rows.assign(n=rows["n"] + (place - 1.5) * room / 6)  # so that no bar hides another
            traces.append(_series(apart, "ratio", bars(rows, "ratio", "low", "high"), SPARE[place], place))
        ends = found[["ratio", "low", "high"]].to_numpy(float)
        low, high = np.nanmin([*ends.ravel(), claim, 1]), np.nanmax([*ends.ravel(), claim, 1])
        room_above = 0.12 * (high - low) or 0.1  # for the line's label
        layout: dict[str, Any] = {"xaxis": axis, "yaxis": {"range": [low - room_above / 2, high + room_above]}}
        layout["shapes"] = [limit_line("y", claim, claim_text)]
        return figure(traces, title, "Vertices", "Ratio of mean rewards", 330, **layout)

    def effort(rows: pd.DataFrame, planners: tuple[str, ...], measure: str, title: str) -> Figure:
        rows = rows[rows["planner"].isin(planners)].sort_values("n")
        traces = [
            _series(cell, measure, bars(cell, measure), colour_of(key[0]), _place(key[1:]), f"{literal(key[0])}, ")
            for key, cell in rows.groupby(["planner", "budget", "pf"])
        ]
        y = MEASURES.get(measure, FIRST_MISSION)
        return figure(traces, title, "Vertices", y, 350, xaxis=axis, yaxis=log_axis(rows[measure]))

    figures = [
        ratio("mcts", "Figure 4: MCTS reward over MCTS-BAI's", 1 / 0.9, "10% lost"),
        ratio(CONTROL, "Control: MCTS ÷ MCTS-BAI, on equally many rollouts"),
        effort(summary[summary["rollouts"] > 0], ("mcts", "mcts-bai", *guests), "rollouts", "Figure 5: rollouts"),
        effort(summary, ("mcts", "mcts-bai", *guests), "first_seconds", "Figure 6: planning time"),
    ]
    if "milp" in labels:
        title = "Figure 8: one MILP solve against one MCTS-BAI mission"
        figures.append(ratio("milp", "Figure 7: MILP reward over MCTS-BAI's", 1.35, "the paper's 1.35"))
        figures.append(effort(summary, ("milp", "mcts-bai"), "first_seconds", title))
    return figures + [ratio(label, f"Reward of {literal(label)} over MCTS-BAI's") for label in guests]


def _place(cell: tuple[Any, ...]) -> int:
    return _CELLS.index(cell) if cell in _CELLS else 0


def _series(
    rows: pd.DataFrame, value: str, errors: dict[str, Any], colour: str, place: int, prefix: str = ""
) -> dict[str, Any]:
    return {
        "type": "scatter",
        "x": rows["n"].tolist(),
        "y": rows[value].tolist(),
        "error_y": errors,
        "name": f"{prefix}B {rows['budget'].iloc[0]:g}, Pf {rows['pf'].iloc[0]:g}",
        "mode": "lines+markers",
        "marker": {"symbol": SYMBOLS[place], "size": 8},
        "line": {"color": colour, "dash": "solid" if place < 2 else "dash"},
    }
