"""What one search reads and writes, apart from the problem."""

from typing import Any, NamedTuple

import numpy as np

from ..bandit.clusters import cluster_scratch
from ..bandit.records import ARM, STANDING
from ..bandit.run import StepLog, new_log
from ..costs.blocks import Noise, new_noise
from ..costs.model import Model
from ..support.checks import Array
from ..support.jit import inlined
from .nodes import Tree, new_tree
from .position import Position, new_position
from .rollout import Menus, new_menus
from .rules import TreeRules
from .simd import LANES

MOST_BY_HAND = 50  # vertices; a larger problem's searches are recorded without their drawn costs

TOTALS = np.dtype(
    [
        ("collected", "f8"),  # the mission's reward before this decision
        ("leaf_noise", "f8"),  # the sampling variances of the leaves' Q, summed
        ("pace_centre", "f8"),  # see `Belief`
        ("pace_spread", "f8"),
        ("leaves", "i8"),
        ("pulls", "i8"),  # safety pulls included
    ]
)


class Search(NamedTuple):
    """A planner's settings."""

    root_rule: Any  # one of those in `root.py`
    tree_rules: TreeRules
    most_pulls: int
    key: Array  # [1] of the planner's random stream


class Workspace(NamedTuple):
    """The rules of one thread's search, and everything that it writes to."""

    rules: TreeRules
    position: Position
    menus: Menus
    noise: Noise
    tree: Tree
    arms: Array  # [16] of ARM, in the order of the root's moves
    standing: Array  # [1] of STANDING
    totals: Array  # [1] of TOTALS
    scratch: Array
    halt: Array  # [1] set by another thread to give up


class RootView(NamedTuple):
    """The part of a workspace that a root rule sees. Kernels copy their arguments, so it is kept small."""

    rules: TreeRules
    tree: Tree
    arms: Array
    standing: Array
    totals: Array
    scratch: Array
    homeward: Array


@inlined
def root_of(work: Workspace) -> RootView:
    return RootView(work.rules, work.tree, work.arms, work.standing, work.totals, work.scratch, work.position.homeward)


class Recording(NamedTuple):
    """What each step did. With zero rows nothing is recorded; the search never reads it."""

    log: StepLog
    leaf: Array  # [steps] the node that was rolled out from, or whose plan was dropped
    values: Array  # [steps, depth + 1, 2] Q and F: the rollouts' own, then each node's from the leaf up
    trip: Array  # [steps, n + 1] one rollout's vertices after the leaf, ended by -1
    left_at: Array  # [steps, 2n + 1] that rollout's `Menus.left_at`; empty where the problem is too large


def new_workspace(model: Model, rules: TreeRules, most_pulls: int, rollouts: int, halt: Array) -> Workspace:
    return Workspace(
        rules, new_position(model), new_menus(model, rollouts), new_noise(rules.rollout.random_share),
        new_tree(most_pulls + 1), np.zeros(LANES, ARM), np.zeros(1, STANDING), np.zeros(1, TOTALS),
        cluster_scratch(LANES), halt,
    )  # fmt: skip


def new_recording(n: int, steps: int) -> Recording:
    values = np.zeros((steps, min(n, steps) + 2, 2))
    trip, left_at = np.zeros((steps, n + 1), np.int16), np.zeros((steps, (2 * n + 1) * (n <= MOST_BY_HAND)), np.float32)
    return Recording(new_log(steps, LANES), np.full(steps, -1), values, trip, left_at)
