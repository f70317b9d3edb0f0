"""Slow, obvious versions of the rules for time windows. They share no code with the product."""

from typing import NamedTuple

import numpy as np
from twins import draw

import sopcc_core as sc


class Days(NamedTuple):
    reward: np.ndarray
    failed: np.ndarray
    done: np.ndarray  # [days, vertices]
    start: np.ndarray  # NaN where the work was not begun
    wait: np.ndarray


def timed_days(problem, order, branches=None, days=200_000, seed=0, delay=None):
    """Follow an order on many days. `branches(place)` gives (least share of the budget left, place to go to)."""
    rng, order, n = np.random.default_rng(seed), np.array(order), problem.n
    spread = np.sqrt(np.log(1 + problem.pace**2))
    factor, tiny = rng.lognormal(-(spread**2) / 2, spread, days), 1e-9 * problem.budget
    at, clock, failed = np.zeros(days, int), np.zeros(days), np.zeros(days, bool)
    passed, done = np.zeros((2, days, n), bool)
    start, wait = np.full((2, days, n), np.nan)
    for place in range(len(order) - 1):
        here = np.flatnonzero((at == place) & ~failed)
        for least, target in branches(place) if branches else [(-np.inf, place + 1)]:
            at[here[1 - clock[here] / problem.budget >= least]] = target
        for target in np.unique(at[here]):
            own, v = here[at[here] == target], order[target]
            alpha, ones = np.broadcast_to(problem.alpha, (n, n))[order[place], v], np.ones(len(own))
            clock[own] += factor[own] * draw(rng, problem.distances[order[place], v] * ones, alpha, delay)
            successors = [u for u, before in problem.after.items() if v in before and v != problem.goal]
            late = (clock[own] > problem.latest[v] + tiny) | passed[own][:, successors].any(axis=1)
            failed[own[late]] = v in problem.must or v == problem.goal
            passed[own, v], working = True, own[~late]
            wait[working, v] = np.maximum(problem.earliest[v] - clock[working], 0) * (v != problem.goal)
            start[working, v] = clock[working] = clock[working] + wait[working, v]
            clock[working] += factor[working] * draw(
                rng, problem.stays[v] * ones[~late], problem.service_alpha[v], delay
            )
            failed[own] |= clock[own] > problem.budget + tiny
            done[working, v] = ~failed[working]
    start[start > problem.budget + tiny] = np.nan
    worth = np.where(np.arange(n) == problem.start, 0, problem.rewards)
    return Days(done @ worth + problem.rewards[problem.start], failed, done, start, np.where(start >= 0, wait, np.nan))


def timed_problem(seed, n=8, after=0, musts=2, **changes):
    """A morning's stops with every kind of window. Some such problems are infeasible."""
    rng = np.random.default_rng(seed)
    opens, width = rng.uniform(0, 110, n).round(), rng.choice([0, 15, 40, 80], n)
    kind = rng.choice(["none", "both", "from", "by"], n, p=[0.2, 0.4, 0.2, 0.2])
    kind[0] = "none"
    pairs = [np.sort(rng.choice(np.arange(1, n), 2, replace=False)) for _ in range(after)]
    options = {
        "goal": 0,
        "alpha": 0.6,
        "service": rng.choice([0, 5, 15], n),
        "service_alpha": rng.choice([0.5, 1.0], n),
        "earliest": np.where(np.isin(kind, ["both", "from"]), opens, 0),
        "latest": np.where(np.isin(kind, ["both", "by"]), opens + width + 10 * (opens < 40), np.inf),
        "must": rng.choice(np.arange(1, n), rng.integers(musts + 1), replace=False),
        "after": {int(v): [int(u)] for u, v in pairs},
        "budget": 160,
    }
    rewards = np.append(0, rng.integers(1, 6, n - 1))
    return sc.Problem.from_points(rng.uniform(0, 30, (n, 2)), rewards, **(options | changes))


def keeps_order(problem, route):
    stops = route[1:-1]
    return not any(u in stops[place:] for place, v in enumerate(stops) for u in problem.after.get(v, ()))
