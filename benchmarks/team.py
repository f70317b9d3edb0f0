"""Shifts beside PyVRP on team orienteering, each on one core."""

from pathlib import Path

import pandas as pd

import sopcc_core as sc

from .common import print_shares, timed
from .peer import pyvrp_score


def run(data: Path) -> None:
    best = pd.read_csv(data / "team" / "best.csv")
    is_chao = best.file.str.match(r"p\d\.")
    sc.plan_shifts(sc.random_problem(9), 2)
    for title, rows, seconds in (("Chao", best[is_chao], 5.0), ("Dang", best[~is_chao], 30.0)):
        shares: dict[str, list[float]] = {"plan_shifts": [], "PyVRP": []}
        longest = 0.0
        for row in rows.itertuples():
            problem, routes = sc.read_team(data / "team" / row.file)
            plan, took = timed(sc.plan_shifts, problem, routes, time_limit=seconds)
            longest = max(longest, took)
            shares["plan_shifts"].append(plan.reward / row.score)
            shares["PyVRP"].append(pyvrp_score(problem, seconds, routes) / row.score)
        print(f"{title}, {seconds:g} s each; plan_shifts took at most {longest:.2f} s\n")
        print_shares(shares)
