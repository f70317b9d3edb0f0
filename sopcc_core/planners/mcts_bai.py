"""Algorithm 5: track, stop and eliminate at the root of the tree."""

import math
from dataclasses import dataclass
from typing import ClassVar, Self

from ..bandit.records import INTERVALS, make_rule
from ..problems.problem import Problem
from ..search.root import TrackStopEliminate
from .mcts import Mcts
from .settings import retired, setting

# A pull is cheap here, so solving w* at each one would take much of the time.
_WEIGHTS_GROWTH = 1.1
# Times log(2/ε): the failures that a plan with F = Pf would show by the time its estimate may decide.
_FAILURES_TO_EXPECT = 3.0


def trials_to_decide(epsilon: float, pf: float) -> float:
    """Return the fresh trips after which a plan's estimated F may settle a close call."""
    return _FAILURES_TO_EXPECT * math.log(2 / epsilon) / pf


@dataclass(frozen=True, kw_only=True)
class MctsBai(Mcts):
    """Pulls from a growing tree are not independent, so δ is nominal. Safety pulls are, so ε holds for each plan."""

    name: ClassVar[str] = "mcts-bai"
    summary: ClassVar[str] = "Tree search that stops once the best safe move is clear."
    colour: ClassVar[str] = "#0072B2"

    iterations: int = setting(1000, "Cap on pulls a decision", 1, 100_000)
    rollouts: int = setting(20, "Rollouts a pull", 1, 10_000)
    c: float = setting(0.5, "c, weight of exploring", 0, 1000)
    delta: float = setting(0.1, "δ, accepted chance of a wrong best move", 1e-12, 0.999)
    epsilon: float = setting(0.1, "ε, accepted chance of a wrong safety call", 1e-12, 0.999)
    tolerance: float = setting(0.06, "Tolerance, share of reward that counts as a tie", 0, 1)
    spread: float = setting(0.15, "Spread of a pull, as a share of the best Q", 1e-3, 1)
    clusters: int = setting(0, "Clusters of arms (the paper has 3)", 0, 16)
    interval: str = setting("anytime", "Interval for F", options=INTERVALS)
    checks: int = setting(200, "Cap on safety pulls of one plan", 0, 100_000)
    patience: int = retired(15, 1, 10_000)

    def rough_seconds(self, n: int, stops: float) -> tuple[float, float]:
        return 0.01, super().rough_seconds(n, stops)[1] * min(1.0, 170 / self.iterations)

    def with_effort(self, factor: float) -> Self:
        """Scale the tolerance too, since its iterations are only a cap. Pulls grow with one over its square."""
        return super().with_effort(factor).replace(tolerance=min(self.tolerance / math.sqrt(factor), 1.0))

    def root_rule(self, problem: Problem) -> TrackStopEliminate:
        rule = make_rule(False, self.delta, problem.pf, self.epsilon, self.interval, self.clusters, self.checks)
        rule = rule._replace(enough_trials=trials_to_decide(self.epsilon, problem.pf), weights_growth=_WEIGHTS_GROWTH)
        return TrackStopEliminate(rule, self.tolerance, self.spread)
