"""JSON from outside, with a limit on nesting."""

import json
import re
from typing import Any

import numpy as np

from ..support.errors import InputError

MAX_DEPTH = 32
MAX_CONTAINERS = 1_000_000
_STRING = re.compile(r'"(?:[^"\\]++|\\.)*+"?', re.DOTALL)


def load_json(name: str, text: str) -> Any:
    if text.count("[") + text.count("{") > MAX_CONTAINERS or text.count('"') > 4 * MAX_CONTAINERS:
        raise InputError(f"{name} has too many parts, or is nested too deeply, to be read. Save only the points.")
    marks = np.frombuffer(re.sub(r"[^\[\]{}]+", "", _STRING.sub("", text)).encode(), np.uint8)
    steps = np.where((marks == ord("[")) | (marks == ord("{")), np.int8(1), np.int8(-1))
    if np.cumsum(steps, dtype=np.int32).max(initial=0) > MAX_DEPTH:
        raise InputError(f"{name} is nested more than {MAX_DEPTH} levels deep.")
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        raise InputError(f"{name} is damaged at line {error.lineno}, column {error.colno}: {error.msg}.") from None
    except ValueError:
        raise InputError(f"{name} holds a number with too many digits.") from None


def entry(holder: Any, key: str, kind: type, where: str) -> Any:
    """Return `holder[key]`, which must be there and be of this JSON type."""
    if not isinstance(holder, dict) or key not in holder:
        raise InputError(f"{where} has no '{key}'.")
    if not isinstance(holder[key], kind):
        wanted = {dict: "an object", list: "a list", str: "text", bool: "true or false"}[kind]
        raise InputError(f"In {where}, '{key}' must be {wanted}.")
    return holder[key]


def only_keys(holder: dict[str, Any], known: Any, where: str) -> None:
    """Refuse any other key, so that a misspelt one is not dropped in silence."""
    for key in holder:
        if key not in known:
            raise InputError(f"{where} has an unknown entry {key[:40]!r}. Known: {', '.join(known)}.")
