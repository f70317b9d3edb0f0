"""A run that has ended, as text that a browser can keep. Nothing in it is code."""

import base64
import dataclasses
import itertools
import json
import zlib
from typing import Any

import numpy as np

from ..planners import PLANNERS
from ..planners.matched import MatchedMcts
from ..planners.policy import Missions
from ..problems.problem import Problem
from ..support.checks import Array
from ..support.errors import Infeasible, InputError
from .audit import DECISION
from .cases import Case, Experiment
from .run import CaseState, Run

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


def run_to_json(run: Run) -> str:
    experiment, arrays = run.experiment, _Arrays()
    problems = list(dict.fromkeys(case.problem for case in experiment.cases))

    def problem_entry(problem: Problem) -> dict[str, Any]:
        values = {field.name: getattr(problem, field.name) for field in dataclasses.fields(problem)}
        return {k: {"array": arrays.add(v)} if isinstance(v, np.ndarray) else v for k, v in values.items()}

    cases = [
        {"problem": problems.index(state.case.problem), "columns": columns} | _case_entry(state, arrays)
        for state, columns in zip(run.states, experiment.columns, strict=True)
    ]
    document = {"runs": experiment.runs, "seed": experiment.seed, "audited": experiment.audited, "cases": cases}
    return json.dumps(document | {"problems": list(map(problem_entry, problems)), "arrays": arrays.texts})


def _case_entry(state: CaseState, arrays: _Arrays) -> dict[str, Any]:
    def batch_entry(missions: Missions) -> list[Any]:
        rows = np.rec.fromarrays([*missions[:-1], list(map(len, missions.route))], dtype=_ROW)
        return [arrays.add(rows), arrays.add(np.fromiter(itertools.chain(*missions.route), "<u2"))]

    case, refusal = state.case, state.refusal
    return {
        "planner": case.planner.name,
        "settings": dataclasses.asdict(case.planner),
        "label": case.label,
        "keys": case.keys,
        "plan": [state.plan_seconds, state.risk, state.warnings],
        "refusal": refusal and [str(refusal), isinstance(refusal, Infeasible)],
        "batches": {first: batch_entry(missions) for first, missions in state.batches.items()},
        "decisions": {first: arrays.add(rows) for first, rows in state.decisions.items()},
    }


def run_from_json(text: str) -> Run:
    try:
        document = json.loads(text)
        arrays, kinds = _Arrays(document["arrays"]), PLANNERS | {MatchedMcts.name: MatchedMcts}
        problems = [_read_problem(entry, arrays) for entry in document["problems"]]
        cases = [
            Case(problems[one["problem"]], kinds[one["planner"]](**one["settings"]), one["label"], one["keys"])
            for one in document["cases"]
        ]
        experiment = Experiment(cases, document["runs"], document["seed"], document["audited"])
        # Results keep the version and the digests that they were made under.
        experiment.__dict__["columns"] = [dict(one["columns"]) for one in document["cases"]]
        run = Run(experiment)
        for state, one in zip(run.states, document["cases"], strict=True):
            _fill(state, one, arrays)
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError, zlib.error):
        raise InputError("The results are damaged.") from None
    return run


def _read_problem(entry: dict[str, Any], arrays: _Arrays) -> Problem:
    values: dict[str, Any] = {k: arrays.get(v["array"], "<f8") if isinstance(v, dict) else v for k, v in entry.items()}
    return Problem(**values)


def _fill(state: CaseState, entry: dict[str, Any], arrays: _Arrays) -> None:
    state.plan_seconds, state.risk, state.warnings = entry["plan"]
    if entry["refusal"]:
        reason, infeasible = entry["refusal"]
        state.refusal = (Infeasible if infeasible else InputError)(reason)
    for first, (figures, vertices) in entry["batches"].items():
        rows = arrays.get(figures, _ROW)
        stops = iter(arrays.get(vertices, "<u2").tolist())
        routes = [list(itertools.islice(stops, count)) for count in rows["stops"].tolist()]
        state.batches[int(first)] = Missions._make([*(rows[name] for name in Missions._fields[:-1]), routes])
        state.done += len(routes)
    state.decisions = {int(first): arrays.get(rows, DECISION) for first, rows in entry["decisions"].items()}
