"""A log of the root rule, as one entry a step."""

from typing import Any

import numpy as np

from ..bandit.intervals import bounds
from ..bandit.records import ACTIONS, ENDINGS, Rule
from ..bandit.run import StepLog
from ..support.checks import Array

DIGITS = 7  # of the figures that the player compares with each other


def compact(values: Any, digits: int = 4) -> list[Any]:
    """Return nested lists of floats with few significant digits, so that JSON stays small at any scale."""
    array = np.asarray(values, dtype=float)
    power = digits - 1 - np.floor(np.log10(np.maximum(np.abs(array), 1e-200)))
    up, down = 10.0 ** np.maximum(power, 0), 10.0 ** np.maximum(-power, 0)
    return (np.rint(array * up / down) * down / up).tolist()


def step_count(log: StepLog) -> int:
    endings = np.flatnonzero(np.isin(log.standing["action"], ENDINGS))
    return int(endings[0]) + 1 if len(endings) else len(log.standing)


def board_of(log: StepLog, labels: list[str], rule: Rule | None, scale: float, tracking: bool = True) -> dict[str, Any]:
    """Return the log as lists with an entry a step. Without a `rule` there are no intervals.

    Z, β, the leader and w* are as the step began. The rest describes the step's arm as the step ended.
    """
    steps = step_count(log)
    standing, arms = log.standing[:steps], log.arms[:steps, : len(labels)]
    touched: Array = arms[np.minimum(np.arange(steps) + 1, steps - 1), np.maximum(standing["arm"], 0)]
    board = {
        "labels": labels,
        "action": [ACTIONS[action] for action in standing["action"]],
        "arm": standing["arm"].tolist(),
        "leader": standing["leader"].tolist(),
        "mean": compact(touched["mean"] * scale, DIGITS),
        "f": compact(touched["rate"], DIGITS),
        "trials": touched["trials"].astype(int).tolist(),
        "plan": touched["plan"].tolist(),
    }
    if rule:
        lower, upper = bounds(rule, touched["failures"], touched["trials"])
        board |= {"lower": compact(lower, DIGITS), "upper": compact(upper, DIGITS)}
    return board | (_evidence_of(standing, arms, rule, scale) if rule and tracking else {})


def _evidence_of(standing: Array, arms: Array, rule: Rule, scale: float) -> dict[str, Any]:
    """Return a search's evidence. Bit a of `beaten` and `contends` is about arm a, and `shares` holds w*."""
    bits = 1 << np.arange(arms.shape[1])
    beaten = arms["alive"] & (arms["evidence"] >= standing["beta"][:, None]) & (standing["leader"] >= 0)[:, None]
    solved = np.flatnonzero(np.diff(standing["solutions"], prepend=0))
    return {
        "z": compact(standing["z"], DIGITS),
        "beta": compact(standing["beta"], DIGITS),
        "sigma": compact(np.sqrt(standing["variance"]) * scale, DIGITS),
        "headStart": compact(standing["head_start"] * scale, DIGITS),
        "challenger": standing["challenger"].tolist(),
        "beaten": (beaten @ bits).tolist(),
        "shares": dict(zip(solved.tolist(), compact(arms["weight"][solved], DIGITS), strict=True)),
        "clusters": arms["cluster"].tolist() if rule.clusters else None,
        "contends": (arms["contends"] @ bits).tolist() if rule.clusters else None,
    }


def payouts_of(log: StepLog) -> list[float]:
    """Return what each step's pull of a simulated arm paid."""
    arms = log.arms[: step_count(log)]
    totals = (arms["pulls"] * arms["mean"]).sum(axis=1)
    return compact(np.diff(totals, append=totals[-1]).round(9), DIGITS)


def formula_settings(rule: Rule) -> dict[str, Any]:
    """Return what the player needs to work out β and the interval for F."""
    return {"delta": rule.delta, "epsilon": rule.epsilon, "waldZ": rule.wald_z, "bernoulli": rule.bernoulli}
