"""The routes as linked lists, and how much of its budget each one needs."""

from typing import NamedTuple

import numpy as np

from ..costs.estimate import (
    PIECE_SIZE,
    Piece,
    estimate_need,
    keep_piece,
    merged,
    piece_in,
    stay_piece,
    travel_piece,
    without,
)  # fmt: skip
from ..costs.windows import is_timed
from ..support.checks import Array
from ..support.jit import inlined, inner, kernel
from .team import Team, as_node

OUTSIDE = -1
Routes = list[list[int]]  # each shift's stops, without its ends

ROUTE = np.dtype(
    [
        ("piece", "f8", (PIECE_SIZE,)),  # what the whole route costs
        ("stay", "f8"),  # the mean time at its stops
        ("reward", "f8"),
        ("stops", "f8"),
        ("missed", "f8"),  # the part of that reward that is lost on average at windows that have closed
        ("load", "f8"),  # the share of its budget that it needs to keep Pf, were there no windows
        ("need", "f8"),  # that share; with windows, see `Verdict`
        ("is_stale", "i8"),  # with windows: it has changed since its need was worked out
        ("limit", "f8"),  # the need at which the exact risk is about Pf
        ("slope", "f8"),  # about what a unit of mean cost adds to the need
        ("price", "f8"),  # of its time; see `penalty`
        ("thrift", "f8"),  # the share of that price that is charged within the budget
        ("fine", "f8"),  # for each unit of need beyond the limit
    ]
)


class Links(NamedTuple):
    after: Array  # [nodes]
    before: Array  # [nodes]
    owner: Array  # [nodes] the shift, or OUTSIDE
    leg: Array  # [nodes] the mean cost of going on to `after`, at the usual speed
    routes: Array  # [m] of ROUTE


@inlined
def judge(team: Team, links: Links, k: int) -> None:
    """Set the share of its budget that route k needs to keep Pf, by the estimate.

    Every move ends here, with the links in place. So a new constraint on a route's totals is written here, as further
    need. With windows the need depends on the order too, and `timetable.py` works it out.
    """
    route = links.routes[k]
    route["load"] = estimate_need(team.margins, piece_in(route["piece"])) / team.budget[k]
    if is_timed(team.model):
        route["is_stale"] = True
    else:
        route["need"] = route["load"]


@inlined
def penalty(route: Array, load: float, need: float) -> float:
    """Return what these cost, in reward. The fourth power keeps routes even, and a far-flung one from collapsing."""
    square = load * load
    within = 0.25 * route["thrift"] * route["price"] * square * square
    return within + route["fine"] * max(need - route["limit"], 0.0)


def new_links(team: Team, routes: Routes) -> Links:
    (n, m), nodes = team.allowed.shape, len(team.vertex)
    after, before = np.zeros((2, nodes), np.uint32)
    links = Links(after, before, np.zeros(nodes, np.int32), np.zeros(nodes), np.zeros(m, ROUTE))
    links.routes["limit"] = links.routes["thrift"] = 1.0
    links.routes["slope"] = team.margins.usual_day * np.exp(team.margins.slow_day) / team.budget
    for k, stops in enumerate(routes):
        after[[n + k, *stops]] = [*stops, n + m + k]
    relink(team, links)
    return links


def stops_of(team: Team, after: Array) -> Routes:
    n, following = len(team.allowed), after.tolist()
    routes: Routes = [[] for _ in team.budget]
    for k, stops in enumerate(routes):
        node = following[n + k]
        while node < n:
            stops.append(node)
            node = following[node]
    return routes


@kernel
def relink(team: Team, links: Links) -> None:
    """Work out everything else from `links.after`."""
    for node in range(len(links.owner)):
        links.owner[node] = OUTSIDE
    for k in range(len(links.routes)):
        remeasure(team, links, k)


@inner
def remeasure(team: Team, links: Links, k: int) -> None:
    route, n = links.routes[k], len(team.allowed)
    keep_piece(route["piece"], Piece(0.0, 0.0, 0.0))
    route["stay"] = route["reward"] = route["stops"] = 0.0
    node = as_node(n + k)
    links.owner[node] = k
    while node < n + len(links.routes):
        onward = links.after[node]
        links.before[onward], links.owner[onward], links.leg[node] = node, k, gap(team, node, onward)
        count_leg(team, links, node, True)
        if onward < n:
            count_stop(team, route, onward, True)
        node = onward
    judge(team, links, k)


@inlined
def gap(team: Team, tail: int, head: int) -> float:
    """Return the mean cost from one node to another, at the usual speed."""
    return min(team.model.cost[team.vertex[tail], team.vertex[head]], team.no_way)


@inlined
def piece_between(team: Team, k: int, tail: int, head: int, mean: float) -> Piece:
    """Return the piece for shift k's travel between two nodes, whose `gap` is `mean`."""
    return travel_piece(team.model, team.vertex[tail], team.vertex[head], team.slowness[k] * mean)


@inlined
def detour_piece(team: Team, k: int, tail: int, v: int, head: int, direct: float) -> Piece:
    """Return what going by way of `v` adds to shift k's leg between two nodes, whose `gap` is `direct`."""
    there = piece_between(team, k, tail, v, min(team.into[v, team.vertex[tail]], team.no_way))
    on = merged(stay_piece(team.model, v), piece_between(team, k, v, head, gap(team, v, head)))
    return without(merged(there, on), piece_between(team, k, tail, head, direct))


@inlined
def _count(route: Array, part: Piece, adds: bool) -> None:
    whole = piece_in(route["piece"])
    keep_piece(route["piece"], merged(whole, part) if adds else without(whole, part))


@inlined
def count_leg(team: Team, links: Links, tail: int, adds: bool) -> None:
    """Add the leg that leaves `tail` to its route's totals, or take it from them."""
    k = links.owner[tail]
    _count(links.routes[k], piece_between(team, k, tail, links.after[tail], links.leg[tail]), adds)


@inlined
def count_stop(team: Team, route: Array, v: int, adds: bool) -> None:
    sign = 1.0 if adds else -1.0
    _count(route, stay_piece(team.model, v), adds)
    route["stay"] += sign * team.model.stay[v]
    route["reward"] += sign * team.model.reward[v]
    route["stops"] += sign


@inlined
def link(team: Team, links: Links, v: int, tail: int) -> None:
    head = links.after[tail]
    links.after[tail], links.after[v], links.before[v], links.before[head] = v, head, tail, v
    links.owner[v], links.leg[tail], links.leg[v] = links.owner[tail], gap(team, tail, v), gap(team, v, head)


@inlined
def unlink(team: Team, links: Links, v: int) -> None:
    tail, head = links.before[v], links.after[v]
    links.after[tail], links.before[head], links.owner[v], links.leg[tail] = head, tail, OUTSIDE, gap(team, tail, head)
