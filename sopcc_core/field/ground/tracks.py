"""Tracks as a graph: lines that cross, or nearly meet, are joined."""

from typing import Any, NamedTuple

import numpy as np
import shapely

from ...support.checks import Array

_SLIP = 0.75  # an end this near to another track is meant to meet it
_OVERSHOOT = 0.005


class TrackGraph(NamedTuple):
    xy: Array  # [nodes, 2]
    tails: Array
    heads: Array
    factors: Array  # each edge's speed over the day's own

    @property
    def lengths(self) -> Array:
        return np.linalg.norm(self.xy[self.tails] - self.xy[self.heads], axis=1)

    def with_nodes_nearest(self, places: Array) -> tuple["TrackGraph", Array]:
        """Return the graph with a node at the spot nearest to each place, and those nodes."""
        edges = shapely.linestrings(np.stack([self.xy[self.tails], self.xy[self.heads]], 1))
        edge = shapely.STRtree(edges).nearest(shapely.points(places))
        along = shapely.line_locate_point(edges[edge], shapely.points(places))
        feet, new = (
            shapely.get_coordinates(shapely.line_interpolate_point(edges[edge], along)),
            len(self.xy) + np.arange(len(places)),
        )
        # Every edge becomes a chain: its tail, the new nodes on it in order, and its head.
        count = len(edges)
        owners, nodes = (
            np.concatenate([np.arange(count), edge, np.arange(count)]),
            np.concatenate([self.tails, new, self.heads]),
        )
        order = np.lexsort((np.concatenate([np.full(count, -1.0), along, np.full(count, np.inf)]), owners))
        owners, nodes = owners[order], nodes[order]
        same = owners[1:] == owners[:-1]
        return TrackGraph(
            np.vstack([self.xy, feet]), nodes[:-1][same], nodes[1:][same], self.factors[owners[1:][same]]
        ), new


def track_graph(tracks: tuple[Any, ...], factors: list[float], longest_edge: float = np.inf) -> TrackGraph:
    lines = np.array(tracks, object)
    index, ends = shapely.STRtree(lines), shapely.get_point(lines[:, None], [0, -1]).ravel()
    end, other = index.query(ends, "dwithin", _SLIP)
    gaps = shapely.get_coordinates(shapely.shortest_line(ends[end], lines[other])).reshape(-1, 2, 2)
    steps = gaps[:, 1] - gaps[:, 0]
    lengths = np.linalg.norm(steps, axis=1)
    # A join goes a little beyond the other track, since rounding could otherwise leave it just short.
    gaps[:, 1] += _OVERSHOOT * steps / np.maximum(lengths, 1e-9)[:, None]
    joins = shapely.linestrings(gaps[lengths > 1e-9])
    # On a grid of a millimetre, lines that touch share a node for certain.
    noded = shapely.get_parts(shapely.union_all([*lines, *joins], grid_size=1e-3))
    noded = noded[shapely.length(noded) > 0]
    xy, part = shapely.get_coordinates(shapely.segmentize(noded, min(longest_edge, 1e9)), return_index=True)
    places, node = np.unique(xy.round(6), axis=0, return_inverse=True)
    same = part[1:] == part[:-1]
    tails, heads = node.ravel()[:-1][same], node.ravel()[1:][same]
    owner = index.nearest(shapely.points((places[tails] + places[heads]) / 2))
    return TrackGraph(places, tails, heads, np.array(factors)[owner])
