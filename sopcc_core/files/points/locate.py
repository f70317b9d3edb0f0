"""From a table and its columns to places on Earth, saying everything that was assumed or dropped."""

from typing import NamedTuple

import numpy as np

from ...field.geodesy import datum_doubt, parse_crs, region_of, to_degrees
from ...support.checks import Array
from ...support.errors import InputError
from ...support.notes import Kind, Note
from ..ledger import Ledger
from .degrees import check_decimal_point, has_no_fix, look_like_degrees, may_be_degrees, unpacked
from .gis import WGS84
from .headers import Columns, normalised, plays, with_role
from .sides import Assembled, header_side, in_letters, o_by_language, uses_o
from .systems import is_x_north, is_zone, stated_in_columns, system_of
from .table import GEOMETRY_X, Cell, NoPoints, Table, as_text, listed
from .units import length_in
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
    used: tuple[str, ...] = ()  # further columns that are part of the coordinates


class _Read(NamedTuple):
    rows: list[int]
    values: Array  # [rows, 2] east first
    in_degrees: bool  # said so by the headers or the hemispheres
    wkt: str | None
    used: list[str]


def locate(table: Table, columns: Columns, crs: str | None, ledger: Ledger, is_guess: bool = True) -> Located:
    """Return the places in a table, and mark their rows as used. Columns that are no guess are taken as named."""
    if not table.lines:
        raise NoPoints(f"{table.source} has a header but no rows of points.")
    if columns.east not in table.columns or columns.north not in table.columns:
        raise NoPoints(
            f"No coordinates were found in {table.source}. Its columns are {listed([*table.columns], 12)}. "
            "Head them lat and lon, or x and y, or name them."
        )
    notes: list[str] = []
    is_grid = crs is not None and (crs.lower() == LOCAL or is_zone(crs) or not parse_crs(crs).is_geographic)
    rows, values, in_degrees, wkt, used = _read(table, columns, is_grid, notes, ledger)
    ledger.used(table.source, table.noun, (table.lines[row] for row in rows))
    if in_degrees and not is_grid and len(rows) > 1 and not (values % 1).any():
        said = f"The coordinates of {table.source} are whole degrees, which can be 100 km off. Check their columns."
        notes.append(Note(said, Kind.ALARM))
    if is_grid and in_degrees and np.abs(values).max() <= 180 and str(crs).lower() != LOCAL:
        notes.append(f"The latitudes and longitudes of {table.source} need no {crs}; it was not used.")
        crs = None
    given = crs or table.crs or wkt
    stated = [given] * len(rows) if given else stated_in_columns(table, rows, values)
    if stated and not given and in_degrees and np.abs(values).max() <= 180 and not parse_crs(stated[0]).is_geographic:
        stated = None  # the code is that of other columns
    if not stated and (in_degrees or look_like_degrees(values)):
        stated = [WGS84] * len(rows)
        notes += [
            f"The coordinates of {table.source} were read as latitude and longitude. "
            f"If they are distances on a plan of your own, set the coordinate system (CRS) to {LOCAL}."
        ] * (not in_degrees)
    where = (
        f"{columns.east!r}"
        if columns.east == columns.north
        else f"{columns.east!r} (east) and {columns.north!r} (north)"
    )
    where = (
        "its geometry"
        if columns.east == GEOMETRY_X
        else where + f", with {listed([repr(one) for one in used], 6)}" * bool(used)
    )
    length = length_in(columns.east) if columns.east != GEOMETRY_X else None
    if not stated or stated[0].lower() == LOCAL:
        return _local(table, rows, values, length, [f"Read {table.source} from {where}.", *notes], stated is None)
    places, systems = np.zeros((len(rows), 2)), []
    for text in dict.fromkeys(stated):
        own = np.flatnonzero([one == text for one in stated])
        systems.append(system := system_of(text, values[own], notes))
        numbers, metres = values[own], system.axis_info[0].unit_conversion_factor
        if is_guess and normalised(columns.east)[:1] == "x" and is_x_north(system, numbers, notes):
            numbers, where = numbers[:, ::-1], f"{columns.north!r} (east) and {columns.east!r} (north)"
        if length and system.is_projected and abs(length[1] / metres - 1) > 1e-3:
            numbers = numbers * length[1] / metres
            notes.append(
                f"The headers of {table.source} say {length[0]}, so the values were converted to the CRS's unit."
            )
        places[own] = np.column_stack(
            to_degrees(system, numbers, [f"{table.source}, row {table.lines[rows[i]]}" for i in own])
        )
    notes.insert(0, f"Read {table.source} from {where}, in {listed(list(dict.fromkeys(one.name for one in systems)))}.")
    unit = ("m", 1.0) if system.is_geographic or metres == 1 else (system.axis_info[0].unit_name, metres)
    doubt = datum_doubt(system, *np.median(numbers, axis=0).tolist())
    return Located(rows, places[:, 0], places[:, 1], True, unit, notes, doubt, tuple(used))


def _local(
    table: Table, rows: list[int], values: Array, length: tuple[str, float] | None, notes: list[str], is_unsaid: bool
) -> Located:
    if is_unsaid and may_be_degrees(values):
        notes.append(
            f"The coordinates of {table.source} may be degrees, but were not read so. If they are, "
            f"set the CRS to {WGS84}."
        )
    if length and length[1] != 1:
        notes.append(f"No CRS is known. The headers say {length[0]}, so positions were converted to metres.")
        return Located(rows, length[1] * values[:, 0], length[1] * values[:, 1], False, length, notes)
    notes.append("No CRS is known, so distances are in the file's units, and a speed takes those as metres.")
    return Located(rows, values[:, 0], values[:, 1], False, ("", 1.0), notes)


def _read(table: Table, columns: Columns, is_grid: bool, notes: list[str], ledger: Ledger) -> _Read:
    east, north, used = str(columns.east), str(columns.north), []
    in_degrees = any(plays(role, east) for role in ("lon", "lat")) or (east == north and "lat" in normalised(east))
    cells: list[tuple[Cell, Cell]]
    if east == north:
        cells = [(cell, "") for cell in table.columns[east]]
    else:
        assembled = Assembled(table, columns)
        is_whole = not in_degrees and not all(assembled.sides.values())
        cells = list(
            zip(
                *(
                    table.columns[h] if is_whole else assembled.cells(role)
                    for h, role in ((east, "lon"), (north, "lat"))
                ),
                strict=True,
            )
        )
        used = [] if is_whole else assembled.used
    named = [header_side(east, "lon"), header_side(north, "lat")] if in_degrees and east != north else ["", ""]
    has_o = uses_o(cells) or named[0] == "O"
    o_means = (o_by_language(table) or "W") if has_o else "W"
    cells = [(in_letters(first, o_means), in_letters(second, o_means)) for first, second in cells]
    if east == north:
        cells = [split_pair(cell) or (cell, "" if is_blank(cell) else "?") for cell, _ in cells]
    if in_degrees and not is_grid:
        check_decimal_point(table.source, cells, np.zeros((0, 2)))
    rows, values, sides = _numbers(table, cells, in_degrees, ledger)
    wkt = wkt_crs(table.columns[east][rows[0]]) if east == north else None
    if len(sides) > 1:
        raise InputError(f"{table.source} has latitude first in some rows and longitude first in others.")
    if sides == {("lat", "lon")} or (east == north and wkt is None and not sides and _lat_first(east, values, notes)):
        values = values[:, ::-1]
    in_degrees |= bool(sides)
    if in_degrees and not is_grid:
        if packed := unpacked(values, bool(sides)):
            values = packed[0]
            notes.append(f"The coordinates of {table.source} were read as {packed[1]}.")
        check_decimal_point(table.source, cells, values)
    for axis, (header, side) in enumerate(zip((east, north), named, strict=True)):
        if side.replace("O", o_means) in ("W", "S") and not sides and np.median(values[:, axis]) > 0:
            values[:, axis] *= -1
            notes.append(f"{header!r} is counted to the {'south' if axis else 'west'}, as its header says.")
    rows, values = _with_a_fix(table, rows, values, in_degrees and not is_grid, ledger)
    if has_o:
        values = values * (_o_sign(table, values, o_means, notes), 1)
    return _Read(rows, values, in_degrees, wkt, used)


def _o_sign(table: Table, values: Array, taken: str, notes: list[str]) -> int:
    """Return -1 if the letter O means the other side than was taken, and otherwise 1."""
    lon, lat = np.median(values, axis=0)
    on_land = [sign for sign in (1, -1) if region_of(sign * lon, lat)]
    if o_by_language(table):
        sign, why = 1, "by the language of its headers"
    elif len(on_land) == 1:
        sign, why = on_land[0], "since the other is open sea"
    else:
        raise InputError(f"In {table.source}, O could be west (ouest, oeste) or east (Ost, oost). Write W or E.")
    notes.append(f"O in {table.source} was read as {'west' if (taken == 'W') == (sign == 1) else 'east'}, {why}.")
    return sign


def _with_a_fix(
    table: Table, rows: list[int], values: Array, in_degrees: bool, ledger: Ledger
) -> tuple[list[int], Array]:
    lost = has_no_fix(values, in_degrees)
    if not in_degrees:  # on a local grid (0, 0) is a place like any other
        others = values[~has_no_fix(values, True)]
        is_far_off = np.abs(np.median(values[~lost], axis=0)).min() > 1e5
        lost = has_no_fix(values, True) if look_like_degrees(others) else lost & (is_far_off | (values < 0).any(axis=1))
    names = next((table.columns[header] for header in with_role("name", [*table.columns])), [""] * len(table.lines))
    named = {table.lines[row]: as_text(names[row]) for row in np.compress(lost, rows)}
    ledger.left_out(table.source, table.noun, named, "has no real position, as when a GPS has no fix")
    return np.compress(~lost, rows).tolist(), values[~lost]


def _numbers(
    table: Table, cells: list[tuple[Cell, Cell]], degrees: bool, ledger: Ledger
) -> tuple[list[int], Array, set[tuple[str, str]]]:
    decimal = decimal_mark(cell for pair in cells[:500] for cell in pair) or table.decimal

    def read(cell: Cell, line: int) -> tuple[float, str] | None:
        try:
            number = None if degrees else read_number(cell, decimal)
        except InputError as error:
            raise InputError(f"{table.source}, row {line}: {error}") from None
        return read_angle(cell) if number is None else (number, "")

    rows, values, sides, blank, broken = [], [], set(), [], {}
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
            broken[line] = f"{as_text(first)[:20]!r}, {as_text(second)[:20]!r}"
    if len(rows) < max(len(broken), 1):
        where = f" in rows {listed([f'{line} ({cells})' for line, cells in broken.items()], 3)}" * bool(broken)
        raise InputError(f"{table.source} has no readable coordinates{where}.")
    ledger.left_out(table.source, table.noun, blank, "has no coordinates")
    ledger.left_out(table.source, table.noun, broken, "has coordinates that cannot be read")
    return rows, np.array(values), sides


def _lat_first(header: str, values: Array, notes: list[str]) -> bool:
    """Return whether the latitude comes first, of two bare numbers in one cell."""
    name = normalised(header)
    if name.startswith(("lat", "lon", "lng", "xy")):
        return name.startswith("lat")
    if not look_like_degrees(values[~has_no_fix(values, True)]):
        return bool(values[:, 0].min() > 1e6 > values[:, 1].max() > 1e5)
    if np.abs(values).max() <= 90:
        notes.append(
            f"{header!r} does not say which number is the latitude; the first was taken. If not, head it lon_lat."
        )
    return bool(np.abs(values[:, 0]).max() <= 90)
