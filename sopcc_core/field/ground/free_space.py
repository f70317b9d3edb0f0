"""Where one may go, as one shape in metres, with the corners that a shortest way can turn at."""

from typing import Any

import numpy as np
import shapely
from scipy.sparse.csgraph import minimum_spanning_tree

from ...support.checks import Array
from .land import Land, areas_in

HAIR = 0.03  # ways keep this far from everything, so that rounding never takes one across
_THIN = 0.01  # half the width of a fence or a row
_PASSAGE = 1.5  # half the width of a gate, a track or the way between parcels
_SLIP = 0.75  # a fence that ends this near to another, or to the boundary, is meant to meet it
_WIDEST_CROSSING = 30.0
_MOST_JOINED = 150
_LANE = 0.25  # half the width of the way through the middle of a gate, where a clearance would close it


def free_space(land: Land, xy: Array, notes: list[str], clearance: float = 0.0) -> tuple[Any, Any]:
    """Return the area in which one may be, and the part of it that keeps the `clearance`.

    With no parcels, they reach well beyond everything.
    """
    tracks, openings = _widened(land.tracks, _PASSAGE), [gate for gate in land.gates if gate.geom_type == "LineString"]
    if land.parcels:
        parcels = shapely.union_all([area for parcel in land.parcels for area in areas_in(parcel)])
        room = shapely.union_all([parcels, tracks, _widened(openings, _PASSAGE)])
        links = _links(room, parcels, notes)
        room = shapely.union(room, _widened(links, _PASSAGE)) if links else room
    else:
        room, links = shapely.box(*shapely.total_bounds([*land.everything, shapely.MultiPoint(xy)])), []
        room = room.buffer(50 + 3 * clearance, join_style="mitre")
    obstacles = shapely.union_all([area for obstacle in land.obstacles for area in areas_in(obstacle)])
    barriers = shapely.union(obstacles, _widened(_meeting(land.fences, room, obstacles), _THIN))
    openings += [way for gate in land.gates if gate.geom_type == "Point" and (way := _way_through(gate, barriers))]
    barriers = barriers.difference(shapely.union(tracks, _widened(openings, _PASSAGE)))
    space = room.difference(shapely.union(barriers, _widened(land.row_lines, _THIN)))
    if not clearance:
        return space, space
    # Rows end near the boundary, and the turn at their ends needs all of that room.
    edges = [ring for area in areas_in(room) for ring in (*area.interiors, *[area.exterior] * (not land.row_lines))]
    too_near = _widened([barriers, *edges], clearance)
    lanes = _widened([_lengthened(way, 2 * clearance + _PASSAGE) for way in (*openings, *links) if way.length], _LANE)
    return space, space.difference(too_near.difference(shapely.union(tracks, lanes)))


def _lengthened(line: Any, metres: float) -> Any:
    xy = shapely.get_coordinates(shapely.remove_repeated_points(line))
    outwards = xy[[0, -1]] - xy[[1, -2]]
    first, last = xy[[0, -1]] + metres * outwards / np.linalg.norm(outwards, axis=1, keepdims=True)
    return shapely.LineString([first, *xy, last])


def _widened(lines: Any, half_width: float) -> Any:
    lines = np.array(lines, object)
    return shapely.union_all(shapely.buffer(lines, half_width, cap_style="square", join_style="mitre", mitre_limit=2))


def _links(room: Any, parcels: Any, notes: list[str]) -> list[Any]:
    """Return the shortest straight ways that join the area's separate parts."""
    parts = np.array([part for part in shapely.get_parts(room) if part.intersects(parcels)], object)
    if not 1 < len(parts) <= _MOST_JOINED:
        return []
    tree = minimum_spanning_tree(shapely.distance(*np.meshgrid(parts, parts)) + 1e-6 * (1 - np.eye(len(parts))))
    links = [shapely.shortest_line(parts[a], parts[b]) for a, b in zip(*tree.nonzero(), strict=True)]
    if (longest := max(link.length for link in links)) > 0.5:
        notes.append(
            f"The parcels do not all touch, so the way between them is taken straight across the gaps, of up to "
            f"{longest:,.0f} m. Give tracks or crossings where it runs otherwise."
        )
    return links


def _meeting(fences: tuple[Any, ...], room: Any, obstacles: Any) -> list[Any]:
    walls = np.array([*fences, *shapely.get_rings(shapely.get_parts([room, obstacles]))], object)
    index, joins = shapely.STRtree(walls), []
    for number, fence in enumerate(fences):
        ends = shapely.get_point(fence, [0, -1])
        near = index.query(ends, "dwithin", _SLIP).T
        joins += [shapely.shortest_line(ends[end], walls[other]) for end, other in near if other != number]
        joins += [shapely.shortest_line(*ends)] * (ends[0].distance(ends[1]) < _SLIP < fence.length / 4)
    return [*fences, *(join for join in joins if join.length)]


def _way_through(gate: Any, barriers: Any) -> Any:
    """Return the shortest way through whatever the gate stands in or beside, or None."""
    if barriers.is_empty or gate.distance(barriers) > 4 * _PASSAGE:
        return None
    centre = shapely.get_coordinates(shapely.shortest_line(barriers, gate))[0]
    angles = np.linspace(0, np.pi, 36, endpoint=False)
    reach = _WIDEST_CROSSING * np.column_stack([np.cos(angles), np.sin(angles)])
    chords = shapely.intersection(
        shapely.linestrings(np.stack([centre - reach, centre + reach], 1)), barriers.buffer(_THIN)
    )
    through = [part for part in shapely.get_parts(chords) if part.distance(shapely.Point(centre)) < _THIN]
    return min(through, key=lambda part: part.length, default=None)


def walls_of(space: Any) -> Array:
    """Return the ends of each edge, as [k, 4]."""
    rings = [shapely.get_coordinates(ring) for ring in shapely.get_rings(shapely.get_parts(space))]
    return np.vstack([np.zeros((0, 4)), *(np.hstack([ring[:-1], ring[1:]]) for ring in rings)])


def inside_of(space: Any) -> Any:
    return shapely.orient_polygons(space.buffer(-HAIR, join_style="mitre", mitre_limit=2))


def corners_of(inside: Any) -> Array:
    """Return each corner that juts into the free space, with the directions of its two edges, as [k, 6]."""
    corners = [np.zeros((0, 6))]
    for ring in shapely.get_rings(shapely.get_parts(inside)):
        xy = shapely.get_coordinates(ring)[:-1]
        back, on = (np.roll(xy, shift, axis=0) - xy for shift in (1, -1))
        back, on = (side / np.maximum(np.linalg.norm(side, axis=1, keepdims=True), 1e-12) for side in (back, on))
        corners.append(np.hstack([xy, back, on])[back[:, 0] * on[:, 1] - back[:, 1] * on[:, 0] > 1e-9])
    return np.vstack(corners)
