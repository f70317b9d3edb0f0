"""Simulated trips from a leaf to the goal: the hot loop.

Each vertex has a menu of 16 moves, most appealing first and the goal last. One vector comparison
finds those the budget allows, and the move is the k-th set bit, with k = 0 unless the move is random.
"""

from typing import Any, NamedTuple

import numpy as np

from ..costs.blocks import BLOCK, Noise, drawn_stay, drawn_travel, refill, spend_leg
from ..costs.model import Model
from ..costs.windows import is_timed
from ..support.checks import Array
from ..support.jit import as_int, inlined, inner
from .appointments import enter_in_time
from .moves import HOME, appeal, budget_needed, list_stops, pick_in_time, pick_stop
from .position import MoveTables, Position
from .simd import LANES, at_most, popcount
from .ways import find_ways, pick_by_ways, way_out

# Rollouts add in float32, which blurs a certain cost of exactly B by about this much.
_BLUR = np.float32(1e-6)
_USED_UP = np.uint64((1 << HOME) - 1)

_NTH_BIT = np.array(
    [([bit for bit in range(8) if byte >> bit & 1] + [0] * 8)[:8] for byte in range(256)], np.uint8
).ravel()


class Menus(NamedTuple):
    """Row v is made once a decision, from the vertices open at its root.

    Row n + v is a spare: a rollout that has used row v up fills it afresh, and later ones reuse it until
    they find it used up too.
    """

    stop: Array  # [2n, 16] uint16; n pads a short menu
    need: Array  # [2n, 16] float32: see `budget_needed`
    cost: Array  # [2n, 16] float32: mean travel cost
    cut: Array  # [n] bool: open vertices were left off the menu
    trip: Array  # [n + 1] the latest rollout's vertices after the leaf
    left: Array  # [rollouts] float32: budget at the leaf
    # The latest rollout's budget after each vertex; with windows, that on arriving at each; last, that at the root.
    left_at: Array  # [2n + 1] float32
    timed: Array  # [2, rollouts] float32, only with windows: each trip's scale, and the reward that it has missed


def new_menus(model: Model, rollouts: int) -> Menus:
    n = len(model.reward)
    need, cost = np.zeros((2, 2 * n, LANES), np.float32)
    stop = np.zeros((2 * n, LANES), np.uint16)
    cut, trip, left_at = np.zeros(n, np.bool_), np.zeros(n + 1, np.int64), np.zeros(2 * n + 1, np.float32)
    return with_trips(model, Menus(stop, need, cost, cut, trip, left_at, left_at, left_at), rollouts)


def with_trips(model: Model, menus: Menus, rollouts: int) -> Menus:
    """Return the same menus, for batches of so many trips."""
    timed = np.zeros((2, rollouts * is_timed(model)), np.float32)
    return menus._replace(left=np.zeros(rollouts, np.float32), timed=timed)


@inner
def _write_menu(
    model: Model, tables: MoveTables, position: Position, menus: Menus, stream: Array, here: int, row: int, stage: int
) -> int:
    listed, goal = list_stops(model, tables, position, here, stream), model.goal
    stops, appeals = menus.stop[row], menus.need[row]
    for i in range(listed):
        stop, slot = position.pool[i], i
        mine = np.float32(appeal(model, tables, here, stop, goal))
        while slot > 0 and appeals[slot - 1] < mine:
            stops[slot], appeals[slot] = stops[slot - 1], appeals[slot - 1]
            slot -= 1
        stops[slot], appeals[slot] = stop, mine
    for slot in range(listed):
        stop = as_int(stops[slot])
        menus.need[row, slot] = budget_needed(model, tables, position, here, stop, stage)
        menus.cost[row, slot] = model.cost[here, stop]
    for slot in range(listed, HOME):
        stops[slot], menus.need[row, slot] = len(model.reward), np.inf
    stops[HOME], menus.need[row, HOME], menus.cost[row, HOME] = goal, -np.inf, model.cost[here, goal]
    return listed


@inner
def write_menus(model: Model, tables: MoveTables, position: Position, menus: Menus, stream: Array) -> None:
    n = len(model.reward)
    last_stage = still_open = as_int(0)
    while position.anchors[last_stage] != model.goal:
        last_stage += 1
    for v in range(n):
        still_open += position.closed[v] == 0
    for here in range(n):
        if not position.closed[here] or model.must[here]:
            listed = _write_menu(model, tables, position, menus, stream, here, here, last_stage)
            menus.cut[here] = still_open > listed + (position.closed[here] == 0)
            for slot in range(HOME):
                menus.stop[n + here, slot] = n


@inlined
def _taken(closed: Array, stops: Array, row: np.uint64) -> np.uint64:
    """Return the bits s for which the menu's stop s is closed."""
    taken = np.uint64(0)
    for slot in range(HOME):
        taken |= np.uint64(closed[stops[row, slot]]) << np.uint64(slot)
    return taken


@inlined
def _nth_bit(mask: np.uint64, k: np.uint64) -> np.uint64:
    low = popcount(mask & np.uint64(255))
    shift = np.uint64(8) if k >= low else np.uint64(0)
    rank = k - low if k >= low else k
    return shift + _NTH_BIT[(((mask >> shift) & np.uint64(255)) << np.uint64(3)) + rank]


class _Trip(NamedTuple):
    """How far a trip has got."""

    here: np.uint64
    left: np.float32
    reward: float
    length: np.uint64
    used: np.uint64  # of the block of random numbers


@inlined
def _after_leg(model: Model, menus: Menus, noise: Noise, closed: Array, trip: _Trip, there: Any, travel: Any) -> _Trip:
    """Return the trip once it has gone `there`, at a mean cost of `travel`, and stayed."""
    one = np.uint64(1)
    left, used = trip.left - drawn_travel(model, trip.here, there, travel, noise.delay[trip.used]), trip.used + one
    if model.stay[there] > 0.0:
        left, used = left - drawn_stay(model, there, noise.delay[used]), used + one
    menus.trip[trip.length], menus.left_at[there], closed[there] = there, left, 1
    return _Trip(there, left, trip.reward + model.reward[there], trip.length + one, used)


@inlined
def _follow_menus(model: Model, menus: Menus, noise: Noise, closed: Array, trip: _Trip, row: Any, taken: Any) -> _Trip:
    """Go on until the goal, the end of the random numbers or a menu that is used up.

    This loop calls nothing, so that the processor can keep the trip in its registers.
    """
    while True:
        allowed = at_most(menus.need, row, trip.left) & ~taken
        chosen = popcount((allowed - np.uint64(1)) & ~allowed)  # the first of them
        if noise.pick[trip.used]:
            chosen = _nth_bit(allowed, (noise.pick[trip.used] * popcount(allowed)) >> np.uint64(16))
        there, travel = np.uint64(menus.stop[row, chosen]), menus.cost[row, chosen]
        trip = _after_leg(model, menus, noise, closed, trip, there, travel)
        if chosen == HOME or trip.used >= BLOCK - 1:
            return trip
        row, taken = trip.here, _taken(closed, menus.stop, trip.here)
        if taken == _USED_UP:
            return trip


@inner
def roll_out_by_menus(
    model: Model, tables: MoveTables, position: Position, menus: Menus, noise: Noise, leaf: int, leaf_stage: int
) -> tuple[int, float, float, int]:
    """Make one trip for each entry of `menus.left`.

    Returns how many got home, the sum and the sum of squares of their rewards after the leaf, and the
    length of the last trip.
    """
    closed, goal, zero = position.closed, np.uint64(model.goal), np.uint64(0)
    trip = _Trip(goal, _BLUR, 0.0, zero, np.uint64(noise.used[0]))
    home, total, squares, taken_at_leaf = 0, 0.0, 0.0, _taken(closed, menus.stop, np.uint64(leaf))
    for r in range(len(menus.left)):
        trip, stage = _Trip(np.uint64(leaf), menus.left[r] + _BLUR, 0.0, zero, trip.used), leaf_stage
        while True:
            if trip.used >= BLOCK - 1:
                refill(model.delay, noise.stream, noise.delay, noise.pick, noise.random_share)
                trip = _Trip(trip.here, trip.left, trip.reward, trip.length, zero)
            here = as_int(trip.here)
            if position.anchors[stage] == model.goal:
                row, taken = trip.here, _taken(closed, menus.stop, trip.here) if trip.length else taken_at_leaf
                if taken == _USED_UP and menus.cut[row]:
                    row += np.uint64(len(model.reward))
                    taken = _taken(closed, menus.stop, row)
                    if taken == _USED_UP:
                        _write_menu(model, tables, position, menus, noise.stream, here, as_int(row), stage)
                        taken = zero
                trip = _follow_menus(model, menus, noise, closed, trip, row, taken)
            else:  # menus are for the way to the goal, and a must-visit lies ahead
                listed, pick = list_stops(model, tables, position, here, noise.stream), as_int(noise.pick[trip.used])
                there = pick_stop(model, tables, position, here, np.float64(trip.left), stage, listed, pick)
                travel = np.float32(model.cost[here, there])
                trip = _after_leg(model, menus, noise, closed, trip, np.uint64(there), travel)
                stage += there == position.anchors[stage]
            if trip.here == goal:
                break
        for i in range(as_int(trip.length) - 1):
            stop = np.uint64(menus.trip[i])
            closed[stop] = model.must[stop]
        arrived = bool(trip.left >= 0)
        home += arrived
        total += trip.reward * arrived
        squares += trip.reward * trip.reward * arrived
    noise.used[0] = trip.used
    return home, total, squares, as_int(trip.length)


@inner
def roll_out_by_steps(
    model: Model, tables: MoveTables, position: Position, menus: Menus, noise: Noise, leaf: int, leaf_stage: int
) -> tuple[int, float, float, int]:
    """Do the same on roundabout costs or with windows, where menus are no use.

    The rewards that a trip has missed, before the leaf or after it, are taken from its own.
    """
    own, later, first_out = as_int(0), as_int(1), as_int(0)
    if model.roundabout:
        find_ways(model, tables, position, leaf_stage, own)
        first_out = way_out(model, position, leaf, leaf_stage, own)
    home, total, squares, length = 0, 0.0, 0.0, 0
    for r in range(len(menus.left)):
        here, out, stage, row, reward, length = leaf, first_out, leaf_stage, own, 0.0, 0
        left, scales, lost = menus.left[r : r + 1], menus.timed[0][r : r + 1], menus.timed[1][r : r + 1]
        left[0] += _BLUR
        scale = np.float64(scales[0]) if is_timed(model) else 1.0
        while here != model.goal:
            pick = as_int(noise.pick[noise.used[0] - 1])  # belongs to the last delay drawn, and is unrelated to it
            now = np.float64(left[0])
            if model.roundabout:
                there, out = pick_by_ways(model, tables, position, row, here, out, now, scale, stage, pick)
            else:
                there = pick_in_time(model, tables, position, here, now, scale, stage, pick)
            if is_timed(model):
                menus.left_at[len(model.reward) + there] = enter_in_time(model, noise, left, scales, lost, here, there)
            else:
                spend_leg(model, noise, left, here, there)
            menus.left_at[there] = left[0]
            menus.trip[length], position.closed[there] = there, 1
            here, reward, length = there, reward + model.reward[there], length + 1
            stage += model.must[here]
            if model.must[here] and model.roundabout:
                row = later
                find_ways(model, tables, position, stage, row)
                out = way_out(model, position, here, stage, row)
        for i in range(length - 1):
            position.closed[menus.trip[i]] = model.must[menus.trip[i]]
        reward -= lost[0] if is_timed(model) else 0.0
        if left[0] >= 0:
            home, total, squares = home + 1, total + reward, squares + reward * reward
    return home, total, squares, length
