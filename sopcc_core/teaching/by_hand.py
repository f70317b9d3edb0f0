"""Arms pulled by a person, who does not see the truth."""

import math
from typing import Any

import numpy as np

from ..bandit.intervals import bounds
from ..bandit.records import ARM, CAP, SAMPLE, STANDING, Rule
from ..bandit.rule import weigh_evidence
from ..bandit.run import new_log, pull, truth_of
from ..replay.board import board_of
from ..support.checks import Array
from ..support.jit import kernel
from .lab import Lab


@kernel
def _weigh(rule: Rule, arms: Array, standing: Array, variance: float) -> None:
    weigh_evidence(rule, arms, len(arms), standing, variance, 0.0)


class HandGame:
    """The lab's arms in a secret order. Each round has its own order and luck."""

    def __init__(self, lab: Lab, round_number: int, pulls: list[int]) -> None:
        rng = np.random.default_rng([lab.seed, round_number])
        order = rng.permutation(len(lab.means))
        self.lab = lab.replace(
            means=np.take(lab.means, order),
            failure=np.take(lab.failure, order),
            seed=int(rng.integers(2**52)),
        )
        self._arms, self._log = np.zeros(len(order), ARM), new_log(len(pulls) + 1, len(order))
        truth = truth_of(self.lab.arms, self.lab.seed)
        self._log.standing["leader"], self._log.standing["arm"] = -1, [*pulls, -1]
        self._log.standing["action"] = [SAMPLE] * len(pulls) + [CAP]
        for step, arm in enumerate(pulls):
            pull(truth, lab.family == "bernoulli", self._arms, arm)
            self._log.arms[step + 1] = self._arms

    def record(self, revealed: bool) -> dict[str, Any]:
        board = board_of(self._log, self.lab.labels, self.lab.rule, 1.0, False)
        return {"kind": "bandit", "pf": self.lab.rule.pf, "board": board} | (
            {"truth": self.lab.truth} if revealed else {}
        )

    def sureness(self, named: int) -> float:
        """Return 1 − δ for the smallest δ at which Z ≥ β would stop here with this arm, or 0 if it never would."""
        arms, standing = self._arms.copy(), np.zeros(1, STANDING)
        arms["contends"] = self._bounds()[0] <= self.lab.rule.pf
        if not arms["pulls"].all() or not arms["contends"][named]:
            return 0.0
        _weigh(self.lab.rule, arms, standing, self.lab.arms.variance)
        doubt = (math.log(arms["pulls"].sum()) + 1) * math.exp(-standing["z"][0])
        return max(0.0, 1 - doubt) if standing["leader"][0] == named else 0.0

    def shown_safe(self, named: int) -> bool:
        return bool(self._bounds()[1][named] <= self.lab.rule.pf)

    def _bounds(self) -> tuple[Array, Array]:
        """Return the anytime intervals, whichever the lab uses: Wald's would take a few lucky pulls for proof."""
        return bounds(self.lab.replace(interval="anytime").rule, self._arms["failures"], self._arms["trials"])
