"""The lab's path policy: one route planned on mean costs, and a rule for which stops to skip."""

from dataclasses import dataclass
from typing import ClassVar

from ..problems.problem import Problem
from ..skipping.on_averages import plan_on_averages
from ..support.effort import Effort
from .base import Planner
from .order_policy import OrderPolicy, policy_of


@dataclass(frozen=True, kw_only=True)
class Cmdp(Planner):
    name: ClassVar[str] = "cmdp"
    summary: ClassVar[str] = "A route planned on averages, with stops skipped to keep Pf."
    colour: ClassVar[str] = "#56B4E9"

    def rough_seconds(self, n: int, stops: float) -> tuple[float, float]:
        return min(4.0, 1.5e-4 * n * n), 5e-6

    def plan(self, problem: Problem, seed: int, effort: Effort) -> OrderPolicy:
        return policy_of(problem, plan_on_averages(problem, seed, effort))
