"""What the bandit rules read and write, shared by Algorithms 3, 4 and 5."""

import math
from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from ..support.jit import inlined

ARM = np.dtype(
    [
        ("pulls", "f8"),
        ("mean", "f8"),
        ("trials", "f8"),  # chances to fail: one a pull or, in a tree, one a fresh trip of the arm's plan
        ("failures", "f8"),
        ("rate", "f8"),  # failures over trials; a tree has its own estimate until the first trial
        ("checks", "i8"),  # safety pulls among those trials
        ("plan", "i8"),  # in a tree, the node that the arm's Q and F come from
        ("weight", "f8"),  # the target share w*
        ("evidence", "f8"),  # the Z of the leader against this arm
        ("cluster", "i4"),  # 0 is the best group
        ("alive", "?"),
        ("contends", "?"),  # alive, and the best of its cluster
    ],
    align=True,
)

STANDING = np.dtype(
    [
        ("z", "f8"),
        ("beta", "f8"),
        ("variance", "f8"),  # of one pull, as Z assumed it
        ("head_start", "f8"),  # what was added to the leader's mean
        ("weights_due", "f8"),  # total pulls at which w* is solved again
        ("solutions", "i8"),  # how often w* has been solved
        ("leader", "i8"),
        ("challenger", "i8"),
        ("testing", "?"),  # Z has passed beta, and the leader's safety is in question
        ("action", "i8"),
        ("arm", "i8"),  # the arm that the action is about
    ],
    align=True,
)

ACTIONS = (
    "first",
    "forced",
    "track",
    "seek",
    "check",
    "sample",
    "drop",
    "eliminate",
    "confident",
    "borderline",
    "none-safe",
    "cap",
    "rule",  # a root rule written in Python has made its choice
)
FIRST, FORCED, TRACK, SEEK, CHECK, SAMPLE, DROP, ELIMINATE = range(8)
CONFIDENT, BORDERLINE, NONE_SAFE, CAP, CHOSEN = ENDINGS = tuple(range(8, len(ACTIONS)))

INTERVALS = ("anytime", "wald")


class Rule(NamedTuple):
    bernoulli: bool
    delta: float
    pf: float  # 1 turns the safety test off
    epsilon: float
    wald_z: float  # 0 for the anytime interval
    clusters: int  # 0 keeps every arm apart
    max_checks: int  # after so many safety pulls the estimate alone decides
    enough_trials: float = math.inf  # and from so many trials on, unless a proof is within reach
    weights_growth: float = 1.01  # w* is solved again when the pulls have grown by this factor


def make_rule(
    bernoulli: bool, delta: float, pf: float, epsilon: float, interval: str, clusters: int, max_checks: int
) -> Rule:
    wald_z = float(-ndtri(epsilon / 2)) if interval == "wald" else 0.0
    return Rule(bernoulli, float(delta), float(pf), float(epsilon), wald_z, clusters, max_checks)


@inlined
def is_pull(action: int) -> bool:
    return action in (FIRST, FORCED, TRACK, SEEK, CHECK, SAMPLE)


@inlined
def ends_search(action: int) -> bool:
    return action in ENDINGS


@inlined
def reset(arms: np.ndarray, count: int, standing: np.ndarray) -> None:
    for a in range(count):
        arm = arms[a]
        arm["pulls"] = arm["mean"] = arm["trials"] = arm["failures"] = arm["rate"] = arm["evidence"] = 0.0
        arm["weight"] = 1.0 / count
        arm["cluster"] = arm["checks"] = arm["plan"] = 0
        arm["alive"] = arm["contends"] = True
    now = standing[0]
    now["z"] = now["beta"] = now["variance"] = now["head_start"] = now["weights_due"] = 0.0
    now["solutions"] = 0
    now["leader"] = now["challenger"] = -1
    now["testing"] = False
