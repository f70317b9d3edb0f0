"""Days under way. The server holds them in memory under a secret token; each device keeps its own copy."""

import math
import re
import secrets
import threading
from typing import Any, NamedTuple

import numpy as np

from sopcc_core import InputError, Scenario
from sopcc_core.field.day import Day
from sopcc_core.field.plan import Rest
from sopcc_core.field.sheet import chance_text
from sopcc_core.files.day_document import read_ticks
from sopcc_core.files.strict_json import entry
from sopcc_core.support import checks

_MOST_CHARACTERS = 40_000_000
_COMPASS = ("north", "north-east", "east", "south-east", "south", "south-west", "west", "north-west")


class UnderWay(NamedTuple):
    scenario: str  # JSON, without ticks
    ahead: list[str]  # the latest plan's stops
    ticks: list[Any]
    revision: int


_days: dict[str, UnderWay] = {}
_lock = threading.Lock()


def find(token: str | None) -> UnderWay | None:
    return _days.get(token or "")


def keep(token: str, record: UnderWay) -> None:
    with _lock:
        known = _days.pop(token, record)
        _days[token] = record if record.revision >= known.revision else known
        while sum(len(one.scenario) for one in _days.values()) > _MOST_CHARACTERS and len(_days) > 1:
            del _days[next(iter(_days))]


def begin(day: Day, route: list[int]) -> str:
    token = secrets.token_hex(12)
    keep(
        token,
        UnderWay(Scenario(day.problem, day=day).to_json(), [day.points.names[v] for v in route[1:-1]], [], 0),
    )
    return token


def take_from_device(sent: Any) -> str:
    """A device's ticks, with its copy of the day in case this server has lost it. Returns the token."""
    where = "what this device saved"
    token, ticks = entry(sent, "token", str, where), entry(sent, "ticks", list, where)
    if not re.fullmatch(r"[0-9a-f]{24}", token):
        raise InputError("The day saved on this device is damaged.")
    read_ticks(ticks)
    known = find(token)
    scenario = known.scenario if known else entry(sent, "scenario", str, where)
    ahead = [str(name) for name in entry(sent, "ahead", list, where)]
    keep(token, UnderWay(scenario, ahead, ticks, checks.whole("The revision", sent.get("revision"), 0, 10**9)))
    return token


def day_of(record: UnderWay) -> Day:
    day = Scenario.from_json(record.scenario, "The day under way").day
    if day is None:
        raise InputError("The day saved on this device is damaged.")
    return day


def _way(day: Day, tail: int, head: int) -> str:
    track = np.array([place for _, place in day.track([tail, head])])
    east, north = track[-1] - track[0]
    metres = np.linalg.norm(np.diff(track, axis=0), axis=1).sum()
    way = (
        f"{metres:,.0f} m, to the {_COMPASS[round(math.atan2(east, north) / math.pi * 4) % 8]}"
        if metres
        else "You are there"
    )
    return way + (", round the row end" if len(track) > 2 else "")


def for_device(token: str, record: UnderWay, day: Day, rest: Rest) -> dict[str, Any]:
    problem, route, names = day.problem, rest.route, day.points.names
    spent = day.ticks[-1].minute if day.ticks else 0.0
    leave = spent + np.cumsum(problem.distances[route[:-1], route[1:]] + problem.stays[route[1:]])
    ahead = [{"name": names[v], "leave": float(minute)} for v, minute in zip(route[1:-1], leave, strict=False)]
    if ahead:
        ahead[0]["way"] = _way(day, route[0], route[1])
    outlook = f"{len(ahead)} to go, back about {day.when(rest.finish)}. Chance of being late from here: {rest.risk:.1%}"
    return {
        "token": token,
        "scenario": record.scenario,
        "ticks": record.ticks,
        "revision": record.revision,
        "ahead": ahead,
        "begins": day.begins,
        "budget": day.budget,
        "goal": names[day.goal],
        "wayBack": _way(day, route[-2], day.goal),
        "outlook": f"{rest.note} {outlook} ({chance_text(rest.risk)}).".strip(),
    }
