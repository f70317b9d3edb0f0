"""The simplest kind of ground that holds all that is known."""

from typing import Any

import numpy as np
import shapely

from ...support.checks import Array
from ..points import Points
from .base import Ground, OpenGround
from .land import Land
from .mapped import MappedGround
from .rows import Block, Rows

_TURNING_ROOM = 0.5  # metres


def outline_of(points: Points, rows: Rows) -> Array:
    known = np.reshape(rows.outline, (-1, 2))
    return points.to_xy(known) if len(known) else known


def members_of(points: Points, blocks: tuple[Rows, ...]) -> Array:
    """Return each point's block, which is the one with the nearest outline."""
    if len(blocks) == 1:
        return np.zeros(len(points), int)
    hulls = [shapely.MultiPoint(outline_of(points, rows)).convex_hull for rows in blocks]
    return np.nan_to_num(shapely.distance(shapely.points(points.xy)[:, None], hulls), nan=np.inf).argmin(axis=1)


def blocks_of(points: Points, blocks: tuple[Rows, ...], depots: list[int]) -> list[Block | None]:
    """Return each block, or None for one whose stops are all done."""
    member, made = members_of(points, blocks), list[Block | None]()
    for number, rows in enumerate(blocks):
        others = points.strays | (member != number)
        has_stops = len(np.setdiff1d(np.flatnonzero(~others), depots)) or len(blocks) == 1
        made.append(Block(points.xy, rows, set(depots), others, outline_of(points, rows)) if has_stops else None)
    return made


def ground_of(
    points: Points, land: Land, blocks: tuple[Rows, ...], depots: list[int], speed: float | None, clearance: float = 0.0
) -> Ground:
    if not land and not blocks:
        return OpenGround(points)
    found = [block for block in (blocks_of(points, blocks, depots) if blocks else ()) if block]
    if not land and len(blocks) == 1:
        return found[0]
    mapped, row = land.moved(points.to_xy), np.full(len(points), -1)
    field = shapely.union_all(shapely.make_valid(mapped.parcels)).buffer(-_TURNING_ROOM) if land.parcels else None
    for block in found:
        row = np.where(block.row >= 0, len(mapped.row_lines) + block.row, row)
        lines = [_row_line(ends, points.xy[block.row == number], field) for number, (_, ends) in enumerate(block.lines)]
        mapped = mapped.replace(row_lines=[*mapped.row_lines, *lines])
    # An end that is sampled is two points at one place, and both need its way in.
    at_depots = np.flatnonzero((points.places[:, None] == points.places[depots]).all(axis=2).any(axis=1)).tolist()
    ends = list(dict.fromkeys([*depots, *at_depots]))
    return MappedGround(points.xy, mapped, ends, land.track_factors(speed), row, clearance)


def _row_line(ends: Array, members: Array, field: Any) -> Any:
    """Return a guessed row. It stops short of the boundary, for turning, but never short of its own points."""
    line = shapely.LineString(ends + np.array([[0, 0], [1e-3, 0]]) * (np.ptp(ends, axis=0).max() < 1e-3))
    if field is None:
        return line
    within = shapely.get_coordinates(line.intersection(field))
    along = shapely.line_locate_point(line, shapely.points(np.vstack([members, within])))
    return shapely.LineString(shapely.line_interpolate_point(line, [along.min(), max(along.max(), along.min() + 1e-3)]))
