"""Ground with a map: a boundary, things in the way, tracks and rows.

A shortest way is straight except at corners that jut out, so those are the nodes of a graph, with the tracks' own
and the rows' ends. A point that stands in a row is reached only along that row.
"""

import itertools
from typing import Any

import numpy as np
import shapely

from ...support.caching import cached_property
from ...support.checks import Array
from ...support.errors import InputError
from ..geodesy import straight_distances
from .free_space import HAIR, corners_of, free_space, inside_of, walls_of
from .land import Land, areas_in
from .network import Edges, Network, joined
from .sight import Sight
from .tracks import TrackGraph, track_graph

# Metres by which a stop may lie outside the boundary, inside an obstacle, off its row, and off the only tracks.
_BEYOND, _WITHIN, _OFF_ROW, OFF_TRACK = 2.0, 0.3, 0.9, 20.0
_ENTRANCES, _LEAST_APART = 400, 5.0  # places where a track can be joined or left, and the metres between them
ENDS_WORDS = "The start or end"  # how notes name those places; a day with driving names a parking place instead
_MOST_LINKS = 12_000_000


class MappedGround:
    """All is in the points' metres. `factors` are the tracks' speeds over the day's, and `row` any known rows."""

    def __init__(
        self,
        xy: Array,
        land: Land,
        depots: list[int],
        factors: list[float],
        row: Array | None = None,
        clearance: float = 0.0,
    ) -> None:
        self.lines, self.notes = land.outlines(), list[str]()
        self._xy, self._land, self._depots, self._factors, self._known_row = xy, land, depots, factors, row
        self._clearance = clearance
        self._fast: dict[tuple[int, int], float] = {}
        self._ways: dict[tuple[int, int], list[int] | None] = {}

    @cached_property
    def _network(self) -> Network:
        """Return the graph of ways. This also sets `_nodes`, and `_anchors`, from which each point is left."""
        self._row, self._along = np.full(len(self._xy), -1), np.zeros(len(self._xy))
        edges, entries = self._on_tracks_alone() if self._land.only_tracks else self._over_open_ground()
        return Network(len(self._nodes), len(self._xy), joined(edges), joined(entries))

    def _track_links(self, graph: TrackGraph) -> Edges:
        for tail, head, factor in zip(graph.tails.tolist(), graph.heads.tolist(), graph.factors.tolist(), strict=True):
            self._fast[tail, head] = self._fast[head, tail] = factor
        return Edges(graph.tails, graph.heads, graph.lengths / graph.factors)

    def _on_tracks_alone(self) -> tuple[list[Edges], list[Edges]]:
        graph, feet = track_graph(self._land.tracks, self._factors).with_nodes_nearest(self._xy)
        self._nodes, self._anchors, self._open = graph.xy, self._xy, np.zeros(0, int)
        off = np.linalg.norm(self._xy - graph.xy[feet], axis=1)
        near = np.union1d(np.flatnonzero(off <= OFF_TRACK), self._depots)
        self._note_depots(off, OFF_TRACK, "the tracks")
        return [self._track_links(graph)], [Edges(near, feet[near], off[near])]

    def _over_open_ground(self) -> tuple[list[Edges], list[Edges]]:
        land = self._land
        whole, space = free_space(land, self._xy, self.notes, self._clearance)
        inside = inside_of(space)
        if inside.is_empty:
            cause = "The obstacles cover" if whole.is_empty or not self._clearance else "The clearance takes up"
            raise InputError(f"{cause} the whole field, so there is nowhere to go.")
        shapely.prepare(inside)
        self._assign_rows()
        self._place_anchors(inside, inside_of(whole) if self._clearance else inside)
        tracks, edges, doors = np.zeros((0, 2)), [], np.zeros(0, int)
        if land.tracks and any(factor != 1 for factor in self._factors):
            apart = max(sum(track.length for track in land.tracks) / _ENTRANCES, _LEAST_APART)
            graph = track_graph(land.tracks, self._factors, apart)
            tracks, edges = graph.xy, [self._track_links(graph)]
            doors = np.unique((tracks / (0.7 * apart)).round(), axis=0, return_index=True)[1]
        ends = np.reshape([shapely.get_coordinates(line)[[0, -1]] for line in land.row_lines], (-1, 2))
        ends, corners = _nearest_in(inside, _just_beyond(land.row_lines, ends)), corners_of(inside)
        places = np.vstack([_plain(tracks), _plain(ends), corners])
        self._nodes = places[:, :2]
        open_nodes = np.concatenate([doors, np.arange(len(tracks), len(places))])
        self._sight = Sight(walls_of(space), np.vstack([self._nodes, self._anchors[self._open]]))
        edges.append(self._sight_links(places[open_nodes], open_nodes, places[open_nodes], open_nodes, True))
        entries = self._sight_links(_plain(self._anchors[self._open]), self._open, places[open_nodes], open_nodes)
        entries = entries._replace(costs=entries.costs + self._stubs[entries.tails])
        return edges, [entries, *self._row_entries(len(tracks))]

    def _assign_rows(self) -> None:
        lines, spots = np.array(self._land.row_lines, object), shapely.points(self._xy)
        if len(lines):
            nearest = shapely.STRtree(lines).nearest(spots)
            self._row = np.where(shapely.distance(lines[nearest], spots) <= _OFF_ROW, nearest, -1)
            if self._known_row is not None:
                self._row = np.where(self._known_row >= 0, self._known_row, self._row)
            along = shapely.line_locate_point(lines[self._row], spots)
            self._along = np.where(self._row >= 0, along, 0.0)

    def _place_anchors(self, inside: Any, whole: Any) -> None:
        """Join each point to the nearest place that keeps the clearance. `whole` is where one may be without it."""
        land, spots = self._land, shapely.points(self._xy)
        self._anchors = np.where(self._row[:, None] >= 0, self._xy, _nearest_in(inside, self._xy))
        self._stubs = off = np.linalg.norm(self._anchors - self._xy, axis=1)
        if self._clearance:
            edge = np.where(self._row[:, None] >= 0, self._xy, _nearest_in(whole, self._xy))
            stubs = shapely.linestrings(np.stack([edge, self._anchors], 1))
            is_joined = (self._stubs == 0) | shapely.covers(whole.buffer(HAIR), stubs)
            off = np.linalg.norm(edge - self._xy, axis=1)
        outer = shapely.union_all([shapely.Polygon(area.exterior) for one in land.parcels for area in areas_in(one)])
        is_beyond = ~shapely.intersects(outer, spots) & bool(land.parcels)
        is_open = off <= np.where(is_beyond, _BEYOND, _WITHIN)
        is_open &= is_joined if self._clearance else True
        self._note_depots(off, _BEYOND, "where one may go")
        is_open[self._depots] = True
        self._open = np.flatnonzero((self._row < 0) & is_open)

    def _note_depots(self, off: Array, allowed: float, what: str) -> None:
        if (furthest := off[self._depots].max()) > allowed:
            self.notes.append(f"{ENDS_WORDS} lies {furthest:,.0f} m from {what}. That stretch is taken as straight.")

    def _sight_links(self, viewers: Array, own: Array, others: Array, theirs: Array, same: bool = False) -> Edges:
        links, step = [], max(20_000_000 // max(len(others), 1), 1)
        for begin in range(0, len(viewers), step):
            skipped = begin * same
            i, j = np.nonzero(self._sight.seen(viewers[begin : begin + step], others[skipped:], same))
            i, j = i + begin, j + skipped
            links.append(Edges(own[i], theirs[j], np.linalg.norm(viewers[i, :2] - others[j, :2], axis=1)))
            if sum(len(one.costs) for one in links) > _MOST_LINKS:
                raise InputError("So many points and corners see each other that this would take gigabytes. Use fewer.")
        return joined(links)

    def _row_entries(self, first_end: int) -> list[Edges]:
        members = np.flatnonzero(self._row >= 0)
        entries = []
        for side in (0, 1):
            ends = first_end + 2 * self._row[members] + side
            ways = (
                [self._xy[v], *self._row_bends(int(v), np.inf if side else -1.0), self._nodes[end]]
                for v, end in zip(members, ends, strict=True)
            )
            entries.append(Edges(members, ends, np.array([_length(way) for way in ways])))
        self._first_end = first_end
        return entries

    @cached_property
    def _bends(self) -> list[tuple[Array, Array]]:
        """Return each row's inner corners, and how far along it they lie."""
        corners = [shapely.get_coordinates(line.simplify(0.1)) for line in self._land.row_lines]
        return [(xy[1:-1], np.linalg.norm(np.diff(xy, axis=0), axis=1).cumsum()[:-1]) for xy in corners]

    def _row_bends(self, point: int, to: float) -> Array:
        (xy, along), here = self._bends[self._row[point]], self._along[point]
        return xy[(along > min(here, to)) & (along < max(here, to))][:: 1 if to > here else -1]

    def distances(self) -> Array:
        """Return the metres between all points, or infinity. A metre on a faster track counts for less."""
        network, count = self._network, len(self._xy)
        metres = np.full((count, count), np.inf)
        if len(self._open):
            anchors, stubs = self._anchors[self._open], self._stubs[self._open]
            seen = self._sight.seen(_plain(anchors), _plain(anchors), True)
            straight = straight_distances(anchors)
            straight += stubs[:, None]
            straight += stubs
            straight[~(seen | seen.T)] = np.inf
            metres[np.ix_(self._open, self._open)] = straight
        for row in np.unique(self._row[self._row >= 0]):
            mates = np.flatnonzero(self._row == row)
            metres[np.ix_(mates, mates)] = straight_distances(self._xy[mates])
            for tail, head in itertools.permutations(mates, 2) if len(self._bends[row][0]) else ():
                metres[tail, head] = _length(
                    [self._xy[tail], *self._row_bends(int(tail), self._along[head]), self._xy[head]]
                )
        network.shorten(metres)
        _, first, place = np.unique(self._xy, axis=0, return_index=True, return_inverse=True)
        twins = first[place.ravel()]
        metres[np.arange(count), twins] = metres[twins, np.arange(count)] = 0.0
        np.fill_diagonal(metres, 0.0)
        return metres

    def _way(self, tail: int, head: int) -> list[int] | None:
        """Return the nodes passed; None where the way is direct, or there is none."""
        if (tail, head) not in self._ways:
            network, direct = self._network, np.inf
            if self._row[tail] == self._row[head] >= 0 or (self._xy[tail] == self._xy[head]).all():
                direct = 0.0
            elif (
                tail in self._open
                and head in self._open
                and self._sight.seen(*_plain(self._anchors[[tail, head]])[:, None])[0, 0]
            ):
                direct = _length(self._anchors[[tail, head]]) + self._stubs[[tail, head]].sum()
            cost, nodes = network.way(tail, head) if direct and (self._fast or np.isinf(direct)) else (np.inf, [])
            self._ways[tail, head] = nodes if cost < direct else None
        return self._ways[tail, head]

    def _course(self, tail: int, head: int) -> tuple[Array, Array]:
        """Return the corners after the tail, the head last, and the speed factor on the way to each."""
        nodes = self._way(tail, head)

        def leaving(point: int, node: int) -> Array:
            if self._row[point] < 0:
                return self._anchors[[point]]
            return self._row_bends(point, np.inf if (node - self._first_end) % 2 else -1.0)

        if nodes is None:
            in_a_row = self._row[tail] == self._row[head] >= 0
            parts = [self._row_bends(int(tail), self._along[head]) if in_a_row else self._anchors[[tail, head]]]
            factors = [1.0] * (len(parts[0]) + 1)
        else:
            parts = [leaving(tail, nodes[0]), self._nodes[nodes], leaving(head, nodes[-1])[::-1]]
            on_tracks = [self._fast.get(pair, 1.0) for pair in itertools.pairwise(nodes)]
            on_tracks = on_tracks if self._land.only_tracks else [max(factor, 1.0) for factor in on_tracks]
            factors = [*[1.0] * (len(parts[0]) + 1), *on_tracks, *[1.0] * (len(parts[2]) + 1)]
        return _without_idle_corners(np.vstack([self._xy[[tail]], *parts, self._xy[[head]]]), np.array(factors))

    def turns(self, tail: int, head: int) -> Array:
        return self._course(tail, head)[0][:-1]

    def speeds(self, tail: int, head: int) -> Array:
        return self._course(tail, head)[1]


def _plain(xy: Array) -> Array:
    return np.hstack([xy, np.zeros((len(xy), 4))])


def _length(way: Any) -> float:
    return float(np.linalg.norm(np.diff(way, axis=0), axis=1).sum())


def _just_beyond(lines: tuple[Any, ...], ends: Array) -> Array:
    """Return the places a hair beyond each end of a row, where one can turn either way."""
    before = np.reshape([shapely.get_coordinates(line.simplify(0.1))[[1, -2]] for line in lines], (-1, 2))
    outwards = ends - before
    return ends + 0.05 * outwards / np.maximum(np.linalg.norm(outwards, axis=1, keepdims=True), 1e-9)


def _nearest_in(inside: Any, xy: Array) -> Array:
    spots, nearest = shapely.points(xy), xy.copy()
    outside = np.flatnonzero(~shapely.intersects(inside, spots))
    nearest[outside] = shapely.get_coordinates(shapely.shortest_line(inside, spots[outside]))[::2]
    return nearest


def _without_idle_corners(way: Array, factors: Array) -> tuple[Array, Array]:
    """Return the way without its first place, and without corners at which neither heading nor speed changes."""
    steps = np.diff(way, axis=0)
    lengths = np.linalg.norm(steps, axis=1)
    moving = np.flatnonzero(lengths > 1e-6)
    if not len(moving):
        return way[-1:], np.ones(1)
    headings, factors, reached = steps[moving] / lengths[moving, None], factors[moving], way[moving + 1]
    changes = np.append((np.linalg.norm(np.diff(headings, axis=0), axis=1) > 1e-6) | (np.diff(factors) != 0), True)
    return reached[changes], factors[changes]
