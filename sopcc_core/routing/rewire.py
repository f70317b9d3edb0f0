"""The move for roundabout costs, where no single stop can be added or dropped: walk a stretch of the route anew."""

from ..problems.model import FAR, Model
from ..support.jit import inner
from ..support.rng import below, uniform
from .tour import Legs, Scratch, Tour, insert, remove


@inner
def _next_step(
    model: Model, legs: Legs, scratch: Scratch, here: int, end: int, room: float, greed: float, wandering: bool
) -> int:
    """A vertex off the route from which `end` is within reach: a promising one, or else the nearest way on."""
    best, most = -1, 0.0
    for v in range(len(model.reward)):
        step = legs.out[here, v] + model.stay[v]
        if step >= FAR or scratch.inside[v] or step + legs.shortest[v, end] > room:
            continue
        luck = 1.0 - (1.0 - greed) * uniform(scratch.stream)
        if wandering:
            score = luck * luck * (model.reward[v] + 0.15 + 3.0 * model.must[v]) / (step + 0.01 * room + 1e-12)
        else:
            score = (1.0 + luck) / (step + legs.shortest[v, end] + 1e-12)
        if score > most:
            best, most = v, score
    return best


@inner
def rewire(model: Model, legs: Legs, tour: Tour, scratch: Scratch, limit: float) -> bool:
    """Cut out a stretch, possibly empty, and join its ends by a random walk. False if that left no whole route."""
    route, head, stream = tour.route, tour.head[0], scratch.stream
    stops = head["length"] - 2
    size = int(uniform(stream) ** 2 * (min(stops, 24) + 1))
    first = 1 + below(stream, stops - size + 1)
    for _ in range(size):
        remove(tour, scratch, first)
    end, room = route[first], limit - model.stay[route[first]]
    for i in range(1, head["length"]):
        room -= (i != first) * (model.cost[route[i - 1], route[i]] + model.stay[route[i]])
    wanted, greed = below(stream, size + 4) + int(uniform(stream) ** 4 * 12), 0.8 * uniform(stream)
    walked, joined = 0, -1
    while True:
        here = route[first + walked - 1]
        if model.cost[here, end] <= min(room, 0.5 * FAR):
            joined = walked
            if walked >= wanted and (legs.out[here, end] <= legs.shortest[here, end] or uniform(stream) < 0.3):
                break
        v = _next_step(model, legs, scratch, here, end, room, greed, walked < wanted)
        if v < 0 or walked > wanted + 60:
            break
        insert(tour, scratch, first + walked, v)
        walked, room = walked + 1, room - model.cost[here, v] - model.stay[v]
    for _ in range(walked - max(joined, 0)):
        remove(tour, scratch, first + max(joined, 0))
    for v in range(len(model.must)):
        if model.must[v] and not scratch.inside[v]:
            return False
    return joined >= 0
