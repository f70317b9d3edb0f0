"""The units of time, length and speed that headers and cells name."""

import re

from .headers import TIME_UNITS, words_of
from .values import read_number

_METRES = {"ft": 0.3048, "feet": 0.3048, "foot": 0.3048, "km": 1000.0, "cm": 0.01, "yd": 0.9144}
_METRES |= dict.fromkeys(("m", "metres", "meters"), 1.0)
_KMH = {"kmh": 1.0, "kph": 1.0, "kmph": 1.0, "kmhr": 1.0, "mph": 1.609344, "ms": 3.6, "mps": 3.6, "knots": 1.852}


def minutes_in(header: str) -> float:
    """Return how many minutes the unit that a header names is. One that names none counts minutes."""
    words = words_of(header)
    return 1 / 60 if words[-2:] == ("mm", "ss") else TIME_UNITS.get(words[-1], 1.0) if words else 1.0


def length_in(header: str) -> tuple[str, float] | None:
    """Return the unit that a header such as "x (ft)" names, and its metres."""
    return next(((word, _METRES[word]) for word in words_of(header)[1:] if word in _METRES), None)


def read_speed(text: str, header: str = "") -> float | None:
    """Return the km/h in 12, 10 mph or 3 m/s, or None. A bare number is in the header's unit, or else in km/h."""
    number, unit = re.split(r"(?=[^\d., ]|$)", text[:40].strip(), maxsplit=1)
    named = "".join(words_of(header))
    size = _KMH.get("".join(words_of(unit))) if unit else next((_KMH[one] for one in _KMH if named.endswith(one)), 1.0)
    value = read_number(number.strip())
    return value * size if value and size else None
