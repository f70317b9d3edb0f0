"""Other ways to spend pulls, on the same arms and the same luck as Track-and-Stop."""

import math

import numpy as np

from ..support.checks import Array
from ..support.jit import as_int, inner, kernel
from .arms import Arms
from .records import ARM, CAP, CHOSEN, ELIMINATE, FIRST, SAMPLE, STANDING, Rule, ends_search, reset
from .rule import eliminate, weigh_evidence
from .run import StepLog, Truth, new_log, note, pull, truth_of

TRACK_AND_STOP = "Track-and-Stop"
METHODS = ("Uniform", "Successive elimination", "LUCB", "UCB1", "Greedy")
_UNIFORM, _ELIMINATION, _LUCB, _UCB1, _GREEDY = range(len(METHODS))


def spend(
    arms: Arms, rule: Rule, method: str, seed: int, cap: int, may_stop: bool, log: StepLog | None = None
) -> tuple[int, Array]:
    """Return the arm that the method names (-1 if it reached the cap first), and its pulls of each arm."""
    records, standing, truth = np.zeros(len(arms), ARM), np.zeros(1, STANDING), truth_of(arms, seed)
    _spend(truth, rule, records, standing, METHODS.index(method), spread_of(arms), cap, may_stop, log or new_log(0, 0))
    return int(standing["arm"][0]), records["pulls"].astype(np.int64)


def spread_of(arms: Arms) -> float:
    """Return the σ in the methods' bounds. A reward of 0 or 1 varies by a half at most."""
    return 0.5 if arms.bernoulli else arms.sigma


@inner
def _radius(arms: Array, a: int, spread: float, delta: float) -> float:
    """Return a sub-Gaussian bound that holds for all arms and all counts together."""
    pulls = arms[a]["pulls"]
    return spread * math.sqrt(2.0 * math.log(4.0 * len(arms) * pulls * pulls / delta) / pulls)


@inner
def _most_hopeful(arms: Array, spread: float, pulls: int) -> int:
    """Return UCB1's choice."""
    chosen, most, reach = 0, -1e300, 2.0 * spread * math.sqrt(2.0 * math.log(pulls))
    for a in range(len(arms)):
        score = arms[a]["mean"] + reach / math.sqrt(arms[a]["pulls"])
        if score > most:
            chosen, most = a, score
    return chosen


@inner
def _by_intervals(arms: Array, leader: int, method: int, spread: float, delta: float, pulls: int) -> tuple[int, int]:
    """Return the next action of successive elimination or LUCB, and its arm."""
    floor = arms[leader]["mean"] - _radius(arms, leader, spread, delta)
    rival, rarest, most = leader, leader, -1e300
    for a in range(len(arms)):
        if a != leader and arms[a]["alive"]:
            upper = arms[a]["mean"] + _radius(arms, a, spread, delta)
            if method == _ELIMINATION and upper < floor:
                return ELIMINATE, a
            if upper > most:
                rival, most = a, upper
            if arms[a]["pulls"] < arms[rarest]["pulls"]:
                rarest = a
    if most < floor:
        return CHOSEN, leader
    return SAMPLE, rarest if method == _ELIMINATION else leader if pulls & 1 else rival


@kernel
def _spend(
    truth: Truth, rule: Rule, arms: Array, standing: Array, method: int, spread: float, cap: int, may_stop: bool,
    log: StepLog,
) -> None:  # fmt: skip
    count, now, pulls = len(arms), standing[0], as_int(0)
    reset(arms, count, standing)
    for step in range(cap + count + 1):
        action, arm = FIRST, pulls
        if pulls >= count:
            weigh_evidence(rule, arms, count, standing, truth.variance, 0.0)
            if method in (_ELIMINATION, _LUCB):
                action, arm = _by_intervals(arms, now["leader"], method, spread, rule.delta, pulls)
            elif may_stop and now["z"] >= now["beta"]:
                action, arm = CHOSEN, now["leader"]
            elif method == _UCB1:
                action, arm = SAMPLE, _most_hopeful(arms, spread, pulls)
            else:
                action, arm = SAMPLE, pulls % count if method == _UNIFORM else now["leader"]
        if action == SAMPLE and pulls >= cap:
            action, arm = CAP, -1
        now["action"], now["arm"] = action, arm
        note(log, step, arms, count, standing)
        if ends_search(action):
            return
        if action == ELIMINATE:
            eliminate(arms, standing, arm)
        else:
            pull(truth, rule.bernoulli, arms, arm)
            pulls += 1
