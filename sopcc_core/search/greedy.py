"""The greedy planner's move."""

from typing import NamedTuple

from ..costs.model import SLACK, Model
from ..costs.pace import belief_after, factor_at
from ..costs.windows import is_timed
from ..support.checks import Array
from ..support.jit import as_int, kernel
from .appointments import set_deadlines
from .moves import pick_in_time, pick_stop
from .position import MoveTables, Position, set_position
from .ways import find_ways, pick_by_ways, way_out


class GreedyChooser(NamedTuple):
    tables: MoveTables
    position: Position


def greedy_move(chooser: GreedyChooser, model: Model, path: Array, left: float, mission: int) -> tuple[int, int]:
    return choose_greedily(model, chooser.tables, chooser.position, path, left), as_int(0)


@kernel
def choose_greedily(model: Model, tables: MoveTables, position: Position, path: Array, left: float) -> int:
    """Return the move of the rollout rule over every open vertex, without its random moves."""
    set_position(model, tables, position, path, len(path))
    listed = zero = as_int(0)
    factor = factor_at(belief_after(model, path, 1.0 - left), 1.0)  # as on a rather slow day, by what is known
    left /= factor
    if is_timed(model):
        set_deadlines(model, tables, position)
    if model.roundabout:
        find_ways(model, tables, position, zero, zero)
        out = way_out(model, position, path[-1], zero, zero)
        return pick_by_ways(model, tables, position, zero, path[-1], out, left + 1e-6, 1 / factor, zero, zero)[0]
    if is_timed(model):
        return pick_in_time(model, tables, position, path[-1], left, 1 / factor, zero, zero)
    for v in range(len(model.reward)):
        position.pool[listed] = v
        listed += position.closed[v] == 0 and model.reward[v] > 0.0
    return pick_stop(model, tables, position, path[-1], left + SLACK, zero, listed, zero)
