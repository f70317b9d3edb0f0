"""The paper's p*: the best fixed route whose exact risk is at most Pf."""

from dataclasses import dataclass
from typing import ClassVar

from ..problems.problem import Problem
from ..skipping.adapt import best_route
from ..support.effort import Effort
from .base import Planner
from .order_policy import OrderPolicy, policy_of
from .settings import setting


@dataclass(frozen=True, kw_only=True)
class Route(Planner):
    name: ClassVar[str] = "route"
    summary: ClassVar[str] = "The best fixed route whose exact risk keeps Pf."
    colour: ClassVar[str] = "#CC79A7"

    time_limit: float | None = setting(None, "Time limit in seconds", 0.001, 86_400)

    def rough_seconds(self, n: int, stops: float) -> tuple[float, float]:
        return self.time_limit or min(6.0, 2e-4 * n * n), 5e-6

    def plan(self, problem: Problem, seed: int, effort: Effort) -> OrderPolicy:
        return policy_of(problem, best_route(problem, seed, effort.part(0, 0.97)))
