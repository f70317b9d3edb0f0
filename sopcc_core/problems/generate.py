"""Synthetic problems."""

import math
from typing import Any

import numpy as np

from ..support import checks
from .problem import MAX_VERTICES, Problem

LAYOUTS = ("uniform", "clusters", "grid")


def random_problem(
    n: int, budget: float = 2.0, pf: float = 0.05, seed: int = 0, *, layout: str = "uniform", **more: Any
) -> Problem:
    """`n` vertices in the unit square with rewards uniform in [0, 1], and none at the start.

    `uniform` is the paper's recipe. `more` goes to `Problem.from_points`.
    """
    n = checks.whole("The number of vertices", n, 2, MAX_VERTICES)
    rng = np.random.default_rng(checks.seed(seed))
    if checks.choice("The layout", layout, LAYOUTS) == "uniform":
        xy = rng.random((n, 2))
    elif layout == "clusters":
        centres = rng.uniform(0.15, 0.85, (max(2, round(math.sqrt(n) / 1.3)), 2))
        xy = np.clip(centres[np.arange(n) % len(centres)] + rng.normal(0, 0.055, (n, 2)), 0, 1)
    else:
        side = math.ceil(math.sqrt(n))
        xy = np.column_stack([np.arange(n) % side, np.arange(n) // side]) / (side - 1)
    rewards = rng.random(n)
    rewards[0] = 0.0
    return Problem.from_points(xy, rewards, budget, pf, **more)
