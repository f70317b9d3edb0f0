"""A plan's risk on days unlike those that it was made for."""

import numpy as np

from ..costs.model import SLACK, at_factor
from ..problems.model import model_of
from ..problems.risk import route_risk, route_tails
from ..skipping.outlook import outlook_of
from ..skipping.rule import earlier
from ..support.checks import Array
from .order_policy import OrderPolicy, SkipPolicy


def risk_under(policy: OrderPolicy, pace: float, factor: float = 1.0) -> float:
    """Return the plan's risk if days had this pace, and took `factor` times as long as it assumes."""
    problem = policy.problem
    if not isinstance(policy, SkipPolicy):
        return route_risk(problem.replace(budget=problem.budget / factor, pace=pace), policy.route)
    return outlook_of(at_factor(model_of(problem), factor)._replace(pace=pace), earlier(policy.rule, -policy.lag)).risk


def risks_at(policy: OrderPolicy, factors: Array) -> Array:
    """Return the plan's risk on days of exactly these factors."""
    if isinstance(policy, SkipPolicy):
        return np.array([risk_under(policy, 0.0, factor) for factor in factors])
    return route_tails(policy.problem.replace(pace=0.0), policy.route, policy.problem.budget * (1 + SLACK) / factors)
