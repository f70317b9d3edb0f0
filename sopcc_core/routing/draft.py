"""A change to the routes that can be taken back."""

from typing import NamedTuple

import numpy as np

from ..costs.exact import new_scratch
from ..costs.windows import is_timed
from ..support.checks import Array
from ..support.jit import inlined, inner
from .links import OUTSIDE, ROUTE, Links, count_leg, count_stop, judge, link, penalty, unlink
from .parameters import ROUTING
from .team import Team, as_node
from .timetable import Timetable, new_timetable, settle

_MOST_WAITING = ROUTING.most_nearby + max(
    ROUTING.most_strings * ROUTING.longest_string, ROUTING.most_forced + ROUTING.most_shed, ROUTING.longest_cut
)
_MOST_EDITS = 4 * _MOST_WAITING + 2 * ROUTING.longest_walk
_COUNTS = np.dtype([("edits", "i8"), ("touched", "i8"), ("waiting", "i8"), ("step", "i8"), ("centre", "i8")])


class Draft(NamedTuple):
    counts: Array  # [1] of _COUNTS
    edits: Array  # [·, 2] a stop, and the node that it was taken from behind; OUTSIDE if it was put in
    touched: Array  # the routes that have changed
    was: Array  # [m] of ROUTE: those, as they were
    touched_at: Array  # [m] the step
    waiting: Array  # stops that may be put in
    urgency: Array  # how early each of those is tried
    listed_at: Array  # [n] the step at which the stop last began to wait
    line: Array  # [2, n + 2] scratch for two whole routes
    scratch: Array  # for an exact risk
    verdicts: Array  # on exact risks; see `best.py`
    timetable: Timetable
    stream: Array


def new_draft(team: Team, stream: Array) -> Draft:
    n, m = team.allowed.shape
    return Draft(
        np.zeros(1, _COUNTS), np.zeros((_MOST_EDITS, 2), np.int32), np.zeros(m, np.int64), np.zeros(m, ROUTE),
        np.zeros(m, np.int64), np.zeros(_MOST_WAITING, np.uint32), np.zeros(_MOST_WAITING), np.zeros(n, np.int64),
        np.zeros((2, n + 2), np.int64), new_scratch(team.model.delay, n), np.zeros(1021), new_timetable(team),
        stream,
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
def is_queued(draft: Draft, v: int) -> bool:
    return draft.listed_at[v] == draft.counts[0]["step"]


@inlined
def enqueue(draft: Draft, v: int) -> None:
    counts = draft.counts[0]
    if not is_queued(draft, v):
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
    touch(links, draft, k)
    count_leg(team, links, tail, False)
    link(team, links, v, tail)
    count_leg(team, links, tail, True)
    count_leg(team, links, v, True)
    count_stop(team, links.routes[k], v, True)
    judge(team, links, k)
    _note(draft, v, OUTSIDE)


@inlined
def take_out(team: Team, links: Links, draft: Draft, v: int) -> None:
    k, tail = links.owner[v], links.before[v]
    touch(links, draft, k)
    count_leg(team, links, tail, False)
    count_leg(team, links, v, False)
    unlink(team, links, v)
    count_leg(team, links, tail, True)
    count_stop(team, links.routes[k], v, False)
    judge(team, links, k)
    _note(draft, v, tail)


@inlined
def gain(team: Team, links: Links, draft: Draft) -> float:
    """Return the reward that the change adds, less what it adds to the penalties."""
    total = 0.0
    for i in range(draft.counts[0]["touched"]):
        settle(team, links, draft.timetable, draft.touched[i])
        now, was = links.routes[draft.touched[i]], draft.was[draft.touched[i]]
        richer = now["reward"] - was["reward"] - now["missed"] + was["missed"]
        total += richer - penalty(now, now["load"], now["need"]) + penalty(was, was["load"], was["need"])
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
        links.routes[draft.touched[i]]["is_stale"] = is_timed(team.model)  # its need is right again, but not its times


@inner
def settle_all(team: Team, links: Links, draft: Draft) -> None:
    for k in range(len(links.routes)):
        settle(team, links, draft.timetable, k)
