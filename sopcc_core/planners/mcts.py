"""Algorithm 2, at the lab's settings."""

from dataclasses import dataclass
from typing import ClassVar

from ..bandit.records import make_rule
from ..effort import Effort
from ..problem import Problem
from ..rng import PLANNER, new_stream
from ..search.decide import Search
from .base import Planner, setting
from .tree_policy import TreePolicy


@dataclass(frozen=True, kw_only=True)
class Mcts(Planner):
    name: ClassVar[str] = "mcts"
    summary: ClassVar[str] = "Tree search with the same effort at every decision."
    colour: ClassVar[str] = "#E69F00"

    iterations: int = setting(350, "Iterations a decision", 1, 100_000)
    rollouts: int = setting(100, "Rollouts a leaf", 1, 10_000)
    c: float = setting(3.0, "c, weight of exploring", 0, 1000)

    def rough_seconds(self, n: int, stops: float) -> tuple[float, float]:
        return 0.01, self.iterations * stops * (1e-6 + self.rollouts * (1.5e-8 + 3.5e-9 * stops))

    def search(self, problem: Problem, seed: int) -> Search:
        # UCTF consults no rule; the player borrows this one for 90% intervals.
        rule = make_rule(False, 0.1, problem.pf, 0.1, "wald", 0, 0)
        return Search(False, self.iterations, self.c, 0.0, 0, rule, new_stream(seed, PLANNER))

    def plan(self, problem: Problem, seed: int, effort: Effort) -> TreePolicy:
        return TreePolicy(problem, self.search(problem, seed), self.rollouts)
