"""Turn values from outside into numbers, or say what is wrong with them."""

import numbers
import reprlib
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .errors import InputError

Array = NDArray[Any]

# Third moments of costs must stay finite.
LARGEST = 1e30


def shown(value: object) -> str:
    """Return a short rendering of a value for an error message."""
    return reprlib.repr(value.item() if isinstance(value, np.generic) else value)


def number(name: str, value: Any, low: float = -LARGEST, high: float = LARGEST) -> float:
    if value is None or (isinstance(value, numbers.Real) and value != value):
        raise InputError(f"{name} must be a number, but it is empty or undefined.")
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise InputError(f"{name} must be a number, not {shown(value)}.")
    real: Any = value
    if real < low:
        raise InputError(f"{name} must be at least {low:g}, not {shown(value)}.")
    if real > high:
        raise InputError(f"{name} must be at most {high:g}, not {shown(value)}.")
    return float(value)


def positive(name: str, value: Any) -> float:
    if number(name, value) <= 0:
        raise InputError(f"{name} must be more than 0, not {shown(value)}.")
    return number(name, value, 1 / LARGEST)


def probability(name: str, value: Any) -> float:
    if not 0 < number(name, value) < 1:
        raise InputError(f"{name} must lie strictly between 0 and 1, not {shown(value)}.")
    return float(value)


def whole(name: str, value: Any, low: int, high: int) -> int:
    if number(name, value, low, high) % 1:
        raise InputError(f"{name} must be a whole number, not {shown(value)}.")
    return int(value)


def seed(value: Any) -> int:
    return whole("The seed", value, 0, 2**63 - 1)


def choice(name: str, value: Any, options: Any) -> str:
    if not isinstance(value, str) or value not in options:
        raise InputError(f"{name} must be one of {', '.join(options)}; not {shown(value)}.")
    return value


def text(name: str, value: Any, longest: int) -> str:
    if not isinstance(value, str) or len(value) > longest:
        raise InputError(f"{name} must be text of at most {longest:,} characters, not {shown(value)}.")
    return " ".join(value.encode(errors="replace").decode().split())


def floats(name: str, values: Any) -> Array:
    """Return a read-only float copy, so that the caller's array can change freely."""
    try:
        if np.iscomplexobj(values):
            raise TypeError
        array = np.array(values, dtype=np.float64, order="C")
    except (TypeError, ValueError, OverflowError):
        is_listed = isinstance(values, list | tuple | np.ndarray)
        wanted = "real numbers, in rows of equal length" if is_listed else f"a list of numbers, not {shown(values)}"
        raise InputError(f"{name} must be {wanted}.") from None
    array.flags.writeable = False
    return array
