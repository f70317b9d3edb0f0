"""The search tree, and the phases of an iteration: select and expand, roll out, back up.

Each node stands for a plan: follow the branch down to it, and then the rollout rule.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from ..costs.blocks import Noise, spend_leg
from ..costs.model import Model
from ..support.checks import Array
from ..support.jit import as_int, inlined, inner
from ..support.rng import below
from .moves import list_stops
from .position import MoveTables, Position
from .rollout import Menus, roll_out, roll_out_by_ways
from .simd import LANES
from .ways import list_by_ways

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


@inner
def list_moves(model: Model, tables: MoveTables, position: Position, tree: Tree, index: int, stream: Array) -> None:
    """Give a node its moves, shuffled: untried ones are taken in this order."""
    node = tree.nodes[index]
    if model.roundabout:
        count = list_by_ways(model, tables, position, node["vertex"], node["stage"])
    else:
        count = list_stops(model, tables, position, node["vertex"], stream) + 1
        position.pool[count - 1] = position.anchors[node["stage"]]
    if index == 0:
        position.homeward[0] = position.pool[count - 1]
    for slot in range(count):
        other = below(stream, slot + 1)
        tree.move[index, slot] = tree.move[index, other]
        tree.move[index, other] = position.pool[slot]
    node["moves"] = count


@inner
def uctf_slot(tree: Tree, index: int, c: float) -> int:
    """An untried move first; otherwise the largest UCTF = Q·(1 − F) + c·√(log t / N)."""
    node = tree.nodes[index]
    if node["tried"] < node["moves"]:
        return node["tried"]
    reach = c * math.sqrt(math.log(node["visits"]))
    best, most = 0, -1.0
    for slot in range(node["moves"]):
        child = tree.nodes[tree.child[index, slot]]
        score = child["q"] * (1.0 - child["f"]) + reach / math.sqrt(child["visits"])
        if score > most:
            best, most = slot, score
    return best


@inlined
def _enter(model: Model, position: Position, menus: Menus, noise: Noise, tail: int, head: int) -> None:
    """Every trip of the batch goes from `tail` to `head`, and pays."""
    spend_leg(model, noise, menus.left, tail, head)
    menus.left_at[head] = menus.left[-1]
    position.closed[head] = 1


@inlined
def descend(
    model: Model, tables: MoveTables, position: Position, menus: Menus, noise: Noise, tree: Tree, slot: int, c: float
) -> int:
    """Select and expand: lead the trips from the root's move `slot` down by UCTF, to a new node or the goal."""
    index = as_int(0)
    while True:
        node, vertex = tree.nodes[index], as_int(tree.move[index, slot])
        _enter(model, position, menus, noise, node["vertex"], vertex)
        is_new = slot == node["tried"]
        if is_new:
            tree.child[index, slot] = add_node(tree, index, vertex, node["stage"] + model.must[vertex])
            node["tried"] += 1
        index = as_int(tree.child[index, slot])
        if is_new or vertex == model.goal:
            return index
        if tree.nodes[index]["moves"] == 0:
            list_moves(model, tables, position, tree, index, noise.stream)
        slot = uctf_slot(tree, index, c)


@inner
def retrace(model: Model, position: Position, menus: Menus, noise: Noise, tree: Tree, leaf: int) -> None:
    """Lead the trips to a node that exists. The legs are paid from the last, which gives the same sum."""
    at_root, above = menus.left[-1], leaf
    while above > 0:
        node = tree.nodes[above]
        _enter(model, position, menus, noise, tree.nodes[node["parent"]]["vertex"], node["vertex"])
        above = node["parent"]
    # `left_at` must read as if the legs had been paid from the first.
    paid_below = np.float32(0.0)
    while leaf > 0:
        vertex = tree.nodes[leaf]["vertex"]
        paid_below, menus.left_at[vertex] = at_root - menus.left_at[vertex], menus.left[-1] + paid_below
        leaf = tree.nodes[leaf]["parent"]


@inlined
def finish_trips(
    model: Model, tables: MoveTables, position: Position, menus: Menus, noise: Noise, tree: Tree, leaf: int
) -> Sample:
    """Roll out from the node that the trips were led to, and open its branch's vertices again."""
    rollouts, vertex = len(menus.left), tree.nodes[leaf]["vertex"]
    stage = tree.nodes[leaf]["stage"]
    home, total, squares, length = 0, 0.0, 0.0, 0
    if vertex == model.goal:
        for r in range(rollouts):
            home += menus.left[r] >= np.float32(-1e-6)
    elif model.roundabout:
        home, total, squares, length = roll_out_by_ways(model, tables, position, menus, noise, vertex, stage)
    else:
        home, total, squares, length = roll_out(model, tables, position, menus, noise, vertex, stage)
    while leaf > 0:
        passed, leaf = tree.nodes[leaf]["vertex"], tree.nodes[leaf]["parent"]
        position.closed[passed] = model.must[passed] or passed == model.goal
    if home == 0:
        return Sample(0.0, 1.0, 0.0, length)
    variance = max(squares / home - (total / home) ** 2, 0.0) / home
    return Sample(model.reward[vertex] + total / home, (rollouts - home) / rollouts, variance, length)


@inlined
def _offer(model: Model, node: Any, child: Any) -> None:
    """A safe node takes a safe child's plan if that collects more; an unsafe one takes any that fails less."""
    q = model.reward[node["vertex"]] + child["q"]
    safe_and_richer = child["f"] <= model.pf and q > node["q"]
    safer = child["f"] < node["f"]
    if safe_and_richer if node["f"] <= model.pf else safer:
        node["q"], node["f"], node["plan"] = q, child["f"], child["plan"]


@inner
def add_sample(model: Model, tree: Tree, leaf: int, sample: Sample) -> None:
    """Back up. Only a goal leaf is sampled more than once; after a safety pull, its F is left to those."""
    node = tree.nodes[leaf]
    if sample.f < 1.0:
        node["arrivals"] += 1
        node["own_q"] += (sample.q - node["own_q"]) / node["arrivals"]
    if node["checks"] == 0:
        node["own_f"] += (sample.f - node["own_f"]) / (node["visits"] + 1)
    node["q"], node["f"] = node["own_q"], node["own_f"]
    while node["parent"] >= 0:
        node["visits"] += 1
        _offer(model, tree.nodes[node["parent"]], node)
        node = tree.nodes[node["parent"]]
    node["visits"] += 1


@inner
def correct(model: Model, tree: Tree, index: int, q: float, f: float) -> None:
    """Replace the Q and F of a node's own plan. Every node from there up picks its best plan afresh."""
    tree.nodes[index]["own_q"], tree.nodes[index]["own_f"] = q, f
    while index > 0:
        node = tree.nodes[index]
        node["q"], node["f"], node["plan"] = node["own_q"], node["own_f"], index
        for slot in range(node["tried"]):
            _offer(model, node, tree.nodes[tree.child[index, slot]])
        index = node["parent"]
