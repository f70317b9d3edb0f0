"""Track-and-Stop against Garivier and Kaufmann's table, and Algorithm 4's two intervals."""

from pathlib import Path

import numpy as np
from scipy.special import rel_entr

from sopcc_core.bandit import Arms, optimal_weights, track_and_stop
from sopcc_core.teaching.lab import PRESETS

from .common import print_rows, timed

PUBLISHED = (
    ([0.5, 0.45, 0.43, 0.4], [0.417, 0.390, 0.136, 0.057], 4052),
    ([0.3, 0.21, 0.2, 0.19, 0.18], [0.336, 0.251, 0.177, 0.132, 0.104], 1406),
)


def chance_of_a_miss(rate: float, epsilon: float, looks: int) -> float:
    """Return the exact chance that the anytime interval misses the true rate at any of so many looks."""
    inside = np.ones(1)  # by the number of failures so far
    for trials in range(1, looks + 1):
        inside, seen = np.convolve(inside, [1 - rate, rate]), np.arange(trials + 1) / trials
        divergence = rel_entr(seen, rate) + rel_entr(1 - seen, 1 - rate)
        inside[trials * divergence > np.log((np.log(trials) + 1) / (epsilon / 2))] = 0
    return float(1 - inside.sum())


def run(_data: Path) -> None:
    rows = []
    for means, weights, draws in PUBLISHED:
        arms = Arms(means, "bernoulli")
        runs = [track_and_stop(arms, 0.1, seed) for seed in range(3000)]
        mean = float(np.mean([one.pulls for one in runs]))
        rows.append(
            {
                "means": means,
                "largest error in w*": float(np.abs(optimal_weights(arms) - weights).max()),
                "mean draws": mean,
                "of published": mean / draws,
                "wrong": f"{np.mean([one.arm != 0 for one in runs]):.1%}",
            }
        )
    print_rows(rows)
    for interval in ("wald", "anytime"):
        table = PRESETS["The best arm is unsafe"].replace(interval=interval).repeat(5000)
        print(
            f"{interval}: unsafe arm in {table['unsafe'].mean():.2%} of 5,000 runs, {table['pulls'].mean():.0f} pulls"
        )
    print(f"1,000 repeats of the slowest preset: {max(timed(lab.repeat, 1000)[1] for lab in PRESETS.values()):.1f} s")
    cells = [(rate, epsilon) for rate in (0.05, 0.2, 0.5) for epsilon in (0.01, 0.1)]
    for looks in (1000, 20_000):
        worst = max(chance_of_a_miss(rate, epsilon, looks) / epsilon for rate, epsilon in cells)
        print(f"Over {looks:,} looks the anytime interval misses with a chance of up to {worst:.2f} ε.")
