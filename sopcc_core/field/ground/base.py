"""What every kind of ground offers, and the plainest kind."""

from typing import Protocol

import numpy as np

from ...support.checks import Array
from ..points import Points


class Ground(Protocol):
    @property
    def lines(self) -> list[tuple[str, Array]]:
        """What a map should show: each line's kind, and its [k, 2] corners in the points' metres."""

    def distances(self) -> Array:
        """Between all points, in metres, as a new array."""

    def turns(self, tail: int, head: int) -> Array:
        """[k, 2] the corners of the way between two points."""


class OpenGround:
    """Every leg is straight."""

    def __init__(self, points: Points) -> None:
        self._points = points
        self.lines: list[tuple[str, Array]] = []

    def distances(self) -> Array:
        return self._points.distances()

    def turns(self, tail: int, head: int) -> Array:
        return np.zeros((0, 2))
