"""route on hundreds to thousands of vertices."""

from pathlib import Path

import pandas as pd

import sopcc_core as sc

from .common import print_rows, timed

SECONDS = 20.0


def run(data: Path) -> None:
    sc.planner("route", time_limit=0.1).policy(sc.random_problem(300))
    rows = []
    for row in pd.read_csv(data / "large" / "best.csv").itertuples():
        problem = sc.read_problem(data / "large" / row.file)
        policy, took = timed(sc.planner("route", time_limit=SECONDS).policy, problem)
        rows.append({"file": row.file, "share of the best known": policy.reward / row.score, "seconds": took})
    print_rows(rows)
