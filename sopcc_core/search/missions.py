"""Algorithm 1, compiled, for the planners that decide as they go."""

from ..costs.world import leg_cost
from ..problems.model import SLACK, Model
from ..support.checks import Array
from ..support.jit import as_int, kernel
from .decide import decide
from .moves import MoveTables, Position, pick_stop, set_position
from .workspace import Recording, Search, Workspace


@kernel
def search_mission(
    model: Model, tables: MoveTables, search: Search, work: Workspace, recording: Recording,
    path: Array, world: Array, mission: int,
) -> tuple[int, float, int]:  # fmt: skip
    """Fills `path`. Returns how many vertices were reached, the budget left and the iterations made."""
    path[0], length, left, iterations = model.start, 1, 1.0, 0
    while not work.halt[0]:
        head, made = decide(model, tables, search, work, recording, path[:length], left, mission)
        iterations += made
        left -= leg_cost(model, world, mission, path[length - 1], head)
        path[length] = head
        length += left >= -SLACK
        if left < -SLACK or head == model.goal:
            break
    return length, left, iterations


@kernel
def greedy_move(model: Model, tables: MoveTables, position: Position, path: Array, left: float) -> int:
    """The rollout rule over every open vertex, without its random moves."""
    set_position(model, tables, position, path, len(path))
    listed = zero = as_int(0)
    for v in range(len(model.reward)):
        position.pool[listed] = v
        listed += position.closed[v] == 0 and model.reward[v] > 0.0
    return pick_stop(model, tables, position, path[-1], left + SLACK, zero, listed, zero)


@kernel
def greedy_mission(
    model: Model, tables: MoveTables, position: Position, path: Array, world: Array, mission: int
) -> tuple[int, float]:
    path[0], length, left = model.start, 1, 1.0
    while True:
        head = greedy_move(model, tables, position, path[:length], left)
        left -= leg_cost(model, world, mission, path[length - 1], head)
        path[length] = head
        length += left >= -SLACK
        if left < -SLACK or head == model.goal:
            return length, left
