"""The baseline: the lab's rollout rule without its random moves."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from ..problems.model import model_of
from ..problems.problem import Problem
from ..routing.feasibility import safe_route
from ..search.missions import greedy_mission, greedy_move
from ..search.moves import ROLLOUT_RULES, new_move_tables, new_position
from ..support.checks import Array
from ..support.effort import Effort, work_clock
from ..support.rng import WORLD, new_stream
from .base import Planner
from .policy import Missions, Policy, tally


class GreedyPolicy(Policy):
    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self._model = model_of(problem)
        self._tables = new_move_tables(self._model, safe_route(problem), ROLLOUT_RULES["lab"])

    def choose(self, path: list[int], left: float, mission: int) -> int:
        return int(greedy_move(self._model, self._tables, new_position(self.problem.n), np.array(path), left))

    def missions(self, seed: int, first: int, count: int, halt: Array) -> Missions:
        position, world = new_position(self.problem.n), new_stream(seed, WORLD)
        path = np.zeros(self.problem.n + 1, np.int64)
        routes: list[list[int]] = []
        figures = []
        while len(routes) < count and not halt[0]:
            began = work_clock()
            length, left = greedy_mission(self._model, self._tables, position, path, world, first + len(routes))
            figures.append((left, work_clock() - began))
            routes.append(path[:length].tolist())
        lefts, seconds = np.reshape(figures, (-1, 2)).T
        return tally(self.problem, routes, lefts, np.zeros(len(routes), np.int64), seconds)


@dataclass(frozen=True, kw_only=True)
class Greedy(Planner):
    name: ClassVar[str] = "greedy"
    summary: ClassVar[str] = "Always the most reward for the distance, while the way home looks safe."
    colour: ClassVar[str] = "#8C8C8C"

    def plan(self, problem: Problem, seed: int, effort: Effort) -> GreedyPolicy:
        return GreedyPolicy(problem)
