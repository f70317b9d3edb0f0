"""Move every parameter in turn, and rank them by their effect."""

from typing import Any

import numpy as np
import pandas as pd

from ..planners.base import Planner
from ..problems.problem import Problem
from .cases import Case, Experiment, varied
from .summary import mean_interval

MEASURES = {"reward": "reward", "failure": "failed", "rollouts": "rollouts", "seconds": "seconds"}


def low_and_high(problem: Problem, planner: Planner) -> dict[str, tuple[Any, Any]]:
    """B by a fifth, α by 0.2, the pace by 0.1, n by a half, and everything else halved and doubled."""
    pairs: dict[str, tuple[Any, Any]] = {
        "budget": (0.8 * problem.budget, 1.2 * problem.budget),
        "pf": (max(problem.pf / 2, 1e-6), min(2 * problem.pf, (1 + problem.pf) / 2)),
        "pace": (max(problem.pace - 0.1, 0.0), min(problem.pace + 0.1, 1.0)),
        "alpha": (max(problem.alpha - 0.2, 0.0), min(problem.alpha + 0.2, 1.0)),
    }
    # Drawn problems lie in the unit square, so other sizes say nothing about a problem that does not.
    if problem.matrix is None and 0.5 < np.ptp(problem.xy, axis=0).max() <= 1:
        pairs["n"] = (max(2, problem.n // 2), min(5000, problem.n * 3 // 2))
    for name, described in planner.offered_settings().items():
        value = getattr(planner, name)
        if described.options:
            pairs[name] = (described.options[0], described.options[-1])
        elif value is not None:
            low, high = (value / 2, value * 2) if value else (0, 3 if described.kind is int else described.high / 50)
            pairs[name] = (described.kind(max(low, described.low)), described.kind(min(high, described.high)))
    return pairs


def one_at_a_time(problem: Problem, planner: Planner, runs: int, seed: int) -> Experiment:
    cases = []
    for name, pair in low_and_high(problem, planner).items():
        for side, value in zip(("low", "high"), pair, strict=True):
            keys = {
                "parameter": name,
                "side": side,
                "value": value if isinstance(value, str) else f"{value:.4g}",
            }
            cases.append(Case(*varied(problem, planner, {name: value}, seed), planner.name, keys))
    return Experiment(cases, runs, seed)


def effects(table: pd.DataFrame) -> pd.DataFrame:
    """The paired change in each measure from a parameter's low value to its high one, largest first."""
    rows = []
    for name, moved in table.groupby("parameter", sort=False):
        low, high = (moved[moved["side"] == side].set_index("mission") for side in ("low", "high"))
        both = low.index.intersection(high.index)
        if both.empty:
            continue
        low, high = low.loc[both], high.loc[both]
        for measure, column in MEASURES.items():
            changes = high[column].astype(float) - low[column].astype(float)
            change, least, most = mean_interval(
                changes[~(low["failed"] | high["failed"])] if measure == "reward" else changes
            )
            span = f"{low['value'].iloc[0]} → {high['value'].iloc[0]}"
            rows.append(
                {
                    "parameter": name,
                    "span": span,
                    "measure": measure,
                    "change": change,
                    "low": least,
                    "high": most,
                }
            )
    columns = ["parameter", "span", "measure", "change", "low", "high"]
    return pd.DataFrame(rows, columns=columns).sort_values("change", key=np.abs, ascending=False)
