"""Algorithm 5: track, stop and eliminate at the root of the tree."""

from dataclasses import dataclass
from typing import ClassVar

from ..bandit.records import INTERVALS, make_rule
from ..problem import Problem
from ..rng import PLANNER, new_stream
from ..search.decide import Search
from .base import setting
from .mcts import Mcts


@dataclass(frozen=True, kw_only=True)
class MctsBai(Mcts):
    """Pulls from a growing tree are not independent, so δ and ε are nominal: dials, not guarantees."""

    name: ClassVar[str] = "mcts-bai"
    summary: ClassVar[str] = "Tree search that stops once the best safe move is clear."
    colour: ClassVar[str] = "#0072B2"

    iterations: int = setting(350, "Cap on iterations a decision", 1, 100_000)
    delta: float = setting(0.1, "δ, accepted chance of a wrong best move", 1e-12, 0.999)
    epsilon: float = setting(0.1, "ε, accepted chance of a wrong safety call", 1e-12, 0.999)
    tolerance: float = setting(0.0075, "Tolerance, share of reward that counts as a tie", 0, 1)
    clusters: int = setting(0, "Clusters of arms (the paper has 3)", 0, 16)
    interval: str = setting("wald", "Interval for F", options=INTERVALS)
    patience: int = setting(15, "Repeat pulls before Z counts", 1, 10_000)
    checks: int = setting(3, "Cap on safety pulls of one arm", 0, 100_000)

    def rough_seconds(self, n: int, stops: float) -> tuple[float, float]:
        return 0.01, super().rough_seconds(n, stops)[1] * min(1.0, 55 / self.iterations)

    def search(self, problem: Problem, seed: int) -> Search:
        rule = make_rule(False, self.delta, problem.pf, self.epsilon, self.interval, self.clusters, self.checks)
        return Search(True, self.iterations, self.c, self.tolerance, self.patience, rule, new_stream(seed, PLANNER))
