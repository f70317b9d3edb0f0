"""What kind of cells a column of a log has, judged by its first rows."""

from collections.abc import Callable

from ...support.errors import InputError
from ...support.times import date_and_clock, parse_duration, read_date
from ..points.table import Cell, Table, as_text
from ..points.units import minutes_in
from ..points.values import is_blank, read_number

SAMPLE = 200
UNIT_ROWS = 3  # a logger may write so many under its header


def sample_of(table: Table, header: str) -> list[Cell]:
    cells = [cell for cell in table.columns[header][:SAMPLE] if not is_blank(cell)]
    return cells[UNIT_ROWS:] if len(cells) > 4 * UNIT_ROWS else cells


def _mostly(table: Table, header: str, test: Callable[[str], object]) -> bool:
    cells = sample_of(table, header)
    return 2 * sum(bool(test(as_text(cell))) for cell in cells) > len(cells)


def holds_clocks(table: Table, header: str) -> bool:
    return _mostly(table, header, lambda text: ":" in text and date_and_clock(text)[1])


def holds_dates(table: Table, header: str) -> bool:
    return _mostly(table, header, lambda text: read_date(text, True) or read_date(text, False))


def holds_labels(table: Table, header: str) -> bool:
    """Return whether most rows have a word or a whole number, and none has a measurement."""
    cells = sample_of(table, header)
    numbers = (read_number(as_text(cell).replace(",", ".")) for cell in cells)
    is_filled = 2 * len(cells) > len(table.columns[header][:SAMPLE])
    return is_filled and not any(number and number % 1 for number in numbers) and not holds_clocks(table, header)


def minutes_of(cell: Cell, header: str, decimal: str) -> float | None:
    """Return the length of time in a cell, in minutes, or None if it holds none."""
    if (number := read_number(cell, decimal or ".")) is not None:
        return number * minutes_in(header)
    try:
        return parse_duration(as_text(cell), minutes_in(header))
    except InputError:
        return None
