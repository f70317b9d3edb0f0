"""The richest fixed route that is a given order with stops left out."""

import numpy as np

from ..costs.outlook import route_outlook
from ..problems.model import model_of
from ..problems.problem import Problem
from ..problems.risk import route_risk
from ..support.checks import Array

_WINDOW = 24  # places that a leg may pass over, unless it leads to a must-visit or the goal


def thinned(problem: Problem, order: list[int]) -> list[int]:
    """Return the order with stops left out until it keeps Pf. If none is found that does, return the shortest."""
    if route_risk(problem, order) <= problem.pf:
        return order
    if problem.is_timed:
        return _thinned_in_time(problem, order)
    came_from, steps, ends = _by_mean_cost(problem, np.array(order))

    def places_to(cell: int) -> list[int]:
        places = [len(order) - 1]
        while places[-1]:
            before = int(came_from[places[-1], cell])
            cell -= steps[before, places[-1]]
            places.append(before)
        return places[::-1]

    def is_safe(places: list[int]) -> bool:
        return route_risk(problem, [order[place] for place in places]) <= problem.pf

    if not len(ends):
        return [v for place, v in enumerate(order) if place in (0, len(order) - 1) or v in problem.must]
    low, high = 0, len(ends)
    while high - low > 1:  # the risk rises with the mean cost, nearly always
        middle = (low + high) // 2
        low, high = (middle, high) if is_safe(places_to(ends[middle])) else (low, middle)
    kept = places_to(ends[low])
    spare = sorted(set(range(len(order))) - set(kept), key=lambda place: -problem.rewards[order[place]])
    for place in spare[:200]:
        if problem.rewards[order[place]] > 0 and is_safe(fuller := sorted([*kept, place])):
            kept = fuller
    return [order[place] for place in kept]


def _thinned_in_time(problem: Problem, order: list[int]) -> list[int]:
    """Leave out one stop at a time: the one that lowers the risk most for its reward, and else the poorest."""
    model = model_of(problem)

    def risk_of(route: list[int]) -> float:
        return route_outlook(model, np.array(route), rough=True).risk

    while route_risk(problem, order) > problem.pf and (spare := [v for v in order[1:-1] if not model.must[v]]):
        risk = risk_of(order)
        gains = {v: risk - risk_of([u for u in order if u != v]) + 1e-9 for v in spare}
        worst = max(spare, key=lambda v: gains[v] / (model.reward[v] + 1e-9))
        order = [v for v in order if v != worst]
    return order


def _by_mean_cost(problem: Problem, order: Array) -> tuple[Array, dict[tuple[int, int], int], Array]:
    """Return the richest way to spend each whole number of cells, and the cells at which more cost brings more."""
    model, count = model_of(problem), len(order)
    cells = int(np.clip(60 * count, 2000, 6_000_000 // count))
    best, came_from, steps = np.full((count, cells), -np.inf, np.float32), np.zeros((count, cells), np.int16), {}
    best[0, 0], anchor = 0.0, 0
    for place in range(1, count):
        v = order[place]
        is_anchor = model.must[v] or place == count - 1
        for before in range(anchor, place):
            step = round((model.cost[order[before], v] + model.stay[v]) * (cells - 1))
            if step < cells and (is_anchor or before == anchor or place - before <= _WINDOW):
                offered = best[before, : cells - step] + model.reward[v]
                better = np.flatnonzero(offered > best[place, step:])
                best[place, step + better], came_from[place, step + better] = offered[better], before
                steps[before, place] = step
        anchor = place if is_anchor else anchor
    record = np.maximum.accumulate(best[-1])
    return came_from, steps, np.flatnonzero(record > np.append(-np.inf, record[:-1]))
