"""Which moves are considered from a vertex, and which of them a rollout may take."""

from typing import NamedTuple

import numpy as np

from ..costs.estimate import estimate_need, margin_table
from ..costs.legs import leg_moments
from ..costs.tails import stop_need, travel_need
from ..problems.model import FAR, SLACK, Model
from ..support.checks import Array
from ..support.jit import as_int, inlined, inner, kernel
from ..support.rng import below
from .simd import LANES

BEST, EXTRA, POOL = 11, 4, 22  # the 11 best, and 4 at random from the next 11
HOME = LANES - 1  # the slot of the move towards the goal


class RolloutRule(NamedTuple):
    """A rollout takes the allowed move with the most reward over cost, or now and then a random one."""

    onward_weight: float  # 1 if that cost includes going on to the goal, 0 if not
    random_share: float
    passes_through: bool  # a stop that needs less budget than the straight way home is always allowed


ROLLOUT_RULES = {"nearest": RolloutRule(0.0, 0.05, True), "lab": RolloutRule(1.0, 0.3, False)}


class MoveTables(NamedTuple):
    """What holds for every mission of a problem."""

    ranked: Array  # [n, n] uint16: vertices by reward over cost, best first
    need: Array  # [n, n] float32: budget that a stop and then the goal require; 0 until first asked for
    anchors: Array  # the must-visits in order, then the goal
    margins: Array  # see `margin_table`
    rule: RolloutRule


class Position(NamedTuple):
    """Where one search stands."""

    closed: Array  # [n + 1] uint8: not an optional stop any more; entry n pads short lists
    anchors: Array  # [n] the anchors still ahead
    onward: Array  # [n, 3] moments of the way from each of those anchors to the goal
    pool: Array  # [n + POOL] scratch
    scales: Array  # [3] scratch


def new_move_tables(model: Model, safe_route: list[int], rule: RolloutRule) -> MoveTables:
    n = len(model.reward)
    ranked = np.empty((n, n), np.uint16)
    for v in range(n):
        worth = (model.reward + 1e-12) / (model.cost[v] + model.stay + 1e-12)
        ranked[v] = np.argsort(-worth, kind="stable")
    anchors = np.array([v for v in safe_route if model.must[v]] + [model.goal])
    return MoveTables(ranked, np.zeros((n, n), np.float32), anchors, margin_table(model.pf), rule)


def new_position(n: int) -> Position:
    return Position(
        np.ones(n + 1, np.uint8),
        np.zeros(n, np.int64),
        np.zeros((n, 3)),
        np.zeros(n + POOL, np.int64),
        np.zeros(3),
    )


@inner
def set_position(model: Model, tables: MoveTables, position: Position, path: Array, length: int) -> None:
    for v in range(len(model.reward)):
        position.closed[v] = 0
    for i in range(length):
        position.closed[path[i]] = 1
    ahead = 0
    for anchor in tables.anchors:
        if anchor == model.goal or not position.closed[anchor]:
            position.anchors[ahead] = anchor
            ahead += 1
        position.closed[anchor] = 1
    position.closed[model.start] = 1
    mean = variance = cubes = 0.0
    for stage in range(ahead - 1, -1, -1):
        position.onward[stage, 0], position.onward[stage, 1], position.onward[stage, 2] = mean, variance, cubes
        if stage > 0:
            leg = leg_moments(model, position.anchors[stage - 1], position.anchors[stage])
            mean, variance, cubes = mean + leg[0], variance + leg[1], cubes + leg[2]


@inner
def list_stops(model: Model, tables: MoveTables, position: Position, here: int, stream: Array) -> int:
    """Put the optional stops to consider at the front of `position.pool`, and return how many.

    They are ranked among the vertices still open, so the list cannot run dry while any is left.
    """
    pool, found = position.pool, 0
    for v in tables.ranked[here]:
        pool[found] = v
        found += (position.closed[v] == 0) & (v != here) & (model.cost[here, v] < FAR)
        if found == POOL:
            break
    if found <= BEST + EXTRA:
        return found
    for slot in range(BEST, BEST + EXTRA):
        other = slot + below(stream, found - slot)
        pool[slot], pool[other] = pool[other], pool[slot]
    return BEST + EXTRA


@inlined
def appeal(model: Model, tables: MoveTables, here: int, stop: int, anchor: int) -> float:
    onward = tables.rule.onward_weight * model.cost[stop, anchor]
    return model.reward[stop] / (model.cost[here, stop] + model.stay[stop] + onward + 1e-12)


@inner
def budget_needed(model: Model, tables: MoveTables, position: Position, here: int, stop: int, stage: int) -> float:
    """The budget with which `stop` and then the anchors from `stage` on overrun with chance Pf."""
    anchor = position.anchors[stage]
    if anchor != model.goal:
        there, on, rest = (
            leg_moments(model, here, stop),
            leg_moments(model, stop, anchor),
            position.onward[stage],
        )
        mean, variance = there[0] + on[0] + rest[0], there[1] + on[1] + rest[1]
        return estimate_need(tables.margins, mean, variance, there[2] + on[2] + rest[2]) - SLACK
    if tables.need[here, stop] == 0.0:  # threads that race here write the same number
        need, straight = stop_need(model, here, stop, anchor, position.scales), travel_need(model, here, anchor)
        tables.need[here, stop] = -FAR if tables.rule.passes_through and need < straight else need
    return tables.need[here, stop]


@inner
def pick_stop(
    model: Model, tables: MoveTables, position: Position, here: int, left: float, stage: int, listed: int, pick: int
) -> int:
    """The rollout rule on `position.pool[:listed]`: the most appealing allowed stop, or the anchor.

    A `pick` other than 0 takes a random one of these moves instead.
    """
    anchor, pool = position.anchors[stage], position.pool
    allowed, most = 0, -1.0
    for i in range(listed):
        stop = pool[i]
        if np.float32(budget_needed(model, tables, position, here, stop, stage)) <= np.float32(left):
            pool[allowed] = stop
            if appeal(model, tables, here, stop, anchor) > most:
                most = appeal(model, tables, here, stop, anchor)
                pool[0], pool[allowed] = stop, pool[0]
            allowed += 1
    pool[allowed] = anchor
    return pool[(pick * (allowed + 1)) >> 16]


class GreedyChooser(NamedTuple):
    tables: MoveTables
    position: Position


def greedy_move(chooser: GreedyChooser, model: Model, path: Array, left: float, mission: int) -> tuple[int, int]:
    return choose_greedily(model, chooser.tables, chooser.position, path, left), as_int(0)


@kernel
def choose_greedily(model: Model, tables: MoveTables, position: Position, path: Array, left: float) -> int:
    """The rollout rule over every open vertex, without its random moves."""
    set_position(model, tables, position, path, len(path))
    listed = zero = as_int(0)
    for v in range(len(model.reward)):
        position.pool[listed] = v
        listed += position.closed[v] == 0 and model.reward[v] > 0.0
    return pick_stop(model, tables, position, path[-1], left + SLACK, zero, listed, zero)
