"""From a table and its columns to places on Earth, saying everything that was assumed or dropped."""

from typing import NamedTuple

import numpy as np

from ...field.geodesy import datum_doubt, parse_crs, to_degrees
from ...support.checks import Array
from ...support.errors import InputError
from .gis import WGS84
from .headers import Columns, normalised, plays, with_role
from .table import GEOMETRY_X, Cell, Table, as_text, listed
from .values import decimal_mark, is_blank, read_angle, read_number, split_pair, wkt_crs

LOCAL = "local"


class Located(NamedTuple):
    rows: list[int]  # the table's rows that have coordinates
    east: Array  # longitudes if `on_earth`
    north: Array
    on_earth: bool
    unit: tuple[str, float]  # the file's unit of length, and its metres
    notes: list[str]
    datum_metres: float = 0.0


def locate(table: Table, columns: Columns, crs: str | None) -> Located:
    if not table.lines:
        raise InputError(f"{table.source} has a header but no rows of points.")
    if columns.east not in table.columns or columns.north not in table.columns:
        raise InputError(
            f"No coordinates were found in {table.source}. Its columns are {listed([*table.columns], 12)}. "
            "Head them lat and lon, or x and y."
        )
    notes: list[str] = []
    said_degrees = plays("lon", columns.east) or plays("lat", columns.east)
    said_degrees |= plays("pair", columns.east) and "lat" in normalised(columns.east)
    cells = _cells(table, columns.east, columns.north)
    rows, values, sides = _numbers(table, cells, said_degrees, notes)
    one_cell = columns.east == columns.north
    wkt = wkt_crs(table.columns[columns.east][rows[0]]) if one_cell else None
    if sides == {("lat", "lon")} or (
        one_cell and wkt is None and not sides and _lat_first(columns.east, values, notes)
    ):
        values = values[:, ::-1]
    elif len(sides) > 1:
        raise InputError(f"{table.source} has latitude first in some rows and longitude first in others.")
    stated = crs or table.crs or wkt or (None if said_degrees else _crs_column(table, rows))
    if (
        crs
        and said_degrees
        and crs.lower() != LOCAL
        and np.abs(values).max() <= 180
        and not parse_crs(crs).is_geographic
    ):
        notes.append(f"The latitudes and longitudes of {table.source} need no {crs}; it was not used.")
        stated = WGS84
    if not stated and (said_degrees or sides or _look_like_degrees(values)):
        stated = WGS84
        if not said_degrees and not sides:
            notes.append(
                f"The coordinates of {table.source} look like degrees and were read so. If not, set the CRS to {LOCAL}."
            )
    where = (
        "its geometry"
        if columns.east == GEOMETRY_X
        else f"{columns.east!r}"
        if one_cell
        else f"{columns.east!r} (east) and {columns.north!r} (north)"
    )
    if not stated or stated.lower() == LOCAL:
        notes.insert(0, f"Read {table.source} from {where}.")
        notes.append("No CRS is known, so distances are in the file's units, and a speed takes those as metres.")
        return Located(rows, values[:, 0], values[:, 1], False, ("", 1.0), notes)
    system = parse_crs(stated)
    notes.insert(0, f"Read {table.source} from {where}, in {system.name}.")
    lon, lat = to_degrees(system, values, [f"{table.source}, row {table.lines[row]}" for row in rows])
    axis = system.axis_info[0]
    metric = system.is_geographic or axis.unit_conversion_factor == 1
    unit = ("m", 1.0) if metric else (axis.unit_name, axis.unit_conversion_factor)
    return Located(rows, lon, lat, True, unit, notes, datum_doubt(system, *np.median(values, axis=0).tolist()))


def _cells(table: Table, east: str, north: str) -> list[tuple[Cell, Cell]]:
    if east != north:
        return list(zip(table.columns[east], table.columns[north], strict=True))
    return [split_pair(cell) or (cell, "" if is_blank(cell) else "?") for cell in table.columns[east]]


def _numbers(
    table: Table, cells: list[tuple[Cell, Cell]], degrees: bool, notes: list[str]
) -> tuple[list[int], Array, set[tuple[str, str]]]:
    decimal = decimal_mark(cell for pair in cells[:500] for cell in pair) or table.decimal

    def read(cell: Cell, line: int) -> tuple[float, str] | None:
        try:
            number = None if degrees else read_number(cell, decimal)
        except InputError as error:
            raise InputError(f"{table.source}, row {line}: {error}") from None
        return read_angle(cell) if number is None else (number, "")

    rows, values, sides, blank, broken = [], [], set(), [], []
    for row, (line, (first, second)) in enumerate(zip(table.lines, cells, strict=True)):
        east, north = read(first, line), read(second, line)
        if east and north and max(abs(east[0]), abs(north[0])) < 1e15:
            if east[1] and east[1] == north[1]:
                raise InputError(f"{table.source}, row {line}: {first!r} and {second!r} lie along the same axis.")
            rows.append(row)
            values.append((east[0], north[0]))
            if east[1] or north[1]:
                sides.add(("lat", "lon") if east[1] == "lat" or north[1] == "lon" else ("lon", "lat"))
        elif is_blank(first) and is_blank(second):
            blank.append(line)
        else:
            broken.append(f"{line} ({as_text(first)[:20]!r}, {as_text(second)[:20]!r})")
    if len(rows) < max(len(broken), 1):
        raise InputError(
            f"{table.source} has no readable coordinates" + (f" in rows {listed(broken, 3)}." if broken else ".")
        )
    if blank:
        notes.append(f"Dropped {len(blank):,} row(s) of {table.source} without coordinates: {listed(blank)}.")
    if broken:
        notes.append(f"Dropped {len(broken):,} row(s) of {table.source} with unreadable coordinates: {listed(broken)}.")
    return rows, np.array(values), sides


def _look_like_degrees(values: Array) -> bool:
    """A field is a speck on the globe: its spread is tiny beside its distance from (0, 0)."""
    centre = np.median(values, axis=0)
    spread = np.median(np.abs(values - centre).max(axis=1))
    return bool(np.abs(values).max() <= 180 and spread < min(0.1, 0.005 * np.abs(centre).max()) and (values % 1).any())


def _lat_first(header: str, values: Array, notes: list[str]) -> bool:
    """The order of two bare numbers in one cell."""
    name = normalised(header)
    if name.startswith(("lat", "lon", "lng", "xy")):
        return name.startswith("lat")
    if not _look_like_degrees(values):
        return bool(values[:, 0].min() > 1e6 > values[:, 1].max() > 1e5)
    if np.abs(values).max() <= 90:
        notes.append(
            f"{header!r} does not say which number is the latitude; the first was taken. If not, head it lon_lat."
        )
    return bool(np.abs(values[:, 0]).max() <= 90)


def _crs_column(table: Table, rows: list[int]) -> str | None:
    for header in with_role("crs", [*table.columns]):
        stated = sorted({as_text(table.columns[header][row]) for row in rows} - {""})
        if len(stated) > 1:
            raise InputError(
                f"{table.source} mixes coordinate systems in {header!r}: {listed(stated)}. Give each its own file."
            )
        if stated:
            return stated[0]
    return None
