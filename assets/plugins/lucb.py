"""LUCB (Kalyanakrishnan, Tewari, Auer and Stone, 2012) as a root rule. Try it with `sopcc app --plugin lucb.py`."""

import math

import sopcc_core as sc


@sc.register
class Lucb(sc.RootRule):
    """Pulls the leader and its closest rival until their bounds part."""

    name = "lucb"
    delta: float = sc.setting(0.1, "δ, accepted chance of a wrong best move", 1e-12, 0.999)
    tolerance: float = 0.1  # a share of the best Q that counts as a tie
    spread: float = 0.1  # of one pull, as a share of the best Q

    def search(self, root: sc.Root) -> tuple[sc.Arm | None, str]:
        while leader := root.best():
            rivals = [arm for arm in root.arms if arm is not leader]
            rival = max(rivals, key=lambda arm: arm.q + self.radius(root, arm, leader), default=None)
            low = leader.q - self.radius(root, leader, leader)
            high = rival.q + self.radius(root, rival, leader) if rival else -math.inf
            if rival and rival.f > root.pf and rival.pulls >= 20:
                root.eliminate(rival, f"{rival.pulls} pulls have found it no plan that looks safe.")
            elif rival and high - low > self.tolerance * leader.q:
                root.pull(leader, f"It led, but its Q could be as low as {low:.3g}.")
                root.pull(rival, f"It was the closest rival: its Q could be as high as {high:.3g}.")
            elif passes(root, leader):
                return leader, "No rival can beat it by more than the tolerance."
        return None, "No move looks safe."

    def radius(self, root: sc.Root, arm: sc.Arm, leader: sc.Arm) -> float:
        level = math.log((1 + math.log(root.pulls)) * len(root.arms) / self.delta)
        return self.spread * leader.q * math.sqrt(2 * level / arm.pulls)


def passes(root: sc.Root, arm: sc.Arm) -> bool:
    """Fresh trips decide, by the interval or, in a close call, by the estimate."""
    while arm.safety == "open" and arm.trials < 10 / root.pf:
        root.check(arm)
    if arm.f > root.pf:
        root.drop(arm, f"It overran {arm.f:.1%} of the time.")
        return False
    return True
