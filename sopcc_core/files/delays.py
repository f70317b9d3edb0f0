"""A user's own samples of delays: numbers in any layout, with one heading at most."""

import re

from ..support.checks import shown
from ..support.errors import InputError


def parse_delays(name: str, text: str) -> list[float]:
    lines = [line.strip().strip('",;') for line in text.splitlines() if line.strip().strip('",;')]
    if lines and not re.match(r"[-+.\d]", lines[0]):
        if re.search(r"[,;\t]", lines[0]):
            raise InputError(f"{name} has several columns. Keep only the one with the delays.")
        lines = lines[1:]
    if not lines:
        raise InputError(f"{name} holds no numbers.")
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
