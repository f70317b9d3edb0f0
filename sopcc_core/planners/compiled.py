"""Algorithm 1, compiled, for every planner that can choose its moves inside a kernel."""

from abc import abstractmethod
from typing import Any, NamedTuple

import numpy as np

from ..costs.luck import Luck, leg_cost, luck_of
from ..costs.model import SLACK, Model
from ..costs.world import World
from ..problems.model import model_of
from ..problems.problem import Problem
from ..search.decide import TreeChooser, tree_move
from ..search.greedy import GreedyChooser, greedy_move
from ..skipping.rule import RuleChooser, rule_move
from ..support.checks import Array
from ..support.effort import work_clock
from ..support.jit import as_int, by_first_type, kernel
from .policy import Missions, Policy, tally

_BATCH_ENTRIES = 200_000

# Each takes (chooser, model, path, left, mission), and returns the next vertex and the pulls that it made.
_move = by_first_type({TreeChooser: tree_move, GreedyChooser: greedy_move, RuleChooser: rule_move})


class Journeys(NamedTuple):
    """A row a mission."""

    paths: Array  # [missions, most vertices]
    lefts: Array  # likewise: the share of the budget left once each vertex is served
    lengths: Array
    pulls: Array


@kernel
def _drive(chooser: Any, model: Model, luck: Luck, first: int, out: Journeys, late_too: bool, halt: Array) -> None:
    for row in range(len(out.paths)):
        path, lefts, length = out.paths[row], out.lefts[row], as_int(1)
        path[0], lefts[0] = model.start, 1.0
        while not halt[0]:
            head, pulls = _move(chooser, model, path[:length], lefts[length - 1], first + row)
            out.pulls[row] += pulls
            path[length] = head
            lefts[length] = lefts[length - 1] - leg_cost(model, luck, first + row, path[length - 1], head)
            length += 1
            if head == model.goal or (lefts[length - 1] < -SLACK and not late_too):
                break
        out.lengths[row] = length


class CompiledPolicy(Policy):
    rollouts = 0  # in a pull; a policy that makes any is slow enough to be timed mission by mission

    def __init__(self, problem: Problem, most_vertices: int) -> None:
        super().__init__(problem)
        self._model, self._most_vertices = model_of(problem), most_vertices

    @abstractmethod
    def chooser(self, halt: Array) -> Any:
        """Return all that one thread needs to choose moves."""

    def journeys(self, chooser: Any, luck: Luck, first: int, count: int, halt: Array, late_too: bool) -> Journeys:
        """Drive missions, and return their paths. With `late_too`, one that has run over still goes on to the goal."""
        shape = (count, self._most_vertices)
        out = Journeys(np.zeros(shape, np.int64), np.zeros(shape), *np.zeros((2, count), np.int64))
        _drive(chooser, self._model, luck, first, out, late_too, halt)
        return out

    def missions_in(self, world: World | None, seed: int, first: int, count: int, halt: Array) -> Missions:
        if not self.chooses_as_compiled():
            return super().missions_in(world, seed, first, count, halt)
        chooser, luck = self.chooser(halt), luck_of(seed, self.problem.delay, world)
        batch = 1 if self.rollouts else max(1, _BATCH_ENTRIES // self._most_vertices)
        routes: list[list[int]] = []
        left, pulls, seconds = np.zeros(count), np.zeros(count, np.int64), np.zeros(count)
        while len(routes) < count:
            began, span = work_clock(), slice(len(routes), min(len(routes) + batch, count))
            out = self.journeys(chooser, luck, first + span.start, span.stop - span.start, halt, False)
            if halt[0]:
                break
            left[span], pulls[span] = out.lefts[np.arange(len(out.paths)), out.lengths - 1], out.pulls
            in_time = out.lengths - (left[span] < -SLACK)
            paths = out.paths[:, : in_time.max()].tolist()
            routes += [path[:length] for path, length in zip(paths, in_time.tolist(), strict=True)]
            seconds[span] = (work_clock() - began) / len(paths)
        done = len(routes)
        return tally(self.problem, routes, left[:done], pulls[:done] * self.rollouts, seconds[:done])

    def chooses_as_compiled(self) -> bool:
        """Return whether the kernel makes the same moves. It does not if an outside subclass has its own `choose`."""
        return type(self).choose.__module__.startswith(f"{__package__}.")
