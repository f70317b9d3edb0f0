"""A plan's risk on days unlike those that it was made for."""

import numpy as np

from ..costs.model import SLACK, at_factor
from ..costs.outlook import outlook_of
from ..costs.rule import earlier
from ..problems.model import model_of
from ..problems.risk import route_risk, route_tails
from ..support.checks import Array
from .order_policy import OrderPolicy, SkipPolicy


def risk_under(policy: OrderPolicy, pace: float, factor: float = 1.0) -> float:
    """Return the plan's risk if days had this pace, and took `factor` times as long as it assumes."""
    problem = policy.problem
    if not isinstance(policy, SkipPolicy):  # a slower day is one whose budget and windows are all shorter
        times = {name: getattr(problem, name) / factor for name in ("budget", "earliest", "latest")}
        return route_risk(problem.replace(**times, pace=pace), policy.route)
    return outlook_of(at_factor(model_of(problem), factor)._replace(pace=pace), earlier(policy.rule, -policy.lag)).risk


def risks_at(policy: OrderPolicy, factors: Array) -> Array:
    """Return the plan's risk on days of exactly these factors."""
    if isinstance(policy, SkipPolicy) or policy.problem.is_timed:
        return np.array([risk_under(policy, 0.0, factor) for factor in factors])
    return route_tails(policy.problem.replace(pace=0.0), policy.route, policy.problem.budget * (1 + SLACK) / factors)
