"""Successive elimination (Even-Dar, Mannor and Mansour, 2006) at the root of the tree."""

import math
from dataclasses import dataclass
from typing import Any, ClassVar

from ..search.open_root import Arm, Root
from ..search.root import PAST_HOPE, SEEKING_PULLS
from ..support.words import figure
from .mcts_bai import trials_to_decide
from .root_rule import RootRule
from .settings import setting


@dataclass(frozen=True, kw_only=True)
class SuccessiveElimination(RootRule):
    """Each round pulls every arm that is still in. An arm leaves once its interval lies below the leader's.

    As in `mcts-bai`, pulls from a growing tree are not independent, so δ is nominal.
    """

    name: ClassVar[str] = "successive-elimination"
    summary: ClassVar[str] = "Tree search that pulls every move in turn, and drops the moves one by one."
    colour: ClassVar[str] = "#8C6D31"

    delta: float = setting(0.1, "δ, accepted chance of a wrong best move", 1e-12, 0.999)
    tolerance: float = setting(0.06, "Tolerance, share of reward that counts as a tie", 0, 1)
    spread: float = setting(0.06, "Spread of a pull, as a share of the best Q", 1e-3, 1)

    def search(self, root: Root) -> tuple[Arm | None, str]:
        count = len(root.arms)
        while root.arms:
            for arm in root.arms:
                if self._is_hopeless(root, arm) and not self._passes_test(root, arm) and self._is_hopeless(root, arm):
                    root.eliminate(arm, "It is unsafe: every plan that was found for it runs over too often.")
            if leader := root.best():
                beaten = self._beaten(root, leader, count)
                # Only a leader that is known to be safe may put others out.
                if (beaten or len(root.arms) == 1) and not self._passes_test(root, leader):
                    continue
                for arm, why in beaten:
                    root.eliminate(arm, why)
                if len(root.arms) == 1:
                    return leader, "It is the last arm left."
            for arm in root.arms:
                root.pull(arm, "Each round pulls every arm that is still in.")
        return None, "No move is safe."

    def worked_rule(self) -> list[Any]:
        """Return the notes from which a student can work out an interval in the player."""
        return [
            "The leader has the highest Q among the arms that look safe. With K arms at first, each Q is within",
            {"formula": f"{self.spread:g} × the leader's Q × √(2 × ln(4 × K × N² ÷ {self.delta:g}) ÷ N)"},
            f"An overlap of under {self.tolerance:.0%} of the mission's reward counts as a tie.",
        ]

    def _beaten(self, root: Root, leader: Arm, count: int) -> list[tuple[Arm, str]]:
        """Return the arms that cannot beat `leader` by more than the tolerance, the poorest first, with the reason."""

        def radius(arm: Arm) -> float:
            level = math.log(4 * count * arm.pulls**2 / self.delta)
            return self.spread * leader.q * math.sqrt(2 * level / arm.pulls)

        tie = self.tolerance * (float(root.problem.rewards[root.path[1:]].sum()) + leader.q)
        floor, beaten = leader.q - radius(leader), []
        for arm in sorted(root.arms, key=lambda arm: round(arm.q / (leader.q or 1), 9)):
            top = arm.q + radius(arm)
            if arm is not leader and top <= floor + tie:
                own = f"{figure(arm.q)} + {figure(radius(arm))} = {figure(top)}"
                leaders = f"{figure(leader.q)} − {figure(radius(leader))} = {figure(floor)}"
                ends = f"Its Q is at most {own}, and that of the leader, {leader.name}, is at least {leaders}."
                beaten.append((arm, f"{ends} An overlap so small counts as a tie." if top > floor else ends))
        return beaten

    def _is_hopeless(self, root: Root, arm: Arm) -> bool:
        can_grow = arm.vertex != root.problem.goal and arm.pulls < SEEKING_PULLS
        return arm.f > (PAST_HOPE * root.pf if can_grow else root.pf)

    def _passes_test(self, root: Root, arm: Arm) -> bool:
        """Test the arm's plan on fresh trips, and drop it if it runs over too often."""
        while arm.safety == "open" and arm.trials < trials_to_decide(self.epsilon, root.pf):
            root.check(arm)
        if arm.f <= root.pf:
            return True
        root.drop(arm, "It ran over too often on fresh trips.")
        return False
