"""Rows that are entered only from their ends, as a graph to route on."""

import itertools
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...problems.graphs import shortest_costs
from ...support import checks
from ...support.caching import cached_property
from ...support.checks import Array
from ...support.effort import checkpoint
from ...support.errors import InputError

MAX_ROWS = 600


@dataclass(frozen=True)
class Rows:
    bearing: float  # degrees clockwise from north
    spacing: float  # metres
    headland: float = 0.0  # metres that a row runs on beyond the outline of the points
    outline: Any = ()  # further places that the rows are known to reach, in the points' coordinates
    sure: bool = True  # or else a guess that the user has yet to confirm

    def __post_init__(self) -> None:
        checks.number("The rows' direction", self.bearing, -360, 360)
        checks.positive("The rows' spacing", self.spacing)
        checks.number("The distance to the row ends", self.headland, 0, 1e6)
        corners = checks.floats("The rows' outline", self.outline)
        if corners.size and (corners.ndim != 2 or corners.shape[1] != 2 or not (np.abs(corners) < 1e15).all()):
            raise InputError("The rows' outline must be a list of places.")
        object.__setattr__(self, "outline", tuple(map(tuple, corners.tolist())) if corners.size else ())


def axes_of(bearing: float) -> Array:
    """Return unit vectors along the rows and across them."""
    sine, cosine = np.sin(np.radians(bearing)), np.cos(np.radians(bearing))
    return np.array([[sine, cosine], [cosine, -sine]])


def _hull(points: Array) -> Any:
    """Return the convex hull. Each point counts four times, a hair apart, so that points in line have one too."""
    from scipy.spatial import ConvexHull

    hair = 1e-7 * max(float(np.ptp(points, axis=0).max()), 1e-3)
    padded = (points[:, None] + hair * np.array([[1, 1], [1, -1], [-1, 1], [-1, -1]])).reshape(-1, 2)
    return ConvexHull(padded, qhull_options="QJ")


class Block:
    """Row r has the ends 2r and 2r + 1. Points that stand outside the block are further nodes of `graph`.

    Each row reaches the convex outline of the points, so a block need not be square or rectangular.
    """

    def __init__(self, xy: Array, rows: Rows, depots: set[int], strays: Array, known: Array) -> None:
        self._xy, self._axes, self._origin = xy, axes_of(rows.bearing), np.median(xy, axis=0)
        self.notes: list[str] = []
        self._local = (xy - self._origin) @ self._axes.T
        self.row = self._assign(np.flatnonzero(~strays), rows.spacing)
        lone = [d for d in depots if self.row[d] >= 0 and (self.row == self.row[d]).sum() == 1]
        planted = np.setdiff1d(np.flatnonzero(self.row >= 0), lone)
        if len(planted):
            outline = _hull(self._local[planted]).equations
            within = [d for d in lone if (outline @ [*self._local[d], 1]).max() < 0]
            self.row = self._assign(np.union1d(planted, within).astype(int), rows.spacing)
        if self.row.max() >= MAX_ROWS:
            raise InputError(f"That makes more than the limit of {MAX_ROWS} rows. Check their direction and spacing.")
        if not np.isfinite(known).all():
            raise InputError("The rows' outline is not on Earth.")
        ends = self._row_ends(rows.headland, (known - self._origin) @ self._axes.T)
        self.ends = ends @ self._axes + self._origin  # [2·rows, 2]
        outside = np.flatnonzero(self.row < 0)
        self._nodes = np.vstack([ends, self._local[outside]])
        self._exits = 2 * self.row[:, None] + np.array([0, 1])
        self._exits[outside] = len(ends) + np.arange(len(outside))[:, None]
        self._to_exit = np.linalg.norm(self._local[:, None] - self._nodes[self._exits], axis=2)

    def _assign(self, members: Array, spacing: float) -> Array:
        row, number, total, count = np.full(len(self._local), -1), -1, 0.0, 0
        for point in members[np.argsort(self._local[members, 1])]:
            across = self._local[point, 1]
            if count == 0 or across - total / count > spacing / 2:
                number, total, count = number + 1, 0.0, 0
            row[point], total, count = number, total + across, count + 1
        return row

    def _row_ends(self, headland: float, known: Array) -> Array:
        inside = self.row >= 0
        row, (along, across) = self.row[inside], self._local[inside].T
        centres = np.bincount(row, across) / np.bincount(row)
        reached = np.vstack([np.column_stack([along, centres[row]]), known])
        hull = _hull(reached)
        self.corners = reached[np.unique(hull.vertices // 4)] @ self._axes + self._origin
        a, b, c = hull.equations.T
        steep = np.abs(a) > 1e-4
        crossings = -(centres[:, None] * b[steep] + c[steep]) / a[steep]
        low = np.where(a[steep] < 0, crossings, -np.inf).max(axis=1, initial=reached[:, 0].min()) - headland
        high = np.where(a[steep] > 0, crossings, np.inf).min(axis=1, initial=reached[:, 0].max()) + headland
        return np.column_stack([np.column_stack([low, high]).ravel(), np.repeat(centres, 2)])

    @cached_property
    def graph(self) -> Any:
        import networkx as nx

        nodes, ends = self._nodes, len(self.ends)
        edges = [(end, end + 1) for end in range(0, ends, 2)] + [(end, end + 2) for end in range(ends - 2)]
        outline, steps = (
            _hull(nodes[:ends]).equations,
            np.array([0.002, *np.linspace(0.02, 0.98, 25), 0.998])[:, None, None],
        )
        for node in range(ends, len(nodes)):  # open ground: straight to wherever the block is not in the way
            way = nodes[node] + steps * (nodes[:node] - nodes[node])
            blocked = ((way @ outline[:, :2].T + outline[:, 2]).max(axis=2) < -1e-4).any(axis=0)
            blocked[np.linalg.norm(nodes[:ends] - nodes[node], axis=1).argmin()] = False
            edges += [(node, other) for other in np.flatnonzero(~blocked).tolist()]
        graph = nx.Graph()
        graph.add_nodes_from(range(len(nodes)))
        graph.add_weighted_edges_from((a, b, float(np.linalg.norm(nodes[a] - nodes[b]))) for a, b in edges)
        return graph

    @cached_property
    def _between(self) -> Array:
        return shortest_costs(self.graph, "weight")

    @property
    def lines(self) -> list[tuple[str, Array]]:
        return [("row", ends) for ends in self.ends.reshape(-1, 2, 2)]

    def distances(self) -> Array:
        to_node = (self._to_exit[:, :, None] + self._between[self._exits]).min(axis=1)
        metres = np.empty((len(self.row), len(self.row)))
        for point, reach in enumerate(to_node):
            checkpoint()
            metres[point] = (reach[self._exits] + self._to_exit).min(axis=1)
            mates = np.flatnonzero(self.row == self.row[point]) if self.row[point] >= 0 else [point]
            metres[point, mates] = np.linalg.norm(self._local[mates] - self._local[point], axis=1)
        return metres

    def turns(self, tail: int, head: int) -> Array:
        """Return the row ends passed between two points, as [k, 2] positions."""
        import networkx as nx

        if tail == head or self.row[tail] == self.row[head] >= 0:
            return np.zeros((0, 2))

        def length(sides: tuple[int, ...]) -> float:
            out, back = self._exits[tail, sides[0]], self._exits[head, sides[1]]
            return self._to_exit[tail, sides[0]] + self._between[out, back] + self._to_exit[head, sides[1]]

        leave, enter = min(itertools.product((0, 1), repeat=2), key=length)
        path = nx.shortest_path(self.graph, int(self._exits[tail, leave]), int(self._exits[head, enter]), "weight")
        corners = self._nodes[path] @ self._axes + self._origin
        return corners[np.linalg.norm(corners[:, None] - self._xy[[tail, head]], axis=2).min(axis=1) > 0.01]

    def speeds(self, tail: int, head: int) -> Array:
        return np.ones(len(self.turns(tail, head)) + 1)
