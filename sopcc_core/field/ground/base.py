"""What every kind of ground offers, and the plainest kind."""

from typing import Protocol

import numpy as np

from ...support.checks import Array
from ..points import Points


class Ground(Protocol):
    @property
    def lines(self) -> Array:
        """[k, 2, 2] segments that a map should show, in the points' metres."""

    def distances(self) -> Array:
        """Between all points, in metres, as a new array."""

    def turns(self, tail: int, head: int) -> Array:
        """[k, 2] the corners of the way between two points."""


class OpenGround:
    """Every leg is straight."""

    lines = np.zeros((0, 2, 2))

    def __init__(self, points: Points) -> None:
        self._points = points

    def distances(self) -> Array:
        return self._points.distances()

    def turns(self, tail: int, head: int) -> Array:
        return np.zeros((0, 2))
