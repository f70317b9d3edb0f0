"""Planners that know the delays, beside ones that assume the exponential, in the same world."""

from pathlib import Path
from typing import Any

import numpy as np
from scipy import stats

import sopcc_core as sc

from .common import GO, geometric_mean, print_rows, timed

MISSIONS = 200_000
DELAYS = {
    "uniform": stats.uniform(),
    "gamma, shape 4": stats.gamma(4),
    "lognormal, σ = 0.5": stats.lognorm(0.5),
    "200 samples": np.random.default_rng(0).lognormal(0, 1, 200),
    "lognormal, σ = 1.5": stats.lognorm(1.5),
    "rare long delays": "rare long delays",
}


def _problems() -> list[sc.Problem]:
    stops: dict[str, Any] = {"goal": 0, "service": 0.08, "service_alpha": 0.6}
    return [
        sc.random_problem(15, 2.8, seed=21),
        sc.random_problem(30, 3.0, seed=1),
        sc.random_problem(30, 4.0, seed=22, pace=0.12, **stops),
        sc.random_problem(60, 3.5, seed=23),
    ]


def run(_data: Path) -> None:
    for name in ("route", "adaptive"):
        planner, rows = sc.planner(name), []
        planner.warm_up(paced=True)
        planner.warm_up()
        assumed = [timed(planner.policy, problem) for problem in _problems()]
        for title, delay in DELAYS.items():
            world, figures = sc.World(delay=delay), []
            for blind, blind_seconds in assumed:
                told, seconds = timed(planner.policy, blind.problem.replace(delay=delay))
                old, new = (policy.missions_in(world, 1, 0, MISSIONS, GO) for policy in (blind, told))
                errors = abs(new.failed.mean() - told.risk) / np.sqrt(max(told.risk, 1e-5) / MISSIONS)
                gain = new.reward.mean() / old.reward.mean()
                figures.append([old.failed.mean(), new.failed.mean(), errors, gain, seconds / blind_seconds])
            fails_blind, fails_told, errors, gains, times = np.transpose(figures)
            rows.append(
                {name: title, "fails, not told": f"{fails_blind.mean():.1%}", "fails, told": f"{fails_told.mean():.1%}"}
                | {"most standard errors from its risk": round(errors.max(), 1)}
                | {"reward, told over not told": round(geometric_mean(gains), 3), "most time": round(times.max(), 1)}
            )
        print_rows(rows)
