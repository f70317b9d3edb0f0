"""What the paper's experiment shows."""

from collections import defaultdict

import numpy as np

from ..experiments.paper import CELL, CONTROL, OWN_PLANNERS, unsolved_cases
from ..experiments.summary import samples_of
from ..plots.paper import graph_figures, result_figures
from ..support.checks import Array
from ..support.intervals import mean_interval
from ..support.words import counted
from .section import Analysis, Section


def results(analysis: Analysis) -> Section:
    caption = f"Bars are 95% intervals of ratios paired by {analysis.samples[0].unit}.{analysis.unit_note}"
    if not any(columns["planner"] == "milp" for columns in analysis.results.columns):
        caption += " Figures 7 and 8 need the MILP: give it some seconds and run again."
    if unsolved := len(unsolved_cases(analysis.results)):
        caption += (
            f" In {counted(unsolved, 'case')} the MILP found no route in its time. Figure 7 leaves those cells out."
        )
    figures = result_figures(analysis.results, analysis.samples)
    return Section(findings(analysis), figures, caption, folded=analysis.numbers)


def graphs(analysis: Analysis) -> Section:
    by_size = {problem.n: problem for problem in reversed(analysis.problems.values())}
    shown = [by_size[n] for n in sorted(by_size)[:8]]
    return Section(figures=graph_figures(shown), caption="The first graph of each size." * analysis.is_family, across=4)


def findings(analysis: Analysis) -> str:
    """Return sentences on the geometric means over the cells so far or, in a family, over the graphs."""
    rows = [sample.row for sample in samples_of(analysis.table, by_graph=True)] if analysis.is_family else None
    cases = {
        (row["planner"], row.get("graph"), *(row[key] for key in CELL)): row
        for row in rows or (sample.row for sample in analysis.samples)
    }

    def log_ratios(over: str, measure: str) -> Array:
        units = defaultdict(list)
        for (label, *where), row in cases.items():
            base = cases.get(("mcts-bai", *where))
            if label == over and base and row[measure] > 0 and base[measure] > 0:
                units[where[0] or tuple(where)].append(np.log(row[measure] / base[measure]))
        return np.array([np.mean(logs) for logs in units.values()])

    lost, control = log_ratios("mcts", "reward"), log_ratios(CONTROL, "reward")
    opening = "The control that the paper lacks is plain MCTS on as many rollouts as MCTS-BAI."
    if min(len(lost), len(control)) < 2:
        return f"No combination of graph, B and Pf has finished yet.\n{opening} It is still to come."
    unit = "graphs" if analysis.is_family else "cells"
    (kept, least, most), (gain, low, high) = np.exp(mean_interval(-lost)), np.expm1(mean_interval(control))
    plain, tracked = ([row for key, row in cases.items() if key[0] == name] for name in (CONTROL, "mcts-bai"))

    def guest(label: str) -> str:
        if len(logs := log_ratios(label, "reward")) < 2:
            return ""
        mean, low, high = np.expm1(mean_interval(logs))
        late = np.mean([row["failure"] for key, row in cases.items() if key[0] == label])
        effort = (
            f", on {np.exp(times.mean()):.2f} times the rollouts" if len(times := log_ratios(label, "rollouts")) else ""
        )
        gain = f"{mean:+.1%} against MCTS-BAI ({low:+.1%} to {high:+.1%})"
        return f"\n{label} collects {gain}{effort}, and runs over in {late:.1%} of missions."

    guests = "".join(guest(str(label)) for label in dict.fromkeys(key[0] for key in cases) if label not in OWN_PLANNERS)
    return (
        f"MCTS-BAI keeps {kept:.1%} of MCTS's reward (95% interval over {len(lost)} {unit}: "
        f"{least:.1%} to {most:.1%}), on {np.exp(log_ratios('mcts', 'rollouts').mean()):.1f} times fewer rollouts.\n"
        f"{opening} On {np.exp(log_ratios(CONTROL, 'rollouts').mean()):.2f} times as many, it collects {abs(gain):.1%} "
        f"{'more' if gain > 0 else 'less'} ({low:+.1%} to {high:+.1%}). "
        f"It runs over in {np.mean([row['failure'] for row in plain]):.1%} of missions and MCTS-BAI in "
        f"{np.mean([row['failure'] for row in tracked]):.1%}, where Pf averages "
        f"{np.mean([row['pf'] for row in tracked]):.1%}.{guests}"
    )
