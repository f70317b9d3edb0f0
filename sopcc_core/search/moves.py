"""Which moves are considered from a vertex, and which of them a rollout may take."""

import numpy as np

from ..costs.estimate import estimate_need, leg_piece, merged, piece_in, travel_piece
from ..costs.exact import route_need
from ..costs.model import FAR, SLACK, Model
from ..support.checks import Array
from ..support.jit import inlined, inner
from ..support.rng import below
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
