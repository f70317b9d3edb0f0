"""Synthetic problems."""

import math
import re
from typing import Any

import numpy as np

from ..support import checks
from .problem import MAX_VERTICES, Problem

LAYOUTS = ("uniform", "clusters", "grid")
MOST_GRAPHS = 1000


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


def random_family(
    count: int, n: int, budget: float = 2.0, pf: float = 0.05, seed: int = 0, *, layout: str = "uniform", **more: Any
) -> dict[str, Problem]:
    """`count` problems of `random_problem`, by names that say how to draw them again. Seeds share no problem."""
    count, first = checks.whole("The number of graphs", count, 1, MOST_GRAPHS), MOST_GRAPHS * checks.seed(seed)
    seeds = [(first + i) % 2**63 for i in range(count)]
    return {graph_name(layout, n, one): random_problem(n, budget, pf, one, layout=layout, **more) for one in seeds}


def graph_name(layout: str, n: int, seed: int) -> str:
    return f"{layout}-{int(n)}-seed-{seed}"


def recipe_of(name: str) -> tuple[str, int, int] | None:
    """The layout, size and seed behind a `graph_name`."""
    found = re.fullmatch(rf"({'|'.join(LAYOUTS)})-([0-9]{{1,4}})-seed-([0-9]{{1,19}})", name)
    return (found[1], int(found[2]), int(found[3])) if found else None
