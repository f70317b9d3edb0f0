"""A tree search that keeps Pf for the whole mission, by putting a price on failing."""

import math
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from ..problems.model import model_of
from ..problems.problem import Problem
from ..skipping.adapt import adapt
from ..skipping.tune import tune
from ..support.effort import Effort
from ..support.notes import Kind, Note
from .base import Planner
from .order_policy import OrderPolicy, SkipPolicy, policy_of
from .priced_policy import PricedPolicy, SearchSettings
from .settings import setting

# Each attempt gives the order a share of Pf, and multiplies the price, at least, and the head start. The first
# that is confirmed is taken. The rest of Pf is left for the search's own moves, and for the error of the count.
_ATTEMPTS = ((0.87, 1.0, 1.0), (0.87, 1.5, 2.0), (0.8, 3.0, 4.0))
_DEVIATIONS = 2.13  # a one-sided 95% bound, over three attempts
_FAILURES_TO_EXPECT, _FEWEST, _MOST, _MOST_LEGS = 100, 200, 4000, 1.5e8  # set the missions of one attempt
_FIRST_FRESH = 2**40  # no experiment numbers a mission so high, so these share no luck with its own
_BATCH, _NEVER_BEATEN = 50, 1e9
UNCONFIRMED = (
    "Fresh missions did not confirm that the search keeps Pf, so it always takes the planned order's move. "
    "That order's risk is computed exactly."
)
_LEAST_KEPT = 0.8  # of the planned order's reward; a search that collects less is not used
TOO_COSTLY = (
    "This problem leaves the search too little of Pf to collect much, so it always takes the planned order's move. "
    "That order's risk is computed exactly."
)


@dataclass(frozen=True, kw_only=True)
class MctsPriced(Planner):
    """Plan an order of stops and its price of failing once. Then search at every vertex, with trips that follow it."""

    name: ClassVar[str] = "mcts-priced"
    summary: ClassVar[str] = "Tree search with a price on failing, which keeps Pf for the whole mission."
    colour: ClassVar[str] = "#7B4FB8"

    iterations: int = setting(24, "Iterations a decision", 1, 100_000)
    rollouts: int = setting(32, "Rollouts a leaf", 1, 10_000)
    c: float = setting(0.5, "c, weight of exploring", 0, 1000)
    head_start: float = setting(0.2, "Head start of the planned move, in largest rewards", 0, 1000)

    def _confirming_missions(self, pf: float, stops: float) -> int:
        legs = self.iterations * self.rollouts * stops * (stops + 1) / 2
        return int(np.clip(min(_FAILURES_TO_EXPECT / pf, _MOST_LEGS / legs), _FEWEST, _MOST))

    def rough_seconds(self, n: int, stops: float) -> tuple[float, float]:
        mission = 2e-8 * self.iterations * self.rollouts * stops * (stops + 1)
        return min(10.0, 7e-4 * n * n) + mission * self._confirming_missions(0.05, stops), mission

    def plan(self, problem: Problem, seed: int, effort: Effort) -> PricedPolicy:
        best = policy_of(problem, adapt(problem, seed, effort.part(0, 0.4)))
        count = self._confirming_missions(problem.pf, float(best.visits.sum()))
        needed = 1.0  # multiple of the price, judged by how far the last attempt went over Pf
        for number, (share, least, surer) in enumerate(_ATTEMPTS):
            part = effort.part(1 - 0.6 / 4**number, 1 - 0.15 / 4**number)
            order = _more_careful(best, share, part.part(0, 0.1))
            settings = SearchSettings(self.iterations, self.rollouts, self.c, surer * self.head_start)
            dearer = max(least, needed)
            policy = PricedPolicy(order, dearer * _price_of(order), settings, seed)
            _confirm(policy, seed, range(_FIRST_FRESH + number * count, _FIRST_FRESH + (number + 1) * count), part)
            if policy.reward < _LEAST_KEPT * best.reward:  # the later attempts are more careful still
                break
            if policy.risk_bound <= problem.pf:
                return policy
            needed = dearer * policy.risk / problem.pf
        policy = PricedPolicy(best, _price_of(best), settings._replace(head_start=_NEVER_BEATEN), seed)
        policy.warnings.append(Note(UNCONFIRMED if number else TOO_COSTLY, Kind.FALLBACK))
        return policy


def _price_of(order: OrderPolicy) -> float:
    """Return the order's price of failing. A fixed route has none, so a failure then costs more than all rewards."""
    return order.price if isinstance(order, SkipPolicy) else 1.0 + 2.0 * float(model_of(order.problem).reward.sum())


def _more_careful(order: OrderPolicy, share: float, effort: Effort) -> OrderPolicy:
    """Return the same order with a rule that takes at most this share of Pf, if it has one."""
    model = model_of(order.problem)
    if order.risk <= share * model.pf or not isinstance(order, SkipPolicy):
        return order
    tuned = tune(model._replace(pf=share * model.pf), order.route, order.price, effort)
    return SkipPolicy(order.problem, tuned) if tuned else order


def _confirm(policy: PricedPolicy, seed: int, missions: range, effort: Effort) -> None:
    """Set the policy's reward, its risk and that risk's upper bound, from fresh missions.

    The order's own figures are known, so only the differences between the two on the same luck are counted.
    """
    go, more, fewer, gained, count = np.zeros(1, np.bool_), 0, 0, 0.0, len(missions)
    for first in missions[::_BATCH]:
        effort.report((first - missions.start) / count)
        own, plain = (
            one.missions(seed, first, min(_BATCH, missions.stop - first), go) for one in (policy, policy.order)
        )
        more, fewer = more + int((own.failed & ~plain.failed).sum()), fewer + int((plain.failed & ~own.failed).sum())
        gained += float((own.reward - plain.reward).sum())
    policy.reward = policy.order.reward + gained / count
    policy.risk = max(policy.order.risk + (more - fewer) / count, 0.0)
    policy.risk_bound = policy.risk + _DEVIATIONS * math.sqrt(more + fewer + 2) / count
    policy.confirmed_on = count
