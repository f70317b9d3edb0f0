"""Change which stops a route has: ruin it, force stops in, shed the worst, fill it up."""

import numpy as np

from ..costs.estimate import estimate_need
from ..problems.model import Model
from ..support.jit import inner
from ..support.rng import below, uniform
from .tour import Legs, Scratch, Tour, insert, measure, remove, weight, with_stop

_NONE = np.float32(1e30)


@inner
def cheapest_place(legs: Legs, bend: float, route: np.ndarray, length: int, v: int) -> int:
    place, least = 1, 1e300
    for i in range(1, length):
        a, b = route[i - 1], route[i]
        detour = weight(legs, bend, a, v) + weight(legs, bend, v, b) - weight(legs, bend, a, b)
        if detour < least:
            place, least = i, detour
    return place


@inner
def ruin(legs: Legs, tour: Tour, scratch: Scratch) -> None:
    """Remove and mark a stretch of the route, or the stops around one place, or a scattering."""
    head, route, stream = tour.head[0], tour.route, scratch.stream
    stops = head["length"] - 2
    if stops == 0:
        return
    size = 1 + int(uniform(stream) ** 2 * min(stops, 4 + min(stops // 3, 26)))
    kind, first = uniform(stream), 1 + below(stream, stops - size + 1)
    centre = legs.out[route[first]]
    radius = centre[route[min(first + size // 2, stops)]]
    allowed = 2 * size
    for i in range(stops, 0, -1):
        if kind < 0.5:
            hit = first <= i < first + size
        elif kind < 0.85:
            hit = centre[route[i]] <= radius
        else:
            hit = uniform(stream) * stops < 0.5 * size + 1.0
        if hit and allowed > 0:
            allowed -= 1
            scratch.marked[route[i]] = True
            remove(tour, scratch, i)


@inner
def force(model: Model, legs: Legs, bend: float, tour: Tour, scratch: Scratch, limit: float) -> None:
    """Add and mark a random outside vertex and its nearest fellows, whatever they cost."""
    n, stream = len(model.reward), scratch.stream
    v = -1
    for _ in range(8):
        other = below(stream, n)
        reach = model.cost[model.start, other] + model.stay[other] + model.cost[other, model.goal]
        if not scratch.inside[other] and model.reward[other] > 0.0 and reach <= 1.2 * limit:
            if v >= 0:  # of two, the richer half of the time
                v = other if model.reward[other] > model.reward[v] and uniform(stream) < 0.5 else v
                break
            v = other
    for _ in range(1 + int(uniform(stream) ** 3 * min(12, 1 + tour.head[0]["length"] // 3))):
        if v < 0:
            return
        insert(tour, scratch, cheapest_place(legs, bend, tour.route, tour.head[0]["length"], v), v)
        scratch.marked[v] = True
        near, least, v = legs.out[v], _NONE, -1
        for other in range(n):
            if near[other] < least and not scratch.inside[other] and model.reward[other] > 0.0:
                v, least = other, near[other]


@inner
def shed(model: Model, legs: Legs, bend: float, tour: Tour, scratch: Scratch, limit: float) -> None:
    """Drop the stops that pay least for their detour, marked ones last, until the route fits."""
    head, route = tour.head[0], tour.route
    measure(model, legs, tour)
    while head["needs"] > limit:
        worst, most = 0, -1e300
        for i in range(1, head["length"] - 1):
            a, v, b = route[i - 1], route[i], route[i + 1]
            saved = weight(legs, bend, a, v) + weight(legs, bend, v, b) - weight(legs, bend, a, b)
            score = (saved + model.stay[v]) / (model.reward[v] + 1e-12) - (1e15 if scratch.marked[v] else 0.0)
            if score > most and not model.must[v]:
                worst, most = i, score
        if worst == 0:
            return
        remove(tour, scratch, worst)
        measure(model, legs, tour)


@inner
def _offer_leg(legs: Legs, bend: float, scratch: Scratch, a: int, b: int) -> None:
    """Let every vertex consider the leg from a to b. A leg that left `a` before is forgotten."""
    out, into, detour, after = legs.out[a], legs.into[b], scratch.detour, scratch.after
    curve, own, tail = np.float32(bend), np.float32(weight(legs, bend, a, b)), np.int32(a)
    for v in range(len(detour)):
        extra = out[v] + into[v] + curve * (out[v] * out[v] + into[v] * into[v]) - own
        better = (extra < detour[v]) | (after[v] == tail)
        detour[v] = extra if better else detour[v]
        after[v] = tail if better else after[v]


@inner
def fill(
    model: Model,
    legs: Legs,
    bend: float,
    tour: Tour,
    scratch: Scratch,
    limit: float,
    jitter: float,
    shun: bool,
) -> None:
    """Add stops by reward over detour, blurred by `jitter`, while any fits. `shun` passes over marked ones."""
    head, route, gain = tour.head[0], tour.route, scratch.gain
    squared = uniform(scratch.stream) < 0.4
    for v in range(len(gain)):
        scratch.detour[v], gain[v] = _NONE, 0.0
        if not scratch.inside[v] and not (shun and scratch.marked[v]):
            gain[v] = model.reward[v] * (model.reward[v] if squared else 1.0)
            gain[v] *= 1.0 + jitter * uniform(scratch.stream)
    for i in range(1, head["length"]):
        _offer_leg(legs, bend, scratch, route[i - 1], route[i])
    moments = measure(model, legs, tour)
    too_dear = 1e300
    while True:
        room = min(limit - head["needs"] + 0.05 * head["deviation"] + 1e-6, too_dear)
        floor = 0.002 * max(head["needs"], 1e-9) / head["length"]
        best, most = -1, 0.0
        for v in range(len(gain)):
            price = max(scratch.detour[v] + model.stay[v], 0.0)
            if (gain[v] > most * (price + floor)) & (price <= room):
                best, most = v, gain[v] / (price + floor)
        if best < 0:
            return
        gain[best] = 0.0
        place = 1
        while route[place - 1] != scratch.after[best]:
            place += 1
        a, b = route[place - 1], route[place]
        grown = with_stop(model, moments, a, best, b)
        needs = estimate_need(legs.margins, grown[0], grown[1], grown[2])
        if needs <= limit:
            insert(tour, scratch, place, best)
            moments, head["needs"] = grown, needs
            _offer_leg(legs, bend, scratch, a, best)
            _offer_leg(legs, bend, scratch, best, b)
        else:  # whatever costs as much would fail too, each after a scan of its own
            too_dear = (scratch.detour[best] + model.stay[best]) * (1.0 - 1e-6)
