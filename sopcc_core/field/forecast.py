"""What a plan means for the day."""

from dataclasses import dataclass

import numpy as np

from ..costs.luck import luck_of
from ..planners.order_policy import OrderPolicy, SkipPolicy
from ..planners.other_days import risk_under
from ..support.checks import Array

SLOW = 1.2
_DAYS = 20_000


@dataclass(frozen=True)
class Forecast:
    stops: float  # expected
    covered: float  # share of all stops' priority
    risk: float
    slow_risk: float  # if everything takes a fifth longer
    finishes: Array  # budget spent on each simulated day; a late day still goes home
    arrivals: Array  # [places] budget spent on arriving if everything takes its mean; NaN where that day does not go
    starts: Array  # likewise, once any wait is over


def forecast(policy: OrderPolicy, seed: int = 0) -> Forecast:
    problem = policy.problem
    worth = problem.rewards.copy()
    worth[[problem.start, problem.goal]] = 0
    covered = float(policy.visits @ worth[policy.route] / worth.sum()) if worth.any() else 1.0
    stops, slow_risk = float(policy.visits[1:-1].sum()), risk_under(policy, 0.0, SLOW)
    return Forecast(stops, covered, policy.risk, slow_risk, _finishes(policy, seed), *average_day(policy))


def _finishes(policy: OrderPolicy, seed: int) -> Array:
    problem, halt = policy.problem, np.zeros(1, np.bool_)
    count = min(_DAYS, 2_000_000 // len(policy.route))
    days = policy.journeys(policy.chooser(halt), luck_of(seed, problem.delay), 0, count, halt, late_too=True)
    spent = (1 - days.lefts[:, 1:]) * problem.budget
    return spent[np.arange(count), days.lengths - 2]


def average_day(policy: OrderPolicy) -> tuple[Array, Array]:
    """Return the arrivals and starts of one whole day on mean costs, which agree with each other and the rule."""
    problem, order = policy.problem, policy.route
    (arrivals, starts), place, spent = np.full((2, len(order)), np.nan), 0, 0.0
    arrivals[0] = starts[0] = 0.0
    while place < len(order) - 1:
        target, left = place + 1, 1 - spent / problem.budget
        if isinstance(policy, SkipPolicy):
            target = next(to for least, to in reversed(policy.rule.branches(place)) if left > least)
        place, v, spent = target, order[target], spent + problem.distances[order[place], order[target]]
        if spent <= problem.latest[v] + 1e-9 * problem.budget or v in problem.must:
            arrivals[place], starts[place] = spent, max(spent, problem.earliest[v])
            spent = starts[place] + problem.stays[v]
    return arrivals, starts
