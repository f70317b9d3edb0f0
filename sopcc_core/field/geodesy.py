"""Coordinate systems, and true metres anywhere on Earth."""

import re
from typing import Any

import numpy as np

from ..support.checks import Array, shown
from ..support.errors import InputError

_RADIUS, _EQUATOR, _ECCENTRICITY2 = 6_371_008.8, 6_378_137.0, 6.69437999014e-3
_NO_SHIFT_KNOWN = 200.0  # metres by which old datums commonly differ
_DATUMS = {"NAD27": 4267, "NAD83": 4269, "ED50": 4230, "ETRS89": 4258, "GDA94": 4283, "GDA2020": 7844, "AGD66": 4202}
_DATUMS |= {"OSGB36": 4277, "SAD69": 4618, "SIRGAS2000": 4674, "TOKYO": 4301, "WGS1984": 4326}
_AREA_MARGIN = 5.0  # degrees; grids are often used a little beyond their zone


def parse_crs(text: str) -> Any:
    """Return the CRS in a code, a datum's name, a UTM zone or WKT. A PROJ string is refused: it can name files."""
    from pyproj import CRS
    from pyproj.exceptions import CRSError

    text = text.strip()
    code = re.fullmatch(r"(?:urn:ogc:def:crs:)?(EPSG|ESRI)?[: ]*(?:[\d.]*:)?(\d{4,6})", text[:80], re.IGNORECASE)
    zone = re.fullmatch(
        r"(?:WGS ?84 ?/? ?)?(?:UTM ?(?:zone ?)?)?(\d\d?) ?([C-HJ-NP-X]|north|south)", text, re.IGNORECASE
    )
    if "PROJ4" in text and (own := re.search(r'AUTHORITY\["EPSG",\s*"(\d{4,6})"\]\s*\]$', text[-100:])):
        return parse_crs(own[1])  # GDAL writes a PROJ string into some WKT, and the code says the same without it
    names_files = re.search(r"EXTENSION|PARAMETERFILE|GEOIDMODEL|PROJ[ -]|\+\w+=", text, re.IGNORECASE)
    try:
        if code:
            system = CRS.from_authority((code[1] or "EPSG").upper(), code[2])
        elif zone and 1 <= int(zone[1]) <= 60:
            system = CRS.from_epsg((32700 if zone[2].upper()[0] in "CDEFGHJKLMS" else 32600) + int(zone[1]))
        elif datum := _DATUMS.get(re.sub(r"[ _-]|CONUS$", "", text.upper())):
            system = CRS.from_epsg(datum)
        elif re.fullmatch(r"WGS ?84|(urn:ogc:def:crs:)?(OGC:[\d.]*:?)?CRS84", text, re.IGNORECASE):
            system = CRS.from_epsg(4326)
        elif re.match(r"[A-Za-z_]+ ?\[", text) and len(text) < 20_000 and not names_files:
            system = CRS.from_wkt(text)
        else:
            raise CRSError(text)
    except (CRSError, UnicodeError):
        raise InputError(f"The CRS {shown(text)} is not known. Give a code such as EPSG:32611, or UTM 11N.") from None
    if not (system.is_geographic or system.is_projected):
        raise InputError(f"The CRS {system.name} does not place points on a map. Give another, or 'local'.")
    return system


def to_degrees(system: Any, xy: Array, labels: list[str]) -> tuple[Array, Array]:
    """Return WGS 84 longitudes and latitudes. `labels` name the rows in errors."""
    from pyproj import Transformer
    from pyproj.exceptions import ProjError

    if system.is_geographic and (wrong := (np.abs(xy[:, 1]) > 90) | (np.abs(xy[:, 0]) > 360)).any():
        lon, lat = xy[wrong.argmax()]
        swapped = abs(lon) <= 90 and abs(lat) <= 180
        advice = (
            "Latitude and longitude look swapped; swap the two columns."
            if swapped
            else "If these are not degrees, give their CRS."
        )
        raise InputError(
            f"{labels[wrong.argmax()]}: latitude {lat:.10g}, longitude {lon:.10g} is not on Earth. {advice}"
        )
    try:
        transform = Transformer.from_crs(system, 4326, always_xy=True).transform
    except ProjError:
        raise InputError(f"{system.name} cannot be converted to latitude and longitude.") from None

    def fits(x: float, y: float) -> bool:
        lon, lat = transform(x, y)
        if system.area_of_use is None or not np.isfinite(lon):
            return bool(np.isfinite(lon))
        west, south, east, north = system.area_of_use.bounds
        across = (east - west if east > west else east - west + 360) + 2 * _AREA_MARGIN
        return south - _AREA_MARGIN <= lat <= north + _AREA_MARGIN and (lon - west + _AREA_MARGIN) % 360 <= across

    x, y = np.median(xy, axis=0).tolist()
    if system.is_projected and not fits(x, y):
        advice = "Easting and northing look swapped; swap the two columns." if fits(y, x) else "Check the CRS."
        raise InputError(f"Easting {x:.10g}, northing {y:.10g} lies far outside the area of {system.name}. {advice}")
    lon, lat = (np.array(values) for values in transform(xy[:, 0].tolist(), xy[:, 1].tolist()))
    if (wrong := ~(np.isfinite(lon) & (np.abs(lat) <= 90))).any():
        raise InputError(f"{labels[wrong.argmax()]} cannot be placed on Earth in {system.name}.")
    return np.where(np.abs(lon) > 180, (lon + 180) % 360 - 180, lon), lat


def datum_doubt(system: Any, x: float, y: float) -> float:
    """Return the metres by which PROJ says that its shift to WGS 84 may be off at this place."""
    from pyproj import Transformer
    from pyproj.exceptions import ProjError

    transformer = Transformer.from_crs(system, 4326, always_xy=True)
    transformer.transform(x, y)
    try:
        accuracy = transformer.get_last_used_operation().accuracy
    except ProjError:  # there was only one to choose from
        accuracy = transformer.accuracy
    is_gps = "1984" in system.datum.name or "WGS" in system.datum.name
    return float(accuracy) if accuracy >= 0 and not is_gps else 0.0 if is_gps else _NO_SHIFT_KNOWN


def _in_space(degrees: Array) -> Array:
    lon, lat = np.radians(degrees).T
    normal = _EQUATOR / np.sqrt(1 - _ECCENTRICITY2 * np.sin(lat) ** 2)
    ring = normal * np.cos(lat)
    return np.column_stack([ring * np.cos(lon), ring * np.sin(lon), normal * (1 - _ECCENTRICITY2) * np.sin(lat)])


def straight_distances(places: Array) -> Array:
    from scipy.spatial.distance import cdist

    return cdist(places, places)


def ground_distances(degrees: Array) -> Array:
    """Return the metres between all places. They are within a millionth of the geodesic, up to 100 km."""
    metres = straight_distances(_in_space(degrees))
    if metres.max() > 5000:
        np.arcsin(np.minimum(np.divide(metres, 2 * _RADIUS, out=metres), 1, out=metres), out=metres)
        metres *= 2 * _RADIUS
    return metres


def local_projection(degrees: Array) -> Any:
    """Return the projection to metres east and north of the most central point, which no outlier can drag."""
    from pyproj import Proj

    places = _in_space(degrees)
    lon, lat = degrees[np.linalg.norm(places - np.median(places, axis=0), axis=1).argmin()].tolist()
    return Proj(proj="aeqd", lon_0=lon, lat_0=lat, ellps="WGS84")


def region_of(lon: float, lat: float) -> str | None:
    """Return the time zone, from a table that needs no network. None in open sea, or off the Earth."""
    from tzfpy import get_tz

    zone = get_tz(float(lon), float(lat)) if abs(lat) <= 90 and abs(lon) <= 180 else ""
    return zone if zone and not zone.startswith("Etc/") else None
