"""One step of track, stop and eliminate. Algorithms 3, 4 and 5 differ only in what a pull is."""

import math
from typing import Any

from ..support.checks import Array
from ..support.jit import inlined, inner
from .clusters import group_arms
from .divergence import divergence
from .intervals import OPEN, SAFE, verdict
from .records import BORDERLINE, CHECK, CONFIDENT, ELIMINATE, FIRST, FORCED, NONE_SAFE, TRACK, Rule
from .weights import solve_weights

UNOPPOSED = 1e9  # Z when no other arm contends; the challenger is then -1
REACH = 6.0  # times `Rule.enough_trials`


@inner
def weigh_evidence(rule: Rule, arms: Array, count: int, standing: Array, variance: float, tolerance: float) -> None:
    """Set the leader, its closest challenger, their Z, and β = log((log t + 1)/δ)."""
    now = standing[0]
    leader, total = -1, 0.0
    for a in range(count):
        total += arms[a]["pulls"]
        if arms[a]["contends"] and (leader < 0 or arms[a]["mean"] > arms[leader]["mean"]):
            leader = a
    if leader != now["leader"]:
        now["weights_due"] = 0.0
    now["leader"], now["challenger"], now["z"] = leader, -1, UNOPPOSED
    now["beta"] = math.log((math.log(total) + 1.0) / rule.delta)
    now["variance"], now["head_start"] = variance, tolerance
    best, mine = arms[leader]["mean"] + tolerance, arms[leader]["pulls"]
    for a in range(count):
        arms[a]["evidence"] = 0.0
        if (arms[a]["alive"] or arms[a]["contends"]) and a != leader:
            other, theirs = arms[a]["mean"], arms[a]["pulls"]
            middle = (mine * best + theirs * other) / (mine + theirs)
            z = mine * divergence(rule.bernoulli, best, middle)
            z = (z + theirs * divergence(rule.bernoulli, other, middle)) / variance
            arms[a]["evidence"] = z
            if arms[a]["contends"] and (now["challenger"] < 0 or z < now["z"]):
                now["z"], now["challenger"] = z, a


@inlined
def _track(rule: Rule, arms: Array, count: int, standing: Array) -> tuple[int, int]:
    """Force a pull of an arm below √t − K/2; otherwise take the one furthest behind t·w*."""
    total = contested = living = 0.0
    rarest = standing[0]["leader"]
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


@inlined
def _worth_testing(rule: Rule, arm: Any) -> bool:
    """Return whether more tests promise a verdict soon. An F near Pf would never resolve."""
    reach = REACH * rule.enough_trials
    in_doubt = arm["trials"] < rule.enough_trials or verdict(rule, arm["rate"] * reach, reach) != OPEN
    return in_doubt and arm["checks"] < rule.max_checks


@inner
def advise(
    rule: Rule, arms: Array, count: int, standing: Array, variance: float, tolerance: float, scratch: Array
) -> tuple[int, int]:
    """Return the next action and its arm. The caller carries it out."""
    now = standing[0]
    living, total = 0, 0.0
    for a in range(count):
        if arms[a]["pulls"] == 0.0:
            return FIRST, a
        living += arms[a]["alive"]
        total += arms[a]["pulls"]
    if living == 0:
        return NONE_SAFE, -1
    if not now["testing"]:
        if rule.clusters > 0:
            group_arms(arms, count, rule.clusters, scratch)
        weigh_evidence(rule, arms, count, standing, variance, tolerance)
        if total >= now["weights_due"] or rule.clusters > 0:
            solve_weights(arms, count, now["leader"], rule.bernoulli, tolerance)
            now["weights_due"] = total * rule.weights_growth
            now["solutions"] += 1
        if now["z"] < now["beta"]:
            return _track(rule, arms, count, standing)
        now["testing"] = True
    leader = arms[now["leader"]]
    safety = verdict(rule, leader["failures"], leader["trials"])
    if safety == SAFE:
        return CONFIDENT, now["leader"]
    if safety == OPEN and _worth_testing(rule, leader):
        return CHECK, now["leader"]
    if safety == OPEN and leader["rate"] <= rule.pf:
        return BORDERLINE, now["leader"]
    return ELIMINATE, now["leader"]


@inlined
def eliminate(arms: Array, standing: Array, a: int) -> None:
    arms[a]["alive"] = arms[a]["contends"] = standing[0]["testing"] = False
    arms[a]["weight"] = 0.0
