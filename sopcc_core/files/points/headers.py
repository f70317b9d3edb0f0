"""Which column is which. A header that is a role's name wins over one that only holds it, as "site_lat" does."""

import itertools
import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache

from .table import GEOMETRY_X, GEOMETRY_Y, Cell, Table
from .values import is_blank, read_angle, split_pair

_UNITS = "dd deg degs degree degrees decimal dms wgs84 wgs 84 m ft feet meters metres utm km"
TIME_UNITS = {  # in minutes
    **dict.fromkeys(("ms", "msec", "milliseconds"), 1 / 60_000),
    **dict.fromkeys(("s", "sec", "secs", "second", "seconds", "sek", "sekunden", "seg", "segundos"), 1 / 60),
    **dict.fromkeys(("min", "mins", "minutes", "minuten", "minutos"), 1.0),
    **dict.fromkeys(("h", "hr", "hrs", "hour", "hours", "std", "stunden", "horas"), 60.0),
}
# Earlier spellings win.
_SPELLINGS = {
    "lat": "latitude lat gpslatitude gpslat latdd decimallatitude latitud latitudine latitudinea breite breitengrad "
    "breedtegraad szerokość szerokośćgeograficzna šířka zeměpisnášířka szélesség breddegrad leveysaste enlem "
    "lintang vĩđộ "
    "широта ширина πλάτος γεωγραφικόπλάτος 纬度 緯度 北纬 北緯 南纬 南緯 위도 خطالعرض العرض קורוחב अक्षांश ละติจูด",
    "lon": "longitude lon long lng gpslongitude gpslon gpslong londd longdd decimallongitude longitud longitudine "
    "longitudinea länge laenge längengrad laengengrad lengtegraad długość długośćgeograficzna délka "
    "zeměpisnádélka hosszúság "
    "lengdegrad længdegrad pituusaste boylam bujur kinhđộ долгота довгота дължина μήκος γεωγραφικόμήκος 经度 経度 經度 "
    "东经 東経 東經 西经 西経 경도 خطالطول الطول קואורך देशांतर देशान्तर ลองจิจูด",
    "east": "easting eastings east x pointx xcoord xcoordinate coordx utmx utme utmeasting xutm rechtswert "
    "ostwert rechts "
    "este leste est ost oost wschód восток 东坐标 e",
    "north": "northing northings north y pointy ycoord ycoordinate coordy utmy utmn utmnorthing yutm hochwert "
    "nordwert hoch "
    "norte nord noord północ север 北坐标 n",
    "pair": "wkt geometry geom thegeom wktgeom coordinates coords latlon latlong latlng lonlat longlat lnglat geopoint",
    "name": "name pointname samplename sitename sampleid pointid siteid plotid label id sample point site stop station "
    "waypoint vine tree plot nom nombre nome naam nazwa navn namn nimi název bezeichnung punkt punto ponto "
    "имя название "
    "назва όνομα 名称 名前 名稱 编号 이름 الاسم id2 title code ident gpslocation location no nr number",
    "crs": "epsg epsgcode crs srid srs coordinatesystem datum geodeticdatum mapdatum",
    "zone": "utmzone zone zona huso fuso fuseau gridzone zonenumber",
    "band": "band latband latitudeband zoneletter hemisphere",
    "priority": "priority reward score prize priorität prioridad priorité prioridade priorytet prioriteit приоритет",
    "minutes": "minutes minutesperstop service serviceminutes servicetime stoptime dwelltime dwell timeatstop "
    "samplingtime serviceduration minuten minutos",
    "must": "must mustvisit required mandatory",
}
# Such a word makes a header about something else than the point's own coordinate, or about a part of it.
_ELSEWHERE = (
    "base error err rms sd std stdev sigma offset accuracy precision dir direction ref hemisphere hem hemi min mins "
    "minute minutes sec secs second seconds max delta diff band ns ew"
)
_TOO_COMMON = "e n est ost este breite länge laenge šířka délka ширина дължина πλάτος μήκος hoch rechts"
_SAMPLE = 40


@lru_cache(maxsize=4096)
def words_of(header: str) -> tuple[str, ...]:
    """Return a header's words, without case or accents, and parted at capitals too."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header[:80])
    plain = "".join(sign for sign in unicodedata.normalize("NFKD", spaced.lower()) if not unicodedata.combining(sign))
    return tuple("".join(sign if unicodedata.category(sign)[0] in "LNM" else " " for sign in plain).split())


_ROLES = {role: ["".join(words_of(word)) for word in words.split()] for role, words in _SPELLINGS.items()}
_COMMON = {"".join(words_of(word)) for word in _TOO_COMMON.split()}


@dataclass(frozen=True)
class Columns:
    """`east` is the longitude or easting. When `north` is the same column, a cell holds both."""

    east: str | None
    north: str | None
    name: str | None = None


def normalised(header: str) -> str:
    words = list(words_of(re.sub(r"\(.*?\)|\[.*?\]", " ", header[:80])))
    while len(words) > 1 and words[-1] in _UNITS.split():
        words.pop()
    return "".join(words)


def without_time_unit(header: str) -> str:
    """Return the normalised header without a unit at its end, so that "duration in seconds" reads as "duration"."""
    words = words_of(header)
    has_unit = len(words) > 1 and (words[-1] in TIME_UNITS or words[-1] == "days")
    return "".join(words[: -2 if words[-2:-1] == ("in",) else -1]) if has_unit else normalised(header)


def holds(role: str, header: str) -> bool:
    """Return whether the role's name is among the header's words."""
    words = words_of(header)
    is_unspaced = any(name in word for name in _ROLES[role] if name[0] > "\u0e00" for word in words)
    return is_unspaced or any(word in _ROLES[role] and word not in _COMMON for word in words)


def _rank(role: str, header: str) -> int | None:
    name, spellings, words = normalised(header), _ROLES[role], words_of(header)
    if role == "minutes" and name not in spellings:
        name = without_time_unit(header)
    if name in spellings:
        return spellings.index(name)
    rival = {"lat": "lon", "lon": "lat", "east": "north", "north": "east"}.get(role)
    is_own = rival and holds(role, header) and not holds(rival, header) and not set(words) & set(_ELSEWHERE.split())
    return len(spellings) if is_own and len(words) <= 5 else None


def plays(role: str, header: str) -> bool:
    return _rank(role, header) is not None


def with_role(role: str, headers: list[str]) -> list[str]:
    return sorted((header for header in headers if plays(role, header)), key=lambda header: _rank(role, header) or 0)


def names_coordinates(row: list[Cell]) -> bool:
    texts = [cell for cell in row if isinstance(cell, str) and cell]
    pairs = (("lat", "lon"), ("east", "north"), ("pair",))
    return any(all(with_role(role, texts) for role in roles) for roles in pairs)


def _sample(table: Table, header: str) -> list[Cell]:
    cells = [cell for cell in table.columns[header] if not is_blank(cell)]
    return cells[:: len(cells) // _SAMPLE + 1]


def _angles(table: Table, header: str) -> list[tuple[float, str]]:
    """Return the column's numbers, if most of its cells are numbers."""
    cells = _sample(table, header)
    read = [angle for cell in cells if (angle := read_angle(cell))]
    return read if 2 * len(read) >= max(len(cells), 1) else []


def _is_numbers(table: Table, header: str) -> bool:
    cells = _sample(table, header)
    return 2 * sum(not isinstance(cell, str) or bool(re.search(r"\d", cell)) for cell in cells) > len(cells)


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
    for is_exact, roles in itertools.product((True, False), (("lon", "lat"), ("east", "north"))):
        easts, norths = (
            [
                h
                for h in with_role(role, filled)
                if (normalised(h) in _ROLES[role] if is_exact else _is_numbers(table, h))
            ]
            for role in roles
        )
        if easts and norths:
            return easts[0], norths[0]
    for header in [*with_role("pair", filled), *filled]:
        cells = _sample(table, header)
        if 2 * sum(split_pair(cell) is not None for cell in cells) > len(cells):
            return header, header
    return _by_values(table, filled)


def _by_values(table: Table, filled: list[str]) -> tuple[str | None, str | None]:
    """Return the coordinate columns, judged by their values, where no header explains them."""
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
