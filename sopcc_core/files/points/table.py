"""What every reader of points produces."""

import re
from dataclasses import dataclass, field, replace
from typing import Any

from ...problems.problem import MAX_VERTICES
from ...support.errors import InputError
from ..ledger import Ledger

# A place may have several rows, such as one for each depth.
MAX_ROWS = 10 * MAX_VERTICES
MAX_COLUMNS = 500
GEOMETRY_X, GEOMETRY_Y = "(geometry x)", "(geometry y)"

Cell = str | float
_CONTROLS = re.compile("[\\x00-\\x08\\x0b-\\x1f]")


@dataclass
class Table:
    source: str
    columns: dict[str, list[Cell]]
    lines: list[int]  # each row's number in the file
    crs: str | None = None  # as the file states it
    decimal: str = ""  # the decimal mark, where the file shows it
    headed: bool = True
    notes: list[str] = field(default_factory=list)
    parts: list[str] = field(default_factory=list)  # the file's sheets or layers that could be read instead
    part: str | None = None
    noun: str = "row"  # what the file calls the things that `lines` counts
    ledger: Ledger = field(default_factory=Ledger)

    def __post_init__(self) -> None:
        self.ledger.found(self.source, self.noun, self.lines)

    def without(self, rows: set[int], reason: str) -> "Table":
        """Return a copy that lacks these rows, and whose ledger says why."""
        ledger = self.ledger.copy()
        ledger.left_out(self.source, self.noun, [self.lines[row] for row in sorted(rows)], reason)
        columns = {name: [v for row, v in enumerate(cells) if row not in rows] for name, cells in self.columns.items()}
        lines = [line for row, line in enumerate(self.lines) if row not in rows]
        return replace(self, columns=columns, lines=lines, ledger=ledger)


class NoPoints(InputError):
    """The file can be read, but holds something else."""


def chosen_part(source: str, kind: str, wanted: str, names: list[str]) -> str:
    """Return the part that has this name, or else this number, counted from 1."""
    for name in (wanted, *(name for name in names if name.lower() == wanted.strip().lower())):
        if name in names:
            return name
    if wanted.isdecimal() and len(wanted) < 6 and 1 <= int(wanted) <= len(names):
        return names[int(wanted) - 1]
    raise InputError(f"{source} has no {kind} {wanted[:60]!r}. It has: {listed(names, 12)}.")


def too_many(source: str) -> InputError:
    return InputError(f"{source} has more than the limit of {MAX_VERTICES:,} points. Split it into smaller areas.")


def too_many_rows(source: str) -> InputError:
    return InputError(f"{source} has more than the limit of {MAX_ROWS:,} rows or items. Split it into smaller files.")


def as_cell(value: Any) -> Cell:
    if value is None or value != value:
        return ""
    if isinstance(value, float) or (isinstance(value, int) and not isinstance(value, bool) and abs(value) < 2**53):
        return float(value)
    return _CONTROLS.sub("", str(value).encode(errors="replace").decode()).strip()


def as_text(cell: Cell) -> str:
    """Return a cell as text. An id that is stored as 1.0 reads as 1."""
    return cell if isinstance(cell, str) else f"{cell:.0f}" if cell.is_integer() else repr(cell)


def distinct(names: list[str]) -> list[str]:
    """Return the names with repeats numbered: tree, tree (2), tree (3)."""
    taken, result = set(names), []
    uses: dict[str, int] = {}
    for name in names:
        unique = name
        if name in uses:
            while unique in taken:
                uses[name] += 1
                unique = f"{name} ({uses[name]})"
            taken.add(unique)
        uses.setdefault(name, 1)
        result.append(unique)
    return result


def listed(items: list[Any], most: int = 5) -> str:
    return ", ".join(str(item)[:60] for item in items[:most]) + (
        f" and {len(items) - most:,} more" if len(items) > most else ""
    )
