"""Time windows: scouting days under risk, published instances beside PyVRP, and a crew's week."""

import multiprocessing
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
import pandas as pd

import sopcc_core as sc

from .common import peak_megabytes, print_rows, print_shares, timed
from .peer import pyvrp_score

SECONDS = 5.0


def run(data: Path) -> None:
    _warm()
    _days(data / "windows")
    _published(data / "windows")
    rows = []
    for planner in ("route", "adaptive"):
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
            rows.append(pool.submit(_week, planner).result())
    print_rows(rows)


def _warm() -> None:
    sc.plan_shifts(tasks(12, 0), 2, "adaptive")


def _days(folder: Path) -> None:
    rows = []
    for path in sorted(folder.glob("day-*.json")):
        problem = sc.read_problem(path)
        on_averages = sc.planner("route").policy(problem.replace(alpha=1.0, service_alpha=1.0, pace=0.0))
        risk = sc.route_risk(problem, on_averages.route)
        rows.append(_day_row(path, "route, on average times", on_averages.reward, risk, None))
        for name in ("route", "cmdp", "adaptive"):
            policy, seconds = timed(sc.planner(name).policy, problem)
            rows.append(_day_row(path, name, policy.reward, policy.risk, seconds))
    print_rows(rows)


def _day_row(path: Path, name: str, reward: float, risk: float, seconds: float | None) -> dict[str, object]:
    took = "" if seconds is None else round(seconds, 1)
    return {"day": path.stem, "planner": name, "reward": round(reward, 1), "risk": f"{risk:.1%}", "seconds": took}


def _published(folder: Path) -> None:
    rows, longest = [], 0.0
    shares: dict[str, list[float]] = {"route and plan_shifts": [], "PyVRP": []}
    for row in pd.read_csv(folder / "reference.csv").itertuples():
        problem = sc.read_problem(folder / row.file)
        plan: sc.Policy | sc.ShiftPlan
        if row.routes == 1:
            plan, took = timed(sc.planner("route", time_limit=SECONDS).policy, problem)
        else:
            plan, took = timed(sc.plan_shifts, problem, row.routes, time_limit=SECONDS)
        scores, longest = (plan.reward, pyvrp_score(problem, SECONDS, row.routes)), max(longest, took)
        for own, score in zip(shares.values(), scores, strict=True):
            own.append(score / row.reference)
        rows.append(
            {"file": row.file, "routes": row.routes, "reference": row.reference, "ours": scores[0], "PyVRP": scores[1]}
        )
    print_rows(rows)
    print(f"{SECONDS:g} s each on one core; ours took at most {longest:.2f} s\n")
    print_shares(shares)


def tasks(count: int, seed: int) -> sc.Problem:
    """Return a nine-hour day among fields of ten tasks. Every task has a window, and one in fifty is a must-visit."""
    rng = np.random.default_rng(seed)
    fields = rng.uniform(-25, 25, (count // 10 + 1, 2))
    xy = np.vstack([[0, 0], fields[np.arange(count) // 10] + rng.normal(0, 2.5, (count, 2))])
    earliest = np.append(0, rng.uniform(0, 360, count))
    latest = np.append(np.inf, earliest[1:] + rng.choice([90, 150, 300], count))
    return sc.Problem.from_points(
        xy, np.append(0, rng.integers(1, 6, count)), 540, goal=0, alpha=0.7, pace=0.12, unit="min",
        service=rng.choice([6, 12, 20, 30], count + 1), service_alpha=0.7, earliest=earliest, latest=latest,
        must=range(1, count + 1, 50),
    )  # fmt: skip


def _week(planner: str) -> dict[str, object]:
    """Plan in a process of its own, whose peak memory is then this plan's."""
    _warm()
    plan, seconds = timed(sc.plan_shifts, tasks(500, 0), 3, planner, days=5)
    return {
        "500 tasks, 3 people, 5 days": planner,
        "seconds": round(seconds, 1),
        "peak MB": peak_megabytes(),
        "reward": round(plan.reward, 1),
        "largest risk": f"{max(plan.risks):.2%}",
    }
