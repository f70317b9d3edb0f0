"""Policies that are planned once: a fixed route, or an order with a rule for skipping."""

from typing import TYPE_CHECKING

import numpy as np

from ..costs.outlook import outlook_of
from ..costs.rule import SkipRule, fixed_rule
from ..problems.model import reward_unit
from ..problems.problem import Problem
from ..problems.risk import meets_windows, route_cost, route_reward, route_risk, timed_outlook
from ..skipping.adapt import Plan, better_plan
from ..skipping.rule import RuleChooser, RuleReader
from ..skipping.tune import Tuned
from ..support.checks import Array
from ..support.notes import Kind, Note
from .compiled import CompiledPolicy
from .off_plan import OffPlan
from .schedule import exact_schedule

if TYPE_CHECKING:
    import pandas as pd


class OrderPolicy(CompiledPolicy):
    """`route` runs from the start to the goal, and `risk` is the chance that a whole mission fails.

    `reward` is a fixed route's total, or a skip rule's mean over all missions. `visits` is the chance of
    making each stop of `route`. With windows, a fixed route's total counts each stop by its chance of meeting its own.
    """

    visits: Array

    def __init__(self, problem: Problem, rule: SkipRule) -> None:
        super().__init__(problem, len(rule.order))
        self.rule = rule
        self.route = rule.order.tolist()
        self._reader, self._off_plan = RuleReader(rule), OffPlan(problem, skipping=isinstance(self, SkipPolicy))

    def choose(self, path: list[int], left: float, mission: int) -> int:
        if self._off_plan.follows(path, mission) or not self._reader.could_lead_along(path, left):
            return self._off_plan.choose(path, left, mission)
        return self._reader.next_vertex(path[-1], left)

    def schedule(self, missions: int = 200, seed: int = 0) -> "pd.DataFrame":
        problem = self.problem
        if not self.chooses_as_compiled():
            return super().schedule(missions, seed)
        if isinstance(self, FixedRoute) and problem.is_timed:
            return exact_schedule(problem, self.route, timed_outlook(problem, self.route, problem.budget))
        return exact_schedule(problem, self.route, outlook_of(self._model, self.rule, times=True))

    def chooser(self, halt: Array) -> RuleChooser:
        places = np.zeros(self.problem.n, np.int64)
        places[self.route[:-1]] = np.arange(len(self.route) - 1)
        return RuleChooser(self.rule, places)


class FixedRoute(OrderPolicy):
    """Follows its route whatever happens."""

    def __init__(self, problem: Problem, route: list[int]) -> None:
        super().__init__(problem, fixed_rule(route))
        self.risk = route_risk(problem, route)
        self.reward = route_reward(problem, route)
        self.expected_cost = route_cost(problem, route)
        self.visits = np.ones(len(route))
        if meets_windows(problem, self.route):
            outlook = timed_outlook(problem, self.route, problem.budget)
            is_optional = ~np.isin(route, [*problem.must, problem.goal])
            self.reward -= float((outlook.late * is_optional) @ problem.rewards[route])
            self.visits, self.expected_cost = outlook.visits, outlook.cost * problem.budget


class SkipPolicy(OrderPolicy):
    """Skips stops of its order when the budget runs low. `risk` allows for a clock that is `lag` behind."""

    def __init__(self, problem: Problem, tuned: Tuned) -> None:
        super().__init__(problem, tuned.rule)
        self.price, self.lag, self.cutoffs = tuned.price, tuned.lag, tuned.cutoffs
        self.risk = tuned.outlook.risk
        self.reward = float(problem.rewards[problem.start]) + tuned.outlook.reward * reward_unit(problem)
        self.expected_cost = tuned.outlook.cost * problem.budget
        self.visits = tuned.outlook.visits


def policy_of(problem: Problem, plan: Plan) -> OrderPolicy:
    policy = SkipPolicy(problem, plan.tuned) if plan.tuned else FixedRoute(problem, plan.route)
    policy.warnings += [Note(plan.fallback, Kind.FALLBACK)] if plan.fallback else []
    return policy


def better_of(problem: Problem, route: list[int], tuned: Tuned | None) -> OrderPolicy:
    return policy_of(problem, better_plan(problem, route, tuned))
