"""Turns a problem into the model that kernels read."""

import weakref

import numpy as np

from ..costs.model import FAR, SAME_ALPHA, Model, read_only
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
    return _model(problem, problem.distances, problem.rewards, problem.stays.copy(), False)


def reward_unit(problem: Problem) -> float:
    """Return what a reward of 1 in the model is worth."""
    return float(np.delete(problem.rewards, problem.start).max()) or 1.0


def _build(problem: Problem) -> Model:
    reward = _rounded(problem.rewards / reward_unit(problem))
    reward[problem.start] = 0.0
    stay = _rounded(problem.stays / problem.budget)
    cost = read_only(_rounded(problem.distances / problem.budget))
    roundabout = problem.matrix is not None and _is_roundabout(cost, stay, [problem.start, problem.goal])
    return _model(problem, cost, reward, stay, roundabout)


def _model(problem: Problem, cost: Array, reward: Array, stay: Array, roundabout: bool) -> Model:
    ends = (problem.start, problem.goal)
    must = np.isin(np.arange(problem.n), np.setdiff1d(problem.must, ends))
    alphas = problem.alpha if np.ndim(problem.alpha) else SAME_ALPHA
    noise = 1 - float(
        np.min(alphas, where=~np.eye(problem.n, dtype=bool), initial=1.0) if len(alphas) else problem.alpha
    )
    randomness = (stay * (1 - problem.service_alpha), must, noise, alphas, shape_of(problem.delay))
    return Model(cost, reward, stay, *randomness, *ends, problem.pf, problem.pace, roundabout)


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
