"""A user's own samples of delays: numbers in any layout, with one heading at most."""

import re
from pathlib import Path

from ..costs.presets import PRESETS
from ..support.checks import shown
from ..support.errors import InputError
from .text import decode, read_bytes


def delay_named(kind: str) -> str | list[float]:
    """Return the preset of this name, which may be written with hyphens, or else the samples in this file."""
    if kind.replace("-", " ") in PRESETS:
        return kind.replace("-", " ")
    if not Path(kind).is_file():
        presets = ", ".join(name.replace(" ", "-") for name in PRESETS)
        raise InputError(f"The delays must be {presets} or a file of samples; not {kind!r}.")
    return parse_delays(kind, decode(kind, read_bytes(kind)))


def parse_delays(name: str, text: str) -> list[float]:
    lines = [line.strip().strip('",;') for line in text.splitlines() if line.strip().strip('",;')]
    if lines and not re.match(r"[-+.\d]", lines[0]):
        if re.search(r"[,;\t]", lines[0]):
            raise InputError(f"{name} has several columns. Keep only the one with the delays.")
        lines = lines[1:]
    if not lines:
        raise InputError(f"{name} holds no numbers.")
    _refuse_unclear(name, lines)
    # One comma in a line, with no dot anywhere and no space after it, is a decimal comma.
    decimal_commas = (
        all(re.fullmatch(r"-?\d+(,\d+)?", word) for line in lines for word in re.split(r"[\s;]+", line))
        and len(lines) > 1
    )
    delays = []
    for line in lines:
        for word in re.split(r"[\s;]+", line.replace(",", "." if decimal_commas else " ")):
            try:
                delays.append(float(word))
            except ValueError:
                raise InputError(f"{name} holds {shown(word)}, which is not a number.") from None
    return delays


def _refuse_unclear(name: str, lines: list[str]) -> None:
    """Refuse a column of row numbers, and a comma that may mark thousands. Either would be read as delays."""
    rows = [re.split(r"[\s,;]+", line) for line in lines]
    numbering = [[str(first + row) for row in range(len(rows))] for first in (0, 1)]
    if len(rows) > 2 and min(map(len, rows)) > 1 and [row[0] for row in rows] in numbering:
        raise InputError(f"{name} seems to have a column of row numbers. Keep only the column with the delays.")
    if 2 * sum(len(row) == 1 for row in rows) >= len(rows):
        for line in lines:
            if re.fullmatch(r"[1-9]\d{0,2}(,\d{3})+(\.\d+)?", line):
                raise InputError(f"{name} holds {shown(line)}, whose comma is unclear. Write it without one.")
