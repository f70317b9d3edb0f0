"""Move every parameter in turn, and rank them by their effect."""

from typing import Any

import numpy as np
import pandas as pd

from ..costs.world import World
from ..planners.base import Planner
from ..problems.problem import Problem
from ..support import checks
from .cases import PLANS, Case, Experiment, unless_the_model
from .summary import MEASURES, Observations
from .sweeps import column_of, varied


def low_and_high(problem: Problem, planner: Planner) -> dict[str, tuple[Any, Any]]:
    """Return two values to try for each parameter. Most are halved and doubled; B, α, pace and n move less."""
    pairs: dict[str, tuple[Any, Any]] = {
        "budget": (0.8 * problem.budget, 1.2 * problem.budget),
        "pf": (max(problem.pf / 2, 1e-6), min(2 * problem.pf, (1 + problem.pf) / 2)),
        "pace": (max(problem.pace - 0.1, 0.0), min(problem.pace + 0.1, 1.0)),
    }
    if not np.ndim(problem.alpha):  # one number would take the place of each leg's own
        pairs["alpha"] = (max(problem.alpha - 0.2, 0.0), min(problem.alpha + 0.2, 1.0))
    # Drawn problems lie in the unit square, so other sizes say nothing about a problem that does not.
    if problem.matrix is None and 0.5 < np.ptp(problem.xy, axis=0).max() <= 1:
        pairs["n"] = (max(2, problem.n // 2), min(5000, problem.n * 3 // 2))
    for name, described in planner.offered_settings().items():
        value, column = getattr(planner, name), column_of(name)
        if described.options or described.kind is bool:
            pairs[column] = (described.options[0], described.options[-1]) if described.options else (False, True)
        elif value is not None and described.kind is not str:
            from_zero = 3 if described.kind is int else min(described.high / 50, 20)
            low, high = sorted((value / 2, value * 2)) if value else (0, from_zero)
            pairs[column] = (described.kind(max(low, described.low)), described.kind(min(high, described.high)))
    return pairs


def one_at_a_time(problem: Problem, planner: Planner, runs: int, seed: int, world: World | None = None) -> Experiment:
    base, cases = Case(problem, planner, planner.name, checks.seed(seed), {}, unless_the_model(world)), []
    for name, pair in low_and_high(problem, planner).items():
        for side, value in zip(("low", "high"), pair, strict=True):
            shown = str(value) if isinstance(value, str | bool) else f"{value:.4g}"
            cases.append(varied(base, {name: value}, {"parameter": name, "side": side, "value": shown}))
    return Experiment(cases, runs, ("parameter", "side", "value"), plans=PLANS)


def effects(samples: list[Observations]) -> pd.DataFrame:
    """Return the paired change in each measure from a parameter's low value to its high one, largest first."""
    ends = {(one.row["parameter"], one.row["side"]): one for one in samples}
    rows = []
    for (name, side), high in ends.items():
        if side == "high" and (low := ends.get((name, "low"))):
            span = f"{low.row['value']} → {high.row['value']}"
            changes = {
                measure: high.against(low, measure, among=len(ends) // 2) for measure in (*MEASURES, "plan_seconds")
            }
            rows += [(name, span, measure, *change[:3], change.is_clear) for measure, change in changes.items()]
    columns = ["parameter", "span", "measure", "change", "low", "high", "clear"]
    return pd.DataFrame(rows, columns=columns).sort_values("change", key=np.abs, ascending=False)
