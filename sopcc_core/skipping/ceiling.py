"""An upper bound on the mean reward of any policy, by the recursion over (visited set, vertex, budget left)."""

import math

import numpy as np

from ..costs.convolve import PADDING
from ..costs.grid import (
    cell_width,
    new_grid_scratch,
    offer_leg,
    offer_leg_at_best,
    value_on_arrival,
    value_on_arrival_at_best,
)
from ..costs.model import SLACK, Model, is_certain
from ..costs.pace import chance_of_less_room, factors_at
from ..problems.model import model_of, reward_unit
from ..problems.problem import Problem
from ..routing.feasibility import safe_route
from ..support.checks import Array
from ..support.effort import Effort, Progress
from ..support.errors import InputError
from ..support.jit import kernel
from .recursion import LEAST_PRICE, MOST_PRICE

MOST_VERTICES = 16
_TABLE_ENTRIES = 11_000_000
_FAST_DAY = 3.5  # deviations; a faster day is credited with every reward


def ceiling(problem: Problem, *, prudent: bool = False, progress: Progress | None = None) -> float:
    """Return a bound on the mean reward, over **all** missions, of every policy that fails at most Pf.

    Budgets are rounded up, and the day's pace is taken as known, so it is a true bound. With `prudent` it is instead
    an estimate, good to about 0.1%, for the policies that make an optional visit only while the mean cost there and
    home still fits. With no randomness either is the best route's reward.
    """
    if problem.n > MOST_VERTICES:
        raise InputError(
            f"The ceiling takes at most {MOST_VERTICES} vertices, and this problem has {problem.n:,}. "
            "The adaptive planner comes closest to it."
        )
    if problem.is_timed:
        raise InputError(
            "The ceiling cannot be worked out where stops have time windows or must come after others. "
            "The adaptive planner comes closest to it."
        )
    safe_route(problem)
    model = model_of(problem)
    stops = np.setdiff1d(np.arange(problem.n), [model.start, model.goal])
    effort = Effort.of(None, progress)
    best = _best_route(model, stops) if is_certain(model) else _dual_bound(model, stops, prudent, effort)
    return float(problem.rewards[problem.start] + best * reward_unit(problem))


def _layers(count: int) -> list[Array]:
    """Return subsets as bit masks, grouped by size."""
    masks = np.arange(1 << count)
    return [masks[np.bitwise_count(masks) == size] for size in range(count + 1)]


def _must_mask(model: Model, stops: Array) -> int:
    return int(model.must[stops] @ (1 << np.arange(len(stops))))


def _best_route(model: Model, stops: Array) -> float:
    """Return the best fixed route's reward, by Held and Karp's recursion."""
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


def _budget_grid(model: Model, cells: int, prudent: bool) -> tuple[float, Array, float]:
    """Return a cell's width, the chance of beginning in each cell, and that of a day too fast for the grid."""
    reach = 1 / float(factors_at(model.pace, -_FAST_DAY))
    width = reach * (cell_width(cells) if prudent else 1 / (cells - 1))
    if model.pace == 0:
        return width, np.eye(1, cells, cells - 1)[0], 0.0
    below = chance_of_less_room(model.pace, width * (np.arange(cells) + prudent))
    return width, np.diff(below, prepend=0.0), float(1 - below[-1])


def _dual_bound(model: Model, stops: Array, prudent: bool, effort: Effort) -> float:
    from scipy.optimize import minimize_scalar

    layers, must = _layers(len(stops)), _must_mask(model, stops)
    index = np.zeros(1 << len(stops), np.int64)
    for layer in layers:
        index[layer] = np.arange(len(layer))
    home = model.cost[:, model.goal].copy()
    for _ in stops:
        home = np.minimum(home, (model.cost + model.stay + home).min(axis=1))
    rows = max(max(size, 1) * len(layer) for size, layer in enumerate(layers))
    cells = int(np.clip(_TABLE_ENTRIES // rows, 256, 2048 if prudent else 4096))
    width, begin, beyond = _budget_grid(model, cells, prudent)
    tables, scratch = np.zeros((2, rows, cells)), np.vstack([np.zeros((2, cells + PADDING)), new_grid_scratch(cells)])
    no_choices, solves = np.zeros(0, np.int16), [0]

    def bound(log_price: float) -> float:
        price = math.exp(log_price)
        scratch[1] = model.reward[model.goal] + price
        for size in range(len(stops), -1, -1):
            effort.report(min((solves[0] + 1 - size / (len(stops) + 1)) / 14, 0.99))
            mine, later = tables[size & 1], tables[~size & 1]
            _solve_layer(
                model, stops, must, home, prudent, width, layers[size], size, index, mine, later, scratch, no_choices
            )
        solves[0] += 1
        return float(begin @ tables[0, 0] + beyond * (model.reward.sum() + price) - price * (1 - model.pf))

    limits = (math.log(LEAST_PRICE), math.log(MOST_PRICE))
    return float(minimize_scalar(bound, bounds=limits, method="bounded", options={"xatol": 0.02}).fun)


@kernel
def _solve_layer(
    model: Model, stops: Array, must: int, home: Array, prudent: bool, width: float,
    masks: Array, size: int, index: Array, mine: Array, later: Array, scratch: Array, no_choices: Array,
) -> None:  # fmt: skip
    """Fill in the arrival values for the subsets of one size. A subset has a row for each of its members."""
    cells, count = mine.shape[1], len(stops)
    leaving = scratch[0, :cells]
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
                    there, arrival = model.goal, scratch[1]
                elif mask >> following & 1:
                    members_before += 1
                    continue
                else:
                    there = stops[following]
                    arrival = later[index[mask | 1 << following] * (size + 1) + members_before]
                if not prudent:
                    offer_leg_at_best(model, here, there, width, arrival, leaving, scratch[2:])
                    continue
                travel, stay = model.cost[here, there], model.stay[there]
                optional = following < count and not model.must[there]
                lowest = int((travel + stay + home[there]) / width) if optional else 0
                offer_leg(model, here, there, width, arrival, lowest, leaving, no_choices, row, scratch[2:])
            if prudent:
                value_on_arrival(model, here, width, leaving, mine[row], scratch[2:])
            else:
                value_on_arrival_at_best(model, here, width, leaving, mine[row], scratch[2:])
            row += 1
