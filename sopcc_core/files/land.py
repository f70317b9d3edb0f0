"""What a file's shapes mean for the land: its boundary, things to avoid, tracks or rows."""

import re
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import shapely

from ..field.ground.land import Land, areas_in
from ..field.points import Points
from ..support.errors import InputError
from .points.locate import LOCAL
from .points.table import as_cell, as_text, listed
from .points.values import read_number
from .shapes import Feature, Shapes, read_shapes

_GATE = re.compile(
    r"\b(gate|gap|crossing|bridge|culvert|ford|stile|opening|tor|brücke|poort|hek|dam|puerta|portail)s?\b", re.I
)
_NEAR = 20_000.0  # metres between the points and land that can be theirs


class Parcel(NamedTuple):
    label: str
    name: str
    areas: list[Any]
    square_metres: float


def _parts(feature: Feature, kind: str) -> list[Any]:
    parts = shapely.get_parts(shapely.get_parts(feature.geometry))
    return [part for part in parts if part.geom_type == kind and (kind == "Point" or part.length)]


def shapes_for(points: Points, files: Any, crs: str | None = None, layer: str | None = None) -> Shapes:
    """Return a file's shapes in the coordinates of these points. They must lie near them."""
    shapes = read_shapes(files, crs if points.on_earth else LOCAL, layer)
    if points.on_earth and not shapes.on_earth:
        raise InputError(f"{shapes.source} does not say where on Earth it lies. Give its .prj file, or the CRS.")
    corners = points.to_xy(shapely.get_coordinates([one.geometry for one in shapes.features]))
    whole, near = shapely.box(*corners.min(axis=0), *corners.max(axis=0)), points.xy[~points.strays]
    gap = whole.distance(shapely.MultiPoint(near))
    if not gap <= (_NEAR if points.on_earth else np.ptp(near, axis=0).max()):
        apart = (
            f"{gap / 1000:,.0f} km from the points"
            if points.on_earth
            else "far from the points, whose CRS is not known"
        )
        raise InputError(f"{shapes.source} lies {apart}. Check the CRS of both.")
    return shapes


def parcels_in(shapes: Shapes) -> list[Parcel]:
    """Return the parcels. In a file with no areas, a line that comes back to its beginning counts as one."""
    found = [(one, [area for part in _parts(one, "Polygon") for area in areas_in(part)]) for one in shapes.features]
    if not any(areas for _, areas in found):
        found = [
            (one, [area for line in _parts(one, "LineString") for area in _enclosed(line)]) for one in shapes.features
        ]
        if any(len(areas) > 4 and max(shapely.area(areas)) < 0.6 * sum(shapely.area(areas)) for _, areas in found):
            raise InputError(
                f"The line through {shapes.source} crosses itself again and again, so it is no boundary. "
                "Is it a file of sample points?"
            )
    found = [(one, areas) for one, areas in found if areas]
    if not found:
        raise InputError(f"{shapes.source} holds no areas, so it cannot be a boundary.")
    frame = Points((), np.array([areas[0].exterior.coords[0] for _, areas in found]), shapes.on_earth)
    parcels = []
    for number, (feature, areas) in enumerate(found, 1):
        size = float(shapely.area(shapely.transform(areas, frame.to_xy)).sum())
        label = f"{number}: {(feature.name or _described(feature))[:60]} ({size / 1e4:.3g} ha)"
        parcels.append(Parcel(label.replace(":  ", " "), feature.name, areas, size))
    return parcels


def _described(feature: Feature) -> str:
    """Return words for a parcel that has no name, since registers give only a crop or a number."""
    texts = [
        value
        for value in feature.fields.values()
        if isinstance(value, str) and 0 < len(value) < 50 and not value.isupper()
    ]
    return ", ".join(texts[:2])


def _enclosed(line: Any) -> list[Any]:
    ends = shapely.get_point(line, [0, -1])
    is_round = len(line.coords) > 2 and ends[0].distance(ends[1]) <= 0.75 * line.length
    return areas_in(shapely.Polygon(line.coords)) if is_round else []


def picked(parcels: list[Parcel], wanted: Sequence[str]) -> list[Parcel]:
    """Return the parcels that have these names, or else these numbers, counted from 1."""

    def find(text: str) -> Parcel:
        if named := [one for one in parcels if one.name == text]:
            return named[0]
        if text.isdecimal() and len(text) < 7 and 1 <= int(text) <= len(parcels):
            return parcels[int(text) - 1]
        raise InputError(f"There is no parcel {text!r}. There are: {listed([one.label for one in parcels], 10)}.")

    return list({one.label: one for one in map(find, wanted)}.values())


def holding(parcels: list[Parcel], points: Points) -> list[tuple[Parcel, float]]:
    """Return the parcels that have points in them, each with its share of the points."""
    spots = shapely.points(points.places)
    shares = [float(shapely.intersects(shapely.MultiPolygon(one.areas), spots).mean()) for one in parcels]
    return [(one, share) for one, share in zip(parcels, shares, strict=True) if share]


def with_parcels(land: Land, parcels: list[Parcel]) -> Land:
    return land.replace(parcels=[area for one in parcels for area in one.areas])


def boundary_for(points: Points, shapes: Shapes, wanted: Sequence[str], notes: list[str]) -> list[Parcel]:
    parcels = parcels_in(shapes)
    used = picked(parcels, wanted) if wanted else [one for one, _ in holding(parcels, points)]
    if not used:
        raise InputError(f"None of the points lies inside {shapes.source}. Check the CRS of both.")
    if len(parcels) > 1:
        notes.append(
            f"Of the {len(parcels):,} parcels in {shapes.source}, "
            f"the boundary is {listed([one.label for one in used])}."
        )
    return used


def boundary_among(points: Points, files: Mapping[str, bytes], crs: str | None, notes: list[str]) -> Land:
    """Return the boundary that a file of points brings with it, which is one area round nearly all of them."""
    maps = {name: data for name, data in files.items() if not name.lower().endswith((".csv", ".tsv", ".txt", ".gpx"))}
    try:
        shapes = shapes_for(points, maps, crs)
        shapes = shapes._replace(features=[one for one in shapes.features if _parts(one, "Polygon")])
        around = [one for one, share in holding(parcels_in(shapes), points) if share >= 0.75]
        land = with_parcels(Land(), sorted(around, key=lambda one: one.square_metres)[-1:])
    except InputError:
        return Land()
    notes += [f"The area in {shapes.source} round the points is taken as their boundary."] * bool(land)
    return land


def with_avoided(land: Land, shapes: Shapes, notes: list[str]) -> Land:
    """Return the land with areas as obstacles and lines as fences, unless one is named a gate or a crossing."""
    obstacles, fences, gates, others = [], [], [], 0
    for feature in shapes.features:
        if any(
            _GATE.search(value.replace("_", " ")) for value in feature.fields.values() if isinstance(value, str)
        ) and _is_short(feature, shapes):
            gates += [
                *_parts(feature, "Point"),
                *_parts(feature, "LineString"),
                *(one.centroid for one in _parts(feature, "Polygon")),
            ]
        else:
            obstacles += [area for part in _parts(feature, "Polygon") for area in areas_in(part)]
            fences += _parts(feature, "LineString")
            others += len(_parts(feature, "Point"))
    if not (obstacles or fences or gates):
        raise InputError(f"{shapes.source} holds no areas or lines to avoid.")
    notes.append(
        f"{shapes.source} gives {len(obstacles):,} obstacle(s), {len(fences):,} fence(s) and {len(gates):,} gate(s)."
    )
    notes += [f"Its {others:,} other point(s) were left out. Call a point gate or crossing to make it one."] * bool(
        others
    )
    return land.replace(
        obstacles=[*land.obstacles, *obstacles], fences=[*land.fences, *fences], gates=[*land.gates, *gates]
    )


def _is_short(feature: Feature, shapes: Shapes) -> bool:
    """Return whether the shape is short enough to be a gate. A "fence by the gate" is not one."""
    corners = shapely.get_coordinates(feature.geometry)
    return bool(np.ptp(Points((), corners, shapes.on_earth).xy, axis=0).max() < 40)


def _lines(shapes: Shapes) -> list[tuple[Any, Feature]]:
    if lines := [(line, one) for one in shapes.features for line in _parts(one, "LineString")]:
        return lines
    raise InputError(f"{shapes.source} holds no lines.")


def with_tracks(land: Land, shapes: Shapes) -> Land:
    """Return the land with these tracks. Each may have an attribute `speed`, in km/h."""

    def speed(feature: Feature) -> float | None:
        cells = (
            value for key, value in feature.fields.items() if re.fullmatch(r"(max)?speed([ _(]*km.?h\)?)?", key.lower())
        )
        return next(filter(None, (read_number(as_text(as_cell(cell))) for cell in cells)), None)

    lines = _lines(shapes)
    speeds = [*land.track_speeds, *(speed(feature) for _, feature in lines)]
    return land.replace(tracks=[*land.tracks, *(line for line, _ in lines)], track_speeds=speeds)


def are_only_ways(land: Land) -> bool:
    """Return whether the tracks must be the only ways, as when they have no speed and nothing to cross."""
    return not (any(land.track_speeds) or land.parcels or land.obstacles or land.fences)


def with_row_lines(land: Land, shapes: Shapes) -> Land:
    return land.replace(row_lines=[*land.row_lines, *(line for line, _ in _lines(shapes))])
