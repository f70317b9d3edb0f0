"""adaptive under a day's pace, against being told it and against a fixed route."""

from pathlib import Path
from typing import Any

import numpy as np

import sopcc_core as sc
from sopcc_core.costs.pace import factors_at
from sopcc_core.planners.order_policy import OrderPolicy
from sopcc_core.planners.other_days import risk_under
from sopcc_core.support.resources import ASSETS

from .common import print_rows, timed

PACE = 0.15


def _problems(data: Path) -> dict[str, sc.Problem]:
    days = {name: sc.read_problem(ASSETS / "examples" / f"{name}.json", pace=0.0) for name in ("soil-grid", "vineyard")}
    graphs = {f"graph_test_{n}": sc.read_problem(data / "graphs" / f"graph_test_{n}.mat", 3.0) for n in (10, 20, 40)}
    stops: dict[str, Any] = {"goal": 0, "service": 0.1, "service_alpha": 0.73}
    return graphs | days | {f"{n} points": sc.random_problem(n, b, seed=n, **stops) for n, b in ((60, 6), (150, 9))}


def run(data: Path) -> None:
    adaptive, rows = sc.planner("adaptive"), []
    adaptive.warm_up()
    adaptive.warm_up(paced=True)
    deviations, weights = np.polynomial.hermite_e.hermegauss(5)
    for name, problem in _problems(data).items():
        (blind, blind_seconds), (paced, seconds) = (timed(adaptive.policy, problem.replace(pace=p)) for p in (0, PACE))
        assert isinstance(blind, OrderPolicy)
        told = [
            adaptive.policy(problem.replace(budget=problem.budget / f)).reward for f in factors_at(PACE, deviations)
        ]
        fixed = sc.simulate(problem.replace(pace=PACE), "route", 20_000)["reward"].mean()
        best = weights @ told / weights.sum()
        rows.append(
            {"problem": name, "adaptive / told": paced.reward / best, "route / told": fixed / best}
            | {"time over pace 0": seconds / blind_seconds, "risk": f"{paced.risk:.1%}"}
            | {"risk if planned for pace 0": f"{risk_under(blind, PACE):.1%}"}
        )
    print_rows(rows)
