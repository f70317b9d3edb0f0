"""Where one may go, as one shape in metres, with the corners that a shortest way can turn at."""

from typing import Any

import numpy as np
import shapely
from scipy.sparse.csgraph import minimum_spanning_tree

from ...support.checks import Array
from .land import Land, areas_in

CLEARANCE = 0.03  # ways keep this far from everything, so that rounding never takes one across
_THIN = 0.01  # half the width of a fence or a row
_PASSAGE = 1.5  # half the width of a gate, a track or the way between parcels
_SLIP = 0.75  # a fence that ends this near to another, or to the boundary, is meant to meet it
_WIDEST_CROSSING = 30.0
_MOST_JOINED = 150


def free_space(land: Land, xy: Array, notes: list[str]) -> Any:
    """Return the area in which one may move. With no parcels, it reaches well beyond everything."""
    tracks = _widened(land.tracks, _PASSAGE)
    crossings = _widened([gate for gate in land.gates if gate.geom_type == "LineString"], _PASSAGE)
    if land.parcels:
        parcels = shapely.union_all([area for parcel in land.parcels for area in areas_in(parcel)])
        room = _joined(shapely.union_all([parcels, tracks, crossings]), parcels, notes)
    else:
        room = shapely.box(*shapely.total_bounds([*land.everything, shapely.MultiPoint(xy)])).buffer(
            50, join_style="mitre"
        )
    obstacles = shapely.union_all([area for obstacle in land.obstacles for area in areas_in(obstacle)])
    barriers = shapely.union(obstacles, _widened(_meeting(land.fences, room, obstacles), _THIN))
    gates = [_opening(gate, barriers) for gate in land.gates if gate.geom_type == "Point"]
    barriers = barriers.difference(shapely.union_all([tracks, crossings, *gates]))
    return room.difference(shapely.union(barriers, _widened(land.row_lines, _THIN)))


def _widened(lines: Any, half_width: float) -> Any:
    lines = np.array(lines, object)
    return shapely.union_all(shapely.buffer(lines, half_width, cap_style="square", join_style="mitre", mitre_limit=2))


def _joined(room: Any, parcels: Any, notes: list[str]) -> Any:
    """Return the area with its separate parts joined by the shortest straight ways."""
    parts = np.array([part for part in shapely.get_parts(room) if part.intersects(parcels)], object)
    if not 1 < len(parts) <= _MOST_JOINED:
        return room
    tree = minimum_spanning_tree(shapely.distance(*np.meshgrid(parts, parts)) + 1e-6 * (1 - np.eye(len(parts))))
    links = [shapely.shortest_line(parts[a], parts[b]) for a, b in zip(*tree.nonzero(), strict=True)]
    if (longest := max(link.length for link in links)) > 0.5:
        notes.append(
            f"The parcels do not all touch, so the way between them is taken straight across the gaps, of up to "
            f"{longest:,.0f} m. Give tracks or crossings where it runs otherwise."
        )
    return shapely.union(room, _widened(links, _PASSAGE))


def _meeting(fences: tuple[Any, ...], room: Any, obstacles: Any) -> list[Any]:
    walls = np.array([*fences, *shapely.get_rings(shapely.get_parts([room, obstacles]))], object)
    index, joins = shapely.STRtree(walls), []
    for number, fence in enumerate(fences):
        ends = shapely.get_point(fence, [0, -1])
        near = index.query(ends, "dwithin", _SLIP).T
        joins += [shapely.shortest_line(ends[end], walls[other]) for end, other in near if other != number]
        joins += [shapely.shortest_line(*ends)] * (ends[0].distance(ends[1]) < _SLIP < fence.length / 4)
    return [*fences, *(join for join in joins if join.length)]


def _opening(gate: Any, barriers: Any) -> Any:
    """Return the shortest way through whatever the gate stands in, or beside."""
    if barriers.is_empty or gate.distance(barriers) > 4 * _PASSAGE:
        return shapely.Polygon()
    centre = shapely.get_coordinates(shapely.shortest_line(barriers, gate))[0]
    angles = np.linspace(0, np.pi, 36, endpoint=False)
    reach = _WIDEST_CROSSING * np.column_stack([np.cos(angles), np.sin(angles)])
    chords = shapely.intersection(
        shapely.linestrings(np.stack([centre - reach, centre + reach], 1)), barriers.buffer(_THIN)
    )
    through = [part for part in shapely.get_parts(chords) if part.distance(shapely.Point(centre)) < _THIN]
    return _widened([min(through, key=lambda part: part.length)], _PASSAGE) if through else shapely.Polygon()


def walls_of(space: Any) -> Array:
    """Return the ends of each edge, as [k, 4]."""
    rings = [shapely.get_coordinates(ring) for ring in shapely.get_rings(shapely.get_parts(space))]
    return np.vstack([np.zeros((0, 4)), *(np.hstack([ring[:-1], ring[1:]]) for ring in rings)])


def inside_of(space: Any) -> Any:
    return shapely.orient_polygons(space.buffer(-CLEARANCE, join_style="mitre", mitre_limit=2))


def corners_of(inside: Any) -> Array:
    """Return each corner that juts into the free space, with the directions of its two edges, as [k, 6]."""
    corners = [np.zeros((0, 6))]
    for ring in shapely.get_rings(shapely.get_parts(inside)):
        xy = shapely.get_coordinates(ring)[:-1]
        back, on = (np.roll(xy, shift, axis=0) - xy for shift in (1, -1))
        back, on = (side / np.maximum(np.linalg.norm(side, axis=1, keepdims=True), 1e-12) for side in (back, on))
        corners.append(np.hstack([xy, back, on])[back[:, 0] * on[:, 1] - back[:, 1] * on[:, 0] > 1e-9])
    return np.vstack(corners)
