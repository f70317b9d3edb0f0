"""The phases of an iteration: select and expand, roll out, back up. Each follows the `TreeRules` that it is given."""

import numpy as np

from ..costs.blocks import Noise, spend_leg
from ..costs.model import Model
from ..costs.windows import EARLIEST, LATEST, is_timed
from ..support.checks import Array
from ..support.jit import as_int, inlined, inner
from ..support.rng import below
from .appointments import enter_in_time
from .moves import list_stops, list_stops_in_time
from .nodes import Sample, Tree, add_node
from .position import MoveTables, Position
from .rollout import Menus
from .rules import TreeRules, back_up, roll_out, select
from .ways import list_by_ways


@inlined
def _branch_into(tree: Tree, index: int, out: Array) -> int:
    """Write the vertices from a node up to the root, and return how many legs lie between them."""
    legs, out[0] = 0, tree.nodes[index]["vertex"]
    while index > 0:
        index, legs = tree.nodes[index]["parent"], legs + 1
        out[legs] = tree.nodes[index]["vertex"]
    return legs


@inner
def _usual_time(model: Model, position: Position, tree: Tree, index: int) -> float:
    """Return when a node is left, if everything from the root on takes its mean."""
    now, branch = tree.nodes[0]["time"], position.queue
    for leg in range(_branch_into(tree, index, branch), 0, -1):
        head = branch[leg - 1]
        now += model.cost[branch[leg], head]
        if now <= model.windows[head, LATEST]:
            now = max(now, model.windows[head, EARLIEST]) + model.stay[head]
    return now


@inner
def list_moves(model: Model, tables: MoveTables, position: Position, tree: Tree, index: int, stream: Array) -> None:
    """Give a node its moves, shuffled: untried ones are taken in this order."""
    node = tree.nodes[index]
    if model.roundabout:
        count = list_by_ways(model, tables, position, node["vertex"], node["stage"])
    elif is_timed(model):
        now = _usual_time(model, position, tree, index)
        count = list_stops_in_time(model, tables, position, node["vertex"], node["stage"], now) + 1
        position.pool[count - 1] = position.anchors[node["stage"]]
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


@inlined
def _enter(model: Model, position: Position, menus: Menus, noise: Noise, tail: int, head: int) -> None:
    """Have every trip of the batch go from `tail` to `head`, and pay."""
    if is_timed(model):
        menus.left_at[len(model.reward) + head] = enter_in_time(
            model, noise, menus.left, menus.timed[0], menus.timed[1], tail, head
        )
    else:
        spend_leg(model, noise, menus.left, tail, head)
    menus.left_at[head] = menus.left[-1]
    position.closed[head] = 1


@inlined
def descend(
    rules: TreeRules, model: Model, tables: MoveTables, position: Position, menus: Menus, noise: Noise,
    tree: Tree, slot: int,
) -> int:  # fmt: skip
    """Select and expand: lead the trips from the root's move `slot` down to a new node or the goal, and return it."""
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
        slot = select(rules.selection, tree, index)


@inner
def retrace(model: Model, position: Position, menus: Menus, noise: Noise, tree: Tree, leaf: int) -> None:
    """Lead the trips to a node that exists. Without windows the legs are paid from the last, which sums the same."""
    if is_timed(model):
        for leg in range(_branch_into(tree, leaf, position.queue), 0, -1):
            _enter(model, position, menus, noise, position.queue[leg], position.queue[leg - 1])
        return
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
    rules: TreeRules, model: Model, tables: MoveTables, position: Position, menus: Menus, noise: Noise,
    tree: Tree, leaf: int,
) -> Sample:  # fmt: skip
    """Roll out from the node that the trips were led to, and open its branch's vertices again."""
    rollouts, vertex = len(menus.left), tree.nodes[leaf]["vertex"]
    stage = tree.nodes[leaf]["stage"]
    home, total, squares, length = 0, 0.0, 0.0, 0
    if vertex == model.goal:
        for r in range(rollouts):
            is_home, lost = menus.left[r] >= np.float32(-1e-6), menus.timed[1, r] if is_timed(model) else 0.0
            home, total, squares = home + is_home, total - is_home * lost, squares + is_home * lost * lost
    else:
        home, total, squares, length = roll_out(rules.rollout, model, tables, position, menus, noise, vertex, stage)
    while leaf > 0:
        passed, leaf = tree.nodes[leaf]["vertex"], tree.nodes[leaf]["parent"]
        position.closed[passed] = model.must[passed] or passed == model.goal
    if home == 0:
        return Sample(0.0, 1.0, 0.0, length)
    variance = max(squares / home - (total / home) ** 2, 0.0) / home
    return Sample(model.reward[vertex] + total / home, (rollouts - home) / rollouts, variance, length)


@inner
def add_sample(rules: TreeRules, model: Model, tree: Tree, leaf: int, sample: Sample) -> None:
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
        child, node = node, tree.nodes[node["parent"]]
        back_up(rules.backup, node, child, model.reward[node["vertex"]])
    node["visits"] += 1


@inner
def correct(rules: TreeRules, model: Model, tree: Tree, index: int, q: float, f: float) -> None:
    """Replace the Q and F of a node's own plan. Every node from there up picks its best plan afresh."""
    tree.nodes[index]["own_q"], tree.nodes[index]["own_f"] = q, f
    while index > 0:
        node = tree.nodes[index]
        node["q"], node["f"], node["plan"] = node["own_q"], node["own_f"], index
        for slot in range(node["tried"]):
            back_up(rules.backup, node, tree.nodes[tree.child[index, slot]], model.reward[node["vertex"]])
        index = node["parent"]
