"""Bring must-visits forward where that costs little, so that a day cut short has made them."""

import numpy as np

from ..costs.model import Model
from ..costs.windows import is_timed
from ..support.checks import Array

# Making the must-visits at the very start, not the very end, is worth this share of the reward.
EAGERNESS = 0.04
_MOST_CUTS = 250
_MOST_MOVES = 30
_SAME_PLACE = 1e-9


def _eager(model: Model) -> Array:
    """Return the must-visits, but for those at the start or the goal itself."""
    return model.must & (model.cost[model.start] > _SAME_PLACE) & (model.cost[:, model.goal] > _SAME_PLACE)


def with_ends_in_place(model: Model, route: list[int]) -> list[int]:
    """Return the route with a must-visit at the start's own place first, and one at the goal's place last."""
    if is_timed(model):  # a meeting at the office has its own time
        return route
    ends = [v for v in route[1:-1] if model.must[v] and not _eager(model)[v]]
    first = [v for v in ends if model.cost[model.start, v] <= _SAME_PLACE]
    return [
        route[0],
        *first,
        *(v for v in route[1:-1] if v not in ends),
        *(v for v in ends if v not in first),
        route[-1],
    ]


def _arrivals(model: Model, route: Array) -> Array:
    return np.concatenate([[0.0], np.cumsum(model.cost[route[:-1], route[1:]] + model.stay[route[1:]])])


def lateness(model: Model, route: list[int]) -> float:
    """Return when the must-visits are done, as a share of the route: half by their mean, and half by the last."""
    vertices = np.array(route)
    times = _arrivals(model, vertices)
    done = times[_eager(model)[vertices]]
    return float(0.5 * (done.mean() + done.max()) / times[-1]) if len(done) and times[-1] else 0.0


def with_early_musts(model: Model, route: list[int]) -> list[int]:
    """Return the same stops with the must-visits earlier. A share of the budget is worth that share of the reward."""

    def cost_of(candidate: list[int]) -> float:
        return float(_arrivals(model, np.array(candidate))[-1]) + EAGERNESS * lateness(model, candidate)

    for _ in range(_MOST_MOVES if _eager(model)[route].any() and len(route) > 3 else 0):
        changed = [*_reversals(model, np.array(route)), *_moves(model, np.array(route))]
        best = min((with_ends_in_place(model, one) for one in changed), key=cost_of)
        if cost_of(best) > cost_of(route) - 1e-9:
            break
        route = best
    return with_ends_in_place(model, route)


def _reversals(model: Model, route: Array) -> list[list[int]]:
    """Return the most promising reversals, judged as if costs were the same both ways."""
    times, must, cost = _arrivals(model, route), _eager(model)[route], model.cost
    cuts = np.unique(np.linspace(1, len(route) - 2, _MOST_CUTS).astype(int))
    first, last = (cuts[side] for side in np.triu_indices(len(cuts), 1))
    added = cost[route[first - 1], route[last]] + cost[route[first], route[last + 1]]
    added -= cost[route[first - 1], route[first]] + cost[route[last], route[last + 1]]
    counts, sums = np.cumsum(must), np.cumsum(must * times)
    inside, their_times = counts[last] - counts[first - 1], sums[last] - sums[first - 1]
    later = (inside * (times[first] + times[last]) - 2 * their_times) / (counts[-1] * times[-1] or 1.0)
    promising = np.argsort(added + EAGERNESS * later, kind="stable")[:8]
    return [
        [*route[:i].tolist(), *route[j : i - 1 : -1].tolist(), *route[j + 1 :].tolist()]
        for i, j in zip(first[promising], last[promising], strict=True)
    ]


def _moves(model: Model, route: Array) -> list[list[int]]:
    """Return routes in which one of the last few must-visits is moved to the earlier leg that suits it best."""
    times, moved = _arrivals(model, route), []
    for place in np.flatnonzero(_eager(model)[route])[-6:]:
        v, tails, heads = int(route[place]), route[: place - 1], route[1:place]
        if len(tails):
            added = model.cost[tails, v] + model.cost[v, heads] - model.cost[tails, heads]
            leg = int(np.argmin(added + EAGERNESS * times[: place - 1] / (times[-1] or 1.0))) + 1
            moved.append([*route[:leg].tolist(), v, *route[leg:place].tolist(), *route[place + 1 :].tolist()])
    return moved
