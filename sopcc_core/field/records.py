"""The values that are to be noted at each stop. The user writes each as `pH`, `Crop: text` or `Soil: sand, clay`."""

from typing import Any, NamedTuple

from ..support import checks
from ..support.errors import InputError

# The columns of a day that has come home, before those of its values.
RETURN_COLUMNS = (
    *("number", "name", "status", "time", "minute", "planned", "must", "lat", "lon"),
    *("gps_lat", "gps_lon", "gps_accuracy_m", "leg_m", "bag", "note", "field", "plan"),
)
_MOST = 12


class Record(NamedTuple):
    name: str
    kind: str  # number, text or choice
    options: tuple[str, ...] = ()


def parse_record(line: str) -> Record:
    name, _, rest = (part.strip() for part in line.partition(":"))
    if rest.lower() in ("", "number", "text"):
        return Record(name, rest.lower() or "number")
    return Record(name, "choice", tuple(dict.fromkeys(word.strip() for word in rest.split(",") if word.strip())))


def checked_records(lines: Any, beside: tuple[str, ...] = ()) -> tuple[str, ...]:
    if not isinstance(lines, tuple | list) or len(lines) > _MOST:
        raise InputError(f"Give up to {_MOST} values to note at each stop.")
    kept = tuple(filter(None, (checks.text("A value to note", line, 300) for line in lines)))
    taken = {*RETURN_COLUMNS, "x", "y", "", "added", *(parse_record(line).name.lower() for line in beside)}
    for record in map(parse_record, kept):
        if record.name.lower() in taken:
            raise InputError(f"{record.name!r} is noted already, or is no name. Call the value something else.")
        if record.kind == "choice" and len(record.options) < 2:
            raise InputError(
                f"Give {record.name} two or more choices, parted by commas; or write “{record.name}: text”."
            )
        taken.add(record.name.lower())
    return kept
