"""Which column is which. Headers are matched whole, so "Base latitude" is no latitude."""

import re
import unicodedata
from dataclasses import dataclass

from .table import GEOMETRY_X, GEOMETRY_Y, Cell, Table
from .values import is_blank, read_angle, split_pair

_SUFFIX = re.compile(r"( (dd|deg|degrees|decimal|dms|wgs ?84|m|ft|feet|meters|metres|utm))+$")
# Earlier spellings win.
_ROLES = {
    "lat": "latitude lat gpslatitude gpslat latdd decimallatitude latitud breite breitengrad",
    "lon": "longitude lon long lng gpslongitude gpslon gpslong londd longdd decimallongitude longitud lange langengrad",
    "east": "easting eastings east x pointx xcoord xcoordinate coordx utmx utme utmeasting xutm rechtswert e",
    "north": "northing northings north y pointy ycoord ycoordinate coordy utmy utmn utmnorthing yutm hochwert n",
    "pair": "wkt geometry geom thegeom wktgeom coordinates coords latlon latlong latlng lonlat longlat lnglat",
    "name": "name pointname samplename sitename sampleid pointid siteid plotid label id sample point site stop station "
    "waypoint vine tree plot nom nombre id2 title code ident gpslocation location no nr number",
    "crs": "epsg epsgcode crs srid srs coordinatesystem",
    "priority": "priority reward score prize",
    "minutes": "minutes minutesperstop service serviceminutes servicetime",
    "must": "must mustvisit required mandatory",
}
_SAMPLE = 40


@dataclass(frozen=True)
class Columns:
    """`east` is the longitude or easting. When `north` is the same column, a cell holds both."""

    east: str | None
    north: str | None
    name: str | None = None


def normalised(header: str) -> str:
    plain = unicodedata.normalize("NFKD", header[:80]).encode("ascii", "ignore").decode().lower()
    plain = re.sub(r"[^a-z0-9]+", " ", re.sub(r"\(.*?\)|\[.*?\]", " ", plain)).strip()
    return (_SUFFIX.sub("", plain) if plain != "utm" else plain).replace(" ", "")


def plays(role: str, header: str) -> bool:
    return normalised(header) in _ROLES[role].split()


def with_role(role: str, headers: list[str]) -> list[str]:
    spellings = _ROLES[role].split()
    return sorted((h for h in headers if plays(role, h)), key=lambda h: spellings.index(normalised(h)))


def names_coordinates(row: list[Cell]) -> bool:
    texts = [cell for cell in row if isinstance(cell, str) and cell]
    pairs = (("lat", "lon"), ("east", "north"), ("pair",))
    return any(all(with_role(role, texts) for role in roles) for roles in pairs)


def _sample(table: Table, header: str) -> list[Cell]:
    cells = [cell for cell in table.columns[header] if not is_blank(cell)]
    return cells[:: len(cells) // _SAMPLE + 1]


def _angles(table: Table, header: str) -> list[tuple[float, str]]:
    """The column's numbers, if most of its cells are numbers."""
    cells = _sample(table, header)
    read = [angle for cell in cells if (angle := read_angle(cell))]
    return read if 2 * len(read) >= max(len(cells), 1) else []


def guess_columns(table: Table) -> Columns:
    east, north = _coordinates(table)
    others = [header for header in table.columns if header not in (east, north) and _sample(table, header)]
    names = with_role("name", others)
    for header in others:
        cells = _sample(table, header)
        worded = not _angles(table, header) and len(set(cells)) > 0.9 * len(cells)
        leading = header == next(iter(table.columns)) and len(set(cells)) == len(cells) and not table.headed
        if (worded and header == others[0]) or leading:
            names.append(header)
    return Columns(east, north, names[0] if names else None)


def _coordinates(table: Table) -> tuple[str | None, str | None]:
    if GEOMETRY_X in table.columns and GEOMETRY_Y in table.columns:
        return GEOMETRY_X, GEOMETRY_Y
    filled = [header for header in table.columns if _sample(table, header)]
    for east_role, north_role in (("lon", "lat"), ("east", "north")):
        easts, norths = with_role(east_role, filled), with_role(north_role, filled)
        if easts and norths:
            return easts[0], norths[0]
    for header in [*with_role("pair", filled), *filled]:
        cells = _sample(table, header)
        if 2 * sum(split_pair(cell) is not None for cell in cells) > len(cells):
            return header, header
    return _by_values(table, filled)


def _by_values(table: Table, filled: list[str]) -> tuple[str | None, str | None]:
    """For columns that no header explains."""
    numbers = {header: angles for header in filled if (angles := _angles(table, header))}
    sides = {angles[0][1]: header for header, angles in numbers.items()}
    if "lat" in sides and "lon" in sides:
        return sides["lon"], sides["lat"]
    sizes = {header: sorted(abs(value) for value, _ in angles) for header, angles in numbers.items()}
    fine = [h for h, v in sizes.items() if v[-1] <= 180 and v[-1] - v[0] < 1 and any(round(x, 3) != x for x in v)]
    if len(fine) == 2:
        return (fine[0], fine[1]) if sizes[fine[0]][-1] > 90 else (fine[1], fine[0])
    large = [header for header, values in sizes.items() if values[0] > 10_000]
    if len(large) == 2:  # a northing has more digits than an easting
        return (large[1], large[0]) if sizes[large[0]][0] > 1e6 > sizes[large[1]][-1] else (large[0], large[1])
    plain = list(numbers)
    if len(plain) == 3 and sizes[plain[0]] in ([*range(len(table.lines))], [*range(1, len(table.lines) + 1)]):
        plain = plain[1:]
    return (plain[0], plain[1]) if len(plain) == 2 and not table.headed else (None, None)
