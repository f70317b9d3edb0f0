"""What a plan means for the day."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..costs.legs import at_factor
from ..costs.luck import luck_of
from ..costs.risk import route_risk
from ..planners.order_policy import OrderPolicy, SkipPolicy
from ..problems.model import model_of
from ..skipping.outlook import outlook_of
from ..skipping.rule import earlier
from ..support.checks import Array

SLOW = 1.2
USUALLY = 0.5  # a stop made on fewer days than this share is a spare
_DAYS = 20_000


@dataclass(frozen=True)
class Forecast:
    stops: float  # expected
    covered: float  # share of all stops' priority
    risk: float
    slow_risk: float  # if everything takes a fifth longer
    finishes: Array  # budget spent on each simulated day; a late day still goes home
    arrivals: Array  # [places] the usual budget spent on arriving; NaN for a spare stop


def risk_under(policy: OrderPolicy, pace: float, factor: float = 1.0) -> float:
    """The plan's risk if days had this pace, and took `factor` times as long as it assumes."""
    problem = policy.problem
    if not isinstance(policy, SkipPolicy):
        return route_risk(problem.replace(budget=problem.budget / factor, pace=pace), policy.route)
    return outlook_of(at_factor(model_of(problem), factor)._replace(pace=pace), earlier(policy.rule, -policy.lag)).risk


def forecast(policy: OrderPolicy, seed: int = 0) -> Forecast:
    problem = policy.problem
    worth = problem.rewards.copy()
    worth[[problem.start, problem.goal]] = 0
    covered = float(policy.visits @ worth[policy.route] / worth.sum()) if worth.any() else 1.0
    stops, slow_risk = float(policy.visits[1:-1].sum()), risk_under(policy, 0.0, SLOW)
    return Forecast(stops, covered, policy.risk, slow_risk, *_simulate(policy, seed))


def _simulate(policy: OrderPolicy, seed: int) -> tuple[Array, Array]:
    problem, halt = policy.problem, np.zeros(1, np.bool_)
    count = min(_DAYS, 2_000_000 // len(policy.route))
    days = policy.journeys(policy.chooser(halt), luck_of(seed), 0, count, halt, late_too=True)
    spent = (1 - days.lefts[:, 1:]) * problem.budget
    made = np.arange(spent.shape[1]) < days.lengths[:, None] - 1
    leaving = pd.Series(spent[made]).groupby(days.paths[:, 1:][made]).median().reindex(policy.route[1:])
    # A spare stop is made on unusual days, so its time says nothing about the usual one.
    arrivals = (leaving - problem.stays[policy.route[1:]]).where(policy.visits[1:] >= USUALLY).cummax()
    return spent[np.arange(count), days.lengths - 2], np.append(0.0, arrivals)
