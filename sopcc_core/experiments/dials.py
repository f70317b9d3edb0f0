"""The audit of δ and ε: mcts-bai at several values of each."""

import json
from typing import Any

import pandas as pd

from ..planners.base import Planner
from ..problems.problem import Problem
from .audit import audit_figures
from .cases import Case, Experiment
from .results import Results

DIALS = ("delta", "epsilon")
_VALUES = (0.001, 0.01, 0.1, 0.5)
_NOISE = 0.01  # of the long simulation, as a share of the reward


def audit_experiment(problem: Problem, planner: Planner, runs: int, seed: int) -> Experiment:
    """Return an audit that varies each dial in turn, at the user's own value too, while the other stays."""
    cases = [
        Case(problem, planner.replace(**{dial: value}), planner.name, seed, {"dial": dial, "value": value})
        for dial in DIALS
        for value in sorted({*_VALUES, getattr(planner, dial)})
    ]
    return Experiment(cases, runs, ("dial", "value"), audited=True)


def dial_figures(results: Results) -> dict[str, tuple[pd.DataFrame, pd.Series]]:
    """Return each dial's `audit_figures` at each `value`, and the row nearest to the user's own."""
    own: dict[str, Any] = {}
    for columns in results.columns:
        own |= {name: value for name, value in json.loads(columns["settings"]).items() if name != columns["dial"]}
    tie = max(own.get("tolerance", 0.0), _NOISE) * results.table()["reward"].mean()
    rows = [
        {"dial": dial, "value": value} | audit_figures(decisions, decisions["pf"].iloc[0], tie)
        for (dial, value), decisions in results.decisions().groupby(["dial", "value"])
    ]
    return {
        str(dial): (found, found.loc[(found["value"] - own.get(str(dial), 0.1)).abs().idxmin()])
        for dial, found in pd.DataFrame(rows).groupby("dial")
    }
