"""Morris's screening of mcts-bai's settings: do δ and ε, or the settings that the paper lacks, move the rollouts?"""

from pathlib import Path

import pandas as pd

import sopcc_core as sc

from .common import print_rows, reference_rows

_OWN = {"tolerance": (0.03, 0.12), "spread": (0.075, 0.3), "setting_rollouts": (10, 40), "c": (0.25, 1.0)}
RANGES = {
    "All halved and doubled": {"delta": (0.05, 0.2), "epsilon": (0.05, 0.2)} | _OWN,
    "δ and ε from 0.001 to 0.5": {"delta": (0.001, 0.5), "epsilon": (0.001, 0.5)} | _OWN,
}


def run(data: Path) -> None:
    problems = [problem for row, problem in reference_rows(data, "graph_test") if (row.budget, row.pf) == (2, 0.05)]
    rows = []
    for title, ranges in RANGES.items():
        effects = pd.concat(sc.screen(one, "mcts-bai", 20, seed, ranges=ranges) for seed, one in enumerate(problems))
        sizes = effects[effects["measure"] == "rollouts"].groupby("parameter")["mu_star"].mean()
        rows.append({"μ* on rollouts, over δ's": title} | (sizes / sizes["delta"]).to_dict())
    print_rows(rows)
