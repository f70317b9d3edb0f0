"""Open any file that holds a problem."""

import os
from pathlib import PurePath
from typing import Any

from ..errors import InputError
from ..problem import Problem
from .classic import parse_oplib, parse_tsiligirides
from .matlab import parse_matlab
from .scenario import Scenario
from .text import check_size, decode, read_bytes

SUFFIXES = (".json", ".mat", ".oplib", ".txt")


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
