"""The control that the paper lacks: plain mcts, given as many rollouts as mcts-bai spends."""

from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from ..problems.problem import Problem
from ..support.effort import Effort
from .mcts import Mcts
from .mcts_bai import MctsBai
from .tree_policy import TreePolicy

_PILOT_MISSIONS = 60


@dataclass(frozen=True, kw_only=True)
class MatchedMcts(MctsBai):
    """Its settings are those of the mcts-bai to match. The two then differ only in the root rule."""

    name: ClassVar[str] = "mcts-matched"
    summary: ClassVar[str] = "Plain mcts on the rollouts that mcts-bai spends."

    def rough_seconds(self, n: int, stops: float) -> tuple[float, float]:
        mission = super().rough_seconds(n, stops)[1]
        return 1.5 * _PILOT_MISSIONS * mission, mission

    def plan(self, problem: Problem, seed: int, effort: Effort) -> TreePolicy:
        """Return a plain tree policy. Pilot missions, on other luck than the experiment's, set its iterations."""

        def rollouts(policy: TreePolicy, missions: int) -> float:
            return float(policy.missions(seed + 1, 0, missions, np.zeros(1, np.bool_)).rollouts.mean())

        target = rollouts(super().plan(problem, seed, effort), _PILOT_MISSIONS)
        shared: dict[str, Any] = {name: getattr(self, name) for name in Mcts.settings()}
        plain = Mcts(**shared).replace(iterations=150)
        for done in (0.6, 0.8):  # more iterations make a longer route, and so more decisions
            effort.report(done)
            spent = rollouts(plain.plan(problem, seed, effort), _PILOT_MISSIONS // 2)
            plain = plain.replace(iterations=max(1, round(plain.iterations * target / spent)))
        return plain.plan(problem, seed, effort)
