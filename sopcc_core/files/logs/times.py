"""Times as people and devices write them. A date that is not ISO only names its day, so 01/02 needs no guess."""

import datetime
import re
from typing import NamedTuple

from ..points.table import Cell, as_text
from ..points.values import read_number

_CLOCK = re.compile(
    r"(?<![\d:.])(\d{1,2})[:h](\d\d)(?::(\d\d(?:[.,]\d+)?))?\s*(?:([ap])\.?m\.?)?\s*(?:z|utc|([+-])(\d\d):?(\d\d)?)?",
    re.IGNORECASE,
)
_ISO_DATE = re.compile(r"(\d{4})[-/.](\d\d?)[-/.](\d\d?)")
_SPREADSHEET_EPOCH = datetime.date(1899, 12, 30).toordinal()
_UNIX_EPOCH = datetime.date(1970, 1, 1).toordinal()


class Moment(NamedTuple):
    day: str  # empty where `minute` counts from a common origin, or no date is known
    minute: float
    dated: bool


def read_moment(cell: Cell, date: Cell = "", elapsed: bool = False) -> Moment | None:
    """Return a cell's moment. `date` is from the row's own column, and `elapsed` says that a number is minutes."""
    day = as_text(date)
    if (number := read_number(as_text(cell).replace(",", "."))) is not None:
        return Moment(day, number, bool(day)) if elapsed else _from_number(number, day)
    found = _CLOCK.search(text := as_text(cell))
    if not found:
        return None
    hours, minutes, seconds, half, sign, zone_hours, zone_minutes = found.groups()
    if int(hours) > (12 if half else 24) or int(minutes) > 59:
        return None
    minute = 60.0 * (int(hours) % 12 + 12 * (half.lower() == "p") if half else int(hours)) + int(minutes)
    minute += float((seconds or "0").replace(",", ".")) / 60
    minute -= int(f"{sign}1") * (60 * int(zone_hours) + int(zone_minutes or 0)) if sign else 0
    return _on_day((text[: found.start()] + text[found.end() :]).strip(" ,T") or day, minute)


def _on_day(day: str, minute: float) -> Moment | None:
    if not (date := _ISO_DATE.match(day)):
        return Moment(day, minute, bool(day))
    try:
        return Moment("", 1440 * datetime.date(*map(int, date.groups())).toordinal() + minute, True)
    except ValueError:
        return None


def _from_number(number: float, day: str) -> Moment | None:
    """Return the moment in a spreadsheet's time of day or date, or in Unix seconds or milliseconds."""
    if 0 < number < 1:
        return _on_day(day, 1440 * number)
    if 20_000 < number < 80_000:
        return Moment("", 1440 * (_SPREADSHEET_EPOCH + number), True)
    for unit in (1, 1000):
        if 5e8 < number / unit < 5e9:
            return Moment("", 1440 * _UNIX_EPOCH + number / unit / 60, True)
    return None
