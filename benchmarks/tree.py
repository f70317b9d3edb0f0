"""mcts-bai against mcts at the lab's settings, with the paper's missing control, and that mcts against the lab."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import sopcc_core as sc
from sopcc_core.planners.matched import MatchedMcts

from .common import geometric_mean, print_rows, reference_rows, tree_problems

RUNS = 300
BASE = "mcts:rollout=lab"
PLANNERS = {
    name: sc.planner(name)
    for name in (BASE, "mcts-bai", "mcts", "mcts-bai:rollout=lab", "mcts-bai:clusters=3:tolerance=0")
} | {"control": MatchedMcts()}


def _against_base(name: str, summaries: list[pd.DataFrame]) -> dict[str, Any]:
    mine, base = (pd.DataFrame([summary.loc[label] for summary in summaries]) for label in (name, BASE))
    reward, rollouts, seconds = (mine[k].to_numpy() / base[k].to_numpy() for k in ("reward", "rollouts", "seconds"))
    return {
        "planner": name,
        "reward": geometric_mean(reward),
        "least": reward.min(),
        "fewer rollouts": 1 / geometric_mean(rollouts),
        "least fewer": 1 / rollouts.max(),
        "faster": 1 / geometric_mean(seconds),
        "failures over Pf": mine["failure"].sum() / mine["pf"].sum(),
        "breaks Pf": int(mine["breaks_pf"].sum()),
    }


def run(data: Path) -> None:
    for title, problems in tree_problems(data).items():
        # Each problem has its own luck, so that a pooled failure rate is not one sample counted many times.
        tables = (sc.compare(problem, PLANNERS, RUNS, seed=100 + i) for i, problem in enumerate(problems))
        summaries = [sc.summarise(table).set_index("planner") for table in tables]
        print(f"{title}, over {BASE}:\n")
        print_rows([_against_base(name, summaries) for name in PLANNERS])
        if title == "16 cells":
            lab = [row.authors_mcts for row, _ in reference_rows(data, "graph_test")]
            ratios = np.array([summary["reward"][BASE] for summary in summaries]) / lab
            print(f"{BASE} over the lab's figures: {geometric_mean(ratios):.3f}, least {ratios.min():.3f}\n")
