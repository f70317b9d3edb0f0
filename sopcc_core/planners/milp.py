"""The paper's baseline: Varakantham and Kumar's sample-average programme, on HiGHS."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from ..costs.luck import sample_legs
from ..costs.model import is_certain
from ..problems.model import model_of, reward_unit
from ..problems.problem import Problem
from ..routing.feasibility import safe_route
from ..routing.programme import solve_programme
from ..support.checks import Array
from ..support.effort import Effort
from ..support.errors import InputError
from ..support.notes import Kind, Note
from ..support.rng import PLANNER
from .base import Planner
from .order_policy import FixedRoute
from .settings import setting


class MilpRoute(FixedRoute):
    """Optimal only for its sample. `gap` is the share by which the solver's bound exceeds its reward."""

    def __init__(self, problem: Problem, route: list[int], bound: float, sample: Array, may_overrun: int) -> None:
        super().__init__(problem, route)
        self.sample, self.may_overrun = sample * problem.budget, may_overrun
        bound = min(problem.rewards[problem.start] + bound * reward_unit(problem), problem.rewards.sum())
        self.gap = float(max(0.0, 1 - self.reward / bound)) if bound > 0 else 0.0
        if self.gap > 1e-4:
            self.warnings.append(f"The solver stopped at its time limit with a gap of {self.gap:.1%}.")
        if self.risk > problem.pf:
            self.warnings.append(
                f"This route fits its sample, but its exact risk of {self.risk:.2%} breaks Pf = {problem.pf:.2%}."
            )


@dataclass(frozen=True, kw_only=True)
class Milp(Planner):
    name: ClassVar[str] = "milp"
    summary: ClassVar[str] = "A fixed route that is best for a sample of scenarios. It can break Pf."
    colour: ClassVar[str] = "#D55E00"
    most_vertices: ClassVar[int] = 70

    time_limit: float = setting(30.0, "Time limit in seconds", 0.01, 86_400)
    scenarios: int = setting(80, "Scenarios in the sample", 1, 500)

    def check_size(self, problem: Problem) -> None:
        super().check_size(problem)
        if problem.is_timed:
            raise InputError(
                "milp cannot plan stops that have time windows or must come after others. "
                "Use the route or the adaptive planner."
            )

    def rough_seconds(self, n: int, stops: float) -> tuple[float, float]:
        return min(self.time_limit, 3.0 * (n / 10) ** 5), 5e-6

    def plan(self, problem: Problem, seed: int, effort: Effort) -> MilpRoute:
        model = model_of(problem)
        count = 1 if is_certain(model) else self.scenarios
        rng = np.random.default_rng([seed, PLANNER])
        sample = sample_legs(model, problem.delay, rng, count)
        may_overrun = int(count * problem.pf / 2 + 1e-9)
        route, bound = solve_programme(model, sample, may_overrun, effort)
        policy = MilpRoute(problem, route or safe_route(problem), bound, sample, may_overrun)
        if route is None:
            said = "The solver found no route for its sample, so this is the plain safe route."
            policy.warnings.insert(0, Note(said, Kind.FALLBACK))
        return policy
