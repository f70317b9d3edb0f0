"""Shortest ways between points that enter a graph of nodes, and may also be joined directly."""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from ...support.checks import Array
from ...support.effort import checkpoint
from ...support.jit import kernel

_HAIR = 1e-9  # scipy takes an edge of length 0 for none
_AT_ONCE = 500_000  # points times nodes


class Edges(NamedTuple):
    tails: Array
    heads: Array
    costs: Array


def joined(links: list[Edges]) -> Edges:
    empty = Edges(np.zeros(0, int), np.zeros(0, int), np.zeros(0))
    return Edges(*(np.concatenate(column) for column in zip(empty, *links, strict=True)))


class Network:
    """`edges` join nodes, both ways. `entries` lead from points to nodes; no way passes through a point."""

    def __init__(self, nodes: int, points: int, edges: Edges, entries: Edges) -> None:
        self._nodes, self._points = nodes, points
        back, out = Edges(edges.heads, edges.tails, edges.costs), entries._replace(tails=nodes + entries.tails)
        tails, heads, costs = joined([edges, back, out])
        order = np.lexsort((costs, heads, tails))
        order = order[np.diff(tails[order] * (nodes + points) + heads[order], prepend=-1) > 0]  # the cheapest of equals
        ends = (tails[order].astype(np.int32), heads[order].astype(np.int32))
        self._graph = csr_array((costs[order] + _HAIR, ends), shape=(nodes + points,) * 2)

    def shorten(self, direct: Array) -> None:
        """Lower the given costs between points wherever the graph has a shorter way."""
        graph, step = self._graph, max(_AT_ONCE // (self._nodes + self._points), 1)
        first, nodes = graph.indptr[self._nodes :].astype(np.int64), graph.indices.astype(np.int64)
        for begin in range(0, self._points if self._nodes else 0, step):
            checkpoint()
            reach = dijkstra(graph, indices=self._nodes + np.arange(begin, min(begin + step, self._points)))
            _arrive(reach, begin, first, nodes, graph.data, direct)

    def way(self, tail: int, head: int) -> tuple[float, list[int]]:
        """Return the cost and the nodes of the shortest way between two points."""
        graph = self._graph
        reach, before = dijkstra(graph, indices=self._nodes + tail, return_predecessors=True)
        span = slice(graph.indptr[self._nodes + head], graph.indptr[self._nodes + head + 1])
        totals = reach[graph.indices[span]] + graph.data[span]
        if not np.isfinite(totals).any():
            return np.inf, []
        path = [int(graph.indices[span][totals.argmin()])]
        while before[path[-1]] < self._nodes:
            path.append(int(before[path[-1]]))
        return float(totals.min()), path[::-1]


@kernel
def _arrive(reach: Array, begin: int, first: Array, nodes: Array, costs: Array, direct: Array) -> None:
    for row in range(len(reach)):
        tail = begin + row
        for head in range(tail + 1, len(direct)):
            best = direct[tail, head]
            for entry in range(first[head], first[head + 1]):
                best = min(best, reach[row, nodes[entry]] + costs[entry])
            direct[tail, head] = direct[head, tail] = best
