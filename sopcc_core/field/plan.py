"""A day's one plan. The sheet, the phone and every file have its order, its direction and its numbers."""

import math
from dataclasses import dataclass, replace
from functools import partial

from ..costs.model import is_certain
from ..planners.adaptive import Adaptive
from ..planners.order_policy import FixedRoute, OrderPolicy, SkipPolicy, policy_of
from ..planners.route import Route
from ..problems.model import model_of
from ..problems.problem import Problem
from ..problems.risk import route_risk
from ..routing.early import EAGERNESS, lateness, with_early_musts, with_ends_in_place
from ..routing.thinning import thinned
from ..skipping.adapt import NO_BETTER_RULE, NOTHING_RANDOM, Plan, adapt, best_route, finish
from ..skipping.printing import ClockReading
from ..skipping.search import OrderSearch
from ..skipping.tune import Tuned
from ..support.caching import cached_property
from ..support.effort import Effort, Progress
from .cautions import check_feasible
from .day import Day
from .forecast import Forecast, forecast
from .spread import Cover

# Shares of the route planner's own effort. On a field, more gains under a thousandth of the reward.
_QUICK, _FIXED, _ADAPTING = 0.015, 0.15, 0.35
_FEW_POINTS = 16


@dataclass(frozen=True, eq=False)
class DayPlan:
    """A stop's number is its place in `order`."""

    day: Day
    policy: OrderPolicy
    core: list[int] | None = None  # the fixed route, where it is not simply the richest
    share: float = 1.0  # of the field's priority that the day's points hold; less for a crew's shift

    @property
    def order(self) -> list[int]:
        return self.policy.route

    @property
    def is_adaptive(self) -> bool:
        return isinstance(self.policy, SkipPolicy)

    @cached_property
    def fixed(self) -> OrderPolicy:
        """Return the route for a device that cannot skip: the order with stops left out until it keeps Pf."""
        problem = self.policy.problem
        return FixedRoute(problem, self.core or thinned(problem, self.order)) if self.is_adaptive else self.policy

    @cached_property
    def numbers(self) -> dict[int, int]:
        return {v: place for place, v in enumerate(self.order[1:-1], 1)}

    @cached_property
    def forecast(self) -> Forecast:
        own = forecast(self.policy)
        return replace(own, covered=own.covered * self.share)

    @property
    def usual_stops(self) -> list[int]:
        """Return the stops that an average day makes."""
        return [v for v, number in self.numbers.items() if math.isfinite(self.forecast.arrivals[number])]

    @property
    def usual_route(self) -> list[int]:
        return [self.order[0], *self.usual_stops, self.order[-1]]

    def for_day(self, day: Day) -> "DayPlan":
        """Return the same plan for a day that differs in nothing that it depends on, such as its name."""
        same = DayPlan(day, self.policy)
        vars(same).update(vars(self), day=day)
        return same


def how_read(day: Day, budget: float) -> ClockReading:
    """Return how a sheet's times are read: to the minute, and up to a minute late. A distance, to about a 300th."""
    if day.travel.speed:
        return ClockReading(step=1 / budget, lag=1 / budget)
    return ClockReading(10.0 ** math.floor(math.log10(budget / 100)) / budget, lag=0.0)


def musts_first(problem: Problem, route: list[int]) -> list[int]:
    """Return a fixed route that keeps Pf, with its must-visits earlier if that costs little."""
    model = model_of(problem)
    route = with_ends_in_place(model, route)
    early = route if problem.is_timed else with_early_musts(model, route)
    if early == route or FixedRoute(problem, early := thinned(problem, early)).risk > problem.pf:
        return route
    return max(route, early, key=lambda one: model.reward[one].sum() * (1 - EAGERNESS * lateness(model, one)))


def quick_plan(day: Day, progress: Progress | None = None) -> DayPlan:
    """Return a fixed route that keeps Pf, to show while the final plan is being made."""
    return fixed_plan(day, 0, progress, thoroughness=_QUICK)


def fixed_plan(
    day: Day, seed: int = 0, progress: Progress | None = None, time_limit: float | None = None,
    thoroughness: float = _FIXED,
) -> DayPlan:  # fmt: skip
    Route.warm_up()
    check_feasible(day)
    if day.tasks.spread:
        route = with_ends_in_place(model_of(day.problem), Cover(day, seed).best_route(Effort.of(None, progress)))
        turned = [route[0], *route[-2:0:-1], route[-1]] if day.site.start == day.site.goal else route
        turned = with_ends_in_place(model_of(day.problem), turned)
        safe = [one for one in (route, turned) if one is route or route_risk(day.problem, one) <= day.risk.pf]
        return DayPlan(day, FixedRoute(day.problem, min(safe, key=partial(lateness, model_of(day.problem)))))
    best = best_route(day.problem, seed, Effort.of(time_limit, progress), thoroughness)
    return DayPlan(day, FixedRoute(day.problem, musts_first(day.problem, best.route)))


def adaptive_plan(
    fixed: DayPlan, seed: int = 0, progress: Progress | None = None, time_limit: float | None = None
) -> DayPlan:
    """Return the adaptive plan as it is printed, so `risk` is the printed rule's. It may be the fixed route."""
    day = fixed.day
    Adaptive.warm_up(day.risk.pace > 0)
    effort = Effort.of(time_limit, progress)
    if day.tasks.spread:
        return _with_spares(fixed, effort)
    reading, thoroughness = how_read(day, day.problem.budget), 1.0 if day.problem.n < _FEW_POINTS else _ADAPTING
    return DayPlan(day, policy_of(day.problem, adapt(day.problem, seed, effort, fixed.order, reading, thoroughness)))


def _with_spares(fixed: DayPlan, effort: Effort) -> DayPlan:
    """Return the covering route, with stops between its own that a day may or may not have time for."""
    day, problem = fixed.day, fixed.day.problem
    order, missed = Cover(day).with_spares(fixed.order)
    model = model_of(missed)
    if order == fixed.order or is_certain(model):
        return _left_fixed(fixed, NOTHING_RANDOM if is_certain(model) else NO_BETTER_RULE)
    order = with_ends_in_place(model, order)
    rated = OrderSearch(model, 0, len(order)).rate(order)
    tuned = finish(model, rated, effort, how_read(day, problem.budget), listed=fixed.order[1:-1])
    if tuned is None:
        return _left_fixed(fixed, NO_BETTER_RULE)
    core = [v for v in fixed.order if v in tuned.rule.order]  # a stop that no day makes has no number
    return DayPlan(day, at_true_priorities(problem, tuned), core if route_risk(problem, core) <= day.risk.pf else None)


def _left_fixed(fixed: DayPlan, why: str) -> DayPlan:
    return DayPlan(fixed.day, policy_of(fixed.day.problem, Plan(fixed.order, None, why)))


def at_true_priorities(problem: Problem, tuned: Tuned) -> SkipPolicy:
    """Return the policy of a rule that was tuned for other rewards, with its reward in the true ones."""
    reward = float(tuned.outlook.visits @ model_of(problem).reward[tuned.rule.order])
    return SkipPolicy(problem, tuned._replace(outlook=tuned.outlook._replace(reward=reward)))


def whole_plan(day: Day, seed: int = 0, progress: Progress | None = None) -> DayPlan:
    """Return the day's final plan, of the kind that it asks for."""
    fixed = fixed_plan(day, seed, progress)
    return adaptive_plan(fixed, seed, progress) if day.adaptive else fixed
