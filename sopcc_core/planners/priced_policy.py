"""The policy of `mcts-priced`: a fresh search at every vertex, which a planned order guides."""

from typing import NamedTuple

import numpy as np

from ..costs.model import FAR
from ..costs.weighted import shared_draws
from ..problems.model import reward_unit
from ..search.position import ROLLOUT_RULES
from ..search.priced import Guide, PricedChooser, decide_priced
from ..search.rules import BestPricedPlan, PricedUct, TreeRules
from ..search.workspace import Recording, Workspace, new_recording, new_workspace
from ..support.checks import Array
from ..support.rng import PLANNER, new_stream
from .compiled import CompiledPolicy
from .order_policy import OrderPolicy

_RANKED = 64  # stops among which a node's moves are looked for


class SearchSettings(NamedTuple):
    iterations: int
    rollouts: int
    c: float
    head_start: float


class PricedPolicy(CompiledPolicy):
    """`price` is the reward that a failed mission is taken to cost, in the problem's own units.

    `risk` is the chance that a whole mission fails, as `confirmed_on` fresh missions showed it, and `risk_bound` is
    its 95% upper bound. `reward` is the mean over all missions. `order` is the plan that the trips follow.
    """

    def __init__(self, order: OrderPolicy, price: float, settings: SearchSettings, seed: int) -> None:
        super().__init__(order.problem, order.problem.n + 1)
        model, unit, (iterations, rollouts, c, head_start) = self._model, reward_unit(order.problem), settings
        self.order, self.rollouts, self.c = order, rollouts, c
        self.price, self.head_start = price * unit, head_start * unit
        self.reward, self.risk, self.risk_bound, self.confirmed_on = order.reward, order.risk, order.risk, 0
        place = np.zeros(len(model.reward), np.int64)
        place[order.route] = np.arange(len(order.route))
        ranked = np.zeros((len(place), min(_RANKED, len(place))), np.int64)
        for v, costs in enumerate(model.cost):
            worth = np.where(costs < FAR, (model.reward + 1e-12) / (costs + model.stay + 1e-12), -1.0)
            ranked[v] = np.argsort(-worth, kind="stable")[:_RANKED]
        is_related = np.asarray(model.related.any(axis=1)) if model.related.size else np.zeros(len(place), np.bool_)
        draws = shared_draws(order.problem.delay, rollouts, np.random.default_rng([seed, PLANNER]))
        key = new_stream(seed, PLANNER)
        self.guide = Guide(order.rule, place, ranked, is_related, draws, price, head_start, iterations, key)

    def choose(self, path: list[int], left: float, mission: int) -> int:
        if len(path) > 1 and path[1] != self.choose(path[:1], 1.0, mission):
            # Someone else chose the first move. The order does not fit such a mission, so the rest is planned afresh.
            return self.order.choose(path, left, mission)
        return self.search(path, left, mission, new_recording(0, 0))[0]

    def search(self, path: list[int], left: float, mission: int, recording: Recording) -> tuple[int, Workspace]:
        """Make one decision, and return its vertex and the tree behind it."""
        work = self._workspace(np.zeros(1, np.bool_))
        return int(decide_priced(self._model, self.guide, work, recording, np.array(path), left, mission)[0]), work

    def chooser(self, halt: Array) -> PricedChooser:
        return PricedChooser(self.guide, self._workspace(halt), new_recording(0, 0))

    def _workspace(self, halt: Array) -> Workspace:
        price = self.guide.price
        rules = TreeRules(PricedUct(self.c, price), BestPricedPlan(price), ROLLOUT_RULES["nearest"])
        return new_workspace(self._model, rules, self.guide.iterations, 1, halt)
