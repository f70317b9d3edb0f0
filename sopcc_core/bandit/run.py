"""Algorithms 3 and 4 on simulated arms."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ..support import checks
from ..support.checks import Array
from ..support.display import ShowsItself
from ..support.jit import inner, kernel
from ..support.rng import BANDIT, STEP, branch, new_stream, normal, uniform
from .arms import Arms
from .clusters import cluster_scratch
from .intervals import SAFE, verdict
from .records import ACTIONS, ARM, CAP, ELIMINATE, INTERVALS, STANDING, Rule, ends_search, is_pull, make_rule, reset
from .rule import advise, eliminate

MAX_PULLS = 1_000_000

_ENDINGS = {
    "confident": "The evidence passed the threshold.",
    "none-safe": "Every arm was eliminated: none is safe.",
    "cap": "Stopped at the cap on pulls: the best arms are too close to tell apart.",
    "undecided": "Stopped at the cap on pulls: the leader's failure rate is too close to Pf to call.",
}


class Truth(NamedTuple):
    means: Array
    failure: Array
    sigma: float
    variance: float
    key: Array  # a stream's key
    stream: Array  # scratch


class StepLog(NamedTuple):
    """The state as each action was chosen. Zero rows record nothing."""

    arms: Array  # [steps, arms] of ARM
    standing: Array  # [steps] of STANDING


@dataclass(frozen=True)
class Identification(ShowsItself):
    """`arm` is None when no arm was shown to be safe. `stop` is confident, none-safe, cap or undecided."""

    arm: int | None
    pulls: int
    stop: str
    counts: Array = field(compare=False)
    means: Array = field(compare=False)
    eliminated: tuple[int, ...]

    @property
    def message(self) -> str:
        return _ENDINGS[self.stop]


def track_and_stop(arms: Arms, delta: float = 0.1, seed: int = 0, *, max_pulls: int = MAX_PULLS) -> Identification:
    """Run Algorithm 3, which finds the arm with the best mean, and is wrong with a chance of about δ at most."""
    return identify(arms, bandit_rule(arms, delta), seed, max_pulls)


def track_stop_eliminate(
    arms: Arms,
    delta: float = 0.1,
    epsilon: float = 0.1,
    pf: float = 0.1,
    interval: str = "anytime",
    seed: int = 0,
    *,
    max_pulls: int = MAX_PULLS,
) -> Identification:
    """Run Algorithm 4, which finds the best arm that fails at most `pf` of the time.

    `interval="wald"` is the paper's test, which accepts unsafe arms far more often than ε.
    """
    rule = bandit_rule(arms, delta, checks.probability("Pf", pf), epsilon, interval)
    return identify(arms, rule, seed, max_pulls)


def bandit_rule(arms: Arms, delta: float, pf: float = 1.0, epsilon: float = 0.1, interval: str = "anytime") -> Rule:
    delta, epsilon = checks.probability("delta", delta), checks.probability("epsilon", epsilon)
    return make_rule(arms.bernoulli, delta, pf, epsilon, checks.choice("interval", interval, INTERVALS), 0, 2**62)


def truth_of(arms: Arms, seed: int) -> Truth:
    key = new_stream(checks.seed(seed), BANDIT)
    return Truth(arms.means.copy(), arms.failure.copy(), arms.sigma, arms.variance, key, key.copy())


def new_log(steps: int, arms: int) -> StepLog:
    return StepLog(np.zeros((steps, arms), ARM), np.zeros(steps, STANDING))


def identify(arms: Arms, rule: Rule, seed: int, max_pulls: int, log: StepLog | None = None) -> Identification:
    max_pulls = checks.whole("max_pulls", max_pulls, len(arms), 10**9)
    records, standing = np.zeros(len(arms), ARM), np.zeros(1, STANDING)
    _identify(truth_of(arms, seed), rule, records, standing, max_pulls, cluster_scratch(0), log or new_log(0, 0))
    return outcome(records, standing)


def outcome(records: Array, standing: Array) -> Identification:
    now = standing[0]
    stop = "undecided" if now["action"] == CAP and now["testing"] else ACTIONS[now["action"]]
    return Identification(
        arm=int(now["arm"]) if now["arm"] >= 0 else None,
        pulls=int(records["pulls"].sum()),
        stop=stop,
        counts=records["pulls"].astype(np.int64),
        means=records["mean"].copy(),
        eliminated=tuple(np.flatnonzero(~records["alive"]).tolist()),
    )


@kernel
def pull(truth: Truth, bernoulli: bool, arms: Array, a: int) -> None:
    """Pull an arm. Its k-th pull is the same whoever makes it, so that methods meet the same luck."""
    arm, stream = arms[a], truth.stream
    stream[0] = branch(truth.key[0], a) + STEP * np.uint64(3.0 * arm["pulls"])
    arm["failures"] += uniform(stream) < truth.failure[a]
    if bernoulli:
        reward = 1.0 if uniform(stream) < truth.means[a] else 0.0
    else:
        reward = truth.means[a] + truth.sigma * normal(stream)
    arm["pulls"] += 1.0
    arm["trials"] += 1.0
    arm["rate"] = arm["failures"] / arm["trials"]
    arm["mean"] += (reward - arm["mean"]) / arm["pulls"]


@inner
def note(log: StepLog, step: int, arms: Array, count: int, standing: Array) -> None:
    if step < len(log.standing):
        log.standing[step] = standing[0]
        for a in range(count):
            log.arms[step, a] = arms[a]


@kernel
def _identify(
    truth: Truth, rule: Rule, arms: Array, standing: Array, max_pulls: int, scratch: Array, log: StepLog
) -> None:
    count, now = len(arms), standing[0]
    reset(arms, count, standing)
    pulls = 0
    for step in range(max_pulls + count + 1):
        action, arm = advise(rule, arms, count, standing, truth.variance, 0.0, scratch)
        if action == ELIMINATE:
            eliminate(arms, standing, arm)
        if is_pull(action) and pulls == max_pulls:
            leader = arms[now["leader"]]
            safe = verdict(rule, leader["failures"], leader["trials"]) == SAFE
            action, arm = CAP, now["leader"] if safe else -1
        now["action"], now["arm"] = action, arm
        note(log, step, arms, count, standing)
        if ends_search(action):
            return
        if is_pull(action):
            pull(truth, rule.bernoulli, arms, arm)
            pulls += 1
