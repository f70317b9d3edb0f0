"""Successive halving (Karnin, Koren and Somekh, 2013) as a root rule. Try it with `sopcc app --plugin halving.py`."""

import math

import sopcc_core as sc


@sc.register
class Halving(sc.RootRule):
    """Shares a fixed number of pulls among rounds, and drops the worse half of the arms after each."""

    name = "halving"
    pulls: int = sc.setting(120, "Pulls a decision", 1, 100_000)

    def search(self, root: sc.Root) -> tuple[sc.Arm | None, str]:
        rounds = math.ceil(math.log2(len(root.arms)))
        for number in range(1, rounds + 1):
            each = max(1, self.pulls // (rounds * len(root.arms)))
            for arm in each * root.arms:
                root.pull(arm, f"Round {number} of {rounds} gives every arm the same share.")
            ranked = sorted(root.arms, key=lambda arm: (arm.f <= root.pf, arm.q), reverse=True)
            for arm in ranked[math.ceil(len(ranked) / 2) :]:
                root.eliminate(arm, f"It ended round {number} in the worse half, with unsafe arms ranked last.")
        return (best, "It is the last arm left.") if (best := root.best()) else (None, "The last arm looks unsafe.")
