"""Open any file that holds a problem."""

import os
import re
from pathlib import PurePath
from typing import Any

from ..problems.problem import Problem
from ..support.errors import InputError
from .classic import looks_like_tsiligirides, parse_oplib, parse_tsiligirides
from .matlab import parse_matlab
from .scenario import FORMAT, Scenario
from .text import check_size, decode, read_bytes

SUFFIXES = (".json", ".mat", ".oplib", ".txt")


def holds_problem(name: str, data: bytes) -> bool:
    """Whether this is a whole problem rather than a file of points; `.json` and `.txt` can be either."""
    suffix = PurePath(name).suffix.lower()
    if suffix == ".json":
        text = decode(name, data)
        return FORMAT in text or not re.search(r'"type"\s*:\s*"(Feature|Point|MultiPoint)', text)
    return looks_like_tsiligirides(decode(name, data)) if suffix == ".txt" else suffix in SUFFIXES


def parse_scenario(name: str, data: bytes, **changes: Any) -> Scenario:
    """A file's content as a scenario. `changes` other than None replace the problem's own values."""
    check_size(name, len(data))
    changes = {key: value for key, value in changes.items() if value is not None}
    suffix = PurePath(name).suffix.lower()
    if suffix == ".json":
        scenario = Scenario.from_json(decode(name, data), name)
        return scenario.with_problem(**changes) if changes else scenario
    if suffix == ".mat":
        fields = parse_matlab(name, data)
    elif suffix == ".oplib":
        fields = parse_oplib(name, decode(name, data))
    elif suffix == ".txt":
        fields = parse_tsiligirides(name, decode(name, data))
    else:
        raise InputError(f"{name} is not a kind of problem file that can be read: {', '.join(SUFFIXES)}.")
    if "budget" not in fields | changes:
        raise InputError(f"{name} holds no budget; give one.")
    return Scenario(Problem(**(fields | changes)))


def read_problem(
    path: str | os.PathLike[str], budget: float | None = None, pf: float | None = None, **changes: Any
) -> Problem:
    """A scenario, `.mat`, `.oplib` or Tsiligirides `.txt` file. Arguments replace the file's own values."""
    return parse_scenario(os.path.basename(path), read_bytes(path), budget=budget, pf=pf, **changes).problem
