"""One step of track, stop and eliminate. Algorithms 3, 4 and 5 differ only in what a pull is."""

import math

from ..checks import Array
from ..jit import inlined, inner
from .clusters import group_arms
from .divergence import divergence
from .intervals import OPEN, SAFE, verdict
from .records import BORDERLINE, CHECK, CONFIDENT, ELIMINATE, FIRST, FORCED, NONE_SAFE, TRACK, Rule
from .weights import solve_weights

UNOPPOSED = 1e9  # Z when no other arm contends
_WEIGHTS_LAST = 1.01  # w* is solved again when the pulls have grown by 1%: at every pull up to 100


@inner
def weigh_evidence(rule: Rule, arms: Array, count: int, gauge: Array, variance: float, tolerance: float) -> None:
    """Set the leader, its closest challenger, their Z, and β = log((log t + 1)/δ)."""
    now = gauge[0]
    leader, total = -1, 0.0
    for a in range(count):
        total += arms[a]["pulls"]
        if arms[a]["contends"] and (leader < 0 or arms[a]["mean"] > arms[leader]["mean"]):
            leader = a
    if leader != now["leader"]:
        now["weights_due"] = 0.0
    now["leader"], now["challenger"], now["z"] = leader, -1, UNOPPOSED
    now["beta"] = math.log((math.log(total) + 1.0) / rule.delta)
    best, mine = arms[leader]["mean"] + tolerance, arms[leader]["pulls"]
    for a in range(count):
        if arms[a]["contends"] and a != leader:
            other, theirs = arms[a]["mean"], arms[a]["pulls"]
            middle = (mine * best + theirs * other) / (mine + theirs)
            z = mine * divergence(rule.bernoulli, best, middle)
            z = min((z + theirs * divergence(rule.bernoulli, other, middle)) / variance, 0.5 * UNOPPOSED)
            if z < now["z"]:
                now["z"], now["challenger"] = z, a


@inlined
def _track(rule: Rule, arms: Array, count: int, gauge: Array) -> tuple[int, int]:
    """Force a pull of an arm below √t − K/2; otherwise take the one furthest behind t·w*."""
    total = contested = living = 0.0
    rarest = gauge[0]["leader"]
    for a in range(count):
        if arms[a]["alive"]:
            total += arms[a]["pulls"]
            living += 1.0
            contested += arms[a]["pulls"] if arms[a]["contends"] else 0.0
            if arms[a]["pulls"] < arms[rarest]["pulls"]:
                rarest = a
    if arms[rarest]["pulls"] < math.sqrt(total) - 0.5 * living:
        return FORCED, rarest
    behind, furthest = -1e300, rarest
    for a in range(count):
        lag = contested * arms[a]["weight"] - arms[a]["pulls"]
        if arms[a]["contends"] and lag > behind:
            behind, furthest = lag, a
    return TRACK, furthest


@inner
def advise(
    rule: Rule, arms: Array, count: int, gauge: Array, variance: float, tolerance: float, scratch: Array
) -> tuple[int, int]:
    """The next action and its arm. An elimination is carried out here; a pull is the caller's job."""
    now = gauge[0]
    living, total = 0, 0.0
    for a in range(count):
        if arms[a]["pulls"] == 0.0:
            return FIRST, a
        living += arms[a]["alive"]
        total += arms[a]["pulls"]
    if living == 0:
        return NONE_SAFE, -1
    if now["checks"] < 0:
        if rule.clusters > 0:
            group_arms(arms, count, rule.clusters, scratch)
        weigh_evidence(rule, arms, count, gauge, variance, tolerance)
        if total >= now["weights_due"] or rule.clusters > 0:
            solve_weights(arms, count, now["leader"], rule.bernoulli, tolerance)
            now["weights_due"] = total * _WEIGHTS_LAST
        if now["z"] < now["beta"]:
            return _track(rule, arms, count, gauge)
        now["checks"] = 0
    leader = arms[now["leader"]]
    safety = verdict(rule, leader["failures"], leader["trials"])
    if safety == SAFE:
        return CONFIDENT, now["leader"]
    if safety == OPEN:
        if now["checks"] < rule.max_checks:
            now["checks"] += 1
            return CHECK, now["leader"]
        if leader["failures"] <= rule.pf * leader["trials"] + 1e-9:
            return BORDERLINE, now["leader"]
    leader["alive"] = leader["contends"] = False
    leader["weight"] = 0.0
    now["checks"] = -1
    return ELIMINATE, now["leader"]
