"""Turns a problem into the model that kernels read."""

import weakref

import numpy as np

from ..costs.model import FAR, NO_WINDOWS, SAME_ALPHA, UNRELATED, Model, read_only
from ..costs.shape import shape_of
from ..support.checks import Array
from .problem import Problem

_models: "weakref.WeakKeyDictionary[Problem, Model]" = weakref.WeakKeyDictionary()


def model_of(problem: Problem) -> Model:
    model = _models.get(problem)
    if model is None:
        model = _models[problem] = _build(problem)
    return model


def unscaled_model(problem: Problem) -> Model:
    """Return a model in the problem's own units, which saves a table of costs. They must be finite shortest ways."""
    return _model(problem, read_only(problem.distances), problem.rewards, problem.stays.copy(), 1.0, False)


def reward_unit(problem: Problem) -> float:
    """Return what a reward of 1 in the model is worth."""
    return float(np.delete(problem.rewards, problem.start).max()) or 1.0


def _build(problem: Problem) -> Model:
    reward = _rounded(problem.rewards / reward_unit(problem))
    reward[problem.start] = 0.0
    stay = _rounded(problem.stays / problem.budget)
    cost = read_only(_rounded(problem.distances / problem.budget))
    roundabout = problem.matrix is not None and _is_roundabout(cost, stay, [problem.start, problem.goal])
    return _model(problem, cost, reward, stay, problem.budget, roundabout)


def _model(problem: Problem, cost: Array, reward: Array, stay: Array, unit: float, roundabout: bool) -> Model:
    ends = (problem.start, problem.goal)
    must = np.isin(np.arange(problem.n), np.setdiff1d(problem.must, ends))
    alphas = read_only(np.asarray(problem.alpha)) if np.ndim(problem.alpha) else SAME_ALPHA
    noise = 1 - float(
        np.min(alphas, where=~np.eye(problem.n, dtype=bool), initial=1.0) if len(alphas) else problem.alpha
    )
    randomness = (stay * (1 - problem.service_alpha), must, noise, alphas, shape_of(problem.delay))
    times = (_windows(problem, must, unit), _related(problem)) if problem.is_timed else (NO_WINDOWS, UNRELATED)
    return Model(cost, reward, stay, *randomness, *ends, problem.pf, problem.pace, roundabout, *times)


def _windows(problem: Problem, must: Array, unit: float) -> Array:
    """Return `Model.windows`. No work is done at the start or the goal, so nobody waits there."""
    earliest, latest = _rounded(problem.earliest / unit), _rounded(problem.latest / unit)
    earliest[[problem.start, problem.goal]] = 0.0
    return np.column_stack([earliest, latest, must | (np.arange(problem.n) == problem.goal)])


def _related(problem: Problem) -> Array:
    rows: list[list[int]] = [[] for _ in range(problem.n)]
    for v, before in problem.after.items():
        for u in before:
            if not {u, v} & {problem.start, problem.goal}:  # every route keeps those
                rows[v].append(u + 1)
                rows[u].append(-v - 1)
    related = np.zeros((problem.n, max(map(len, rows))), np.int32)
    for row, entries in zip(related, rows, strict=True):
        row[: len(entries)] = entries
    return related


def _is_roundabout(cost: Array, stay: Array, ends: list[int]) -> bool:
    """Return whether legs are missing, or a detour saves more than rounding. Large problems are judged by a sample."""
    if cost.max() >= FAR:
        return True
    sample = np.union1d(np.linspace(0, len(cost) - 1, 200 if len(cost) <= 200 else 48).astype(int), ends)
    onward = cost[:, sample] + stay[:, None]
    detours = np.array([(cost[v, :, None] + onward).min(axis=0) for v in sample])
    direct = cost[np.ix_(sample, sample)]
    return bool(((detours < 0.98 * direct - 0.01) & (detours < 2)).any())


def _rounded(values: Array) -> Array:
    """Drop the last 16 bits, in place: a change of units then gives the same numbers, and the same plan."""
    np.minimum(values, FAR, out=values)
    bits = values.view(np.uint64)
    bits += np.uint64(1 << 15)
    bits &= ~np.uint64((1 << 16) - 1)
    return values
