"""The settings that the compiled tree search and the one in plain Python share."""

from dataclasses import dataclass

from ..search.position import ROLLOUT_RULES, RolloutRule
from .base import Planner
from .settings import setting


@dataclass(frozen=True, kw_only=True)
class TreePlanner(Planner):
    iterations: int = setting(350, "Iterations a decision", 1, 100_000)
    rollouts: int = setting(100, "Rollouts a leaf", 1, 10_000)
    c: float = setting(3.0, "c, weight of exploring", 0, 1000)
    rollout: str = setting("nearest", "Rollout rule", options=tuple(ROLLOUT_RULES))
    random_move: float | None = setting(None, "Chance of a random move in a rollout (empty: the rule's own)", 0, 1)

    def rollout_rule(self) -> RolloutRule:
        rule = ROLLOUT_RULES[self.rollout]
        return rule if self.random_move is None else rule._replace(random_share=self.random_move)
