"""The search tree, and one iteration on it: select, expand, roll out, back up."""

import math
from typing import NamedTuple

import numpy as np

from ..checks import Array
from ..jit import as_int, inlined, inner
from ..model import Model
from ..rng import below
from .moves import Guide, Trail, list_stops
from .noise import Noise
from .rollout import Menus, roll_out, spend
from .simd import LANES

NODE = np.dtype(
    [
        ("q", "f8"),  # reward from this vertex on, its own included
        ("f", "f8"),  # chance of failing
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


def new_tree(capacity: int) -> Tree:
    move, child = np.zeros((2, capacity, LANES), np.int32)
    return Tree(np.zeros(capacity, NODE), move, child, np.zeros(1, np.int64))


@inner
def add_node(tree: Tree, parent: int, vertex: int, stage: int) -> int:
    index = tree.size[0]
    tree.size[0] += 1
    node = tree.nodes[index]
    node["parent"], node["vertex"], node["stage"] = parent, vertex, stage
    node["q"] = node["f"] = 0.0
    node["visits"] = node["arrivals"] = node["moves"] = node["tried"] = 0
    return index


@inner
def list_moves(model: Model, guide: Guide, trail: Trail, tree: Tree, index: int, stream: Array) -> None:
    """Give a node its moves, shuffled: untried ones are taken in this order."""
    node = tree.nodes[index]
    count = list_stops(model, guide, trail, node["vertex"], stream) + 1
    trail.pool[count - 1] = trail.anchors[node["stage"]]
    for slot in range(count):
        other = below(stream, slot + 1)
        tree.move[index, slot] = tree.move[index, other]
        tree.move[index, other] = trail.pool[slot]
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
def _back_up(model: Model, trail: Trail, tree: Tree, leaf: int) -> None:
    """A safe node takes a safe child's value if that is more; an unsafe one takes any that fails less."""
    child = tree.nodes[leaf]
    while child["parent"] >= 0:
        child["visits"] += 1
        trail.closed[child["vertex"]] = model.must[child["vertex"]] or child["vertex"] == model.goal
        node = tree.nodes[child["parent"]]
        q = model.reward[node["vertex"]] + child["q"]
        if (child["f"] <= model.pf and q > node["q"]) if node["f"] <= model.pf else child["f"] < node["f"]:
            node["q"], node["f"] = q, child["f"]
        child = node
    child["visits"] += 1


@inner
def iterate(
    model: Model,
    guide: Guide,
    trail: Trail,
    menus: Menus,
    noise: Noise,
    tree: Tree,
    slot: int,
    c: float,
    left: float,
) -> tuple[int, float, float, float, int]:
    """One iteration through the root's move `slot`.

    Returns the leaf, this visit's Q and F, the variance of that Q, and the length of the last rollout.
    """
    rollouts = len(menus.left)
    for r in range(rollouts):
        menus.left[r] = left
    index = as_int(0)
    while True:
        node = tree.nodes[index]
        vertex = as_int(tree.move[index, slot])
        travel = model.cost[node["vertex"], vertex]
        spend(noise, menus.left, travel, model.noise * travel)
        if model.stay[vertex] > 0.0:
            spend(noise, menus.left, model.stay[vertex], model.stay_noise[vertex])
        trail.closed[vertex] = 1
        is_new = slot == node["tried"]
        if is_new:
            tree.child[index, slot] = add_node(tree, index, vertex, node["stage"] + model.must[vertex])
            node["tried"] += 1
        index = as_int(tree.child[index, slot])
        if is_new or vertex == model.goal:
            break
        if tree.nodes[index]["moves"] == 0:
            list_moves(model, guide, trail, tree, index, noise.stream)
        slot = uctf_slot(tree, index, c)
    leaf = tree.nodes[index]
    home, total, squares, length = 0, 0.0, 0.0, 0
    if vertex == model.goal:
        for r in range(rollouts):
            home += menus.left[r] >= np.float32(-1e-6)
    else:
        home, total, squares, length = roll_out(model, guide, trail, menus, noise, vertex, leaf["stage"])
    q, f, variance = 0.0, (rollouts - home) / rollouts, 0.0
    if home > 0:
        q = model.reward[vertex] + total / home
        variance = max(squares / home - (total / home) ** 2, 0.0) / home
        leaf["arrivals"] += 1
        leaf["q"] += (q - leaf["q"]) / leaf["arrivals"]
    leaf["f"] += (f - leaf["f"]) / (leaf["visits"] + 1)
    _back_up(model, trail, tree, index)
    return index, q, f, variance, length
