"""Policies that are planned once: a fixed route, or an order with a rule for skipping."""

from functools import cached_property

import numpy as np

from ..costs.risk import route_cost, route_reward, route_risk
from ..problems.model import model_of, reward_unit
from ..problems.problem import Problem
from ..skipping.outlook import outlook_of
from ..skipping.recursion import Table, new_table, solve
from ..skipping.rule import RuleChooser, SkipRule, fixed_rule
from ..skipping.tune import Tuned
from ..support.checks import Array
from .compiled import CompiledPolicy

_OFF_PLAN_CELLS = 1024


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
        self._musts = [(place, v) for v, place in self._place.items() if self._model.must[v]]
        self._branches = [rule.branches(place)[::-1] for place in self._place.values()]

    def choose(self, path: list[int], left: float, mission: int) -> int:
        visited = set(path)
        place = next((self._place[v] for v in reversed(path) if v in self._place), 0)
        for due, must in self._musts:
            if due < place and must not in visited:
                return must
        if self.route[place] == path[-1]:
            target = next(target for least, target in self._branches[place] if left >= least)
            if target == len(self.route) - 1 or self.route[target] not in visited:
                return self.route[target]
        ahead = [p for p in range(place + 1, len(self.route) - 1) if self.route[p] not in visited]
        return self.route[self._rejoin(path[-1], left, [*ahead, len(self.route) - 1])]

    def _rejoin(self, here: int, left: float, places: list[int]) -> int:
        """Which of the unvisited places ahead to make for, from off the plan."""
        return places[0]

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
    """Skips stops of its order when the budget runs low."""

    def __init__(self, problem: Problem, tuned: Tuned) -> None:
        super().__init__(problem, tuned.rule)
        self.price = tuned.price
        self.risk = tuned.outlook.risk
        self.reward = float(problem.rewards[problem.start]) + tuned.outlook.reward * reward_unit(problem)
        self.expected_cost = tuned.outlook.cost * problem.budget
        self.visits = tuned.outlook.visits

    @cached_property
    def _values(self) -> Table:
        table = new_table(len(self.route), _OFF_PLAN_CELLS, 16)
        solve(self._model, table, self.rule.order, len(self.route), self.price, 0)
        return table

    def _rejoin(self, here: int, left: float, places: list[int]) -> int:
        """One step of the recursion, from a vertex that has no row of its own."""
        model, table = self._model, self._values
        anchor = next((p for p in places if model.must[self.route[p]]), places[-1])
        options = np.array([anchor] + [p for p in places if p < anchor])
        heads, ranks = self.rule.order[options], len(self.route) - 1 - options
        travel = model.cost[here, heads]
        after_certain = left - (1 - model.noise) * travel - model.stay[heads] + model.stay_noise[heads]
        room = after_certain[:, None] - np.arange(_OFF_PLAN_CELLS) / (_OFF_PLAN_CELLS - 0.5)
        at_least = -np.expm1(-np.maximum(room, 0) / np.maximum(model.noise * travel, 1e-12)[:, None])
        values = (-np.diff(at_least, append=0) * table.arrival[ranks]).sum(axis=1)
        values[1:][(travel + model.stay[heads] + table.home[ranks] > left)[1:]] = -1
        return int(options[values.argmax()])


def better_of(problem: Problem, route: list[int], tuned: Tuned | None) -> OrderPolicy:
    """The skip rule, unless the fixed route collects more over all missions."""
    if tuned and tuned.outlook.reward >= outlook_of(model_of(problem), fixed_rule(route)).reward:
        return SkipPolicy(problem, tuned)
    return FixedRoute(problem, route)
