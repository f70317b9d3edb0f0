"""A problem as kernels see it: the budget is 1 and the largest reward of a stop is 1."""

import weakref
from typing import NamedTuple

import numpy as np

from ..support.checks import Array
from .problem import Problem

FAR = 1e6  # stands for "no way there", so that sums stay finite
SLACK = 1e-9  # share of the budget forgiven, so that a certain cost of exactly B is in time


class Model(NamedTuple):
    cost: Array  # [n, n] mean travel cost
    reward: Array  # [n] collected on arrival; 0 at the start, which is collected on leaving
    stay: Array  # [n] mean time at the vertex
    stay_noise: Array  # [n] mean of the exponential part of `stay`
    must: Array  # [n] bool; never the start or the goal
    noise: float  # 1 − alpha
    start: int
    goal: int
    pf: float
    pace: float
    roundabout: bool  # legs are missing, or a detour can be much cheaper than the direct leg


_models: "weakref.WeakKeyDictionary[Problem, Model]" = weakref.WeakKeyDictionary()


def model_of(problem: Problem) -> Model:
    model = _models.get(problem)
    if model is None:
        model = _models[problem] = _build(problem)
    return model


def unscaled_model(problem: Problem) -> Model:
    """In the problem's own units, which saves a second table of costs. These must be shortest ways, and finite."""
    stay, ends = problem.stays.copy(), (problem.start, problem.goal)
    must, noise = np.isin(np.arange(problem.n), np.setdiff1d(problem.must, ends)), stay * (1 - problem.service_alpha)
    return Model(
        problem.distances, problem.rewards, stay, noise, must, 1 - problem.alpha, *ends, problem.pf, problem.pace, False
    )


def reward_unit(problem: Problem) -> float:
    """What a reward of 1 in the model is worth."""
    return float(np.delete(problem.rewards, problem.start).max()) or 1.0


def _build(problem: Problem) -> Model:
    reward = _rounded(problem.rewards / reward_unit(problem))
    reward[problem.start] = 0.0
    stay = _rounded(problem.stays / problem.budget)
    must = np.zeros(problem.n, dtype=np.bool_)
    must[list(problem.must)] = True
    must[[problem.start, problem.goal]] = False
    cost = _rounded(problem.distances / problem.budget)
    stay_noise = stay * (1 - problem.service_alpha)
    roundabout = problem.matrix is not None and _is_roundabout(cost, stay, [problem.start, problem.goal])
    ends, noise = (problem.start, problem.goal), 1 - problem.alpha
    return Model(cost, reward, stay, stay_noise, must, noise, *ends, problem.pf, problem.pace, roundabout)


def _is_roundabout(cost: Array, stay: Array, ends: list[int]) -> bool:
    """Savings as small as rounding makes do not count. A large problem is judged by a sample of its legs."""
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
