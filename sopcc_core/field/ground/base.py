"""What every kind of ground offers, and the plainest kind."""

from typing import Protocol

import numpy as np

from ...support.checks import Array
from ..points import Points


class Ground(Protocol):
    @property
    def notes(self) -> list[str]:
        """Return what had to be assumed. That is complete once the distances are known."""

    @property
    def lines(self) -> list[tuple[str, Array]]:
        """Return what a map should show: each line's kind, and its [k, 2] corners in the points' metres."""

    def distances(self) -> Array:
        """Return a new array of the metres between all points, at the day's speed. It is infinite with no way."""

    def turns(self, tail: int, head: int) -> Array:
        """Return the [k, 2] corners of the way between two points."""

    def speeds(self, tail: int, head: int) -> Array:
        """Return the speed on each of the k + 1 stretches of that way, as a multiple of the day's own."""


class OpenGround:
    """Every leg is straight."""

    def __init__(self, points: Points) -> None:
        self._points = points
        self.lines, self.notes = list[tuple[str, Array]](), list[str]()

    def distances(self) -> Array:
        return self._points.distances()

    def turns(self, tail: int, head: int) -> Array:
        return np.zeros((0, 2))

    def speeds(self, tail: int, head: int) -> Array:
        return np.ones(1)
