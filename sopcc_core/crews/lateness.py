"""The chance that anyone is late. Workers on one day share its pace; days are independent."""

from collections.abc import Sequence

import numpy as np

from ..costs.pace import factors_at
from ..planners.order_policy import OrderPolicy, SkipPolicy
from ..planners.other_days import risks_at
from ..support.checks import Array

_DEVIATIONS = np.linspace(-5.0, 7.0, 481)


def _risks(policy: OrderPolicy) -> Array:
    """Return the risk at each of the day's factors. A rule's is slow to compute, and so is interpolated."""
    known = _DEVIATIONS[:: 12 if isinstance(policy, SkipPolicy) or policy.problem.is_timed else 1]
    risks = risks_at(policy, factors_at(policy.problem.pace, known))
    return np.exp(np.interp(_DEVIATIONS, known, np.log(np.maximum(risks, 1e-12))))


def late_on_one_day(policies: Sequence[OrderPolicy]) -> float:
    own = np.array([policy.risk for policy in policies])
    if len(own) < 2 or policies[0].problem.pace == 0:
        return float(1 - np.prod(1 - own))
    weights = np.exp(-0.5 * _DEVIATIONS**2)
    risks = np.array([_risks(policy) for policy in policies])
    # Only what the others add to the riskiest is integrated, since that one's risk is known more exactly.
    added = np.average(1 - np.prod(1 - risks, axis=0) - risks[own.argmax()], weights=weights)
    return float(min(own.max() + added, 1 - np.prod(1 - own)))


def late_by_day(days: Sequence[int], policies: Sequence[OrderPolicy]) -> dict[int, float]:
    return {
        day: late_on_one_day([policy for own, policy in zip(days, policies, strict=True) if own == day])
        for day in sorted(set(days))
    }


def late_at_all(by_day: dict[int, float]) -> float:
    return float(1 - np.prod([1 - chance for chance in by_day.values()]))
