"""Results and their problems, as text that a browser can keep. Nothing in it is code."""

import base64
import dataclasses
import itertools
import json
import zlib
from collections.abc import Iterable
from typing import Any

import numpy as np

from ..costs.world import World
from ..planners.policy import Missions
from ..problems.appointments import after_from_document
from ..problems.problem import Problem
from ..support.checks import Array
from ..support.errors import InputError
from .audit import DECISION
from .case_notes import notes_on, take_notes
from .results import CaseState, Results

_MOST_BYTES = 400_000_000
_ROW = np.dtype(
    [("reward", "<f8"), ("failed", "?"), ("cost", "<f8"), ("rollouts", "<i8"), ("seconds", "<f8"), ("stops", "<u2")]
)


class _Arrays:
    """Each distinct array once: a sweep's problems share their matrix."""

    def __init__(self, texts: list[str] | None = None) -> None:
        self.texts = texts or []
        self._numbers: dict[bytes, int] = {}
        self._read: dict[int, Array] = {}
        self._room = _MOST_BYTES

    def add(self, array: Array) -> list[Any]:
        data = array.tobytes()
        if data not in self._numbers:
            self._numbers[data] = len(self.texts)
            self.texts.append(base64.b64encode(zlib.compress(data, 1)).decode())
        return [self._numbers[data], *array.shape]

    def get(self, entry: list[int], kind: Any) -> Array:
        number, *shape = entry
        if number not in self._read:
            data = zlib.decompressobj().decompress(base64.b64decode(self.texts[number]), max(self._room, 1))
            self._room -= len(data)
            self._read[number] = np.frombuffer(data, np.uint8)
        return self._read[number].view(kind).reshape(shape)


def to_json(results: Results, problems: Iterable[Problem], worlds: Iterable[World]) -> str:
    arrays = _Arrays()

    def problem_entry(problem: Problem) -> dict[str, Any]:
        values = {field.name: getattr(problem, field.name) for field in dataclasses.fields(problem)}
        values["delay"] = problem.delay and problem.delay.to_document()
        return {k: {"array": arrays.add(v)} if isinstance(v, np.ndarray) else v for k, v in values.items()}

    document = {"runs": results.runs, "audited": results.audited, "plans": results.plans, "columns": results.columns}
    document |= {"states": [_state_entry(state, arrays) for state in results.states]}
    document |= {"problems": list(map(problem_entry, problems)), "worlds": [world.to_document() for world in worlds]}
    return json.dumps(document | {"arrays": arrays.texts})


def _state_entry(live: CaseState, arrays: _Arrays) -> dict[str, Any]:
    state = dataclasses.replace(live, batches=live.batches.copy(), decisions=live.decisions.copy())  # it may be running

    def batch_entry(batches: list[Missions]) -> list[Any]:
        routes = [route for missions in batches for route in missions.route]
        rows = np.zeros(len(routes), _ROW)
        for name in Missions._fields[:-1]:
            rows[name] = np.concatenate([getattr(missions, name) for missions in batches])
        rows["stops"] = list(map(len, routes))
        return [arrays.add(rows), arrays.add(np.fromiter(itertools.chain(*routes), "<u2"))]

    stretches: dict[int, list[int]] = {}  # batches that follow each other are written as one
    begin = end = -1
    for first, missions in sorted(state.batches.items()):
        begin, end = begin if first == end else first, first + len(missions.route)
        stretches.setdefault(begin, []).append(first)
    audited = stretches if state.decisions else {}
    return {
        "plan": [state.plan, state.plan_seconds, state.risk, []],
        "notes": notes_on(state),
        "batches": {begin: batch_entry([state.batches[f] for f in firsts]) for begin, firsts in stretches.items()},
        "decisions": {b: arrays.add(np.concatenate([state.decisions[f] for f in fs])) for b, fs in audited.items()},
    }


def from_json(text: str) -> tuple[Results, list[Problem], list[World]]:
    try:
        document = json.loads(text)
        arrays = _Arrays(document["arrays"])
        states = [_read_state(entry, arrays) for entry in document["states"]]
        columns = [dict(one) for one, _ in zip(document["columns"], states, strict=True)]
        problems = [_read_problem(entry, arrays) for entry in document["problems"]]
        results = Results(
            columns, states, int(document["runs"]), bool(document["audited"]), int(document.get("plans", 1))
        )
        return results, problems, list(map(World.from_document, document["worlds"]))
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError, zlib.error):
        raise InputError("The results are damaged.") from None


def _read_problem(entry: dict[str, Any], arrays: _Arrays) -> Problem:
    held = {name: arrays.get(v["array"], "<f8") for name, v in entry.items() if isinstance(v, dict) and "array" in v}
    values: dict[str, Any] = entry | held | {"after": after_from_document(entry.get("after"))}
    return Problem(**values)


def _read_state(entry: dict[str, Any], arrays: _Arrays) -> CaseState:
    state = CaseState()
    state.plan, state.plan_seconds, state.risk, state.warnings = entry["plan"]
    take_notes(state, entry.get("notes") or {"refusal": entry.get("refusal")})  # release 0.2 kept only that
    for first, (figures, vertices) in entry["batches"].items():
        rows = arrays.get(figures, _ROW)
        stops = iter(arrays.get(vertices, "<u2").tolist())
        routes = [list(itertools.islice(stops, count)) for count in rows["stops"].tolist()]
        state.batches[int(first)] = Missions._make([*(rows[name] for name in Missions._fields[:-1]), routes])
        state.done += len(routes)
    state.decisions = {int(first): arrays.get(rows, DECISION) for first, rows in entry["decisions"].items()}
    return state
