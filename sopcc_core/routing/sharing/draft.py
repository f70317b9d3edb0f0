"""A change that can be taken back."""

from typing import NamedTuple

import numpy as np

from ...support.checks import Array
from ...support.jit import inlined, inner
from .links import OUTSIDE, ROUTE, Links, burden, count_leg, count_stop, link, settle, unlink
from .team import Team, as_node

MOST_WAITING = 64  # more than `ruin` and `call_up` can list
_COUNTS = np.dtype([("edits", "i8"), ("touched", "i8"), ("waiting", "i8"), ("step", "i8"), ("centre", "i8")])


class Draft(NamedTuple):
    counts: Array  # [1] of _COUNTS
    edits: Array  # [·, 2] a stop, and the node that it was taken from behind; OUTSIDE if it was put in
    touched: Array  # the routes that have changed
    was: Array  # [m] of ROUTE: those, as they were
    touched_at: Array  # [m] the step
    waiting: Array  # stops that may be put in
    urge: Array  # how early each of those is tried
    listed_at: Array  # [n] the step at which the stop last began to wait
    line: Array  # [2, n + 2] scratch for two whole routes
    scales: Array  # [2n + 2] scratch for an exact risk
    stream: Array


def new_draft(team: Team, stream: Array) -> Draft:
    n, m = team.allowed.shape
    return Draft(
        np.zeros(1, _COUNTS), np.zeros((3 * MOST_WAITING, 2), np.int32), np.zeros(m, np.int64), np.zeros(m, ROUTE),
        np.zeros(m, np.int64), np.zeros(MOST_WAITING, np.uint32), np.zeros(MOST_WAITING), np.zeros(n, np.int64),
        np.zeros((2, n + 2), np.uint32), np.zeros(2 * n + 2), stream,
    )  # fmt: skip


@inlined
def begin(draft: Draft) -> None:
    counts = draft.counts[0]
    counts["edits"] = counts["touched"] = counts["waiting"] = 0
    counts["step"] += 1


@inlined
def touch(links: Links, draft: Draft, k: int) -> None:
    counts = draft.counts[0]
    if draft.touched_at[k] != counts["step"]:
        draft.touched_at[k], draft.touched[counts["touched"]] = counts["step"], k
        draft.was[k] = links.routes[k]
        counts["touched"] += 1


@inlined
def wait(draft: Draft, v: int) -> None:
    counts = draft.counts[0]
    if draft.listed_at[v] != counts["step"]:
        draft.listed_at[v], draft.waiting[counts["waiting"]] = counts["step"], v
        counts["waiting"] += 1


@inlined
def _note(draft: Draft, v: int, tail: int) -> None:
    counts = draft.counts[0]
    draft.edits[counts["edits"], 0], draft.edits[counts["edits"], 1] = v, tail
    counts["edits"] += 1


@inlined
def put_in(team: Team, links: Links, draft: Draft, v: int, tail: int) -> None:
    k = links.owner[tail]
    route = links.routes[k]
    touch(links, draft, k)
    count_leg(route, links.leg[tail], -1.0)
    link(team, links, v, tail)
    count_leg(route, links.leg[tail], 1.0)
    count_leg(route, links.leg[v], 1.0)
    count_stop(team, route, v, 1.0)
    settle(team, route, k)
    _note(draft, v, OUTSIDE)


@inlined
def take_out(team: Team, links: Links, draft: Draft, v: int) -> None:
    k, tail = links.owner[v], links.before[v]
    route = links.routes[k]
    touch(links, draft, k)
    count_leg(route, links.leg[tail], -1.0)
    count_leg(route, links.leg[v], -1.0)
    unlink(team, links, v)
    count_leg(route, links.leg[tail], 1.0)
    count_stop(team, route, v, -1.0)
    settle(team, route, k)
    _note(draft, v, tail)


@inlined
def gain(links: Links, draft: Draft) -> float:
    total = 0.0
    for i in range(draft.counts[0]["touched"]):
        now, was = links.routes[draft.touched[i]], draft.was[draft.touched[i]]
        total += now["reward"] - was["reward"] - burden(now, now["need"]) + burden(was, was["need"])
    return total


@inner
def take_back(team: Team, links: Links, draft: Draft) -> None:
    counts = draft.counts[0]
    for i in range(counts["edits"] - 1, -1, -1):
        if draft.edits[i, 1] == OUTSIDE:
            unlink(team, links, as_node(draft.edits[i, 0]))
        else:
            link(team, links, as_node(draft.edits[i, 0]), as_node(draft.edits[i, 1]))
    for i in range(counts["touched"]):
        links.routes[draft.touched[i]] = draft.was[draft.touched[i]]
