"""Policies that are planned once: a fixed route, or an order with a rule for skipping."""

import itertools
from typing import TYPE_CHECKING

import numpy as np

from ..problems.model import model_of, reward_unit
from ..problems.problem import Problem
from ..problems.risk import route_cost, route_reward, route_risk
from ..skipping.outlook import outlook_of
from ..skipping.rule import RuleChooser, SkipRule, fixed_rule
from ..skipping.tune import Tuned
from ..support.caching import cached_property
from ..support.checks import Array
from .compiled import CompiledPolicy

if TYPE_CHECKING:
    from .off_plan import OffPlan


class OrderPolicy(CompiledPolicy):
    """`route` runs from the start to the goal, and `risk` is the chance that a whole mission fails.

    `reward` is a fixed route's total, or a skip rule's mean over all missions. `visits` is the chance of
    making each stop of `route`.
    """

    visits: Array

    def __init__(self, problem: Problem, rule: SkipRule) -> None:
        super().__init__(problem, len(rule.order))
        self.rule = rule
        self.route = rule.order.tolist()
        self._place = {v: place for place, v in enumerate(self.route[:-1])}
        self._branches = [rule.branches(place) for place in self._place.values()]

    def choose(self, path: list[int], left: float, mission: int) -> int:
        if self._off_plan.follows(path, mission) or not self.is_on_plan(path, left):
            return self._off_plan.choose(path, left, mission)
        return self.by_rule(path[-1], left)

    def by_rule(self, here: int, left: float) -> int:
        return self.route[next(target for least, target in self._branches[self._place[here]][::-1] if left >= least)]

    def is_on_plan(self, path: list[int], left: float) -> bool:
        """Whether the rule could have led along `path`. Each earlier budget was at least `left`."""
        if path[0] != self.route[0] or any(v not in self._place for v in path):
            return False
        for tail, head in itertools.pairwise(path):
            branches = self._branches[self._place[tail]]
            ceilings = [least for least, _ in branches[1:]] + [np.inf]
            if not any(self._place[head] == to and left < top for (_, to), top in zip(branches, ceilings, strict=True)):
                return False
        return True

    @cached_property
    def _off_plan(self) -> "OffPlan":
        from .off_plan import OffPlan  # it uses the planners that use this module

        return OffPlan(self.problem, skipping=isinstance(self, SkipPolicy))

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


class SkipPolicy(OrderPolicy):
    """Skips stops of its order when the budget runs low. `risk` allows for a clock that is `lag` behind."""

    def __init__(self, problem: Problem, tuned: Tuned) -> None:
        super().__init__(problem, tuned.rule)
        self.price, self.lag, self.turn_back = tuned.price, tuned.lag, tuned.turn_back
        self.risk = tuned.outlook.risk
        self.reward = float(problem.rewards[problem.start]) + tuned.outlook.reward * reward_unit(problem)
        self.expected_cost = tuned.outlook.cost * problem.budget
        self.visits = tuned.outlook.visits


def better_of(problem: Problem, route: list[int], tuned: Tuned | None) -> OrderPolicy:
    """The skip rule, unless the fixed route collects more over all missions."""
    if tuned and tuned.outlook.reward >= outlook_of(model_of(problem), fixed_rule(route)).reward:
        return SkipPolicy(problem, tuned)
    return FixedRoute(problem, route)
