"""Open any file that holds a problem."""

import os
import re
from collections.abc import Mapping
from pathlib import Path, PurePath
from typing import Any

from ..problems.generate import MOST_GRAPHS
from ..problems.problem import Problem
from ..problems.shift import MOST_SHIFTS
from ..support import checks
from ..support.errors import InputError
from .classic import looks_like_team, looks_like_windows, parse_oplib, parse_team, parse_tsiligirides, parse_windows
from .kinds import SUFFIXES
from .matlab import parse_matlab
from .scenario import Scenario
from .text import check_size, decode, read_bytes


def parse_scenario(name: str, data: bytes, **changes: Any) -> Scenario:
    """Return a file's content as a scenario. `changes` other than None replace the problem's own values."""
    check_size(name, len(data))
    changes = {key: value for key, value in changes.items() if value is not None}
    suffix = PurePath(name).suffix.lower()
    if suffix == ".json":
        scenario = Scenario.from_json(decode(name, data), name)
        return scenario.with_problem(**changes) if changes else scenario
    routes = 1.0
    if suffix == ".mat":
        fields = parse_matlab(name, data)
    elif suffix == ".oplib":
        fields = parse_oplib(name, decode(name, data))
    elif suffix == ".txt" and looks_like_windows(text := decode(name, data)):
        fields = parse_windows(name, text)
    elif suffix == ".txt":
        fields, routes = (parse_team if looks_like_team(text) else parse_tsiligirides)(name, text)
    else:
        raise InputError(f"{name} is not a kind of problem file that can be read: {', '.join(SUFFIXES)}.")
    if "budget" not in fields | changes:
        raise InputError(f"{name} holds no budget; give one.")
    return Scenario(
        Problem(**(fields | changes)), shifts=checks.whole(f"The number of routes in {name}", routes, 1, MOST_SHIFTS)
    )


def read_problem(
    path: str | os.PathLike[str], budget: float | None = None, pf: float | None = None, **changes: Any
) -> Problem:
    """Return the problem in a scenario, `.mat`, `.oplib` or benchmark `.txt` file. Arguments replace its values."""
    return parse_scenario(os.path.basename(path), read_bytes(path), budget=budget, pf=pf, **changes).problem


def read_team(path: str | os.PathLike[str], **changes: Any) -> tuple[Problem, int]:
    """Return what `read_problem` does, and the number of routes that the file asks for."""
    scenario = parse_scenario(os.path.basename(path), read_bytes(path), **changes)
    return scenario.problem, scenario.shifts


def parse_problems(files: Mapping[str, bytes], lab_budget: float | None = None, **changes: Any) -> dict[str, Problem]:
    """Return the problems by name, with numbers in their natural order. A `.mat` file's budget is a placeholder."""
    problems = {}
    for name in sorted(files, key=_naturally):
        try:
            own = {"budget": lab_budget} if name.lower().endswith(".mat") and changes.get("budget") is None else {}
            problems[name] = parse_scenario(name, files[name], **(changes | own)).problem
        except InputError as error:
            raise InputError(str(error) if name in str(error) else f"{name}: {error}") from None
    return problems


def read_problems(
    folder: str | os.PathLike[str], budget: float | None = None, pf: float | None = None, **changes: Any
) -> dict[str, Problem]:
    """Return the problem in every file of a folder that has one of `read_problem`'s endings, by its name."""
    return parse_problems(
        {path.name: read_bytes(path) for path in problem_paths(folder)}, None, budget=budget, pf=pf, **changes
    )


def problem_paths(folder: str | os.PathLike[str]) -> list[Path]:
    try:
        paths = [path for path in Path(folder).iterdir() if path.suffix.lower() in SUFFIXES and path.name[0] != "."]
    except OSError as error:
        raise InputError(f"Cannot read the folder {folder}: {error.strerror}.") from None
    if not 1 <= len(paths) <= MOST_GRAPHS:
        raise InputError(f"{folder} must hold 1 to {MOST_GRAPHS:,} files that end in {', '.join(SUFFIXES)}.")
    return sorted(paths, key=lambda path: _naturally(path.name))


def _naturally(name: str) -> str:
    return re.sub(r"\d+", lambda digits: digits[0].zfill(20), name)
