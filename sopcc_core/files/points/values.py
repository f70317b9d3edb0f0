"""Numbers and coordinates, as they are typed in cells."""

import math
import re
import unicodedata
from collections.abc import Iterable

from ...support.errors import InputError
from .table import Cell

_LONGEST = 100
_BLANKS = {"", "na", "n/a", "#n/a", "nan", "null", "none", "-", "–", "—", "nd", "."}
_PLAIN = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?", re.ASCII | re.IGNORECASE)
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([ ,.'’])\d{3}(\1\d{3})*((?!\1)[.,]\d*)?", re.ASCII)
_EITHER_WAY = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}", re.ASCII)
_DECIMAL = re.compile(r"[-+]?\d*([.,])\d+", re.ASCII)
_PART = r"(\d+(?:[.,]\d+)?)"
_ANGLE = re.compile(
    rf"([NSEW])? ?([-+])?{_PART}(?: ?[°o:d] ?| |(?=[NSEW]?$))(?:{_PART}(?: ?['′’:m] ?| |(?=[NSEW]?$)))?"
    rf"(?:{_PART} ?(?:\"|”|′′|''|’’|s)?)? ?([NSEW])?",
    re.ASCII,
)
_WKT = re.compile(r"(?:SRID=(\d+);)?POINT ?Z?M? ?\( ?(\S+) (\S+?)(?: \S+){0,2} ?\)", re.IGNORECASE)
_LINK = re.compile(r"(?:^geo:|[?&](?:q|ll|query)=|/@)(-?\d+\.\d+)(?:,|%2C) ?(-?\d+\.\d+)", re.ASCII)
# As phones' survey forms write a place: with its height, and perhaps its accuracy.
_WITH_HEIGHT = re.compile(r"(-?\d+\.\d{3,})(,? |,)(-?\d+\.\d{3,})(?:\2-?\d+(?:\.\d+)?){1,2}", re.ASCII)


def _tidy(text: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", text[: _LONGEST + 1].replace("º", "°")).replace("−", "-").split())


def is_blank(cell: Cell) -> bool:
    return isinstance(cell, str) and cell.lower() in _BLANKS


def decimal_mark(cells: Iterable[Cell]) -> str:
    """Return the one mark that these cells show beyond doubt; "" if they show none, or both."""
    texts = (cell for cell in cells if isinstance(cell, str) and len(cell) < _LONGEST)
    marks = set()
    for text in texts:
        if (grouped := _GROUPED.fullmatch(text)) and grouped[3]:
            marks.add(grouped[3][0])
        elif grouped and grouped[2] and grouped[1] in ".,":
            marks.add("." if grouped[1] == "," else ",")
        elif not grouped and (plain := _DECIMAL.fullmatch(text)):
            marks.add(plain[1])
    return marks.pop() if len(marks) == 1 else ""


def read_number(cell: Cell, decimal: str = ".") -> float | None:
    """Return the number, or None. `decimal` settles 1,234 and 1.234; without it, 1,234 is an error."""
    if not isinstance(cell, str):
        return cell if math.isfinite(cell) else None
    text = cell if _PLAIN.fullmatch(cell[:_LONGEST]) else _tidy(cell).removeprefix("'").removesuffix("%").strip()
    if len(text) > _LONGEST:
        return None
    if _EITHER_WAY.fullmatch(text):
        if not decimal and "," in text:
            raise InputError(
                f"{text!r} could be {text.replace(',', '.')} or {text.replace(',', '')}. Write it as one of those."
            )
        text = text.replace(".", "").replace(",", ".") if decimal == "," else text.replace(",", "")
    elif grouped := _GROUPED.fullmatch(text):
        text = text.replace(grouped[1], "") if grouped[1] in " '’" or grouped[2] or grouped[3] else text
    text = text.replace(",", ".")
    return float(text) if _PLAIN.fullmatch(text) and math.isfinite(float(text)) else None


def read_angle(cell: Cell) -> tuple[float, str] | None:
    """Return an angle in decimal degrees, and "lat" or "lon" where a hemisphere says which it is."""
    plain = read_number(cell.replace(",", ".") if isinstance(cell, str) else cell)
    if plain is not None or not isinstance(cell, str):
        return None if plain is None else (plain, "")
    text = _tidy(cell)
    if not re.search(r"\dm ?[\d.]+s", text):
        text = re.sub(r"^[nsew]|[nsew]$", lambda letter: letter[0].upper(), text)
    found = _ANGLE.fullmatch(text) if len(text) <= _LONGEST else None
    if not found:
        return None
    before, sign, *parts, after = found.groups()
    degrees, minutes, seconds = (float(part.replace(",", ".")) if part else 0.0 for part in parts)
    side = before or after or ""
    fraction_inside = (parts[1] and degrees % 1) or (parts[2] and minutes % 1)
    if (before and after) or max(minutes, seconds) > 60 or fraction_inside or (sign == "-" and side in ("N", "E")):
        return None
    value = (degrees + minutes / 60 + seconds / 3600) * (-1 if sign == "-" or side in ("S", "W") else 1)
    return value, {"N": "lat", "S": "lat", "E": "lon", "W": "lon", "": ""}[side]


def split_pair(cell: Cell) -> tuple[str, str] | None:
    """Return two coordinates in one cell, in the order written."""
    if not isinstance(cell, str) or len(cell) > _LONGEST:
        return None
    text = _tidy(cell)
    if point := _WKT.fullmatch(text):
        return point[2], point[3]
    text = text.strip("()[] ")
    if linked := _LINK.search(text):
        return linked[1], linked[2]
    if measured := _WITH_HEIGHT.fullmatch(text):
        return measured[1], measured[3]
    if read_angle(text) and not re.fullmatch(r"\S*\.\S* \S+", text):
        return None
    for separator in (r" ?[;/] ?", r", ", r" ", r",", r"(?<=[NSEW]) ?(?=\d)", r" (?=[NSEW] ?\d)"):
        parts = re.split(separator, text)
        if len(parts) == 2 and all(read_angle(part) for part in parts):
            return parts[0], parts[1]
    return None


def wkt_crs(cell: Cell) -> str | None:
    """Return None unless the cell is a WKT point, and then its SRID, or ""."""
    point = _WKT.fullmatch(_tidy(cell)) if isinstance(cell, str) else None
    return None if point is None else point[1] or ""
