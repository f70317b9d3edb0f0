"""The search tree's nodes. Each stands for a plan: follow the branch down to it, and then the rollout rule."""

from typing import NamedTuple

import numpy as np

from ..support.checks import Array
from ..support.jit import inner
from .simd import LANES

NODE = np.dtype(
    [
        ("q", "f8"),  # reward from this vertex on, its own included, by the best plan in the subtree
        ("f", "f8"),  # that plan's chance of failing
        ("plan", "i8"),  # the node that stands for that plan
        ("own_q", "f8"),  # Q and F of this node's own plan
        ("own_f", "f8"),
        ("checks", "i8"),  # safety pulls of this node's own plan, their trips, and those that failed
        ("trials", "i8"),
        ("failures", "i8"),
        ("visits", "i8"),
        ("arrivals", "i8"),  # visits to a goal leaf on which some rollout got home
        ("parent", "i8"),
        ("vertex", "i8"),
        ("stage", "i8"),  # anchors passed
        ("time", "f8"),  # at the root: the share of the budget that is spent
        ("moves", "i8"),  # 0 until the search first leaves this node
        ("tried", "i8"),
    ]
)


class Tree(NamedTuple):
    nodes: Array  # [capacity] of NODE; node 0 is the root
    move: Array  # [capacity, 16] each node's moves, the tried ones first
    child: Array  # [capacity, 16] the node that a tried move leads to
    size: Array  # [1]


class Sample(NamedTuple):
    """What one batch of trips along a plan found."""

    q: float  # from the plan's node on, over the trips that got home
    f: float
    q_variance: float
    trip_length: int  # of the last trip, which is in `Menus.trip`


def new_tree(capacity: int) -> Tree:
    move, child = np.zeros((2, capacity, LANES), np.int32)
    return Tree(np.zeros(capacity, NODE), move, child, np.zeros(1, np.int64))


def branch_to(tree: Tree, node: int) -> list[int]:
    """Return the vertices from below the root down to `node`."""
    branch: list[int] = []
    while node > 0:
        branch.insert(0, int(tree.nodes[node]["vertex"]))
        node = tree.nodes[node]["parent"]
    return branch


@inner
def add_node(tree: Tree, parent: int, vertex: int, stage: int) -> int:
    index = tree.size[0]
    tree.size[0] += 1
    node = tree.nodes[index]
    node["parent"], node["vertex"], node["stage"] = parent, vertex, stage
    node["q"] = node["f"] = node["own_q"] = node["own_f"] = 0.0
    node["plan"] = index
    node["checks"] = node["trials"] = node["failures"] = 0
    node["visits"] = node["arrivals"] = node["moves"] = node["tried"] = 0
    return index
