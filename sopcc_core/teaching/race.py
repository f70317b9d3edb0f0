"""Other ways to spend pulls, on the same arms and the same luck as Track-and-Stop."""

import math

import numpy as np
import pandas as pd

from ..bandit import Arms
from ..bandit.records import ARM, STANDING, Rule, reset
from ..bandit.rule import weigh_evidence
from ..bandit.run import Truth, bandit_rule, identify, pull, truth_of
from ..support.checks import Array
from ..support.jit import inner, kernel

METHODS = ("Uniform", "Successive elimination", "LUCB", "UCB1", "Greedy")
_UNIFORM, _ELIMINATION, _LUCB, _UCB1, _GREEDY = range(len(METHODS))


def race(arms: Arms, delta: float, runs: int, seed: int, cap: int) -> pd.DataFrame:
    """A row a method and run. Uniform and UCB1 have no stopping rule of their own, and borrow Z ≥ β."""
    rule, gaps = bandit_rule(arms, delta), arms.means.max() - arms.means
    rows = []
    for luck in np.random.default_rng(seed).integers(2**62, size=runs).tolist():
        tracked = identify(arms, rule, luck, cap)
        results = {"Track-and-Stop": (tracked.arm if tracked.stop == "confident" else -1, tracked.counts)}
        results |= {method: spend(arms, rule, method, luck, cap, True) for method in METHODS[:-1]}
        for method, (arm, counts) in results.items():
            rows.append((method, counts.sum(), counts @ gaps / counts.sum(), arm == -1, arm != -1 and gaps[arm] > 0))
    return pd.DataFrame(rows, columns=["method", "pulls", "regret", "capped", "wrong"])


def spend(arms: Arms, rule: Rule, method: str, seed: int, cap: int, may_stop: bool) -> tuple[int, Array]:
    """The arm that the method names (-1 if it reached the cap first), and its pulls of each arm."""
    records, spread = np.zeros(len(arms), ARM), 0.5 if arms.bernoulli else arms.sigma
    arm = _spend(
        truth_of(arms, seed), rule, records, np.zeros(1, STANDING), METHODS.index(method), spread, cap, may_stop
    )
    return arm, records["pulls"].astype(np.int64)


@inner
def _radius(arms: Array, a: int, spread: float, delta: float) -> float:
    """A sub-Gaussian bound that holds for all arms and all counts together."""
    pulls = arms[a]["pulls"]
    return spread * math.sqrt(2.0 * math.log(4.0 * len(arms) * pulls * pulls / delta) / pulls)


@kernel
def _spend(
    truth: Truth, rule: Rule, arms: Array, standing: Array, method: int, spread: float, cap: int, may_stop: bool
) -> int:
    count, now = len(arms), standing[0]
    reset(arms, count, standing)
    for a in range(count):
        pull(truth, rule.bernoulli, arms, a)
    for t in range(count, cap):
        weigh_evidence(rule, arms, count, standing, truth.variance, 0.0)
        leader = chosen = now["leader"]
        sure = now["z"] >= now["beta"]
        if method == _UNIFORM:
            chosen = t % count
        elif method == _UCB1:
            most, reach = -1e300, 2.0 * spread * math.sqrt(2.0 * math.log(t))
            for a in range(count):
                if arms[a]["mean"] + reach / math.sqrt(arms[a]["pulls"]) > most:
                    chosen, most = a, arms[a]["mean"] + reach / math.sqrt(arms[a]["pulls"])
        elif method != _GREEDY:
            floor = arms[leader]["mean"] - _radius(arms, leader, spread, rule.delta)
            rival, most = leader, -1e300
            for a in range(count):
                if a != leader and arms[a]["contends"]:
                    upper = arms[a]["mean"] + _radius(arms, a, spread, rule.delta)
                    if upper > most:
                        rival, most = a, upper
                    if method == _ELIMINATION and upper < floor:
                        arms[a]["contends"] = False
                    elif arms[a]["pulls"] < arms[chosen]["pulls"]:
                        chosen = a
            sure = most < floor
            if method == _LUCB:
                chosen = leader if t & 1 else rival
        if sure and may_stop:
            return leader
        pull(truth, rule.bernoulli, arms, chosen)
    return -1
