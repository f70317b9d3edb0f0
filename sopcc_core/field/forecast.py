"""What a plan means for the day."""

from dataclasses import dataclass

import numpy as np

from ..costs.legs import slower
from ..costs.risk import route_risk
from ..planners.order_policy import FixedRoute, OrderPolicy
from ..problems.model import model_of
from ..skipping.outlook import outlook_of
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
    arrivals: Array  # [places] the usual budget spent on arriving


def forecast(policy: OrderPolicy, seed: int = 0) -> Forecast:
    problem, model = policy.problem, model_of(policy.problem)
    if isinstance(policy, FixedRoute):
        slow_risk = route_risk(problem.replace(budget=problem.budget / SLOW), policy.route)
    else:
        slow_risk = outlook_of(slower(model, SLOW), policy.rule).risk
    worth = problem.rewards.copy()
    worth[[problem.start, problem.goal]] = 0
    covered = float(policy.visits @ worth[policy.route] / worth.sum()) if worth.any() else 1.0
    return Forecast(float(policy.visits[1:-1].sum()), covered, policy.risk, slow_risk, *_simulate(policy, seed))


def _simulate(policy: OrderPolicy, seed: int) -> tuple[Array, Array]:
    problem, rule, rng = policy.problem, policy.rule, np.random.default_rng(seed)
    days = min(_DAYS, 4_000_000 // len(rule.order))
    at, spent = np.zeros(days, int), np.zeros(days)
    arrivals = np.zeros(len(rule.order))
    for place, vertex in enumerate(rule.order):
        here = np.flatnonzero(at == place)
        arrivals[place] = np.median(spent[here]) if len(here) else arrivals[place - 1]
        if place == len(rule.order) - 1:
            break
        spent[here] += problem.stays[vertex] * (
            1 + (1 - problem.service_alpha[vertex]) * (rng.exponential(size=len(here)) - 1)
        )
        least, targets = (np.array(column) for column in zip(*rule.branches(place), strict=True))
        at[here] = targets[np.searchsorted(least, 1 - spent[here] / problem.budget, side="right") - 1]
        travel = problem.distances[vertex, rule.order[at[here]]]
        spent[here] += travel * (1 + (1 - problem.alpha) * (rng.exponential(size=len(here)) - 1))
    return spent, arrivals
