"""Which moves are considered from a vertex, and which of them a rollout may take."""

import numpy as np

from ..costs.estimate import estimate_need, leg_piece, merged, piece_in, travel_piece
from ..costs.exact import route_need
from ..costs.model import FAR, SLACK, Model
from ..support.checks import Array
from ..support.jit import as_int, inlined, inner
from ..support.rng import below
from .appointments import is_in_turn, is_worth_listing, keeps_appointments, wait_at
from .position import POOL, MoveTables, Position
from .simd import LANES

BEST, EXTRA = 11, 4  # the 11 best, and 4 at random from the rest of the pool
HOME = LANES - 1  # the slot of the move towards the goal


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


@inner
def list_stops_in_time(model: Model, tables: MoveTables, position: Position, here: int, stage: int, now: float) -> int:
    """Do the same with windows, at time `now`. It lists the best stops still open, and a wait counts as cost."""
    pool, anchor, found, worth = position.pool, position.anchors[stage], 0, position.scratch[3]
    for ranked in tables.ranked[here]:
        v = as_int(ranked)
        if position.closed[v] or v == here or model.cost[here, v] >= FAR or not is_worth_listing(model, here, v, now):
            continue
        at_once = model.cost[here, v] + model.stay[v] + 1e-12
        if found == HOME and (model.reward[v] + 1e-12) / at_once <= worth[HOME - 1]:
            break
        own = (model.reward[v] + 1e-12) / (at_once + wait_at(model, v, 1.0 - now - model.cost[here, v], 1.0))
        if (found < HOME or own > worth[HOME - 1]) and is_in_turn(model, tables, position, v, anchor):
            slot, found = min(found, HOME - 1), min(found + 1, HOME)
            while slot > 0 and worth[slot - 1] < own:
                pool[slot], worth[slot], slot = pool[slot - 1], worth[slot - 1], slot - 1
            pool[slot], worth[slot] = v, own
    return found


@inlined
def appeal(model: Model, tables: MoveTables, here: int, stop: int, anchor: int) -> float:
    onward = tables.rule.onward_weight * model.cost[stop, anchor]
    return model.reward[stop] / (model.cost[here, stop] + model.stay[stop] + onward + 1e-12)


@inner
def budget_needed(model: Model, tables: MoveTables, position: Position, here: int, stop: int, stage: int) -> float:
    """Return the budget with which `stop` and then the anchors from `stage` on overrun with chance Pf."""
    anchor = position.anchors[stage]
    if anchor != model.goal:
        by_stop = merged(leg_piece(model, here, stop), leg_piece(model, stop, anchor))
        return estimate_need(tables.margins, merged(by_stop, piece_in(position.onward[stage]))) - SLACK
    if tables.need[here, stop] == 0.0:  # threads that race here write the same number
        route = position.queue[:3]
        route[0], route[1], route[2] = here, stop, anchor
        need = route_need(model, route, 1.0, model.pf, 0.0, position.scratch)
        straight = estimate_need(tables.margins, travel_piece(model, here, anchor, model.cost[here, anchor]))
        tables.need[here, stop] = -FAR if tables.rule.passes_through and need < straight else need
    return tables.need[here, stop]


@inner
def pick_stop(
    model: Model, tables: MoveTables, position: Position, here: int, left: float, stage: int, listed: int, pick: int
) -> int:
    """Return the rollout rule's move among `position.pool[:listed]`: the best allowed stop, or the anchor.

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


@inner
def pick_in_time(
    model: Model, tables: MoveTables, position: Position, here: int, left: float, scale: float, stage: int, pick: int
) -> int:
    """Return the rollout rule's move with windows. A wait counts as cost, and a long one yields to the anchor."""
    anchor, pool, allowed, most, best = position.anchors[stage], position.pool, 0, 0.0, position.anchors[stage]
    # Waiting for an optional stop is no use if the anchor's work could be done in the meantime.
    by_anchor = left - model.cost[here, anchor]
    by_anchor -= wait_at(model, anchor, by_anchor, scale) + model.stay[anchor]
    for ranked in tables.ranked[here]:
        stop = as_int(ranked)
        there = model.cost[here, stop]
        if position.closed[stop] or model.reward[stop] <= 0.0:
            continue
        if allowed == HOME or (pick == 0 and model.reward[stop] <= most * (there + model.stay[stop])):
            break
        wait = wait_at(model, stop, left - there, scale)
        own = model.reward[stop] / (model.reward[stop] / appeal(model, tables, here, stop, anchor) + wait)
        is_later = anchor != model.goal and wait > 0.0 and left - there - wait <= by_anchor - model.cost[anchor, stop]
        if (pick == 0 and own <= most) or is_later or not is_in_turn(model, tables, position, stop, anchor):
            continue
        onward = travel_piece(model, stop, anchor, model.cost[stop, anchor])
        if keeps_appointments(model, tables, position, here, stop, stage, onward, left, scale):
            pool[allowed], allowed, most, best = stop, allowed + 1, own, stop
    pool[allowed] = anchor
    return pool[(pick * (allowed + 1)) >> 16] if pick else best
