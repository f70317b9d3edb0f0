"""Fields that one drives between. The vehicle stays at each field's parking place while one walks.

A leg between fields is the walk back to the vehicle, the drive, and the walk out.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely
from scipy.cluster.hierarchy import fcluster, linkage

from ...support.caching import cached_property
from ...support.checks import Array
from ..geodesy import straight_distances
from ..points import FAR_APART, Points
from .base import Ground
from .choose import ground_of, outline_of
from .land import Land
from .mapped import ENDS_WORDS
from .network import Edges, Network
from .rows import Rows
from .tracks import track_graph

WINDING = 1.3  # a road is taken to be so many times as long as the straight line
_NEARBY = 60.0  # metres; land that is further than this from a field's points plays no part in it


class Driving(NamedTuple):
    fields: tuple[str, ...]  # each point's; see `fields_of`
    parking: tuple[tuple[str, float, float], ...]  # the places that the user has set, by field
    drives: tuple[tuple[str, str, float], ...]  # the minutes that the user has typed, which hold both ways
    walking_speed: float  # km/h
    speed: float


class Way(NamedTuple):
    """One leg, in its parts."""

    walk_back: float  # metres
    drive: float
    drive_minutes: float
    walk_out: float


def far_groups(xy: Array) -> Array:
    """Return a number for each point, which it shares with those that no wide gap parts it from."""
    if len(xy) < 2:
        return np.zeros(len(xy), int)
    groups = fcluster(linkage(xy, "single"), FAR_APART, "distance")
    return np.argsort(np.argsort(np.unique(groups, return_index=True)[1]))[groups - 1]


def fields_of(points: Points, named: Sequence[str]) -> tuple[str, ...]:
    """Return each point's field. Points with none join the field at their place, or are grouped under their first."""
    at_place = {tuple(place): field for place, field in zip(points.places.tolist(), named, strict=True) if field}
    fields = [
        field or at_place.get(tuple(place), "") for place, field in zip(points.places.tolist(), named, strict=True)
    ]
    loose, titles = [v for v, field in enumerate(fields) if not field], dict[int, str]()
    for v, group in zip(loose, far_groups(points.xy[loose]).tolist(), strict=True):
        fields[v] = titles.setdefault(group, points.names[v])
    return tuple(fields)


class DrivenGround:
    def __init__(self, points: Points, land: Land, blocks: tuple[Rows, ...], driving: Driving) -> None:
        self._points, self._land, self._blocks, self._driving = points, land, blocks, driving
        self.fields = list(dict.fromkeys(driving.fields))
        self.field_of = np.array([self.fields.index(field) for field in driving.fields])
        self.members = [np.flatnonzero(self.field_of == k) for k in range(len(self.fields))]
        set_by_user = {field: place for field, *place in driving.parking}
        self.parking = np.array([set_by_user.get(field) or self._middle(k) for k, field in enumerate(self.fields)])
        self.parking_xy = points.to_xy(self.parking)
        self._roads: dict[tuple[int, int], Array] = {}

    def _middle(self, k: int) -> list[float]:
        """Return the place of the field's point that is nearest to its centre."""
        xy = self._points.xy[self.members[k]]
        return list(self._points.places[self.members[k][np.linalg.norm(xy - xy.mean(axis=0), axis=1).argmin()]])

    @cached_property
    def _on_foot(self) -> list[tuple[Points, Ground, Array]]:
        """Return each field's points, with its parking place last; its ground; and the metres between them."""
        walks = []
        for k, members in enumerate(self.members):
            places = np.vstack([self._points.places[members], self.parking[k]])
            own = Points(tuple(map(str, range(len(places)))), places, self._points.on_earth)
            land, blocks = self._within(np.vstack([self._points.xy[members], self.parking_xy[k]]))
            ground = ground_of(own, land, blocks if len(members) > 1 else (), [len(members)], None)
            walks.append((own, ground, ground.distances()))
        return walks

    def _within(self, xy: Array) -> tuple[Land, tuple[Rows, ...]]:
        """Return the land and the rows around these points. Tracks are roads here, and nobody walks at their speed."""
        spots, mapped = shapely.MultiPoint(xy), self._land.moved(self._points.to_xy)
        parcels = [i for i, one in enumerate(mapped.parcels) if one.distance(spots) < _NEARBY]
        around = shapely.union_all([spots.envelope, *(mapped.parcels[i].envelope for i in parcels)]).buffer(_NEARBY)
        near = {
            kind: [
                own
                for own, one in zip(getattr(self._land, kind), getattr(mapped, kind), strict=True)
                if one.intersects(around)
            ]
            for kind in ("obstacles", "fences", "gates", "row_lines")
        }
        hulls = [shapely.MultiPoint(outline_of(self._points, rows)).convex_hull for rows in self._blocks]
        blocks = (
            rows
            for rows, hull in zip(self._blocks, hulls, strict=True)
            if hull.is_empty or hull.distance(spots) < _NEARBY
        )
        return Land().replace(parcels=[self._land.parcels[i] for i in parcels], **near), tuple(blocks)

    def _moved(self, k: int, xy: Array) -> Array:
        return self._points.to_xy(self._on_foot[k][0].to_places(xy)) if len(xy) else np.zeros((0, 2))

    @cached_property
    def lines(self) -> list[tuple[str, Array]]:
        rows = [
            (kind, self._moved(k, line))
            for k, (_, ground, _) in enumerate(self._on_foot)
            for kind, line in ground.lines
            if kind == "row"
        ]
        return [*self._land.replace(row_lines=()).moved(self._points.to_xy).outlines(), *rows]

    @cached_property
    def notes(self) -> list[str]:
        said = (
            note.replace(ENDS_WORDS, f"The parking place of {field}")
            for field, (_, ground, _) in zip(self.fields, self._on_foot, strict=True)
            for note in ground.notes
        )
        return list(dict.fromkeys(said))

    @cached_property
    def _road_network(self) -> tuple[Network, Array, Array] | None:
        """Return the roads' graph, its nodes, and each parking place's metres from the nearest road."""
        if not self._land.tracks:
            return None
        factors = self._land.track_factors(self._driving.speed)
        graph, feet = track_graph(self._land.moved(self._points.to_xy).tracks, factors).with_nodes_nearest(
            self.parking_xy
        )
        off = np.linalg.norm(self.parking_xy - graph.xy[feet], axis=1)
        roads = Edges(graph.tails, graph.heads, graph.lengths / graph.factors)
        return Network(len(graph.xy), len(feet), roads, Edges(np.arange(len(feet)), feet, WINDING * off)), graph.xy, off

    @cached_property
    def _drives(self) -> tuple[Array, Array]:
        """Return the minutes between the parking places, and whether each drive follows the roads."""
        straight = straight_distances(self.parking_xy)
        metres, by_road = WINDING * straight, np.zeros(straight.shape, bool)
        if self._road_network:
            network, _, off = self._road_network
            network.shorten(along := np.full(straight.shape, np.inf))
            by_road = np.isfinite(along) & (off[:, None] + off < straight)
            metres = np.where(by_road, along, metres)
        minutes, index = metres / (self._driving.speed * 1000 / 60), {field: k for k, field in enumerate(self.fields)}
        for first, second, typed in self._driving.drives:
            if first in index and second in index and first != second:
                minutes[index[first], index[second]] = minutes[index[second], index[first]] = typed
        return minutes, by_road

    @property
    def drive_minutes(self) -> Array:
        return self._drives[0]

    @property
    def has_guessed_roads(self) -> bool:
        return bool(np.triu(~self._drives[1], 1).any())

    def road(self, first: int, second: int) -> Array:
        """Return the corners of the drive between two fields, with both parking places."""
        if (first, second) not in self._roads:
            corners = np.zeros((0, 2))
            if self._road_network and self._drives[1][first, second]:
                network, nodes, _ = self._road_network
                corners = nodes[network.way(first, second)[1]]
            self._roads[first, second] = np.vstack([self.parking_xy[first], corners, self.parking_xy[second]])
        return self._roads[first, second]

    @cached_property
    def from_parking(self) -> Array:
        """Return the metres on foot between each point and its field's parking place."""
        metres = np.zeros(len(self.field_of))
        for members, (_, _, walks) in zip(self.members, self._on_foot, strict=True):
            metres[members] = walks[-1, :-1]
        return metres

    def distances(self) -> Array:
        driven = self.drive_minutes[np.ix_(self.field_of, self.field_of)] * (self._driving.walking_speed * 1000 / 60)
        metres = driven + self.from_parking[:, None] + self.from_parking
        for members, (_, _, walks) in zip(self.members, self._on_foot, strict=True):
            metres[np.ix_(members, members)] = walks[:-1, :-1]
        return metres

    def _own(self, v: int) -> int:
        return int(np.searchsorted(self.members[self.field_of[v]], v))

    def way(self, tail: int, head: int) -> Way:
        first, second = int(self.field_of[tail]), int(self.field_of[head])
        if first == second:
            return Way(0.0, 0.0, 0.0, float(self._on_foot[first][2][self._own(tail), self._own(head)]))
        stretches = np.linalg.norm(np.diff(self.road(first, second), axis=0), axis=1)
        # No road is known for the first stretch and the last. Where they are the same one, numpy scales it once.
        stretches[[0, -1]] *= WINDING
        length = float(stretches.sum())
        walks = self.from_parking[[tail, head]].tolist()
        return Way(walks[0], length, float(self.drive_minutes[first, second]), walks[1])

    def walk(self, k: int, tail: int | None, head: int | None) -> Array:
        """Return the corners of a walk within field k, without its ends. None stands for the parking place."""
        ends = [len(self.members[k]) if v is None else self._own(v) for v in (tail, head)]
        return self._moved(k, self._on_foot[k][1].turns(*ends))

    def turns(self, tail: int, head: int) -> Array:
        first, second = int(self.field_of[tail]), int(self.field_of[head])
        if first == second:
            return self.walk(first, tail, head)
        return np.vstack([self.walk(first, tail, None), self.road(first, second), self.walk(second, None, head)])

    def speeds(self, tail: int, head: int) -> Array:
        return np.ones(len(self.turns(tail, head)) + 1)
