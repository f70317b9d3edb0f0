"""A column of a log as moments. Its form is decided once, from all of its cells."""

import datetime
import re
from collections.abc import Sequence
from typing import NamedTuple

from ...support.times import date_and_clock, read_clock, read_date
from ..points.table import Cell, as_text
from ..points.values import is_blank, read_number

_SPREADSHEET_EPOCH = datetime.date(1899, 12, 30).toordinal()
_UNIX_EPOCH = datetime.date(1970, 1, 1).toordinal()


class Moment(NamedTuple):
    day: str  # words that only name the day, such as "Monday"; empty where `minute` counts from a common origin
    minute: float
    is_dated: bool
    is_sure_of_half: bool = True  # it cannot be from a 12-hour clock that has lost its am or pm


def read_moments(cells: Sequence[Cell], dates: Sequence[Cell] = (), unit: float | None = None) -> list[Moment | None]:
    """Return each cell's moment, or None. `dates` is a column of its own. With a `unit`, numbers count such minutes."""
    texts, days = [as_text(cell) for cell in cells], [as_text(cell) for cell in dates] or [""] * len(cells)
    numbers = [read_number(text.replace(",", ".")) for text in texts]
    if unit:
        return [
            None if one is None else Moment(day, unit * one, bool(day)) for one, day in zip(numbers, days, strict=True)
        ]
    if width := _digits_of_a_clock([cell for cell in cells if not is_blank(cell)]):
        texts, numbers = [text and text.zfill(width) for text in texts], [None] * len(texts)
    split = [date_and_clock(text) for text in texts]
    day_first = is_day_first({own or day for (own, _), day in zip(split, days, strict=True)})
    return [
        _from_text(own or day, clock, day_first)
        if number is None or re.fullmatch(r"(19|20)\d{12}", text)
        else _from_number(number, day, day_first)
        for text, number, (own, clock), day in zip(texts, numbers, split, days, strict=True)
    ]


def is_date_alone(cell: Cell) -> bool:
    date, clock = date_and_clock(as_text(cell))
    return not clock and ":" not in date and bool(read_date(date, True) or read_date(date, False))


def _digits_of_a_clock(cells: list[Cell]) -> int:
    """Return how wide the cells are if they are times such as 1100, 110632 or 11.06, and otherwise 0."""
    texts = [as_text(cell) for cell in cells]
    if texts and all(re.fullmatch(r"\d\d?\.[0-5]\d", text) for text in texts) and max(map(float, texts)) >= 1:
        return 5
    width = 6 if max(map(len, texts), default=0) > 4 else 4
    is_digits = all(re.fullmatch(r"[0-9]{1,6}", text) and read_clock(text.zfill(width)) for text in texts)
    return width if is_digits and max(map(len, texts), default=0) > 2 else 0


def is_day_first(dates: set[str]) -> bool:
    """Return the order that reads the most dates. If 05/06 leaves it open, that is the one that keeps them closest."""

    def fit(day_first: bool) -> tuple[int, int]:
        days = [date.toordinal() for text in dates if (date := read_date(text, day_first))]
        return len(days), min(days, default=0) - max(days, default=0)

    return fit(True) >= fit(False)


def _from_text(day: str, text: str, day_first: bool) -> Moment | None:
    if not (clock := read_clock(text)):
        return None
    is_sure = clock.has_half or clock.offset is not None or not 60 <= clock.minute < 780
    return _on_day(day, clock.minute - (clock.offset or 0), day_first)._replace(is_sure_of_half=is_sure)


def _on_day(day: str, minute: float, day_first: bool) -> Moment:
    date = read_date(day, day_first)
    return Moment("", 1440 * date.toordinal() + minute, True) if date else Moment(day, minute, bool(day))


def _from_number(number: float, day: str, day_first: bool) -> Moment | None:
    """Return the moment in a spreadsheet's time of day or date, or in Unix time."""
    if 0 < number < 1:
        return _on_day(day, 1440 * number, day_first)
    if 20_000 < number < 80_000:
        return Moment("", 1440 * (_SPREADSHEET_EPOCH + number), True)
    for unit in (1, 1e3, 1e6, 1e9):
        if 5e8 < number / unit < 5e9:
            return Moment("", 1440 * _UNIX_EPOCH + number / unit / 60, True)
    return None
