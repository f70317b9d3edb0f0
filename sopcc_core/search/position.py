"""What a search knows of the problem, and where it stands in it."""

from typing import NamedTuple

import numpy as np

from ..costs.estimate import PIECE_SIZE, Margins, Piece, keep_piece, leg_piece, merged, piece_in, pieces_along
from ..costs.exact import new_scratch
from ..costs.margins import margins_for
from ..costs.model import FAR, Model
from ..costs.windows import LATEST, is_timed
from ..support.checks import Array
from ..support.jit import inner

POOL = 22  # the stops that are ranked for a vertex's moves
DEADLINE = PIECE_SIZE  # the column of `Position.pressing` that holds the time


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
    margins: Margins
    rule: RolloutRule
    # The rest serves roundabout costs.
    stretch: Array  # [n] for a vertex of the safe route, which anchor it leads to; otherwise -1
    stretch_piece: Array  # [anchors] the piece for the safe route's way to each anchor
    first_into: Array  # [n + 1] where each vertex's entries in `into` begin
    into: Array  # the vertices that have a leg to it


class Position(NamedTuple):
    """Where one search stands."""

    closed: Array  # [n + 1] uint8: not an optional stop any more; entry n pads short lists
    anchors: Array  # [n] the anchors still ahead
    onward: Array  # [n] the piece for the way from each of those anchors to the goal
    pool: Array  # [n + POOL] scratch
    scratch: Array  # for exact risks
    homeward: Array  # [1] the root's move that heads straight on
    # See `ways.py`. Row 0 is for a node's own stage, and row 1 for the later stages of a trip.
    hop: Array  # [2, n]
    ahead: Array  # [2, n] pieces
    queue: Array  # [n + POOL] scratch
    queued: Array  # [n] bool: scratch
    pressing: Array  # with windows, for each anchor ahead: the piece on to the deadline that presses most, and its time


def new_move_tables(model: Model, safe_route: list[int], rule: RolloutRule) -> MoveTables:
    n = len(model.reward)
    ranked = np.empty((n, n), np.uint16)
    for v in range(n):
        worth = (model.reward + 1e-12) / (model.cost[v] + model.stay + 1e-12)
        ranked[v] = np.argsort(np.where(model.cost[v] < FAR, -worth, 1.0), kind="stable")
    anchors = np.array([v for v in safe_route if model.must[v]] + [model.goal])
    # A trip counts its budget in its own day's units, so no margin is left for the pace.
    # Each deadline that a must-visit has takes its share of Pf.
    deadlines = 1 + min(int((model.windows[anchors[:-1], LATEST] < 1).sum()), 3) if is_timed(model) else 1
    margins = margins_for(model._replace(pf=model.pf / deadlines), 0.0)
    plain = (ranked, np.zeros((n, n), np.float32), anchors, margins, rule)
    return MoveTables(*plain, *_way_tables(model, safe_route))


def _way_tables(model: Model, safe_route: list[int]) -> tuple[Array, Array, Array, Array]:
    n, route = len(model.reward), np.array(safe_route)
    stretch, leads_to = np.full(n, -1), np.cumsum(model.must[route[:-1]])
    stretch[route[1:]] = leads_to
    pieces = np.zeros((leads_to[-1] + 1, PIECE_SIZE))
    np.add.at(pieces, leads_to, pieces_along(model, route))
    heads, tails = np.nonzero(model.cost.T < FAR) if model.roundabout else np.zeros((2, 0), int)
    return stretch, pieces, np.searchsorted(heads, np.arange(n + 1)), tails.astype(np.uint16)


def new_position(model: Model) -> Position:
    n = len(model.reward)
    return Position(
        np.ones(n + 1, np.uint8),
        np.zeros(n, np.int64),
        np.zeros((n, PIECE_SIZE)),
        np.zeros(n + POOL, np.int64),
        new_scratch(model.delay, max(n, POOL)),
        np.zeros(1, np.int64),
        np.zeros((2, n), np.int64),
        np.zeros((2, n, PIECE_SIZE)),
        np.zeros(n + POOL, np.int64),
        np.zeros(n, np.bool_),
        np.zeros((n * is_timed(model), PIECE_SIZE + 1)),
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
    onward = Piece(0.0, 0.0, 0.0)
    for stage in range(ahead - 1, -1, -1):
        keep_piece(position.onward[stage], onward)
        if stage > 0 and model.roundabout:
            onward = merged(onward, piece_in(tables.stretch_piece[tables.stretch[position.anchors[stage]]]))
        elif stage > 0:
            onward = merged(onward, leg_piece(model, position.anchors[stage - 1], position.anchors[stage]))
