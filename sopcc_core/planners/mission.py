"""One mission that you drive yourself, a move at a time."""

import numpy as np

from ..costs.luck import luck_of, take_leg
from ..costs.model import FAR, SLACK
from ..costs.world import World
from ..problems.model import model_of
from ..problems.problem import Problem
from ..support import checks
from ..support.display import ShowsItself
from ..support.errors import InputError


class Mission(ShowsItself):
    """A mission on the same luck as row `number` of `simulate` with this `seed` and `world`.

    `path` holds every vertex that it went to, and `route` those that it reached and served in time. `reward` is what
    those are worth. It is `done` at the goal, or as soon as it has `failed`.
    """

    def __init__(self, problem: Problem, seed: int = 0, number: int = 0, *, world: World | None = None) -> None:
        self.problem, self.seed = problem, checks.seed(seed)
        self.number = checks.whole("The mission's number", number, 0, 2**53)
        self.done, self.failed = False, False
        self._model, self._luck = model_of(problem), luck_of(self.seed, problem.delay, world)
        self._path, self._route, self._left = [problem.start], [problem.start], 1.0

    @property
    def path(self) -> list[int]:
        return list(self._path)

    @property
    def route(self) -> list[int]:
        return list(self._route)

    @property
    def reward(self) -> float:
        return float(self.problem.rewards[list(dict.fromkeys(self._route))].sum())

    @property
    def budget_left(self) -> float:
        """Return what is left of the budget. It is negative once the mission has run over."""
        return (self._left if self._left < -SLACK else max(self._left, 0.0)) * self.problem.budget

    @property
    def moves(self) -> list[int]:
        """Return the vertices that can come next, however risky. The goal waits until the must-visits are made.

        A stop that is too late, by its window or by `after`, can still be passed through, but it pays nothing.
        """
        is_open, goal = self._model.cost[self._path[-1]] < FAR, self.problem.goal
        may_end = is_open[goal] and all(v in self._path or v == goal for v in self.problem.must)
        is_open[self._path] = False
        is_open[goal] = may_end
        # At a dead end the goal is the only move, and going there fails the mission.
        return [] if self.done else np.flatnonzero(is_open).tolist() or [self.problem.goal]

    def go(self, vertex: int | str) -> float:
        """Go to a vertex, given by its number or its name. Pay what the leg really costs, and return the reward."""
        problem, before = self.problem, self.reward
        head = problem.index(vertex) if isinstance(vertex, str) else problem.vertices([vertex], "move")[0]
        if self.done:
            raise InputError("This mission is over. Start a new one with sc.Mission.")
        if head != problem.goal and head in self._path:
            raise InputError(f"The mission has been to {problem.names[head]} already.")
        if head == problem.goal and head not in self.moves and (owed := set(problem.must) - {*self._path, head}):
            raise InputError(f"The mission cannot end before it has been to the must-visit {problem.names[min(owed)]}.")
        leg = take_leg(self._model, self._luck, self.number, np.array(self._path), head, self._left)
        self._path.append(head)
        self._route += [head] * (not leg.missed and not leg.failed)
        self._left, self.failed = leg.left, bool(leg.failed)
        self.done = self.failed or head == problem.goal
        return self.reward - before

    def __repr__(self) -> str:
        state = "failed" if self.failed else "home" if self.done else "under way"
        return f"Mission({state}, path={self._path}, reward={self.reward:.4g}, budget_left={self.budget_left:.4g})"
