"""The parcels in a file of shapes, and which of them are the user's."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import shapely

from ..field.ground.uses import BOUNDARY, pieces_of
from ..field.points import Points
from ..support.errors import InputError
from .points.table import listed
from .shapes.feature import Feature, Shapes
from .shapes.guesses import looks_like_obstacle


class Parcel(NamedTuple):
    label: str  # begins with its number among the file's areas
    feature: Feature
    areas: list[Any]
    square_metres: float


def parcels_in(shapes: Shapes) -> list[Parcel]:
    """Return the parcels. In a file with no areas, a line that comes back to its beginning counts as one.

    A pond or a building inside a parcel is no parcel of its own.
    """
    for dimensions in (2, 1):
        own = (one for one in shapes.features if shapely.get_dimensions(one.geometry) == dimensions)
        if found := [(one, areas) for one in own if (areas := pieces_of(one.geometry, BOUNDARY))]:
            break
    else:
        raise InputError(
            " ".join([f"{shapes.source} holds no areas, so it cannot be a boundary.", *shapes.ledger.notes()])
        )
    if dimensions == 1 and any(_is_tangled(areas) for _, areas in found):
        raise InputError(
            f"The line through {shapes.source} crosses itself again and again, so it is no boundary. "
            "Is it a file of sample points?"
        )
    frame = Points((), np.array([areas[0].exterior.coords[0] for _, areas in found]), shapes.on_earth)
    wholes = shapely.STRtree([shapely.MultiPolygon(areas) for _, areas in found])
    parcels = []
    for number, (feature, areas) in enumerate(found, 1):
        size = float(shapely.area(shapely.transform(areas, frame.to_xy)).sum())
        label = f"{number}: {(feature.name or _described(feature))[:60]} ({size / 1e4:.3g} ha)"
        if feature.use in ("", BOUNDARY) and not (
            looks_like_obstacle(feature) and _lies_in_another(number - 1, wholes)
        ):
            parcels.append(Parcel(label.replace(":  ", " "), feature, areas, size))
    if not parcels:
        raise InputError(f"{shapes.source} marks none of its areas as a field's boundary.")
    return parcels


def _is_tangled(areas: list[Any]) -> bool:
    return len(areas) > 4 and bool(max(shapely.area(areas)) < 0.6 * sum(shapely.area(areas)))


def _lies_in_another(place: int, wholes: Any) -> bool:
    own = wholes.geometries[place]
    around = wholes.geometries[wholes.query(own.representative_point(), "within")]
    return bool((shapely.area(around) > 1.05 * own.area).any())


def _described(feature: Feature) -> str:
    """Return words for a parcel that has no name, since registers give only a crop or a number."""
    texts = [
        value
        for value in feature.fields.values()
        if isinstance(value, str) and 0 < len(value) < 50 and not value.isupper()
    ]
    return ", ".join(texts[:2])


def picked(parcels: list[Parcel], wanted: Sequence[str]) -> list[Parcel]:
    """Return all the parcels that have these names, or else these numbers."""

    def find(text: str) -> list[Parcel]:
        found = [one for one in parcels if one.feature.name == text]
        if found := found or [one for one in parcels if one.label.replace(":", " ").split()[0] == text]:
            return found
        raise InputError(f"There is no parcel {text!r}. There are: {listed([one.label for one in parcels], 10)}.")

    return list({one.label: one for text in wanted for one in find(text)}.values())


def holding(parcels: list[Parcel], points: Points) -> list[tuple[Parcel, float]]:
    """Return the parcels that have points in them, each with its share of the points."""
    spots = shapely.points(points.places)
    shares = [float(shapely.intersects(shapely.MultiPolygon(one.areas), spots).mean()) for one in parcels]
    return [(one, share) for one, share in zip(parcels, shares, strict=True) if share]
