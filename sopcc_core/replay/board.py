"""A log of the root rule, as one entry a step."""

from typing import Any

import numpy as np

from ..bandit.intervals import bounds
from ..bandit.records import ACTIONS, ENDINGS, Rule
from ..bandit.run import Log
from ..support.checks import Array


def compact(values: Any, digits: int = 4) -> list[Any]:
    """Nested lists of plain floats with few significant digits: JSON stays small at any scale."""
    array = np.asarray(values, dtype=float)
    power = digits - 1 - np.floor(np.log10(np.maximum(np.abs(array), 1e-200)))
    up, down = 10.0 ** np.maximum(power, 0), 10.0 ** np.maximum(-power, 0)
    return (np.rint(array * up / down) * down / up).tolist()


def step_count(log: Log) -> int:
    endings = np.flatnonzero(np.isin(log.standing["action"], ENDINGS))
    return int(endings[0]) + 1 if len(endings) else len(log.standing)


def board_of(log: Log, labels: list[str], rule: Rule | None, scale: float, tracking: bool = True) -> dict[str, Any]:
    """Z, β, the leader and w* are as the step began; the rest is the step's arm as it ended.

    Without a `rule` there are no intervals. Figures that are compared with each other keep more digits.
    """
    steps = step_count(log)
    standing, arms = log.standing[:steps], log.arms[:steps, : len(labels)]
    touched: Array = arms[np.minimum(np.arange(steps) + 1, steps - 1), np.maximum(standing["arm"], 0)]
    board = {
        "labels": labels,
        "action": [ACTIONS[action] for action in standing["action"]],
        "arm": standing["arm"].tolist(),
        "leader": standing["leader"].tolist(),
        "mean": compact(touched["mean"] * scale),
        "f": compact(touched["rate"], 7),
        "trials": touched["trials"].astype(int).tolist(),
        "plan": touched["plan"].tolist(),
    }
    if rule:
        lower, upper = bounds(rule, touched["failures"], touched["trials"])
        board |= {"lower": compact(lower, 7), "upper": compact(upper, 7)}
    if rule and tracking:
        board |= {"z": compact(standing["z"], 7), "beta": compact(standing["beta"], 7)}
        board["challenger"] = standing["challenger"].tolist()
        board["weights"] = np.rint(1000 * arms["weight"]).astype(int).tolist()
        board["clusters"] = arms["cluster"].tolist() if rule.clusters else None
    return board
