"""What the bandit rules read and write, shared by Algorithms 3, 4 and 5."""

from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from ..jit import inlined

ARM = np.dtype(
    [
        ("pulls", "f8"),
        ("mean", "f8"),
        ("trials", "f8"),  # chances to fail: one a pull, or one a rollout in a tree
        ("failures", "f8"),
        ("weight", "f8"),  # the target share w*
        ("cluster", "i4"),  # 0 is the best group
        ("alive", "?"),
        ("contends", "?"),  # alive, and the best of its cluster
    ],
    align=True,
)

GAUGE = np.dtype(
    [
        ("z", "f8"),
        ("beta", "f8"),
        ("weights_due", "f8"),  # total pulls at which w* is solved again
        ("leader", "i8"),
        ("challenger", "i8"),
        ("checks", "i8"),  # pulls spent on the leader's safety; -1 while Z is below beta
        ("action", "i8"),
        ("arm", "i8"),  # the arm that the action is about
    ],
    align=True,
)

# Actions below ELIMINATE pull an arm; those above it end the search.
ACTIONS = (
    "first",
    "forced",
    "track",
    "check",
    "sample",
    "eliminate",
    "confident",
    "borderline",
    "none-safe",
    "cap",
)
FIRST, FORCED, TRACK, CHECK, SAMPLE, ELIMINATE, CONFIDENT, BORDERLINE, NONE_SAFE, CAP = range(len(ACTIONS))

INTERVALS = ("anytime", "wald")


class Rule(NamedTuple):
    bernoulli: bool
    delta: float
    pf: float  # 1 turns the safety test off
    epsilon: float
    wald_z: float  # 0 for the anytime interval
    clusters: int  # 0 keeps every arm apart
    max_checks: int  # after so many safety pulls the estimate alone decides


def make_rule(
    bernoulli: bool, delta: float, pf: float, epsilon: float, interval: str, clusters: int, max_checks: int
) -> Rule:
    wald_z = float(-ndtri(epsilon / 2)) if interval == "wald" else 0.0
    return Rule(bernoulli, float(delta), float(pf), float(epsilon), wald_z, clusters, max_checks)


@inlined
def reset(arms: np.ndarray, count: int, gauge: np.ndarray) -> None:
    for a in range(count):
        arm = arms[a]
        arm["pulls"] = arm["mean"] = arm["trials"] = arm["failures"] = 0.0
        arm["weight"] = 1.0 / count
        arm["cluster"] = 0
        arm["alive"] = arm["contends"] = True
    now = gauge[0]
    now["z"] = now["beta"] = now["weights_due"] = 0.0
    now["leader"] = now["challenger"] = now["checks"] = -1
