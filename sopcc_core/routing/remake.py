"""Take out strings of stops around one place, and put in again those nearby that pay."""

import numpy as np

from ..costs.estimate import estimate_need, merged, piece_in
from ..costs.windows import is_timed
from ..support.jit import as_int, inlined, inner
from ..support.rng import below, uniform
from .draft import Draft, enqueue, is_queued, put_in, take_out
from .links import OUTSIDE, Links, detour_piece, gap, penalty
from .parameters import ROUTING
from .team import Team, as_node
from .timetable import cheapest_in_time, settle

_NOWHERE = 1e300


@inner
def ruin(team: Team, links: Links, draft: Draft, centre: int) -> None:
    n, stream = len(team.allowed), draft.stream
    strings = 1 + below(stream, ROUTING.most_strings)
    for v in team.near[centre]:
        if links.owner[v] == OUTSIDE:
            continue
        size = 1 + below(stream, min(ROUTING.longest_string, links.routes[links.owner[v]]["stops"]))
        for _ in range(below(stream, size)):
            v = links.before[v] if links.before[v] < n else v
        while size > 0 and v < n:
            onward = links.after[v]
            take_out(team, links, draft, v)
            enqueue(draft, v)
            v, size = onward, size - 1
        strings -= 1
        if strings == 0:
            return


@inner
def enqueue_nearby(team: Team, links: Links, draft: Draft, centre: int) -> None:
    """Add to the queue the stops near the centre that no route has."""
    for v in team.near[centre, : 1 + below(draft.stream, ROUTING.most_nearby)]:
        if links.owner[v] == OUTSIDE:
            enqueue(draft, v)


@inlined
def _price_behind(team: Team, links: Links, v: int, tail: int) -> float:
    k = links.owner[tail]
    route, head = links.routes[k], links.after[tail]
    detour = detour_piece(team, k, tail, v, head, links.leg[tail])
    need = route["need"] + route["slope"] * detour.mean
    if len(team.model.alphas):  # the mean alone then says too little
        need = estimate_need(team.margins, merged(piece_in(route["piece"]), detour)) / team.budget[k]
    return penalty(route, need, need) - penalty(route, route["need"], route["need"])


@inlined
def cheapest_place(team: Team, links: Links, draft: Draft, v: int, most: float) -> tuple[int, float]:
    """Return the node to put `v` behind, and the penalty that this adds. A penalty over `most` is of no interest."""
    if not is_timed(team.model):
        return _cheapest_nearby(team, links, draft, v)
    tail, price = cheapest_in_time(team, links, draft.timetable, v, below(draft.stream, 1 << 30), most)
    if price == np.inf and team.model.must[v]:  # it must go somewhere, even out of order
        k = 0
        while not team.allowed[v, k]:
            k += 1
        return as_node(len(team.allowed) + k), 0.0
    return tail, price


@inlined
def _cheapest_nearby(team: Team, links: Links, draft: Draft, v: int) -> tuple[int, float]:
    """Do that for the places that are near `v`, or at a route's end."""
    n, m = team.allowed.shape
    best, least, neighbours, blink = as_node(0), _NOWHERE, ROUTING.neighbours_tried, below(draft.stream, ROUTING.blink)
    for u in team.near[v]:
        k = links.owner[u]
        if k == OUTSIDE or not team.allowed[v, k]:
            continue
        neighbours -= 1
        for tail in (u, links.before[u]):
            price = _price_behind(team, links, v, tail)
            if price < least and neighbours != blink:
                best, least = tail, price
        if neighbours == 0:
            break
    first = below(draft.stream, m) if m > 2 else 0
    ends = min(m, 2) if uniform(draft.stream) * len(team.stops) < ROUTING.ends_always else 0
    for i in range(m if least == _NOWHERE and team.model.must[v] else ends):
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
    saved = route["slope"] * (team.slowness[k] * detour + team.model.stay[v])
    return penalty(route, route["load"], route["need"]) - penalty(route, route["load"] - saved, route["need"] - saved)


@inner
def _drop_if_late(team: Team, links: Links, draft: Draft, v: int) -> None:
    """Take `v` out if that pays. With windows, the time that it frees may not be where the route is late."""
    k, tail = as_int(links.owner[v]), links.before[v]
    route = links.routes[k]
    settle(team, links, draft.timetable, k)
    if _saving(team, links, v) > team.model.reward[v]:
        cost = penalty(route, route["load"], route["need"]) + route["missed"]
        take_out(team, links, draft, v)
        settle(team, links, draft.timetable, k)
        if cost - penalty(route, route["load"], route["need"]) - route["missed"] <= team.model.reward[v]:
            put_in(team, links, draft, v, tail)


@inner
def _clear_around(team: Team, links: Links, draft: Draft, v: int) -> None:
    """Take out the stops on either side of `v`, until its route is in time."""
    k, n, before, behind = as_int(links.owner[v]), len(team.allowed), links.before[v], links.after[v]
    for _ in range(ROUTING.most_shed):
        settle(team, links, draft.timetable, k)
        if links.routes[k]["need"] <= links.routes[k]["limit"] or min(before, behind) >= n:
            return
        if behind >= n or (before < n and uniform(draft.stream) < 0.5):
            other, before = before, links.before[before]
        else:
            other, behind = behind, links.after[behind]
        if not team.model.must[other] and not is_queued(draft, other):
            take_out(team, links, draft, other)
            enqueue(draft, other)


@inner
def force(team: Team, links: Links, draft: Draft) -> None:
    """Put in a random free stop and its free neighbours, whatever they cost, and take out others to make room."""
    stream, n, k, forced = draft.stream, len(team.allowed), OUTSIDE, as_node(0)
    centre, count = team.stops[below(stream, len(team.stops))], 1 + int(uniform(stream) ** 2 * ROUTING.most_forced)
    for v in team.near[centre, :count]:
        if links.owner[v] == OUTSIDE:
            tail, price = cheapest_place(team, links, draft, v, np.inf)
            if price < _NOWHERE:
                k, forced = links.owner[tail], v
                put_in(team, links, draft, v, tail)
                enqueue(draft, v)
    if k != OUTSIDE and is_timed(team.model):
        _clear_around(team, links, draft, forced)
        return
    for _ in range(ROUTING.most_shed if k != OUTSIDE else 0):
        v, worst, most = links.after[n + k], as_node(n), -np.inf
        while v < n and links.routes[k]["need"] > links.routes[k]["limit"]:
            saving = _saving(team, links, v) / (team.model.reward[v] + 1e-12)
            if saving > most and not team.model.must[v] and not is_queued(draft, v):
                worst, most = v, saving
            v = links.after[v]
        if worst == n:
            return
        take_out(team, links, draft, worst)
        enqueue(draft, worst)


@inlined
def _sort_queue(team: Team, draft: Draft) -> None:
    """Put the must-visits first, and the others in a random order or roughly the richest first."""
    by_reward = uniform(draft.stream) < ROUTING.richest_first
    for i in range(draft.counts[0]["waiting"]):
        v, luck = draft.waiting[i], uniform(draft.stream)
        urgency = 2.0 + luck if team.model.must[v] else team.model.reward[v] * (1.0 + luck) if by_reward else luck
        while i > 0 and draft.urgency[i - 1] < urgency:
            draft.urgency[i], draft.waiting[i] = draft.urgency[i - 1], draft.waiting[i - 1]
            i -= 1
        draft.urgency[i], draft.waiting[i] = urgency, v


@inner
def rebuild(team: Team, links: Links, draft: Draft) -> None:
    """Put the waiting stops in on credit, since the first of a group seldom pays alone. Drop those that do not."""
    counts, credit = draft.counts[0], 1.0 + ROUTING.most_credit * uniform(draft.stream) ** 2
    _sort_queue(team, draft)
    ruined = counts["edits"]
    for v in draft.waiting[: counts["waiting"]]:
        if links.owner[v] != OUTSIDE:  # it was forced in, or a walk has taken it
            continue
        most = _NOWHERE if team.model.must[v] else credit * team.model.reward[v]
        tail, price = cheapest_place(team, links, draft, v, most)
        if price < most:
            put_in(team, links, draft, v, tail)
    for i in range(counts["edits"] - 1, ruined - 1, -1):
        v = as_node(draft.edits[i, 0])
        if not team.model.must[v] and is_timed(team.model):
            _drop_if_late(team, links, draft, v)
        elif not team.model.must[v] and _saving(team, links, v) > team.model.reward[v]:
            take_out(team, links, draft, v)
