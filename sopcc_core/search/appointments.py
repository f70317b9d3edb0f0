"""What time windows, and the order that some stops must keep, change in a search's moves and trips.

A trip counts the budget left in its own day's units. Its `scale` is what a whole budget is worth in those units, so a
window that closes at time t does so with `(1 − t) × scale` left.
"""

import numpy as np

from ..costs.blocks import Noise, spend_stay, spend_travel
from ..costs.clock import after, clock_at, slow_time
from ..costs.estimate import Piece, keep_piece, leg_piece, merged, piece_in, stay_piece, travel_piece
from ..costs.model import FAR, Model
from ..costs.windows import EARLIEST, LATEST, is_firm
from ..support.checks import Array
from ..support.jit import inlined, inner
from .position import DEADLINE, MoveTables, Position

FAILED = np.float32(-1e6)  # the budget left of a trip that was late for a must-visit
BLUR = 2e-6  # trips add in float32, which blurs a certain time by about this much
_HOPEFUL = 0.6  # of a leg's mean cost; a move is considered if so quick a leg would meet the window


@inner
def set_deadlines(model: Model, tables: MoveTables, position: Position) -> None:
    """Find, for each anchor ahead, which later deadline presses most, and what the way there costs."""
    last = 0
    while position.anchors[last] != model.goal:
        last += 1
    for stage in range(last + 1):
        piece, row, least = Piece(0.0, 0.0, 0.0), position.pressing[stage], np.inf
        keep_piece(row, piece)
        row[DEADLINE] = FAR
        for later in range(stage + 1, last + 1):
            tail, head = position.anchors[later - 1], position.anchors[later]
            if model.roundabout:
                way = piece_in(tables.stretch_piece[tables.stretch[head]])
            else:
                way = leg_piece(model, tail, head)
            piece, due = merged(piece, way), _due(model, head)
            arrival = Piece(piece.mean - model.stay[head], piece.squares, piece.cubes)
            if due - slow_time(tables.margins, after(clock_at(0.0), arrival)) < least:
                least, row[DEADLINE] = due - slow_time(tables.margins, after(clock_at(0.0), arrival)), due
                keep_piece(row, arrival)


@inlined
def _due(model: Model, anchor: int) -> float:
    return min(model.windows[anchor, LATEST], 1.0)


@inlined
def is_in_turn(model: Model, tables: MoveTables, position: Position, v: int, anchor: int) -> bool:
    """Return whether the order of the stops lets `v` be visited on the way to `anchor`."""
    for i in range(model.related.shape[1]):
        entry = model.related[v, i]
        other = abs(entry) - 1
        if entry != 0 and model.must[other]:
            is_passed = tables.stretch[other] < tables.stretch[anchor]
            if is_passed == (entry < 0):
                return False
        elif entry < 0 and position.closed[other]:
            return False
    return True


@inlined
def is_worth_listing(model: Model, here: int, v: int, now: float) -> bool:
    """Return whether a move to `v` at time `now` has a fair chance of its window, and leaves time for its work."""
    arrival = now + _HOPEFUL * model.cost[here, v]
    return arrival <= model.windows[v, LATEST] + BLUR and model.windows[v, EARLIEST] < 1.0 + BLUR


@inlined
def wait_at(model: Model, v: int, left: float, scale: float) -> float:
    earliest = model.windows[v, EARLIEST]
    return max(left - (1.0 - earliest) * scale, 0.0) if earliest > 0.0 else 0.0


@inner
def keeps_appointments(
    model: Model, tables: MoveTables, position: Position, here: int, stop: int, stage: int, onward: Piece,
    left: float, scale: float,
) -> bool:  # fmt: skip
    """Return whether `stop` usually meets its window, and a slow day then still keeps every deadline ahead.

    `onward` is the piece for the way from the stop until the next anchor is reached.
    """
    anchor, pressing, there = position.anchors[stage], position.pressing[stage], model.cost[here, stop]
    if left - there + BLUR < (1.0 - model.windows[stop, LATEST]) * scale:
        return False
    clock = after(clock_at(-left - BLUR), travel_piece(model, here, stop, there))
    if slow_time(tables.margins, clock) < (model.windows[stop, EARLIEST] - 1.0) * scale:
        clock = clock_at((model.windows[stop, EARLIEST] - 1.0) * scale - BLUR)
    else:
        clock = after(clock_at(clock.base + wait_at(model, stop, left - there, scale)), clock.piece)
    clock = after(after(clock, stay_piece(model, stop)), onward)
    if slow_time(tables.margins, clock) > (_due(model, anchor) - 1.0) * scale:
        return False
    clock = after(after(clock, stay_piece(model, anchor)), piece_in(pressing))
    return pressing[DEADLINE] >= FAR or slow_time(tables.margins, clock) <= (pressing[DEADLINE] - 1.0) * scale


@inner
def enter_in_time(model: Model, noise: Noise, left: Array, scale: Array, lost: Array, tail: int, head: int) -> float:
    """Have each trip go from `tail` to `head`, and work there if it is in time. `lost` adds up the missed rewards.

    Returns the budget that the last trip had left on arriving.
    """
    spend_travel(model, noise, left, tail, head)
    on_arrival = left[-1]
    for r in range(len(left)):
        if left[r] + BLUR < (1.0 - model.windows[head, LATEST]) * scale[r]:
            lost[r] += model.reward[head]
            left[r] = FAILED if is_firm(model, head) else left[r]
        else:
            left[r] -= wait_at(model, head, left[r], scale[r])
            spend_stay(model, noise, left[r : r + 1], head)
    return on_arrival
