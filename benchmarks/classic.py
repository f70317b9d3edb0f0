"""route beside PyVRP on deterministic orienteering, at two seconds each."""

from pathlib import Path

import pandas as pd

import sopcc_core as sc

from .common import print_shares
from .peer import pyvrp_score

SECONDS = 2.0


def run(data: Path) -> None:
    shares: dict[str, list[float]] = {"route": [], "PyVRP": []}
    for row in pd.read_csv(data / "classic" / "best.csv").itertuples():
        problem = sc.read_problem(data / "classic" / row.file)
        shares["route"].append(sc.planner("route", time_limit=SECONDS).policy(problem).reward / row.score)
        shares["PyVRP"].append(pyvrp_score(problem, SECONDS) / row.score)
    print_shares(shares)
