"""The scenario file: a problem and its settings, whole, as versioned JSON."""

import dataclasses
import json
import os
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..field.day import Day
from ..planners.base import Planner
from ..planners.registry import PLANNERS, planner, with_written
from ..problems.appointments import after_from_document
from ..problems.problem import Problem
from ..problems.shift import MOST_SHIFTS
from ..support import checks
from ..support.display import ShowsItself
from ..support.errors import InputError
from .day_document import day_document, read_day
from .kinds import SCENARIO_FORMAT
from .strict_json import entry, load_json, only_keys
from .text import MAX_FILE_BYTES, decode, read_bytes, save

FORMAT, VERSION = SCENARIO_FORMAT, 4
_KEYS = ("format", "version", "note", "planner", "seed", "mission", "shifts", "settings", "problem", "day")
_PROBLEM_KEYS = tuple(f.name for f in dataclasses.fields(Problem))

# What version 1 meant where it was silent. The spread is one that suits its tolerance.
_VERSION_1_SETTINGS: dict[str, dict[str, Any]] = {
    "mcts": {"rollout": "lab"},
    "mcts-bai": {"rollout": "lab", "iterations": 350, "rollouts": 100, "c": 3.0}
    | {"tolerance": 0.0075, "spread": 0.015, "interval": "wald", "checks": 3},
}


@dataclass(frozen=True)
class Scenario(ShowsItself):
    """`settings` maps a planner's name to its settings; `planner` and `mission` are what Watch plays."""

    problem: Problem
    planner: str = "mcts-bai"
    seed: int = 0
    mission: int = 0
    settings: dict[str, dict[str, Any]] = field(default_factory=dict)
    note: str = ""
    day: Day | None = None  # a field day, whose problem `problem` is
    shifts: int = 1  # the routes that a team file asks for

    def __post_init__(self) -> None:
        checks.choice("The planner", self.planner, PLANNERS)
        object.__setattr__(self, "seed", checks.seed(self.seed))
        object.__setattr__(self, "mission", checks.whole("The mission", self.mission, 0, 2**53))
        object.__setattr__(self, "shifts", checks.whole("The number of shifts", self.shifts, 1, MOST_SHIFTS))
        # Every setting of a named planner is kept, so that a change of defaults cannot change a saved run.
        whole = {}
        for name in dict.fromkeys([*self.settings, self.planner]):
            given = entry(self.settings, name, dict, "the settings") if name in self.settings else {}
            whole[name] = _saved(planner(checks.choice("A planner", name, PLANNERS)).replace(**given))
        object.__setattr__(self, "settings", whole)

    def configured(self, name: str | None = None) -> Planner:
        """Return a planner with this scenario's settings. Settings written after the name win."""
        name = name or self.planner
        kind, _, written = name.partition(":")
        saved = planner(kind).replace(**self.settings.get(kind.strip(), {}))
        return with_written(saved, written.split(":")) if written else saved

    def replace(self, **changes: Any) -> "Scenario":
        return dataclasses.replace(self, **changes)

    def with_planner(self, chosen: Planner) -> "Scenario":
        return self.replace(planner=chosen.name, settings=self.settings | {chosen.name: _saved(chosen)})

    def with_problem(self, **changes: Any) -> "Scenario":
        if (
            self.day
            and changes.keys() <= {"budget", "pf", "alpha", "pace", "delay"}
            and np.isscalar(changes.get("alpha", 0))
        ):
            if "budget" in changes:  # a problem's budget is without the day's lunch, or climb
                changes["budget"] = self.day.elapsed(checks.positive("The budget", changes["budget"]))
            return self.with_day(self.day.replace(**changes))
        return self.with_vertices(self.problem.replace(**changes))

    def with_day(self, day: Day) -> "Scenario":
        return self.replace(problem=day.problem, day=day, shifts=1)

    def with_vertices(self, problem: Problem) -> "Scenario":
        return self.replace(problem=problem, day=None)

    def to_json(self) -> str:
        document = {"format": FORMAT, "version": VERSION} | {key: getattr(self, key) for key in _KEYS[2:-2]}
        document |= {"day": day_document(self.day)} if self.day else {"problem": _problem_document(self.problem)}
        lines = (f" {json.dumps(key)}: {json.dumps(value, allow_nan=False)}" for key, value in document.items())
        text = "{\n" + ",\n".join(lines) + "\n}\n"
        if len(text) > MAX_FILE_BYTES:
            raise InputError("This problem's matrices would pass the 50 MB limit of a scenario file.")
        return text

    @classmethod
    def from_json(cls, text: str, name: str = "The scenario", notes: list[str] | None = None) -> "Scenario":
        """Return the scenario.

        A planner that is not loaded is an error, or with `notes` is left out and named there.
        """
        document = load_json(name, text)
        if isinstance(document, dict) and "format" not in document and "distances" in document:
            return cls(_read_table_of_distances(document, name), note=str(document.get("note", "")))
        if not isinstance(document, dict) or document.get("format") != FORMAT:
            raise InputError(f'{name} is not a SOPCC Lab scenario: it has no "format": "{FORMAT}".')
        version = checks.whole(f"The version of {name}", document.get("version"), 1, 10**6)
        if version > VERSION:
            raise InputError(f"{name} has format version {version}; update SOPCC Lab to open it.")
        only_keys(document, _KEYS, name)
        given = {key: document[key] for key in ("planner", "seed", "mission", "shifts") if key in document}
        given |= {
            key: entry(document, key, kind, name)
            for key, kind in (("settings", dict), ("note", str))
            if key in document
        }
        if version == 1:
            given["settings"] = _from_version_1(given.get("settings", {}), name)
        _leave_out_unknown_planners(given, name, notes)
        if "day" in document:
            day = read_day(entry(document, "day", dict, name), name)
            return cls(day.problem, day=day, **given)
        return cls(_read_problem(entry(document, "problem", dict, name), name), **given)


def read_scenario(path: str | os.PathLike[str]) -> Scenario:
    name = os.path.basename(path)
    return Scenario.from_json(decode(name, read_bytes(path)), name)


def write_scenario(path: str | os.PathLike[str], scenario: Scenario | Problem) -> None:
    save(path, (Scenario(scenario) if isinstance(scenario, Problem) else scenario).to_json())


def _saved(chosen: Planner) -> dict[str, Any]:
    """Return the settings that a file can hold. A plugin's that is no number, switch or text keeps its default."""
    return {
        name: value for name, value in chosen.setting_values().items() if chosen.settings()[name].kind is not object
    }


def _leave_out_unknown_planners(given: dict[str, Any], name: str, notes: list[str] | None) -> None:
    named = dict.fromkeys([*given.get("settings", {}), str(given.get("planner", "mcts-bai"))])
    for unknown in [kind for kind in named if kind not in PLANNERS]:
        said = (
            f"{name} names the planner {unknown[:40]!r}, which is not loaded. If it is a plugin's, start with --plugin."
        )
        if notes is None:
            raise InputError(f"{said} The planner must be one of {', '.join(PLANNERS)}.")
        notes.append(f"{said} All else was opened.")
        given.get("settings", {}).pop(unknown, None)
        if str(given.get("planner")) == unknown:
            del given["planner"]


def _from_version_1(settings: dict[str, Any], name: str) -> dict[str, Any]:
    return settings | {
        kind: then | (entry(settings, kind, dict, f"the settings of {name}") if kind in settings else {})
        for kind, then in _VERSION_1_SETTINGS.items()
    }


def _problem_document(problem: Problem) -> dict[str, Any]:
    document = {key: getattr(problem, key) for key in _PROBLEM_KEYS}
    for key in ("service", "service_alpha"):
        if np.ptp(document[key]) == 0:
            document[key] = float(document[key][0])
    document["delay"] = problem.delay and problem.delay.to_document()
    document["latest"] = np.where(np.isfinite(problem.latest), problem.latest, np.array(None))
    for key in ("earliest", "latest") * (not problem.has_windows) + ("after",) * (not problem.after):
        del document[key]
    if problem.matrix is not None:
        document["matrix"] = np.where(np.isfinite(problem.matrix), problem.matrix, np.array(None))
    return {key: value.tolist() if isinstance(value, np.ndarray) else value for key, value in document.items()}


def _read_table_of_distances(document: dict[str, Any], name: str) -> Problem:
    """Return the problem in plain JSON that holds `Problem.from_matrix`'s arguments. It is a round trip by default."""
    only_keys(document, ("note", "distances", *(key for key in _PROBLEM_KEYS if key != "matrix")), name)
    for key in ("rewards", "budget"):
        entry(document, key, object, name)
    given: dict[str, Any] = {"goal": document.get("start", 0)} | document
    given["after"] = after_from_document(document.get("after"))
    given.pop("note", None)
    given["distances"] = _with_infinities(entry(document, "distances", list, name))
    return Problem.from_matrix(**given)


def _with_infinities(rows: list[Any]) -> list[Any]:
    return [[np.inf if cost is None else cost for cost in row] if isinstance(row, list) else row for row in rows]


def _read_problem(document: dict[str, Any], name: str) -> Problem:
    only_keys(document, _PROBLEM_KEYS, f"The problem in {name}")
    for key in ("xy", "rewards", "budget"):
        entry(document, key, object, f"The problem in {name}")
    if document.get("matrix") is not None:
        document = document | {"matrix": _with_infinities(entry(document, "matrix", list, name))}
    return Problem(**(document | {"after": after_from_document(document.get("after"))}))
