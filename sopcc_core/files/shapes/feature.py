"""What every reader of shapes produces."""

from typing import Any, NamedTuple

import numpy as np
import shapely
from shapely.errors import ShapelyError

from ...field.ground.land import areas_in
from ...support.errors import InputError
from ..ledger import Ledger
from ..points.headers import with_role
from ..points.table import as_cell, as_text

BROKEN = (ShapelyError, ValueError, TypeError, LookupError, AttributeError, OverflowError)
_MOST_NESTED = 300  # parts of one shape that are searched for holes


class Feature(NamedTuple):
    geometry: Any  # None where the file gives none
    fields: dict[str, Any]
    crs: str | None
    use: str = ""  # what the file itself says that it is; see `field/ground/uses.py`
    label: str = ""  # no other feature of the same reading has this one
    group: str = ""  # the name of its folder or layer, or of its file within a zip

    @property
    def name(self) -> str:
        return next(filter(None, map(self.text, with_role("name", [*self.fields]))), "")

    def text(self, key: str) -> str:
        return as_text(as_cell(self.fields.get(key)))


class Shapes(NamedTuple):
    """Geometries are in longitude and latitude if `on_earth`, and otherwise as in the file."""

    source: str
    features: list[Feature]  # each is all areas, all lines or all points
    on_earth: bool
    ledger: Ledger  # of everything but the features themselves
    notes: list[str]


def geometry_of(document: Any, where: str) -> Any:
    """Return the shape that this GeoJSON describes."""
    try:
        with np.errstate(all="ignore"):
            return shapely.force_2d(shapely.geometry.shape(document))
    except BROKEN:
        raise InputError(f"{where} has a damaged area or line.") from None


def with_holes(areas: list[Any]) -> tuple[list[Any], bool]:
    """Return the parts of one shape, and whether any had to be mended.

    Some programs list a hole before its outline, and others as a part of its own. Either would fill the hole in.
    """
    if len(areas) > _MOST_NESTED or shapely.MultiPolygon(areas).is_valid:
        return areas, False
    parts, is_mended = [], False
    for area in areas:
        rings = sorted([area.exterior, *area.interiors], key=lambda ring: -shapely.Polygon(ring).area)
        is_mended |= not rings[0].equals_exact(area.exterior, 0)
        parts += areas_in(shapely.Polygon(rings[0], rings[1:]))
    outer: list[Any] = []
    for part in sorted(parts, key=lambda one: -one.area):
        host = next((k for k, one in enumerate(outer) if part.area < 0.95 * one.area and one.covers(part)), None)
        if host is None:
            outer.append(part)
        else:
            outer[host], is_mended = outer[host].difference(part), True
    return list(shapely.get_parts(outer)) if is_mended else areas, is_mended
