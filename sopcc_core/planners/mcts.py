"""Algorithm 2. With `rollout="lab"` it has the lab's settings."""

from dataclasses import dataclass
from typing import Any, ClassVar

from ..problems.problem import Problem
from ..search.rules import Uctf, uctf_rules
from ..search.workspace import Search
from ..support.effort import Effort
from ..support.rng import PLANNER, new_stream
from .tree_planner import TreePlanner
from .tree_policy import TreePolicy


@dataclass(frozen=True, kw_only=True)
class Mcts(TreePlanner):
    name: ClassVar[str] = "mcts"
    summary: ClassVar[str] = "Tree search with the same effort at every decision."
    colour: ClassVar[str] = "#E69F00"

    def rough_seconds(self, n: int, stops: float) -> tuple[float, float]:
        return 0.01, self.iterations * stops * (1e-6 + self.rollouts * (1.5e-8 + 3.5e-9 * stops))

    def root_rule(self, problem: Problem) -> Any:
        return Uctf(self.c)

    def _search_settings(self, root_rule: Any, problem: Problem, seed: int) -> Search:
        rules = uctf_rules(self.c, problem.pf, self.rollout_rule())
        return Search(root_rule, rules, self.iterations, new_stream(seed, PLANNER))

    def plan(self, problem: Problem, seed: int, effort: Effort) -> TreePolicy:
        return TreePolicy(problem, self._search_settings(self.root_rule(problem), problem, seed), self.rollouts)
