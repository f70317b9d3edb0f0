"""Checks that a figure from a file could be true, before anything is planned with it."""

from typing import NamedTuple

import numpy as np

from .checks import Array
from .notes import Kind, Note
from .words import figure

# What instruments and GIS programs write where they have no value.
_FILLS = [-99, -999, -9999, -99999, -999999, -9999999, -99.9, -999.9, -9999.9, -6999, -8888, -32767, -32768]
_FILLS += [-(2**31), 1 - 2**31, 255, 999, 9999, 99999, 32767, 65535, 2**31 - 1]
_FLATTENING = 100  # a value that is so many times the next largest leaves the others no say


class Range(NamedTuple):
    least: float
    most: float
    unit: str

    def holds(self, value: float) -> bool:
        return self.least <= value <= self.most

    def doubts(self, subject: str, value: float, advice: str) -> list[str]:
        """Return an alarm if the value lies outside the range. `subject` begins it, as in "The boundary covers"."""
        if self.holds(value):
            return []
        how = "little" if value < self.least else "much"
        return [Note(f"{subject} {figure(value)}{self.unit}, which is too {how} to be likely. {advice}", Kind.ALARM)]


SPEED = Range(0.2, 150.0, " km/h")
SPEED_ON_FOOT = Range(0.2, 20.0, " km/h")
MINUTES_A_STOP = Range(0.2, 240.0, " minutes")
PACE_PERCENT = Range(0.0, 50.0, "%")
FIELD_HECTARES = Range(0.005, 100_000.0, " ha")


def fill_values(values: Array) -> list[float]:
    """Return the usual marks for "no value" that lie too far from these values to be real ones."""
    real = values[np.isfinite(values) & ~is_among(values, _FILLS)]
    if not len(real):
        return []
    least, most = real.min(), real.max()
    reach = most - least
    below, above = min(least - max(reach, abs(least)), 0), max(most + reach, 0) if reach else np.inf
    return [fill for fill in _FILLS if not below <= fill <= above]


def is_among(values: Array, marks: list[float]) -> Array:
    """Return which values are one of the marks, also where a file has kept them in single precision."""
    return np.isin(values, marks) | np.isin(values, np.array(marks, np.float32).astype(float))


def flattening(values: Array) -> int | None:
    """Return the place of a value that lies so far from all the others that their differences stop mattering."""
    known = np.sort(values[np.isfinite(values)])
    if len(known) < 4:
        return None
    if 0 < _FLATTENING * np.abs(known[:-1]).max() < known[-1]:
        return int(np.nanargmax(values))
    return int(np.nanargmin(values)) if 0 < _FLATTENING * np.abs(known[1:]).max() < -known[0] else None
