"""A day's one plan. The sheet, the phone and every file have its order, its direction and its numbers."""

import math
from dataclasses import dataclass
from functools import cached_property

from ..planners.adaptive import Adaptive, adapt
from ..planners.order_policy import FixedRoute, OrderPolicy, SkipPolicy
from ..planners.route import Route, best_route
from ..problems.model import model_of
from ..problems.problem import Problem
from ..routing.early import EAGERNESS, lateness, with_early_musts
from ..routing.search import RouteSearch
from ..routing.thinning import thinned
from ..skipping.tune import Paper
from ..support.effort import Effort, Progress
from .day import Day
from .forecast import Forecast, forecast

EXTRA_MINUTES = 30


@dataclass(frozen=True, eq=False)
class DayPlan:
    """A stop's number is its place in `order`."""

    day: Day
    policy: OrderPolicy

    @property
    def order(self) -> list[int]:
        return self.policy.route

    @property
    def is_adaptive(self) -> bool:
        return isinstance(self.policy, SkipPolicy)

    @cached_property
    def fixed(self) -> OrderPolicy:
        """For a device that cannot skip: the order with stops left out, until it keeps Pf by itself."""
        problem = self.policy.problem
        return FixedRoute(problem, thinned(problem, self.order)) if self.is_adaptive else self.policy

    @cached_property
    def numbers(self) -> dict[int, int]:
        return {v: place for place, v in enumerate(self.order[1:-1], 1)}

    @cached_property
    def forecast(self) -> Forecast:
        return forecast(self.policy)

    def for_day(self, day: Day) -> "DayPlan":
        """For a day that differs in nothing that the plan depends on, such as its name."""
        same = DayPlan(day, self.policy)
        vars(same).update(vars(self), day=day)
        return same


def how_read(day: Day, budget: float) -> Paper:
    """To the minute, and up to a minute late. A budget that is no time is read to about a 300th."""
    if day.speed:
        return Paper(step=1 / budget, lag=1 / budget)
    return Paper(10.0 ** math.floor(math.log10(budget / 100)) / budget, lag=0.0)


def musts_first(problem: Problem, route: list[int]) -> list[int]:
    """A fixed route that keeps Pf, with its must-visits earlier if that costs little."""
    model = model_of(problem)
    early = with_early_musts(model, route)
    if early == route or FixedRoute(problem, early := thinned(problem, early)).risk > problem.pf:
        return route
    return max(route, early, key=lambda one: model.reward[one].sum() * (1 - EAGERNESS * lateness(model, one)))


def fixed_plan(day: Day, seed: int = 0, progress: Progress | None = None, time_limit: float | None = None) -> DayPlan:
    Route.warm_up()
    best = best_route(day.problem, seed, Effort.of(time_limit, progress), thoroughness=0.6)
    return DayPlan(day, FixedRoute(day.problem, musts_first(day.problem, best.route)))


def adaptive_plan(
    fixed: DayPlan, seed: int = 0, progress: Progress | None = None, time_limit: float | None = None
) -> DayPlan:
    """As it is printed, so `risk` is the printed rule's. It is `fixed` again where skipping gains nothing."""
    day = fixed.day
    Adaptive.warm_up(day.pace > 0)
    effort = Effort.of(time_limit, progress)
    return DayPlan(day, adapt(day.problem, seed, effort, fixed.order, how_read(day, day.problem.budget)))


def with_extra_time(fixed: DayPlan, seed: int = 0, progress: Progress | None = None) -> list[int]:
    """The fixed route that another half hour would allow."""
    problem = fixed.day.problem
    search, budget = RouteSearch(model_of(problem), seed), 1 + EXTRA_MINUTES / problem.budget
    return search.best_routes(fixed.order, Effort.of(None, progress), budget, 0.2, chains=2)[0]
