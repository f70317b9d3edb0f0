"""A back-test on real stop times: each day's blocks of 20 stops, against a 95% budget learned from the other days."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import sopcc_core as sc
from sopcc_core.field.learning.fit import Fit, Start, fit_steps
from sopcc_core.files.logs.read import read_log
from sopcc_core.problems.risk import route_budget

from .common import print_rows

STOPS = 20


def _budget(fit: Fit, with_pace: bool) -> float:
    assert fit.minutes and fit.pace
    stops: dict[str, Any] = {
        "service": fit.minutes.value,
        "service_alpha": fit.service_alpha,
        "pace": fit.pace.value * with_pace,
    }
    problem = sc.Problem.from_points(np.zeros((STOPS + 2, 2)), np.zeros(STOPS + 2), 1.0, **stops)
    return route_budget(problem, range(STOPS + 2), 0.05)


def run(data: Path) -> None:
    path = data / "timing" / "premis" / "reading_times.csv"
    steps = read_log({path.name: path.read_bytes()}).steps
    whole, table = fit_steps(steps, Start()), pd.DataFrame(steps)
    # The second way to pick the gaps owes nothing to the fit's own idea of a break.
    gaps = {"without the fit's breaks": whole.steps["kept"], "of 1 to 10 minutes": table["minutes"].between(1, 10)}
    overruns: dict[tuple[str, bool], list[bool]] = {(name, paced): [] for name in gaps for paced in (True, False)}
    for day, rows in table.groupby("day", sort=False):
        others = fit_steps([step for step in steps if step.day != day], Start())
        for (name, paced), found in overruns.items():
            minutes = rows["minutes"][gaps[name][rows.index]].to_numpy()
            blocks = minutes[: len(minutes) // STOPS * STOPS].reshape(-1, STOPS).sum(axis=1)
            found += (blocks > _budget(others, paced)).tolist()
    print(f"{len(whole.days)} days: {whole.minutes}, {whole.pace}, certain share {whole.service_alpha:.2f}\n")
    print_rows(
        [
            {"gaps": name, "stops taken as": "sharing a pace" if paced else "independent"}
            | {"overrun": f"{sum(found)} of {len(found)} ({np.mean(found):.1%})"}
            for (name, paced), found in overruns.items()
        ]
    )
