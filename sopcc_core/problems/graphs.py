"""Costs from a graph, and drawing positions from costs."""

from typing import Any

import numpy as np

from ..support import checks
from ..support.checks import Array

_LANDMARKS = 60


def shortest_costs(graph: Any, weight: str) -> Array:
    """Return shortest-path costs between all nodes, in the graph's node order; infinity where there is no path."""
    import networkx as nx

    for tail, head, cost in graph.edges(data=weight):
        checks.number(f"The {weight!r} of edge {tail} → {head}", cost, 0)
    index = {node: i for i, node in enumerate(graph)}
    costs = np.full((len(index), len(index)), np.inf)
    for source, lengths in nx.all_pairs_dijkstra_path_length(graph, weight=weight):
        costs[index[source], [index[node] for node in lengths]] = list(lengths.values())
    return costs


def layout(costs: Array) -> Array:
    """Return positions whose distances resemble the costs, by landmark multidimensional scaling."""
    landmarks = np.unique(np.linspace(0, len(costs) - 1, _LANDMARKS).astype(int))
    near = np.minimum(costs[:, landmarks], costs[landmarks].T)
    finite = np.isfinite(near)
    squares = np.where(finite, near, 1.5 * near[finite].max()) ** 2
    among = squares[landmarks]
    centred = among - among.mean(axis=0) - among.mean(axis=1)[:, None] + among.mean()
    values, vectors = np.linalg.eigh(-0.5 * centred)
    # An axis with no spread, as across a line, holds only rounding, which must not be magnified.
    spreads = values[:-3:-1]
    lengths = np.sqrt(np.where(spreads > max(1e-6 * values[-1], 1e-300), spreads, np.inf))
    return -0.5 * (squares - among.mean(axis=0)) @ vectors[:, :-3:-1] / lengths
