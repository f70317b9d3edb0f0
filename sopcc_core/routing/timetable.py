"""When each stop of a route is reached, and where one more would fit. Only models with windows need this."""

from typing import NamedTuple

import numpy as np

from ..costs.clock import TIMES, chance_within, slow_factor, walk
from ..costs.model import FAR
from ..costs.windows import EARLIEST, LATEST, is_firm, is_timed
from ..support.checks import Array
from ..support.jit import as_int, inlined, inner
from .links import OUTSIDE, Links, penalty
from .parameters import ROUTING
from .team import Team, as_node


class Timetable(NamedTuple):
    line: Array  # [m, ·] each route's vertices, from its start to its goal
    times: Array  # [m, ·] of TIMES, for those places
    place: Array  # [n] where each stop stands in its line


def new_timetable(team: Team) -> Timetable:
    n, m = team.allowed.shape
    shape = (m * is_timed(team.model), n + 2)
    return Timetable(np.zeros(shape, np.int64), np.zeros(shape, TIMES), np.zeros(n, np.int64))


@inlined
def settle(team: Team, links: Links, timetable: Timetable, k: int) -> None:
    """Bring route k's times up to date. That walks the whole route, so it waits until they are wanted."""
    if links.routes[k]["is_stale"]:
        _retime(team, links, timetable, k)


@inner
def _retime(team: Team, links: Links, timetable: Timetable, k: int) -> None:
    """Set the route's need. A constraint that depends on the order of its stops is written here, as further need."""
    (n, m), route, line = team.allowed.shape, links.routes[k], timetable.line[k]
    node, length = links.after[n + k], 1
    while node < n:
        line[length], timetable.place[node] = node, length
        node, length = links.after[node], length + 1
    line[0], line[length] = team.vertex[n + k], team.vertex[n + m + k]
    gambles = length < 0  # never; a literal would compile `walk` again
    verdict = walk(
        team.model, team.margins, line[: length + 1], team.slowness[k], team.budget[k], gambles, timetable.times[k]
    )
    route["need"], route["missed"], route["is_stale"] = verdict.need, verdict.missed, False
    for place in range(1, length if team.model.related.shape[1] else 0):
        first, last = _places_in_order(team, links, timetable, k, line[place])
        route["need"] += not first < place <= last


@inlined
def _places_in_order(team: Team, links: Links, timetable: Timetable, k: int, v: int) -> tuple[int, int]:
    """Return the first and the last place of route k that `v` may follow. The first is larger if there is none.

    Only the order within a shift and that of the days are certain, so related stops of one day share a shift.
    """
    first, last = 0, int(links.routes[k]["stops"])
    for i in range(team.model.related.shape[1]):
        entry = team.model.related[v, i]
        other = abs(entry) - 1
        owner = links.owner[other] if entry != 0 else OUTSIDE
        if owner == k and entry > 0:
            first = max(first, timetable.place[other])
        elif owner == k:
            last = min(last, timetable.place[other] - 1)
        elif owner != OUTSIDE and (team.day[k] - team.day[owner]) * entry <= 0:
            return 1, 0
    return first, last


@inlined
def _best_on_route(
    team: Team, links: Links, timetable: Timetable, k: int, v: int, blink: int, least: float
) -> tuple[int, float]:
    """Return the place of route k to put `v` behind, and its price, if that is under `least`. Otherwise return -1."""
    model, route, line, times = team.model, links.routes[k], timetable.line[k], timetable.times[k]
    slowness, per_budget, slope = team.slowness[k], 1.0 / team.budget[k], slow_factor(team.margins)
    earliest, latest, stay, firm = (
        model.windows[v, EARLIEST],
        model.windows[v, LATEST],
        model.stay[v],
        is_firm(model, v),
    )
    # The penalty's slopes: for each unit of mean cost, and for each unit of lateness.
    for_time = (penalty(route, route["load"] + 0.02, 0.0) - penalty(route, route["load"], 0.0)) * 50.0 * route["slope"]
    for_lateness, leeway = route["fine"] * per_budget, (route["limit"] - 1.0) * team.budget[k]
    (first, last), best, into, onward = _places_in_order(team, links, timetable, k, v), -1, team.into[v], model.cost[v]
    for place in range(first, last + 1):
        tail, head, before, behind = as_node(line[place]), as_node(line[place + 1]), times[place], times[place + 1]
        if for_lateness * (before["usual"] - latest) > least:
            break
        there, on = slowness * min(into[tail], team.no_way), slowness * min(onward[head], team.no_way)
        usual, slow = before["usual"] + there, before["slow"] + slope * there
        own = max((slow - leeway if firm else usual) - latest, 0.0)
        usual_late = max(usual - own, earliest) + stay + on - behind["usual_due"]
        slow_late = max(slow - own, earliest) + slope * (stay + on) - behind["slow_due"] - leeway
        price = for_lateness * (own + max(usual_late, slow_late, 0.0))
        if price < least and place != blink:
            price += for_time * (there + stay + on - slowness * min(model.cost[tail, head], team.no_way))
            if latest < FAR and slow > usual and not firm:
                price += model.reward[v] * (1.0 - chance_within(latest - usual, 0.55 * (slow - usual)))
            if price < least:
                best, least = place, price
    return best, least


@inner
def cheapest_in_time(
    team: Team, links: Links, timetable: Timetable, v: int, luck: int, most: float
) -> tuple[int, float]:
    """Return the node to put `v` behind, and the penalty that this adds, or infinity if that is over `most`.

    Every place of a few routes is tried, since a window rules out most places nearby. `luck` is a random number.
    """
    (n, m), best, least = team.allowed.shape, as_node(0), most
    tried, routes_left, seen = np.uint64(0), ROUTING.routes_tried, 0
    neighbours = team.near.shape[1] if m > ROUTING.routes_tried else 0
    for i in range(neighbours + m):
        k = as_int(links.owner[team.near[v, i]]) if i < neighbours else (luck + i) % m
        if k == OUTSIDE or not team.allowed[v, k] or (i < neighbours and tried >> np.uint64(k % 64) & np.uint64(1)):
            continue
        if i < neighbours and seen >= ROUTING.routes_tried - 1:  # the last try goes to any route
            continue
        tried, seen = tried | np.uint64(1) << np.uint64(k % 64), seen + 1
        settle(team, links, timetable, k)
        place, price = _best_on_route(team, links, timetable, k, v, luck % ROUTING.timed_blink - 1, least)
        if place >= 0:
            best, least = as_node(timetable.line[k, place] if place else n + k), price
        routes_left -= 1
        if routes_left <= 0 and (least < most or not team.model.must[v]):
            break
    return best, least if least < most else np.inf
