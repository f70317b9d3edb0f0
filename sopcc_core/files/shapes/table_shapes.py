"""Shapes from a table: a column of WKT or of a survey form's outlines, or one row for each corner."""

import itertools
import re
from collections.abc import Iterable
from typing import Any

import numpy as np
import shapely

from ...support.notes import Kind
from ..ledger import Ledger
from ..points.gis import WGS84
from ..points.headers import names_coordinates, with_role, words_of
from ..points.locate import locate
from ..points.read import usual_columns
from ..points.roles import roles_of
from ..points.table import Cell, Table, as_text
from ..points.values import is_blank
from .feature import BROKEN, Feature

_WKT = re.compile(
    r"(?:SRID=(\d+);)? ?((?:MULTI)?(?:POLYGON|LINESTRING)|GEOMETRYCOLLECTION|(?:MULTI)?POINT)[ ZM]*[(E]", re.I
)
_SURVEYED = re.compile(r"(-?\d+(?:\.\d+)? ){1,3}-?\d+(?:\.\d+)? ?; ?-?\d")  # as ODK and KoboToolbox write a shape
_MOST_COLLECTIONS = 8  # deeper nesting could exhaust the stack of the WKT reader


def names_shapes(row: list[Cell]) -> bool:
    texts = [as_text(cell) for cell in row]
    is_named = any(
        {"geoshape", "geotrace", "polygon", "shape"} & set(words_of(text)) for text in texts if len(text) < 40
    )
    return (is_named and not any(map(_holds_shape, row))) or bool(with_role("pair", texts)) or names_coordinates(row)


def _holds_shape(cell: Cell) -> bool:
    found = _WKT.match(text := as_text(cell)[:200])
    return bool((found and "POINT" not in found[2].upper()) or _SURVEYED.match(text))


def table_features(table: Table, crs: str | None, ledger: Ledger, notes: list[str]) -> list[Feature]:
    ledger.include(rows := table.ledger.copy())
    notes += table.notes
    header = next((header for header, cells in table.columns.items() if any(map(_holds_shape, cells))), None)
    return _of_column(table, header, rows) if header else _of_corners(table, crs, rows, notes)


def _of_column(table: Table, header: str, ledger: Ledger) -> list[Feature]:
    features = []
    for row, (line, cell) in enumerate(zip(table.lines, table.columns[header], strict=True)):
        fields = {key: cells[row] for key, cells in table.columns.items() if key != header}
        geometry, stated = _shape_in(as_text(cell))
        feature = Feature(geometry, fields, stated)
        if feature.geometry is None:
            reason = "has no shape" if is_blank(cell) else "has a shape that is damaged or cut short"
            ledger.left_out(table.source, "row", {line: feature.name}, reason, Kind.ALARM)
        else:
            ledger.used(table.source, "row", [line])
            features.append(feature)
    return features


def _shape_in(text: str) -> tuple[Any, str | None]:
    """Return the cell's geometry, or None, and the CRS that it states."""
    try:
        if found := _WKT.match(text):
            is_safe = text.upper().count("COLLECTION") <= _MOST_COLLECTIONS
            geometry = shapely.from_wkt(text[found.start(2) :], on_invalid="fix") if is_safe else None
            return shapely.force_2d(geometry), found[1]
        way = [[float(number) for number in place.split()[1::-1]] for place in text.split(";") if place.strip()]
        return (shapely.Polygon if len(way) > 3 and way[0] == way[-1] else shapely.LineString)(way) or None, WGS84
    except (*BROKEN, NotImplementedError):
        return None, None


def _of_corners(table: Table, crs: str | None, ledger: Ledger, notes: list[str]) -> list[Feature]:
    """Return a line through the rows in their order, or one for each field that the table names."""
    columns = usual_columns(table)
    located = locate(table, columns, None if table.crs else crs, ledger)
    notes += located.notes[1:] if located.on_earth else []
    roles = roles_of(table, columns, located.used, {})
    others = [header for header in table.columns if header not in (columns.east, columns.north, *located.used)]
    labels = {header: _filled_down([as_text(table.columns[header][row]) for row in located.rows]) for header in others}
    fields = [own for header, own in labels.items() if roles.get(header) == "field" and len(set(own)) <= len(own) / 2]
    names = next(iter([*fields, *filter(_names_outlines, labels.values())]), [""] * len(located.rows))
    places, features = np.column_stack([located.east, located.north]), []
    for name in dict.fromkeys(names):
        way = places[[one == name for one in names]]
        geometry = shapely.LineString(way) if len(way) > 1 else shapely.Point(way[0])
        features.append(Feature(geometry, {"name": name}, WGS84 if located.on_earth else None))
    return features


def _filled_down(labels: list[str]) -> list[str]:
    """Return the labels with each in its first spelling. An empty one takes the label above it."""
    spellings: dict[tuple[str, ...], str] = {}
    filled: Iterable[str] = itertools.accumulate(labels, lambda above, own: own or above)
    return [spellings.setdefault(words_of(label), label) for label in filled]


def _names_outlines(labels: list[str]) -> bool:
    """Return whether each label stands on one run of rows, which is long enough to be an outline."""
    runs = [len(list(run)) for _, run in itertools.groupby(labels)]
    return all(labels) and len(runs) == len(set(labels)) and min(runs) >= 3
