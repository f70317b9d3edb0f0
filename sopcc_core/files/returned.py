"""Reads the CSV or GeoJSON that the pocket page saves."""

import re
from pathlib import PurePath

from ..field.records import RETURN_COLUMNS
from ..field.returned import ReturnedDay, Visit
from ..support.errors import InputError
from .points.gis import read_geojson
from .points.sheets import read_delimited, read_workbook
from .points.table import Cell, Table, as_text
from .points.values import read_number
from .text import check_size

_READERS = {".csv": read_delimited, ".tsv": read_delimited, ".txt": read_delimited, ".xlsx": read_workbook}
SUFFIXES = (*_READERS, ".geojson", ".json")
_NEEDED = ("number", "name", "status", "minute", "plan")
_STATUSES = ("done", "blocked", "put off", "not reached")


def _is_header(row: list[Cell]) -> bool:
    return set(_NEEDED) <= {as_text(cell).lower() for cell in row}


def _table(name: str, data: bytes) -> Table:
    check_size(name, len(data))
    suffix = PurePath(name).suffix.lower()
    return _READERS[suffix](name, data, _is_header) if suffix in _READERS else read_geojson(name, data)


def is_returned(name: str, data: bytes) -> bool:
    if PurePath(name).suffix.lower() not in SUFFIXES or (name.lower().endswith("json") and b'"plan"' not in data):
        return False
    try:
        return _is_header([*_table(name, data).columns])
    except InputError:
        return False


def parse_returned(name: str, data: bytes) -> ReturnedDay:
    table = _table(name, data)
    if not _is_header([*table.columns]):
        raise InputError(f"{name} was not saved by the pocket page: it lacks one of the columns {', '.join(_NEEDED)}.")
    own = {*RETURN_COLUMNS, "x", "y", "in_field", "added_minutes"}
    columns = {header.lower() if header.lower() in own else header: cells for header, cells in table.columns.items()}
    extras = [header for header in columns if header in ("bag", "note") or not (header in own or header[0] == "(")]
    visits: dict[str, Visit] = {}
    for line, cells in zip(table.lines, zip(*columns.values(), strict=True), strict=True):
        row = {
            header: re.sub(r"^'(?=[=+\-@'])", "", as_text(cell)) for header, cell in zip(columns, cells, strict=True)
        }
        status, minute = row["status"].lower(), read_number(row["minute"].replace(",", "."))
        if status not in _STATUSES or (status != "not reached" and (minute is None or not -1440 <= minute <= 1e6)):
            raise InputError(
                f"{name}, row {line}: the status must be done, blocked or put off, with its minute; or not reached."
            )
        if row["name"] in visits:
            raise InputError(f"{name}, row {line}: {row['name']!r} is listed twice.")
        east, north = (
            read_number(row.get(key, row.get(other, "")).replace(",", "."))
            for key, other in (("lon", "x"), ("lat", "y"))
        )
        visits[row["name"]] = Visit(
            row["number"],
            row["name"],
            status,
            None if status == "not reached" else minute,
            row.get("time", ""),
            row.get("planned", "")[:5],
            row.get("must", "").lower() in ("yes", "true", "1"),
            None if east is None or north is None else (east, north),
            abs(read_number(row.get("leg_m", "").replace(",", ".")) or 0.0) or None,
            {header: row[header] for header in extras},
            min(abs(read_number(row.get("added_minutes", "").replace(",", ".")) or 0.0), 1440.0) or None,
        )
    if not visits:
        raise InputError(f"{name} has no stops.")
    return ReturnedDay(name, tuple(visits.values()), "lat" in columns, as_text(columns.get("field", [""])[0]))
