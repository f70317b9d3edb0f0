"""A plan that was made against the clock cannot be made again, so results carry it."""

import json

from ..costs.rule import make_rule
from ..planners.base import Planner
from ..planners.order_policy import OrderPolicy
from ..planners.policy import Policy
from ..problems.problem import Problem
from ..support import checks
from ..support.errors import InputError


def is_against_the_clock(planner: Planner) -> bool:
    return getattr(planner, "time_limit", None) is not None


def write_plan(policy: Policy) -> str:
    """Return the order, and at each place the least shares of the budget with the places that they lead to."""
    if not isinstance(policy, OrderPolicy) or not policy.chooses_as_compiled():
        return ""
    rule = policy.rule
    branches = [[[max(least, -1.0), to] for least, to in rule.branches(place)] for place in range(len(rule.order) - 1)]
    return json.dumps({"order": policy.route, "next": branches}, separators=(",", ":"))


def read_plan(problem: Problem, text: str, risk: float) -> OrderPolicy | None:
    """Return the saved plan. Kernels check no bounds, so every number is checked here."""
    if not text:
        return None
    try:
        saved = json.loads(text)
        order = problem.vertices(saved["order"])
        branches = [
            [(checks.number("It", least), checks.whole("It", to, place + 1, len(order) - 1)) for least, to in options]
            for place, options in enumerate(saved["next"])
        ]
        ends_right = (order[0], order[-1]) == (problem.start, problem.goal) and problem.goal not in order[1:-1]
        if not (ends_right and all(branches) and len(set(order[:-1])) == len(branches) == len(order) - 1 > 0):
            raise ValueError
    except (ValueError, TypeError, LookupError, RecursionError):
        raise InputError("The plan that is saved with these results is damaged.") from None
    policy = OrderPolicy(problem, make_rule(order, branches))
    policy.risk = risk
    return policy
