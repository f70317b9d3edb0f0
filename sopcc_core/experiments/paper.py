"""The paper's experiment: 10 to 40 vertices, B of 2 and 3, Pf of 0.05 and 0.1."""

import itertools
from pathlib import Path

import numpy as np
import pandas as pd

from ..files.read import read_problem
from ..planners import planner
from ..planners.matched import MatchedMcts
from ..problems.generate import random_problem
from ..problems.problem import Problem
from .cases import Case, Experiment
from .summary import mean_interval

SIZES, BUDGETS, RISKS = (10, 20, 30, 40), (2.0, 3.0), (0.05, 0.1)
CONTROL = MatchedMcts.name
CELL = ["n", "budget", "pf"]


def paper_graphs(folder: Path | None, seed: int) -> list[Problem]:
    """The lab's `graph_test_N.mat` files, or graphs drawn by the paper's recipe."""
    if folder is None:
        return [random_problem(n, seed=seed + n) for n in SIZES]
    return [read_problem(folder / f"graph_test_{n}.mat", budget=2.0) for n in SIZES]


def paper_experiment(graphs: list[Problem], runs: int, seed: int, milp_seconds: float) -> Experiment:
    """With `milp_seconds` of 0 the MILP is left out. Its cases come last, as they take longest."""
    cells = [graph.replace(budget=b, pf=pf) for graph, b, pf in itertools.product(graphs, BUDGETS, RISKS)]
    planners = [planner("mcts", rollout="lab"), planner("mcts-bai", rollout="lab"), MatchedMcts(rollout="lab")]
    cases = [Case(cell, one, one.name) for cell in cells for one in planners]
    if milp_seconds:
        cases += [Case(cell, planner("milp", time_limit=milp_seconds), "milp") for cell in cells]
    return Experiment(cases, runs, seed)


def ratios(summary: pd.DataFrame, over: str, measure: str) -> pd.DataFrame:
    """`over` divided by mcts-bai in each cell. The 95% interval treats the two as independent."""
    top, bottom = (summary[summary["planner"] == name].set_index(CELL) for name in (over, "mcts-bai"))
    ratio = top[measure] / bottom[measure]
    spread = np.hypot(*(side[f"{measure}_high"] / side[measure] - 1 for side in (top, bottom)))
    table = pd.DataFrame({"ratio": ratio, "low": ratio * (1 - spread), "high": ratio * (1 + spread)})
    return table.assign(breaks_pf=top["breaks_pf"]).dropna(subset="ratio").reset_index()


def control_finding(summary: pd.DataFrame) -> str:
    """How plain mcts does on mcts-bai's rollouts, over the cells so far."""
    opening = "**The control that the paper lacks** is plain MCTS on as many rollouts as MCTS-BAI."
    reward, rollouts = (np.log(ratios(summary, CONTROL, measure)["ratio"]) for measure in ("reward", "rollouts"))
    if len(reward) < 2:
        return f"{opening} It is still to come."
    gain, low, high = np.expm1(mean_interval(reward))
    plain, tracked = (summary[summary["planner"] == name] for name in (CONTROL, "mcts-bai"))
    return (
        f"{opening} On {np.exp(rollouts.mean()):.2f} times as many, it collects **{abs(gain):.1%} "
        f"{'more' if gain > 0 else 'less'}** (95% interval over {len(reward)} cells: {low:+.1%} to {high:+.1%}). "
        f"It runs over in {plain['failure'].mean():.1%} of missions and MCTS-BAI in {tracked['failure'].mean():.1%}, "
        f"where Pf averages {tracked['pf'].mean():.1%}."
    )
