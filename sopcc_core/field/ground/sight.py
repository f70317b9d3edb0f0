"""Which places see each other past a set of walls."""

import math
from typing import NamedTuple

import numpy as np
import shapely

from ...support.checks import Array
from ...support.effort import checkpoint
from ...support.jit import inlined, inner, kernel

_LOOKS_AT_ONCE = 1_000_000
_GRAZING = 1e-4  # sine of the angle within which a way counts as running along an edge


class Walls(NamedTuple):
    """Sorted into square cells, so that a look meets only those on its way."""

    ends: Array  # [k, 4], from the grid's corner and in cells
    first: Array  # [columns · rows + 1] where each cell's entries in `members` begin
    members: Array
    columns: int
    rows: int


class Sight:
    def __init__(self, walls: Array, places: Array) -> None:
        """`places` are all that will be looked from or at."""
        everything = np.vstack([walls.reshape(-1, 2), places])
        extent = np.maximum(np.ptp(everything, axis=0), 1.0)
        self._size = max(math.sqrt(extent.prod() / max(len(walls), 1)), extent.max() / 400)
        self._corner = everything.min(axis=0) - 0.01 * self._size
        columns, rows = (int(length / self._size + 0.02) + 1 for length in extent)
        ends = self._in_cells(walls.reshape(-1, 2)).reshape(-1, 4)
        x, y = np.divmod(np.arange(columns * rows), rows)
        cells = shapely.box(x - 1e-6, y - 1e-6, x + 1 + 1e-6, y + 1 + 1e-6)
        cell, wall = shapely.STRtree(shapely.linestrings(ends.reshape(-1, 2, 2))).query(cells, "intersects")
        self._walls = Walls(ends, np.searchsorted(cell, np.arange(len(cells) + 1)), wall.copy(), columns, rows)

    def _in_cells(self, xy: Array) -> Array:
        return (xy - self._corner) / self._size

    def seen(self, viewers: Array, others: Array, among_themselves: bool = False) -> Array:
        """Return which viewer sees which other place. Each place has six numbers, as `corners_of` gives them.

        A shortest way only grazes a corner, so other looks are not tried. `among_themselves` fills the upper half.
        """
        out = np.zeros((len(viewers), len(others)), np.bool_)
        viewers, others = (np.hstack([self._in_cells(one[:, :2]), one[:, 2:]]) for one in (viewers, others))
        step = max(_LOOKS_AT_ONCE // max(len(others), 1), 1)
        for first in range(0, len(viewers), step):
            checkpoint()
            _look(self._walls, viewers[: first + step], first, others, among_themselves, out)
        return out


@inlined
def _grazes(places: Array, i: int, dx: float, dy: float, slack: float) -> bool:
    back, on = dx * places[i, 3] - dy * places[i, 2], dx * places[i, 5] - dy * places[i, 4]
    return not ((back > slack and on < -slack) or (back < -slack and on > slack))


@inner
def _is_clear(walls: Walls, x: float, y: float, dx: float, dy: float) -> bool:
    """Return whether no wall blocks the look. It walks the cells from (x, y) on, since blocks are mostly near."""
    column, row, ends = int(x), int(y), walls.ends
    across, up = (1 if dx > 0 else -1), (1 if dy > 0 else -1)
    next_x = (column + (dx > 0) - x) / dx if dx != 0.0 else 2.0
    next_y = (row + (dy > 0) - y) / dy if dy != 0.0 else 2.0
    while 0 <= column < walls.columns and 0 <= row < walls.rows:
        cell = column * walls.rows + row
        for entry in range(walls.first[cell], walls.first[cell + 1]):
            k = walls.members[entry]
            ax, ay, bx, by = ends[k, 0] - x, ends[k, 1] - y, ends[k, 2] - x, ends[k, 3] - y
            if (dx * ay - dy * ax > 0.0) != (dx * by - dy * bx > 0.0):
                side = ax * by - ay * bx
                if side * (side - dx * (by - ay) + dy * (bx - ax)) <= 0.0:
                    return False
        if min(next_x, next_y) > 1.0:
            break
        if next_x < next_y:
            column, next_x = column + across, next_x + across / dx
        else:
            row, next_y = row + up, next_y + up / dy
    return True


@kernel
def _look(walls: Walls, viewers: Array, first: int, others: Array, upper_half: bool, out: Array) -> None:
    for i in range(first, len(viewers)):
        x, y = viewers[i, 0], viewers[i, 1]
        for j in range(i + 1 if upper_half else 0, len(others)):
            dx, dy = others[j, 0] - x, others[j, 1] - y
            slack = _GRAZING * (abs(dx) + abs(dy))
            if _grazes(others, j, dx, dy, slack) and _grazes(viewers, i, dx, dy, slack):
                out[i, j] = _is_clear(walls, x, y, dx, dy)
