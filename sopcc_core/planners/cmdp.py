"""The lab's path policy: one route planned on mean costs, and a rule for which stops to skip."""

from dataclasses import dataclass
from typing import ClassVar

from ..costs.model import is_certain, on_average
from ..problems.model import model_of
from ..problems.problem import Problem
from ..routing.feasibility import safe_route
from ..routing.single import RouteSearch
from ..skipping.search import OrderSearch
from ..skipping.tune import tune
from ..support.effort import Effort
from .base import Planner
from .order_policy import FixedRoute, OrderPolicy, better_of

_FIRST_MOVES = 12


@dataclass(frozen=True, kw_only=True)
class Cmdp(Planner):
    name: ClassVar[str] = "cmdp"
    summary: ClassVar[str] = "A route planned on averages, with stops skipped to keep Pf."
    colour: ClassVar[str] = "#56B4E9"

    def rough_seconds(self, n: int, stops: float) -> tuple[float, float]:
        return min(4.0, 1.5e-4 * n * n), 5e-6

    def plan(self, problem: Problem, seed: int, effort: Effort) -> OrderPolicy:
        model, safe = model_of(problem), safe_route(problem)
        route = RouteSearch(on_average(model), seed).best_routes(safe, effort.part(0, 0.8), thoroughness=0.5)[0]
        if is_certain(model):
            return FixedRoute(problem, route)
        first_anchor = next((p for p, v in enumerate(route) if model.must[v]), len(route) - 1)
        orders = OrderSearch(model, seed, len(route))
        firsts = range(1, min(first_anchor, _FIRST_MOVES) + 1)
        best = max(orders.rate([route[0], *route[first:]]) for first in firsts)
        return better_of(problem, safe, tune(model, best.vertices, best.price, effort.part(0.8, 1)))
