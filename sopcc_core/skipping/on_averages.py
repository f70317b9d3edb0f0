"""Plans one route on mean costs, and then a rule for which of its stops to skip."""

from ..costs.model import is_certain, on_average
from ..problems.model import model_of
from ..problems.problem import Problem
from ..routing.feasibility import safe_route
from ..routing.single import RouteSearch
from ..support.effort import Effort
from .adapt import NOTHING_RANDOM, Plan, best_route, best_tuned, better_plan, mean_reward
from .parameters import SKIPPING
from .search import Order, OrderSearch

_ANOTHER_ROUTE = "The route that is best on averages suits this risk badly, so the plan follows a shorter one."


def plan_on_averages(problem: Problem, seed: int, effort: Effort) -> Plan:
    model, safe = model_of(problem), safe_route(problem)
    search = RouteSearch(on_average(model), seed)
    route = search.best_routes(safe, effort.part(0, 0.6), thoroughness=SKIPPING.average_thoroughness)[0]
    if is_certain(model):
        return Plan(route, None, NOTHING_RANDOM)
    fixed = best_route(problem, seed, effort.part(0.6, 0.65), SKIPPING.smaller_thoroughness).route
    shorter = [
        search.best_routes(safe, effort.part(0.65, 0.65), budget, SKIPPING.smaller_thoroughness)[0]
        for budget in SKIPPING.smaller_budgets
    ]
    orders = OrderSearch(model, seed, max(map(len, [route, fixed, *shorter])))

    def rated(route: list[int], first_moves: int) -> list[Order]:
        """Rate the route from each of its first stops on, and both ways round if it is a round trip."""
        ways = [route, route[::-1]] if problem.start == problem.goal and len(route) > 3 else [route]
        return [
            orders.rate([way[0], *way[first:]])
            for way in ways
            for first in range(1, min(first_moves + 1, len(way)))
            if not model.must[way[1:first]].any()
        ]

    def planned(rated: list[Order], effort: Effort) -> Plan:
        return better_plan(problem, safe, best_tuned(problem, orders, max(rated), rated, effort, may_reorder=False))

    def reward(plan: Plan) -> float:
        return plan.tuned.outlook.reward if plan.tuned else mean_reward(model, plan.route)

    plan = planned(rated(route, SKIPPING.first_moves), effort.part(0.65, 0.9))
    others, to_beat = (
        [one for way in (fixed, *shorter) for one in rated(way, 1)],
        SKIPPING.clearly_better * reward(plan),
    )
    if max(others).worth > to_beat and reward(other := planned(others, effort.part(0.9, 1))) > to_beat:
        plan, to_beat = other._replace(fallback=_ANOTHER_ROUTE), SKIPPING.clearly_better * reward(other)
    return better_plan(problem, fixed, None) if mean_reward(model, fixed) > to_beat else plan
