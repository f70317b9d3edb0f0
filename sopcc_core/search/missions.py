"""Algorithm 1, compiled, for the planners that decide as they go."""

from ..checks import Array
from ..jit import as_int, kernel
from ..model import SLACK, Model
from ..world import leg_cost
from .decide import decide
from .moves import Guide, Trail, begin_trail, pick_stop
from .workspace import Recording, Search, Workspace


@kernel
def search_mission(
    model: Model, guide: Guide, search: Search, work: Workspace, recording: Recording,
    path: Array, world: Array, mission: int,
) -> tuple[int, float, int]:  # fmt: skip
    """Fills `path`. Returns how many vertices were reached, the budget left and the iterations made."""
    path[0], length, left, iterations = model.start, 1, 1.0, 0
    while not work.halt[0]:
        head, made = decide(model, guide, search, work, recording, path[:length], left, mission)
        iterations += made
        left -= leg_cost(model, world, mission, path[length - 1], head)
        path[length] = head
        length += left >= -SLACK
        if left < -SLACK or head == model.goal:
            break
    return length, left, iterations


@kernel
def greedy_move(model: Model, guide: Guide, trail: Trail, path: Array, left: float) -> int:
    """The rollout rule over every open vertex, without its random moves."""
    begin_trail(model, guide, trail, path, len(path))
    listed = zero = as_int(0)
    for v in range(len(model.reward)):
        trail.pool[listed] = v
        listed += trail.closed[v] == 0 and model.reward[v] > 0.0
    return pick_stop(model, guide, trail, path[-1], left + SLACK, zero, listed, zero)


@kernel
def greedy_mission(
    model: Model, guide: Guide, trail: Trail, path: Array, world: Array, mission: int
) -> tuple[int, float]:
    path[0], length, left = model.start, 1, 1.0
    while True:
        head = greedy_move(model, guide, trail, path[:length], left)
        left -= leg_cost(model, world, mission, path[length - 1], head)
        path[length] = head
        length += left >= -SLACK
        if left < -SLACK or head == model.goal:
            return length, left
