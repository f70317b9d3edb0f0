"""A whole field's ground, as some of its points see it."""

from ...support.caching import cached_property
from ...support.checks import Array
from ..points import Points
from .base import Ground


class PartGround:
    def __init__(self, whole: Ground, all_points: Points, points: Points, kept: list[int], metres: Array) -> None:
        self.points, self._whole, self._all_points, self._kept, self._metres = points, whole, all_points, kept, metres
        self.notes = list[str]()

    def _moved(self, xy: Array) -> Array:
        """Return positions on the whole field in this part's metres, since each set of points has its own origin."""
        return self.points.to_xy(self._all_points.to_places(xy)) if len(xy) else xy

    @cached_property
    def lines(self) -> list[tuple[str, Array]]:
        return [(kind, self._moved(line)) for kind, line in self._whole.lines]

    def distances(self) -> Array:
        return self._metres.copy()

    def turns(self, tail: int, head: int) -> Array:
        return self._moved(self._whole.turns(self._kept[tail], self._kept[head]))

    def speeds(self, tail: int, head: int) -> Array:
        return self._whole.speeds(self._kept[tail], self._kept[head])
