"""A tree search that maximises reward minus a price for failing. Its trips follow a planned order of stops."""

from typing import NamedTuple

import numpy as np

from ..bandit.records import CAP, FIRST, SAMPLE, reset
from ..bandit.run import note
from ..costs.model import FAR, SLACK, Model, leg_noise
from ..costs.pace import Belief, belief_after, factor_at
from ..costs.rule import SkipRule
from ..costs.weighted import SharedDraws, fitting_cost
from ..costs.windows import EARLIEST, LATEST, is_firm, is_timed
from ..support.checks import Array
from ..support.jit import as_int, inlined, inner, kernel
from ..support.rng import below, branch
from .decide import record_step
from .nodes import Sample, add_node
from .root import read_arm
from .rules import select
from .tree import add_sample
from .workspace import Recording, Workspace, root_of

MOVES = 8  # of a node


class Guide(NamedTuple):
    """The planned order, and all else that holds for every mission."""

    rule: SkipRule
    place: Array  # [n] where each vertex stands in the order; 0 for one that is not in it
    ranked: Array  # [n, ·] vertices by reward over cost, best first
    is_related: Array  # [n] it must come before or after another stop
    draws: SharedDraws
    price: float  # of failing
    head_start: float  # by which another move must beat the order's own
    iterations: int
    key: Array  # [1] of the planner's random stream


class PricedChooser(NamedTuple):
    guide: Guide
    work: Workspace
    recording: Recording


def priced_move(chooser: PricedChooser, model: Model, path: Array, left: float, mission: int) -> tuple[int, int]:
    return decide_priced(model, chooser.guide, chooser.work, chooser.recording, path, left, mission)


@inlined
def _by_the_order(model: Model, guide: Guide, closed: Array, place: int, here: int, left: float) -> int:
    """Return the place that the order's rule leads to from `place`, for someone who really stands at `here`."""
    rule = guide.rule
    while True:
        option, tail = rule.first[place + 1] - 1, rule.order[place]
        while option > rule.first[place]:
            head = rule.order[rule.target[option]]
            if left - model.cost[here, head] + model.cost[tail, head] >= rule.least[option] - SLACK:
                break
            option -= 1
        place = rule.target[option]
        if not closed[rule.order[place]]:
            return place


@inlined
def _next_anchor(model: Model, guide: Guide, closed: Array, place: int) -> int:
    """Return the place of the first must-visit beyond `place` that is still open, or that of the goal."""
    order, place = guide.rule.order, place + 1
    while place < len(order) - 1 and (closed[order[place]] or not model.must[order[place]]):
        place += 1
    return place


@inner
def _list_moves(model: Model, guide: Guide, work: Workspace, index: int, left: float) -> None:
    """Give a node its moves: the order's own first, then the way on to the next must-visit, then the best stops."""
    node, moves, closed = work.tree.nodes[index], work.tree.move[index], work.position.closed
    here, place = node["vertex"], node["stage"]
    anchor = _next_anchor(model, guide, closed, place)
    moves[0], moves[1] = (
        guide.rule.order[_by_the_order(model, guide, closed, place, here, left)],
        guide.rule.order[anchor],
    )
    count = 1 + (moves[1] != moves[0] and model.cost[here, moves[1]] < FAR)
    for v in guide.ranked[here]:
        is_in_turn = guide.place[v] < anchor and (guide.place[v] > place or not guide.is_related[v])
        is_new = not closed[v] and v != moves[0] and v != model.goal and not model.must[v]
        if count < MOVES and is_new and is_in_turn and model.cost[here, v] < FAR:
            moves[count], count = v, count + 1
    node["moves"] = count


@inner
def _evaluate(model: Model, guide: Guide, work: Workspace, leaf: int, depth: int, left: float, row: int) -> Sample:
    """Send every trip along the branch in `position.queue`, and from its leaf on by the order."""
    closed, stops, draws, menus = work.position.closed, work.position.queue, guide.draws, work.menus
    today, n = Belief(work.totals[0]["pace_centre"], work.totals[0]["pace_spread"]), len(model.reward)
    trips, collected, home, length = len(draws.deviations), 0.0, 0.0, 0
    for trip in range(trips):
        factor = factor_at(today, draws.deviations[trip]) if model.pace > 0.0 else 1.0
        here, place, time, weight, leg = (
            work.tree.nodes[0]["vertex"],
            work.tree.nodes[leaf]["stage"],
            1.0 - left,
            1.0,
            0,
        )
        while leg == 0 or here != model.goal:
            if leg >= depth:
                place = _by_the_order(model, guide, closed, place, here, 1.0 - time)
                menus.trip[leg - depth] = guide.rule.order[place]
            there = stops[leg] if leg < depth else guide.rule.order[place]
            earliest, latest, due = 0.0, FAR, 1.0
            if is_timed(model):
                earliest, latest = model.windows[there, EARLIEST], model.windows[there, LATEST]
                due = min(latest, 1.0) if is_firm(model, there) else 1.0
            mean = factor * model.cost[here, there]
            noise = mean * leg_noise(model, here, there)
            cost, chance = fitting_cost(draws, row + there, trip, mean, noise, due + SLACK - time)
            time, weight = time + cost, weight * chance
            menus.left_at[n + there] = 1.0 - time
            if time <= latest + 2 * SLACK:
                time = max(time, earliest)
                if model.stay[there] > 0.0 or time > 1.0 + 2 * SLACK:
                    mean, noise = factor * model.stay[there], factor * model.stay_noise[there]
                    cost, chance = fitting_cost(draws, row + n + there, trip, mean, noise, 1.0 + 2 * SLACK - time)
                    time, weight = time + cost, weight * chance
                collected += weight * model.reward[there]
            menus.left_at[there] = 1.0 - time
            here, leg = there, leg + 1
        home, length = home + weight, leg - depth
    above = 0.0
    for leg in range(depth - 1):
        above += model.reward[stops[leg]]
    return Sample(collected / trips - above, max(1.0 - home / trips, 0.0), 0.0, length)


@inner
def _pull(model: Model, guide: Guide, work: Workspace, slot: int, left: float, row: int) -> tuple[int, Sample]:
    """Go down from the root's move `slot` to a new node or the goal, evaluate it, and back up."""
    tree, closed, stops = work.tree, work.position.closed, work.position.queue
    index, depth, usually_left = as_int(0), 0, left
    while True:
        node, vertex = tree.nodes[index], as_int(tree.move[index, slot])
        usually_left -= model.cost[node["vertex"], vertex] + model.stay[vertex]
        stops[depth], depth, closed[vertex] = vertex, depth + 1, vertex != model.goal
        is_new = slot == node["tried"]
        if is_new:
            tree.child[index, slot] = add_node(tree, index, vertex, max(node["stage"], guide.place[vertex]))
            node["tried"] += 1
        index = as_int(tree.child[index, slot])
        if is_new or vertex == model.goal:
            break
        if tree.nodes[index]["moves"] == 0:
            _list_moves(model, guide, work, index, usually_left)
        slot = select(work.rules.selection, tree, index)
    sample = _evaluate(model, guide, work, index, depth, left, row)
    add_sample(work.rules, model, tree, index, sample)
    for leg in range(depth):
        closed[stops[leg]] = 0
    return index, sample


@inlined
def _leader(guide: Guide, work: Workspace, most_risk: float) -> int:
    """Return the move with the largest Q − price × F. The order's own, in slot 0, has a head start at any F."""
    best, most = -1, -np.inf
    for slot in range(work.tree.nodes[0]["tried"]):
        worth = work.arms[slot]["mean"] - guide.price * work.arms[slot]["rate"] + guide.head_start * (slot == 0)
        if worth > most and (slot == 0 or work.arms[slot]["rate"] <= most_risk):
            best, most = slot, worth
    return best


@kernel
def decide_priced(
    model: Model, guide: Guide, work: Workspace, recording: Recording, path: Array, left: float, mission: int
) -> tuple[int, int]:
    """Search from the end of `path`. Return the vertex to go to, and the iterations made."""
    tree, closed, totals, now = work.tree, work.position.closed, work.totals[0], work.standing[0]
    work.noise.stream[0] = branch(branch(guide.key[0], mission), len(path))
    row, zero = below(work.noise.stream, len(guide.draws.uniform)), as_int(0)
    closed[:], place = 0, zero
    for i, v in enumerate(path):
        closed[v], place = v != model.goal, max(place, guide.place[v] * (i > 0))
    place = min(place, _next_anchor(model, guide, closed, zero) - 1)
    tree.size[0] = totals["pulls"] = 0
    root = tree.nodes[add_node(tree, zero - 1, path[-1], place)]
    _list_moves(model, guide, work, zero, left)
    reset(work.arms, root["moves"], work.standing)
    totals["pace_centre"], totals["pace_spread"] = belief_after(model, path, 1.0 - left)
    work.menus.left_at[-1] = left
    most_risk = model.pf if len(path) == 1 else 1.0  # only the first decision's F is that of the whole mission
    for step in range(guide.iterations + 1):
        is_last = step == guide.iterations or (work.halt[0] and step > 0)
        now["leader"] = _leader(guide, work, most_risk)
        now["action"] = CAP if is_last else FIRST if root["tried"] < root["moves"] else SAMPLE
        now["arm"] = slot = now["leader"] if is_last else select(work.rules.selection, tree, zero)
        note(recording.log, as_int(step), work.arms, root["moves"], work.standing)
        if is_last:
            break
        leaf, sample = _pull(model, guide, work, slot, left, row)
        work.arms[slot]["pulls"] += 1.0
        totals["pulls"] += 1
        read_arm(root_of(work), slot)
        if step < len(recording.leaf):
            record_step(recording, as_int(step), work, leaf, sample)
    return as_int(tree.move[0, now["arm"]]), totals["pulls"]
