"""An order of stops, longer than the budget allows on average, and a rule for which to skip."""

from dataclasses import dataclass
from typing import ClassVar

from ..problems.problem import Problem
from ..skipping.adapt import adapt
from ..support.effort import Effort
from .order_policy import OrderPolicy, policy_of
from .route import Route


@dataclass(frozen=True, kw_only=True)
class Adaptive(Route):
    name: ClassVar[str] = "adaptive"
    summary: ClassVar[str] = "Skips or adds stops by the budget left, and keeps Pf for the whole mission."
    colour: ClassVar[str] = "#009E73"

    def rough_seconds(self, n: int, stops: float) -> tuple[float, float]:
        return self.time_limit or min(10.0, 7e-4 * n * n), 5e-6

    def plan(self, problem: Problem, seed: int, effort: Effort) -> OrderPolicy:
        return policy_of(problem, adapt(problem, seed, effort))
