"""The baseline: the lab's rollout rule without its random moves."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from ..problems.problem import Problem
from ..routing.feasibility import safe_route
from ..search.greedy import GreedyChooser, choose_greedily
from ..search.position import ROLLOUT_RULES, new_move_tables, new_position
from ..support.checks import Array
from ..support.effort import Effort
from .base import Planner
from .compiled import CompiledPolicy


class GreedyPolicy(CompiledPolicy):
    def __init__(self, problem: Problem) -> None:
        super().__init__(problem, problem.n + 1)
        self._tables = new_move_tables(self._model, safe_route(problem), ROLLOUT_RULES["lab"])

    def choose(self, path: list[int], left: float, mission: int) -> int:
        return int(choose_greedily(self._model, self._tables, new_position(self._model), np.array(path), left))

    def chooser(self, halt: Array) -> GreedyChooser:
        return GreedyChooser(self._tables, new_position(self._model))


@dataclass(frozen=True, kw_only=True)
class Greedy(Planner):
    name: ClassVar[str] = "greedy"
    summary: ClassVar[str] = "Always the most reward for the distance, while the way home looks safe."
    colour: ClassVar[str] = "#8C8C8C"

    def plan(self, problem: Problem, seed: int, effort: Effort) -> GreedyPolicy:
        return GreedyPolicy(problem)
