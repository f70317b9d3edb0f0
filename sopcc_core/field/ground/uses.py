"""The uses that a shape from a file can have in the land, and changing one for another."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import shapely

from ...support.errors import InputError
from .land import KINDS, Land, areas_in

BOUNDARY, OBSTACLE, FENCE, GATE, TRACK, ROW, IGNORED = USES = (
    "boundary", "obstacle", "fence", "gate", "track", "row", "ignore",
)  # fmt: skip
_KIND_OF = dict(zip(USES, KINDS, strict=False))


class Shape(NamedTuple):
    name: str
    geometry: Any
    speed: float | None = None  # km/h, should it be a track
    limit: float | None = None


def parts_of(geometry: Any, kind: str) -> list[Any]:
    """Return the geometry's single points, lines or polygons, however they are nested."""
    parts = shapely.get_parts(geometry) if geometry is not None else []
    while any(part.geom_type.startswith(("Multi", "Geometry")) for part in parts):
        parts = shapely.get_parts(parts)
    return [part for part in parts if part.geom_type == kind and not part.is_empty and (kind == "Point" or part.length)]


def enclosed_by(line: Any) -> list[Any]:
    """Return the areas within a line that comes back towards its beginning."""
    ends = shapely.get_point(line, [0, -1])
    is_round = len(line.coords) > 2 and ends[0].distance(ends[1]) <= 0.75 * line.length
    return areas_in(shapely.Polygon(line.coords)) if is_round else []


def pieces_of(geometry: Any, use: str) -> list[Any]:
    """Return what the geometry adds to the land in that use. That is nothing where it cannot serve so."""
    areas, lines = parts_of(geometry, "Polygon"), parts_of(geometry, "LineString")
    if use in (BOUNDARY, OBSTACLE):
        return [
            *(one for area in areas for one in areas_in(area)),
            *(one for line in lines for one in enclosed_by(line)),
        ]
    if use == GATE:
        return parts_of(geometry, "Point") or [*lines, *(area.centroid for area in areas)]
    return [*lines, *map(shapely.LineString, shapely.get_rings(areas) if areas else ())] if use != IGNORED else []


def with_shapes(land: Land, taken: Iterable[tuple[Shape, str]]) -> Land:
    """Return the land with each shape added in its use. What the land holds already is not added twice."""
    added = {kind: {one.wkb: one for one in getattr(land, kind)} for kind in KINDS}
    speeds = dict(
        zip((one.wkb for one in land.tracks), zip(land.track_speeds, land.track_limits, strict=True), strict=True)
    )
    for shape, use in taken:
        pieces = {one.wkb: one for one in pieces_of(shape.geometry, use)}
        if not pieces and use != IGNORED:
            needs = "an area, or a line that closes" if use in (BOUNDARY, OBSTACLE) else "a line or an area"
            raise InputError(f"The shape {shape.name!r} cannot be used in that way. Every {use} must be {needs}.")
        added.get(_KIND_OF.get(use, ""), {}).update(pieces)
        speeds |= dict.fromkeys(pieces if use == TRACK else (), (shape.speed, shape.limit))
    own = {"track_speeds": [one for one, _ in speeds.values()], "track_limits": [one for _, one in speeds.values()]}
    return land.replace(**{kind: [*pieces.values()] for kind, pieces in added.items()}, **own)


def without_shapes(land: Land, shapes: Iterable[Shape]) -> Land:
    for shape in shapes:
        for use, kind in _KIND_OF.items():
            gone = {one.wkb for one in pieces_of(shape.geometry, use)} if getattr(land, kind) else set()
            if places := [place for place, one in enumerate(getattr(land, kind)) if one.wkb in gone]:
                land = land.without(kind, places)
    return land


def uses_in(land: Land, shapes: Iterable[Shape]) -> list[str]:
    """Return how the land uses each shape now. One that was erased on the map is ignored."""
    held = {use: {one.wkb for one in getattr(land, kind)} for use, kind in _KIND_OF.items() if getattr(land, kind)}
    return [
        next(
            (use for use, own in held.items() if any(one.wkb in own for one in pieces_of(shape.geometry, use))), IGNORED
        )
        for shape in shapes
    ]
