"""Algorithm 1, compiled, for every planner that can choose its moves inside a kernel."""

import itertools
from abc import abstractmethod
from typing import Any, NamedTuple

import numpy as np

from ..costs.luck import Luck, luck_of, take_leg
from ..costs.model import Model, read_only
from ..costs.world import World
from ..problems.model import model_of
from ..problems.problem import Problem
from ..search.decide import TreeChooser, tree_move
from ..search.greedy import GreedyChooser, greedy_move
from ..search.priced import PricedChooser, priced_move
from ..skipping.rule import RuleChooser, rule_move
from ..support.checks import Array
from ..support.effort import work_clock
from ..support.jit import as_int, by_first_type, kernel
from .policy import Missions, Policy, tally

_BATCH_ENTRIES = 200_000

# Each takes (chooser, model, path, left, mission), and returns the next vertex and the pulls that it made.
_move = by_first_type(
    {TreeChooser: tree_move, GreedyChooser: greedy_move, RuleChooser: rule_move, PricedChooser: priced_move}
)


class Journeys(NamedTuple):
    """A row a mission."""

    paths: Array  # [missions, most vertices]
    lefts: Array  # likewise: the share of the budget left once each vertex is served
    missed: Array  # likewise: whether its window had closed
    lengths: Array
    pulls: Array
    failed: Array


@kernel
def _drive(chooser: Any, model: Model, luck: Luck, first: int, out: Journeys, late_too: bool, halt: Array) -> None:
    for row in range(len(out.paths)):
        path, lefts, length = out.paths[row], out.lefts[row], as_int(1)
        path[0], lefts[0] = model.start, 1.0
        while not halt[0]:
            head, pulls = _move(chooser, model, path[:length], lefts[length - 1], first + row)
            out.pulls[row] += pulls
            leg = take_leg(model, luck, first + row, path[:length], head, lefts[length - 1])
            path[length], lefts[length], out.missed[row, length] = head, leg.left, leg.missed
            out.failed[row] |= leg.failed
            length += 1
            if head == model.goal or (leg.failed and not late_too):
                break
        out.lengths[row] = length


def _served(out: Journeys) -> list[list[int]]:
    """Return each mission's vertices that were reached and served in time."""
    is_served = (np.arange(out.paths.shape[1]) < (out.lengths - out.failed)[:, None]) & ~out.missed
    vertices, ends = out.paths[is_served].tolist(), is_served.sum(axis=1).cumsum().tolist()
    return [vertices[begin:end] for begin, end in itertools.pairwise([0, *ends])]


class CompiledPolicy(Policy):
    rollouts = 0  # in a pull; a policy that makes any is slow enough to be timed mission by mission

    def __init__(self, problem: Problem, most_vertices: int) -> None:
        super().__init__(problem)
        self._model, self._most_vertices = model_of(problem), most_vertices

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Pickling makes arrays writable, for which a cluster's workers would compile every kernel again."""
        vars(self).update(state)
        self._model = self._model._replace(cost=read_only(self._model.cost), alphas=read_only(self._model.alphas))

    @abstractmethod
    def chooser(self, halt: Array) -> Any:
        """Return all that one thread needs to choose moves."""

    def journeys(self, chooser: Any, luck: Luck, first: int, count: int, halt: Array, late_too: bool) -> Journeys:
        """Drive missions, and return their paths. With `late_too`, one that has failed still goes on to the goal."""
        shape = (count, self._most_vertices)
        steps = np.zeros(shape, np.int64), np.zeros(shape), np.zeros(shape, np.bool_)
        out = Journeys(*steps, np.zeros(count, np.int64), np.zeros(count, np.int64), np.zeros(count, np.bool_))
        _drive(chooser, self._model, luck, first, out, late_too, halt)
        return out

    def missions_in(self, world: World | None, seed: int, first: int, count: int, halt: Array) -> Missions:
        if not self.chooses_as_compiled():
            return super().missions_in(world, seed, first, count, halt)
        chooser, luck = self.chooser(halt), luck_of(seed, self.problem.delay, world)
        batch = 1 if self.rollouts else max(1, _BATCH_ENTRIES // self._most_vertices)
        routes: list[list[int]] = []
        left, pulls, seconds = np.zeros(count), np.zeros(count, np.int64), np.zeros(count)
        failed = np.zeros(count, np.bool_)
        while len(routes) < count:
            began, span = work_clock(), slice(len(routes), min(len(routes) + batch, count))
            out = self.journeys(chooser, luck, first + span.start, span.stop - span.start, halt, False)
            if halt[0]:
                break
            left[span], pulls[span] = out.lefts[np.arange(len(out.paths)), out.lengths - 1], out.pulls
            failed[span] = out.failed
            routes += _served(out)
            seconds[span] = (work_clock() - began) / len(out.paths)
        done = len(routes)
        return tally(self.problem, routes, left[:done], failed[:done], pulls[:done] * self.rollouts, seconds[:done])

    def chooses_as_compiled(self) -> bool:
        """Return whether the kernel makes the same moves. It does not if an outside subclass has its own `choose`."""
        return type(self).choose.__module__.startswith(f"{__package__}.")
