"""Moves on roundabout costs, where the way on to the goal is no single leg and a route can wall itself in.

A move is offered only if a way from there to the next anchor is still clear. The vertices that the safe route needs
beyond that anchor are kept free for it.
"""

import numpy as np

from ..costs.estimate import Piece, estimate_need, keep_piece, leg_piece, merged, piece_in, stay_piece, without
from ..costs.model import FAR, Model
from ..costs.windows import is_timed
from ..support.jit import as_int, inlined, inner
from .appointments import is_in_turn, keeps_appointments, wait_at
from .position import MoveTables, Position
from .simd import LANES

_OTHER_WAYS = 6  # neighbours tried when a stop's own way has been walked over


@inlined
def _is_usable(model: Model, tables: MoveTables, position: Position, v: int, anchor: int) -> bool:
    is_free = not position.closed[v] and tables.stretch[v] <= tables.stretch[anchor]
    return is_free and is_in_turn(model, tables, position, v, anchor)


@inner
def find_ways(model: Model, tables: MoveTables, position: Position, stage: int, row: int) -> None:
    """Find each open vertex's next hop on its shortest way to the stage's anchor, and that way's piece."""
    anchor, n = position.anchors[stage], len(model.reward)
    hop, ahead, queue, queued = position.hop[row], position.ahead[row], position.queue, position.queued
    for v in range(n):
        hop[v], ahead[v, 0] = -1, FAR
    keep_piece(ahead[anchor], Piece(0.0, 0.0, 0.0))
    queue[0], taken, put = anchor, 0, 1
    while taken < put:
        head = queue[taken % n]
        taken, queued[head] = taken + 1, False
        for entry in range(tables.first_into[head], tables.first_into[head + 1]):
            v = as_int(tables.into[entry])
            way = merged(leg_piece(model, v, head), piece_in(ahead[head]))
            if way.mean < ahead[v, 0] - 1e-12 and _is_usable(model, tables, position, v, anchor):
                hop[v] = head
                keep_piece(ahead[v], way)
                if not queued[v]:
                    queue[put % n], queued[v] = v, True
                    put += 1


@inner
def way_out(model: Model, position: Position, here: int, stage: int, row: int) -> int:
    """Return the first hop from a closed vertex, right after `find_ways`. With no way it is the anchor itself."""
    best, least = position.anchors[stage], FAR
    for v in range(len(model.reward)):
        whole = model.cost[here, v] + model.stay[v] + position.ahead[row, v, 0]
        if whole < least:
            best, least = v, whole
    return best


@inner
def list_by_ways(model: Model, tables: MoveTables, position: Position, here: int, stage: int) -> int:
    """Put a node's moves in `position.pool`, with the way out last, and return how many."""
    row, anchor, count = as_int(0), position.anchors[stage], 0
    find_ways(model, tables, position, stage, row)
    out = way_out(model, position, here, stage, row)
    for v in tables.ranked[here]:
        if count == LANES - 2 or model.cost[here, v] >= FAR:
            break
        position.pool[count] = v
        count += position.hop[row, v] >= 0 and v != out
    position.pool[count] = anchor
    count += out != anchor and model.cost[here, anchor] < FAR
    position.pool[count] = out
    return count + 1


@inlined
def _is_clear(position: Position, row: int, v: int, anchor: int) -> bool:
    while v != anchor:
        if v < 0 or position.closed[v]:
            return False
        v = position.hop[row, v]
    return True


@inner
def _way_on(model: Model, tables: MoveTables, position: Position, row: int, stop: int, anchor: int) -> int:
    """Return the first hop of a way from `stop` that is still clear; -1 if none is found."""
    if _is_clear(position, row, position.hop[row, stop], anchor):
        return position.hop[row, stop]
    found, tried = (anchor if model.cost[stop, anchor] < FAR else -1), 0
    position.closed[stop] = 1
    for other in tables.ranked[stop]:
        if tried == _OTHER_WAYS or model.cost[stop, other] >= FAR:
            break
        if not position.closed[other]:
            tried += 1
            if _is_clear(position, row, as_int(other), anchor):
                whole = model.cost[stop, other] + position.ahead[row, other, 0]
                if found < 0 or whole < model.cost[stop, found] + position.ahead[row, found, 0]:
                    found = as_int(other)
    position.closed[stop] = 0
    return found


@inner
def pick_by_ways(
    model: Model, tables: MoveTables, position: Position, row: int,
    here: int, out: int, left: float, scale: float, stage: int, pick: int,
) -> tuple[int, int]:  # fmt: skip
    """Return the rollout rule's move, with `out` as the last resort, and the way out from there."""
    anchor, rest = position.anchors[stage], piece_in(position.onward[stage])
    stops, outs, allowed, seen, most = position.pool, position.queue, 0, 0, -1.0
    for ranked in tables.ranked[here]:
        stop = as_int(ranked)
        if seen == LANES - 1 or model.cost[here, stop] >= FAR:
            break
        if position.closed[stop] or position.hop[row, stop] < 0:
            continue
        seen += 1
        hop = _way_on(model, tables, position, row, stop, anchor)
        if hop < 0:
            continue
        there, on, ahead = leg_piece(model, here, stop), leg_piece(model, stop, hop), piece_in(position.ahead[row, hop])
        if is_timed(model):
            onward = without(merged(on, ahead), stay_piece(model, anchor))
            fits = keeps_appointments(model, tables, position, here, stop, stage, onward, left, scale)
            fits = fits and is_in_turn(model, tables, position, stop, anchor)
            there = merged(there, Piece(wait_at(model, stop, left - model.cost[here, stop], scale), 0.0, 0.0))
        else:
            need = np.float32(estimate_need(tables.margins, merged(merged(merged(there, on), ahead), rest)))
            fits = bool(need <= left)
        if fits:
            stops[allowed], outs[allowed] = stop, hop
            # Both rules prefer the nearest stop here, and on a tie the one away from the goal, which walls in less.
            appeal = model.reward[stop] * (1.0 + 0.01 * (on.mean + ahead.mean)) / (there.mean + 1e-12)
            if appeal > most:
                most = appeal
                stops[0], stops[allowed], outs[0], outs[allowed] = stop, stops[0], hop, outs[0]
            allowed += 1
    stops[allowed], outs[allowed] = out, position.hop[row, out]
    chosen = (pick * (allowed + 1)) >> 16
    return stops[chosen], outs[chosen]
