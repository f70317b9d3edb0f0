"""An upper bound on the mean reward of any policy, by the recursion over (visited set, vertex, budget left)."""

import math

import numpy as np

from ..costs.grid import cell_width, offer_leg, value_on_arrival
from ..costs.legs import is_certain
from ..problems.model import SLACK, Model, model_of, reward_unit
from ..problems.problem import Problem
from ..routing.feasibility import safe_route
from ..support.checks import Array
from ..support.effort import Effort, Progress
from ..support.errors import InputError
from ..support.jit import kernel
from .recursion import LEAST_PRICE, MOST_PRICE

MOST_VERTICES = 16
_TABLE_ENTRIES = 11_000_000


def ceiling(problem: Problem, *, progress: Progress | None = None) -> float:
    """The most that a policy can collect, on average over **all** missions, while failing at most Pf.

    It bounds every policy that makes an optional visit only while the mean cost there and home still
    fits, and is good to about 0.1%. With no randomness it is the best route's reward.
    """
    if problem.n > MOST_VERTICES:
        raise InputError(
            f"The ceiling takes at most {MOST_VERTICES} vertices, and this problem has {problem.n:,}. "
            "The adaptive planner comes closest to it."
        )
    safe_route(problem)
    model = model_of(problem)
    stops = np.setdiff1d(np.arange(problem.n), [model.start, model.goal])
    best = _best_route(model, stops) if is_certain(model) else _dual_bound(model, stops, Effort.of(None, progress))
    return float(problem.rewards[problem.start] + best * reward_unit(problem))


def _layers(count: int) -> list[Array]:
    """Subsets as bit masks, grouped by size."""
    masks = np.arange(1 << count)
    return [masks[np.bitwise_count(masks) == size] for size in range(count + 1)]


def _must_mask(model: Model, stops: Array) -> int:
    return int(model.must[stops] @ (1 << np.arange(len(stops))))


def _best_route(model: Model, stops: Array) -> float:
    """Held and Karp's recursion."""
    bits, step = 1 << np.arange(len(stops)), model.cost + model.stay
    least = np.full((1 << len(stops), len(stops)), np.inf)
    least[bits, np.arange(len(stops))] = step[model.start, stops]
    for layer in _layers(len(stops))[2:]:
        for last, bit in enumerate(bits):
            masks = layer[layer & bit > 0]
            least[masks, last] = (least[masks ^ bit] + step[stops, stops[last]]).min(axis=1)
    total = (least + step[stops, model.goal]).min(axis=1, initial=np.inf)
    total[0] = step[model.start, model.goal]
    masks, must = np.arange(len(total)), _must_mask(model, stops)
    fitting = masks[(total <= 1 + SLACK) & (masks & must == must)]
    return float(((fitting[:, None] & bits > 0) @ model.reward[stops]).max() + model.reward[model.goal])


def _dual_bound(model: Model, stops: Array, effort: Effort) -> float:
    from scipy.optimize import minimize_scalar

    layers, must = _layers(len(stops)), _must_mask(model, stops)
    index = np.zeros(1 << len(stops), np.int64)
    for layer in layers:
        index[layer] = np.arange(len(layer))
    home = model.cost[:, model.goal].copy()
    for _ in stops:
        home = np.minimum(home, (model.cost + model.stay + home).min(axis=1))
    rows = max(max(size, 1) * len(layer) for size, layer in enumerate(layers))
    cells = int(np.clip(_TABLE_ENTRIES // rows, 256, 2048))
    tables, scratch = np.zeros((2, rows, cells)), np.zeros((3, cells + 1))
    no_choices, solves = np.zeros(0, np.int16), [0]

    def bound(log_price: float) -> float:
        price = math.exp(log_price)
        scratch[2] = model.reward[model.goal] + price
        for size in range(len(stops), -1, -1):
            effort.report(min((solves[0] + 1 - size / (len(stops) + 1)) / 14, 0.99))
            mine, later = tables[size & 1], tables[~size & 1]
            _solve_layer(model, stops, must, home, layers[size], size, index, mine, later, scratch, no_choices)
        solves[0] += 1
        return float(tables[0, 0, -1] - price * (1 - model.pf))

    limits = (math.log(LEAST_PRICE), math.log(MOST_PRICE))
    return float(minimize_scalar(bound, bounds=limits, method="bounded", options={"xatol": 0.02}).fun)


@kernel
def _solve_layer(
    model: Model, stops: Array, must: int, home: Array, masks: Array, size: int, index: Array,
    mine: Array, later: Array, scratch: Array, no_choices: Array,
) -> None:  # fmt: skip
    """Arrival values for the subsets of one size. A subset has a row for each of its members."""
    cells, count = mine.shape[1], len(stops)
    width, leaving = cell_width(cells), scratch[0, :cells]
    for mask in masks:
        row = index[mask] * size
        for last in range(count if size > 0 else 1):
            if size > 0 and not mask >> last & 1:
                continue
            here = stops[last] if size > 0 else model.start
            for g in range(cells):
                leaving[g] = 0.0
            members_before = 0
            for following in range(count + 1):
                if following == count:
                    if mask & must != must:
                        continue
                    there, arrival = model.goal, scratch[2]
                elif mask >> following & 1:
                    members_before += 1
                    continue
                else:
                    there = stops[following]
                    arrival = later[index[mask | 1 << following] * (size + 1) + members_before]
                travel, stay = model.cost[here, there], model.stay[there]
                optional = following < count and not model.must[there]
                lowest = int((travel + stay + home[there]) / width) if optional else 0
                offer_leg(model, here, there, width, arrival, lowest, leaving, no_choices, row, scratch[1])
            value_on_arrival(model, here, width, leaving, mine[row])
            row += 1
