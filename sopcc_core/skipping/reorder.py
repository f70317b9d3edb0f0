"""Annealing over the order itself, scored by the recursion's value."""

import math

from ..costs.model import Model
from ..costs.windows import keeps_order
from ..support.checks import Array
from ..support.jit import as_int, inner, kernel
from ..support.rng import below, uniform
from .parameters import SKIPPING
from .recursion import ValueTable, solve


@inner
def _reverse(order: Array, low: int, high: int) -> None:
    while low < high:
        order[low], order[high] = order[high], order[low]
        low, high = low + 1, high - 1


@inner
def _move_stretch(order: Array, low: int, high: int, behind: int, flip: bool) -> None:
    """Put `order[low..high]` right after the place `behind`, which lies outside it."""
    if not flip:
        _reverse(order, low, high)
    if behind > high:
        _reverse(order, high + 1, behind)
        _reverse(order, low, behind)
    else:
        _reverse(order, behind + 1, low - 1)
        _reverse(order, behind + 1, high)


@inner
def _near_leg(
    model: Model, order: Array, length: int, first: int, last: int, low: int, high: int, stream: Array
) -> int:
    """Return a leg, by the place it leaves, where a stretch fits well; legs `low` to `high` are ruled out."""
    best, least = -1, 1e300
    blur = uniform(stream) ** 2
    for i in range(length - 1):
        a, b = order[i], order[i + 1]
        reach = model.cost[a, first] + model.cost[last, b]
        detour = reach - model.cost[a, b] + blur * reach * uniform(stream)
        if detour < least and not low <= i <= high:
            best, least = i, detour
    return best


@inner
def _outsider(model: Model, inside: Array, near: int, stream: Array) -> int:
    """Return a vertex off the order, most often one that is rich and close to `near`; -1 with none."""
    best, most = -1, 0.0
    for v in range(len(inside)):
        if not inside[v] and model.reward[v] > 0.0:
            luck = uniform(stream)
            score = luck * luck * luck * model.reward[v] / (model.cost[near, v] + 1e-9) ** 2
            if score > most:
                best, most = v, score
    return best


@inner
def _edit(model: Model, order: Array, length: int, inside: Array, stream: Array) -> int:
    """Insert, drop, swap, move or reverse, in place. Returns the new length, or 0 for no edit."""
    kind, stops = uniform(stream), length - 2
    i = stops - below(stream, min(stops, SKIPPING.late_places) if uniform(stream) < 0.5 else stops)
    if stops == 0 or kind < SKIPPING.insert_below:
        v = _outsider(model, inside, order[i], stream) if kind >= SKIPPING.drop_below or stops == 0 else -1
        if stops > 0 and (kind < SKIPPING.swap_below or length == len(order)):
            if model.must[order[i]]:
                return 0
            length -= 1
            for j in range(i, length):
                order[j] = order[j + 1]
        if v >= 0:
            place = _near_leg(model, order, length, v, v, length, length, stream) + 1
            for j in range(length, place, -1):
                order[j] = order[j - 1]
            order[place] = v
            length += 1
        return length
    if kind < SKIPPING.move_below:
        high, flip = min(i + int(uniform(stream) ** 3 * SKIPPING.longest_move), stops), uniform(stream) < 0.5
        first, last = (order[high], order[i]) if flip else (order[i], order[high])
        behind = _near_leg(model, order, length, first, last, i - 1, high, stream)
        if behind < 0:
            return 0
        _move_stretch(order, i, high, behind, flip)
        return length
    other, least = -1, 1e300
    for j in range(1, stops + 1):
        low, high = min(i, j), max(i, j)
        added = model.cost[order[low - 1], order[high]] + model.cost[order[low], order[high + 1]]
        change = added * (1.0 + uniform(stream)) - model.cost[order[low - 1], order[low]]
        change -= model.cost[order[high], order[high + 1]]
        if j != i and change < least:
            other, least = j, change
    if other < 0:
        return 0
    _reverse(order, min(i, other), max(i, other))
    return length


@inner
def _tie_break(model: Model, order: Array, length: int) -> float:
    """Return a small cost that breaks ties in value: against stops that are hardly ever made, and for short orders."""
    total = 0.0
    for i in range(1, length):
        total += SKIPPING.listing_cost * model.reward[order[i]] + 1e-5 * model.cost[order[i - 1], order[i]]
    return total


@kernel
def reorder(
    model: Model, table: ValueTable, order: Array, length: int, trial: Array, inside: Array, stream: Array,
    price: float, heat: float, steps: int,
) -> int:  # fmt: skip
    """Anneal `order` in place, and return its length. The table needs two copies of each row."""
    ranks, zero = len(order), as_int(0)
    value = solve(model, table, order, length, price, zero) - _tie_break(model, order, length)
    for _ in range(steps):
        for v in range(len(inside)):
            inside[v] = False
        for i in range(length):
            trial[i], inside[order[i]] = order[i], True
        new_length = _edit(model, trial, length, inside, stream)
        shared = zero
        while shared < min(length, new_length) and trial[new_length - 1 - shared] == order[length - 1 - shared]:
            shared += 1
        if new_length == 0 or shared == length == new_length or not keeps_order(model, trial[:new_length]):
            continue
        shared = min(shared, min(length, new_length) - 1)
        for rank in range(shared, new_length):
            table.row[rank] = (table.row[rank] + ranks) % (2 * ranks)
        new_value = solve(model, table, trial, new_length, price, shared) - _tie_break(model, trial, new_length)
        if new_value - value >= heat * math.log(uniform(stream)):
            value, length = new_value, new_length
            for i in range(length):
                order[i] = trial[i]
        else:
            for rank in range(shared, new_length):
                table.row[rank] = (table.row[rank] + ranks) % (2 * ranks)
    return length
