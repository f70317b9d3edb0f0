"""Take out strings of stops around one place, and put in again those nearby that pay."""

from ...support.jit import inlined, inner
from ...support.rng import below, uniform
from .draft import Draft, put_in, take_out, wait
from .links import OUTSIDE, Links, burden, gap
from .team import Team, as_node

_MOST_STRINGS, _LONGEST_STRING = 3, 6
_MOST_CALLED = 32
_FELLOWS = 4  # stops on a route beside which a stop is tried
_BLINK = 30  # each of those is overlooked once in so many times
_ENDS_ALWAYS = 300  # stops; among more, few are near an end, and its costs are seldom in the cache
_NOWHERE = 1e300


@inner
def ruin(team: Team, links: Links, draft: Draft, centre: int) -> None:
    n, stream = len(team.reward), draft.stream
    strings = 1 + below(stream, _MOST_STRINGS)
    for v in team.near[centre]:
        if links.owner[v] == OUTSIDE:
            continue
        size = 1 + below(stream, min(_LONGEST_STRING, links.routes[links.owner[v]]["stops"]))
        for _ in range(below(stream, size)):
            v = links.before[v] if links.before[v] < n else v
        while size > 0 and v < n:
            onward = links.after[v]
            take_out(team, links, draft, v)
            wait(draft, v)
            v, size = onward, size - 1
        strings -= 1
        if strings == 0:
            return


@inner
def call_up(team: Team, links: Links, draft: Draft, centre: int) -> None:
    """Let the stops near the centre that no route has wait too."""
    for v in team.near[centre, : 1 + below(draft.stream, _MOST_CALLED)]:
        if links.owner[v] == OUTSIDE:
            wait(draft, v)


@inlined
def _price_behind(team: Team, links: Links, v: int, tail: int) -> float:
    k = links.owner[tail]
    route, head = links.routes[k], links.after[tail]
    detour = team.into[v, team.vertex[tail]] + team.cost[v, team.vertex[head]] - links.leg[tail]
    need = route["need"] + route["slope"] * (team.slowness[k] * detour + team.stay[v])
    return burden(route, need) - burden(route, route["need"])


@inlined
def cheapest_place(team: Team, links: Links, draft: Draft, v: int) -> tuple[int, float]:
    """The node to put `v` behind, and the burden that adds: beside a near stop, or beside an end of two routes."""
    n, m = team.allowed.shape
    best, least, fellows, blink = as_node(0), _NOWHERE, _FELLOWS, below(draft.stream, _BLINK)
    for u in team.near[v]:
        k = links.owner[u]
        if k == OUTSIDE or not team.allowed[v, k]:
            continue
        fellows -= 1
        for tail in (u, links.before[u]):
            price = _price_behind(team, links, v, tail)
            if price < least and fellows != blink:
                best, least = tail, price
        if fellows == 0:
            break
    first = below(draft.stream, m) if m > 2 else 0
    ends = min(m, 2) if uniform(draft.stream) * len(team.stops) < _ENDS_ALWAYS else 0
    for i in range(m if least == _NOWHERE and team.must[v] else ends):
        k = first + i - m * (first + i >= m)
        if team.allowed[v, k]:
            for tail in (as_node(n + k), links.before[n + m + k]):
                price = _price_behind(team, links, v, tail)
                if price < least:
                    best, least = tail, price
    return best, least


@inlined
def _saving(team: Team, links: Links, v: int) -> float:
    k, tail = links.owner[v], links.before[v]
    route = links.routes[k]
    detour = links.leg[tail] + links.leg[v] - gap(team, tail, links.after[v])
    need = route["need"] - route["slope"] * (team.slowness[k] * detour + team.stay[v])
    return burden(route, route["need"]) - burden(route, need)


@inlined
def _queue(team: Team, draft: Draft) -> None:
    """Must-visits first, and then at random or roughly the richest."""
    by_reward = uniform(draft.stream) < 0.4
    for i in range(draft.counts[0]["waiting"]):
        v, luck = draft.waiting[i], uniform(draft.stream)
        urge = 2.0 + luck if team.must[v] else team.reward[v] * (1.0 + luck) if by_reward else luck
        while i > 0 and draft.urge[i - 1] < urge:
            draft.urge[i], draft.waiting[i] = draft.urge[i - 1], draft.waiting[i - 1]
            i -= 1
        draft.urge[i], draft.waiting[i] = urge, v


@inner
def rebuild(team: Team, links: Links, draft: Draft) -> None:
    """The first of a group seldom pays alone, so stops go in on credit, and out again if they still do not."""
    counts, credit = draft.counts[0], 1.0 + 2.0 * uniform(draft.stream) ** 2
    _queue(team, draft)
    ruined = counts["edits"]
    for v in draft.waiting[: counts["waiting"]]:
        tail, price = cheapest_place(team, links, draft, v)
        if price < credit * team.reward[v] or team.must[v]:
            put_in(team, links, draft, v, tail)
    for i in range(counts["edits"] - 1, ruined - 1, -1):
        v = as_node(draft.edits[i, 0])
        if not team.must[v] and _saving(team, links, v) > team.reward[v]:
            take_out(team, links, draft, v)
