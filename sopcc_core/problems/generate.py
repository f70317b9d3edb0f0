"""Synthetic problems."""

import math
import re
from typing import Any

import numpy as np

from ..support import checks
from .problem import MAX_VERTICES, Problem

LAYOUTS = ("tempting", "uniform", "clusters", "grid")
MOST_GRAPHS = 1000
_MOST_SPREAD_OUT = 200  # vertices


def random_problem(
    n: int, budget: float = 2.0, pf: float = 0.05, seed: int = 0, *, layout: str = "uniform", **more: Any
) -> Problem:
    """Return a problem with `n` vertices in the unit square, whose rewards are uniform in [0, 1] and 0 at the start.

    The layout `uniform` is the paper's recipe. `tempting` adds rich stops that are too risky to visit, and is
    scaled to the budget. Other keywords go to `Problem.from_points`.
    """
    n = checks.whole("The number of vertices", n, 2, MAX_VERTICES)
    rng = np.random.default_rng(checks.seed(seed))
    if checks.choice("The layout", layout, LAYOUTS) in ("uniform", "tempting"):
        xy = rng.random((n, 2))
    elif layout == "clusters":
        centres = rng.uniform(0.15, 0.85, (max(2, round(math.sqrt(n) / 1.3)), 2))
        xy = np.clip(centres[np.arange(n) % len(centres)] + rng.normal(0, 0.055, (n, 2)), 0, 1)
    else:
        side = math.ceil(math.sqrt(n))
        xy = np.column_stack([np.arange(n) % side, np.arange(n) // side]) / (side - 1)
    rewards = rng.random(n)
    rewards[0] = 0.0
    problem = Problem.from_points(xy, rewards, budget, pf, **more)
    return _with_temptations(problem, rng) if layout == "tempting" else problem


def _with_temptations(problem: Problem, rng: np.random.Generator) -> Problem:
    """Move up to three stops so far out that the trip there and on to the goal takes the whole budget on average.

    Each pays more than a safe route can collect, so a search is drawn to it first and must then reject it.
    """
    xy, rewards = problem.xy.copy(), problem.rewards.copy()
    half = 0.0 if problem.start == problem.goal else 0.25  # of the distance between the start and the goal
    xy[problem.start], xy[problem.goal] = (0.5 - half, 0.5), (0.5 + half, 0.5)
    optional = np.setdiff1d(np.arange(problem.n), [problem.start, problem.goal, *problem.must])
    if problem.n <= _MOST_SPREAD_OUT:
        placed = [problem.start, problem.goal]
        for vertex in optional:  # of a few random places, each takes the emptiest, so that a class can read the map
            places = rng.uniform(-0.05, 1.05, (6, 2))
            xy[vertex] = places[np.linalg.norm(places[:, None] - xy[placed], axis=2).min(axis=1).argmax()]
            placed.append(vertex)
    far = rng.permutation(optional)[: min(3, (problem.n + 10) // 8)]
    # Points on this ellipse are a little over 2 from the start and the goal together.
    angles = 2 * math.pi * (rng.random() + np.arange(len(far)) / 3)
    across = rng.uniform(1.01, 1.06, len(far))
    xy[far] = 0.5 + np.column_stack([across * np.cos(angles), np.sqrt(across**2 - half**2) * np.sin(angles)])
    rewards[far] = np.round(1.4 * math.sqrt(problem.n) * rng.uniform(1.0, 1.3, len(far)), 1)
    return problem.replace(xy=xy * problem.budget / 2, rewards=rewards)


def random_family(
    count: int, n: int, budget: float = 2.0, pf: float = 0.05, seed: int = 0, *, layout: str = "uniform", **more: Any
) -> dict[str, Problem]:
    """Return `count` problems of `random_problem`, by names that say how to draw them. Seeds share no problem."""
    count, first = checks.whole("The number of graphs", count, 1, MOST_GRAPHS), MOST_GRAPHS * checks.seed(seed)
    seeds = [(first + i) % 2**63 for i in range(count)]
    return {graph_name(layout, n, one): random_problem(n, budget, pf, one, layout=layout, **more) for one in seeds}


def graph_name(layout: str, n: int, seed: int) -> str:
    return f"{layout}-{int(n)}-seed-{seed}"


def recipe_of(name: str) -> tuple[str, int, int] | None:
    """Return the layout, size and seed behind a `graph_name`."""
    found = re.fullmatch(rf"({'|'.join(LAYOUTS)})-([0-9]{{1,4}})-seed-([0-9]{{1,19}})", name)
    return (found[1], int(found[2]), int(found[3])) if found else None
