"""Which coordinate system each row of a table is in, and the slips that systems invite."""

import re
from typing import Any

import numpy as np

from ...field.geodesy import parse_crs, region_of, to_degrees
from ...support.checks import Array
from ...support.errors import InputError
from .headers import normalised, with_role
from .table import Table, as_text, listed

_ZONE = re.compile(r"(?:WGS ?84 ?/? ?)?(?:UTM ?(?:zone ?)?)?(\d\d?) ?([C-HJ-NP-X]|north|south)?", re.IGNORECASE)
_BAND_S = (3_540_000, 4_440_000)  # northings from 32° to 40° north
_ONE_FIELD = 20_000  # metres


def is_zone(text: str) -> bool:
    return bool(_ZONE.fullmatch(text.strip()))


def stated_in_columns(table: Table, rows: list[int], values: Array) -> list[str] | None:
    """Return each row's CRS, from a column of codes or of UTM zones."""
    headers = [*table.columns]
    for header in with_role("crs", headers):
        stated = sorted({as_text(table.columns[header][row]) for row in rows} - {""})
        is_date = normalised(header) == "datum" and not all(re.match(r"[A-Za-z]{2,}", text) for text in stated)
        if len(stated) > 1 and not is_date:
            raise InputError(
                f"{table.source} mixes coordinate systems in {header!r}: {listed(stated)}. Give each its own file."
            )
        if stated and not is_date and not ("datum" in normalised(header) and np.abs(values).max() > 360):
            return stated * len(rows)
    east, north = np.median(values, axis=0)
    if not (1e5 < east < 9e5 and 0 <= north <= 1e7):
        return None
    bands = next((table.columns[header] for header in with_role("band", headers)), [""] * len(table.lines))
    for header in with_role("zone", headers):
        zones = [as_text(table.columns[header][row]) + as_text(bands[row]) for row in rows]
        found = [_ZONE.fullmatch(zone) for zone in zones]
        # A plain "zone" of 1, 2 and 3 is a field's own, and so are 2N and 3S for points that lie side by side.
        is_utm = all(one and one[2] for one in found) and (np.ptp(values, axis=0).max() > _ONE_FIELD or _adjoin(found))
        is_utm = is_utm or "utm" in normalised(header) or len(set(zones)) == 1
        if is_utm and all(one and 1 <= int(one[1]) <= 60 for one in found):
            return [f"UTM {one[1]}{one[2] or ''}" for one in found if one]
    return None


def _adjoin(zones: list[Any]) -> bool:
    """Return whether these are one UTM zone, in one band of latitude or in two that meet."""
    bands = ["CDEFGHJKLMNPQRSTUVWX".find(one[2][0].upper()) for one in zones]
    return len({int(one[1]) for one in zones}) == 1 and max(bands) - min(bands) <= 1


def system_of(stated: str, values: Array, notes: list[str]) -> Any:
    """Return the CRS that the text names. A UTM zone's S may mean south or a northern band."""
    zone = _ZONE.fullmatch(stated.strip())
    letter = (zone[2] or "").upper() if zone else "N"
    northing = float(np.median(values[:, 1]))
    if not zone or letter not in ("", "S") or (letter and not _BAND_S[0] < northing < _BAND_S[1]):
        return parse_crs(stated)
    systems = {
        side: parse_crs(f"UTM {zone[1]}{side}") for side in (("south", "north") if letter else ("north", "south"))
    }
    middle = np.median(values, axis=0)[None]
    on_land = [side for side, system in systems.items() if _region(system, middle)]
    side = (on_land or [*systems])[0]
    doubt = "S can mean south, but is also a northern band" if letter else "The zone has no hemisphere"
    other = "north" if side == "south" else "south"
    notes.append(
        f"{doubt}. Zone {zone[1]} {side} was taken{', as the other is open sea' * (len(on_land) == 1)}; "
        f"if wrong, give the CRS as UTM {zone[1]} {other}."
    )
    return systems[side]


def _region(system: Any, place: Array) -> str | None:
    try:
        return region_of(*np.ravel(to_degrees(system, place, [""])))
    except InputError:
        return None


def is_x_north(system: Any, values: Array, notes: list[str]) -> bool:
    """Return whether X means north here, as it does to surveyors in many countries, though not in most GIS."""
    if not (
        system.is_projected
        and any(axis.abbrev.upper() == "X" and axis.direction == "north" for axis in system.axis_info)
    ):
        return False

    def fits(place: Array) -> bool:
        try:
            lon, lat = np.ravel(to_degrees(system, place[None], [""]))
        except InputError:
            return False
        west, south, east, north = system.area_of_use.bounds if system.area_of_use else (-180, -90, 180, 90)
        return bool(west <= lon <= east and south <= lat <= north)

    middle = np.median(values, axis=0)
    is_north = fits(middle[::-1]) or not fits(middle)
    taken = "so X was read as the northing" if is_north else "but only X as the easting lies in its area"
    notes.append(f"{system.name} calls north X, {taken}. Check the map, and if it is wrong, name the columns yourself.")
    return is_north
