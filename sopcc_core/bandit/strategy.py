"""A bandit rule in plain Python: it says which arm to pull next, and when to stop."""

import copy
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..support import checks
from ..support.checks import Array
from ..support.errors import InputError
from ..support.jit import kernel
from .arms import Arms
from .methods import spread_of
from .records import ARM, CAP, CHOSEN, FIRST, SAMPLE, STANDING, Rule, reset
from .rule import weigh_evidence
from .run import StepLog, pull, truth_of


@dataclass(frozen=True)
class Seen:
    """What the pulls have shown so far. Every arm has had at least one."""

    pulls: Array  # of each arm
    means: Array  # of each arm's rewards
    total: int  # all pulls
    leader: int  # the arm with the highest mean
    z: float  # the evidence that the leader is best
    beta: float  # the bar that z must reach
    delta: float  # the accepted chance of naming a wrong arm
    sigma: float  # the noise of one pull
    rng: np.random.Generator  # fixed by the run's seed


class Strategy:
    """Subclass it with a `pull` and, if you like, a `stop`. Each run begins with a fresh copy of your object."""

    def pull(self, seen: Seen) -> int:
        """Return the number of the arm to pull next."""
        raise InputError(f"{type(self).__name__} needs a method pull(self, seen) that returns an arm's number.")

    def stop(self, seen: Seen) -> int | None:
        """Return the arm to name as the best, or None to go on. By default the leader is named once Z ≥ β."""
        return seen.leader if seen.z >= seen.beta else None


OwnRule = Strategy | type[Strategy] | Callable[[Seen], int]


class _Function(Strategy):
    def __init__(self, choose: Callable[[Seen], int]) -> None:
        self._choose = choose

    def pull(self, seen: Seen) -> int:
        return self._choose(seen)


def name_of(rule: OwnRule) -> str:
    return str(getattr(rule, "name", None) or getattr(rule, "__name__", type(rule).__name__))


def _fresh(rule: Any) -> Strategy:
    if isinstance(rule, Strategy):
        return copy.deepcopy(rule)
    if isinstance(rule, type) and issubclass(rule, Strategy):
        return rule()
    if not callable(rule):
        raise InputError(f"A rule is a function or a subclass of Strategy, not {checks.shown(rule)}.")
    return _Function(rule)


def _checked(arm: Any, count: int, what: str) -> int:
    if not isinstance(arm, int | np.integer) or isinstance(arm, bool) or not 0 <= arm < count:
        raise InputError(f"{what} must be an arm's number, from 0 to {count - 1}, not {checks.shown(arm)}.")
    return int(arm)


@kernel
def _weigh(rule: Rule, arms: Array, standing: Array, variance: float) -> None:
    weigh_evidence(rule, arms, len(arms), standing, variance, 0.0)


def play(arms: Arms, rule: Rule, own: OwnRule, seed: int, cap: int, log: StepLog | None = None) -> tuple[int, Array]:
    """Return the arm that the rule names (-1 if it reached the cap first), and its pulls of each arm."""
    records, standing, truth, count = np.zeros(len(arms), ARM), np.zeros(1, STANDING), truth_of(arms, seed), len(arms)
    strategy, rng, now = _fresh(own), np.random.default_rng(seed), standing[0]
    reset(records, count, standing)
    for step in range(cap + 1):
        action, arm = FIRST, step
        if step >= count:
            _weigh(rule, records, standing, truth.variance)
            evidence = int(now["leader"]), float(now["z"]), float(now["beta"])
            pulls = records["pulls"].astype(np.int64)
            seen = Seen(pulls, records["mean"].copy(), step, *evidence, rule.delta, spread_of(arms), rng)
            if (named := strategy.stop(seen)) is not None:
                action, arm = CHOSEN, _checked(named, count, "What stop returns, unless it is None,")
            elif step == cap:
                action, arm = CAP, -1
            else:
                action, arm = SAMPLE, _checked(strategy.pull(seen), count, f"What {name_of(own)} returns")
        now["action"], now["arm"] = action, arm
        if log:
            log.standing[step], log.arms[step] = now, records
        if action in (CHOSEN, CAP):
            break
        pull(truth, rule.bernoulli, records, arm)
    return arm, records["pulls"].astype(np.int64)
