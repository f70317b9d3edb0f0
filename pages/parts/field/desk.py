"""All that the Field page holds: the day, and the files that its points were read from."""

import base64
import dataclasses
import json
from dataclasses import dataclass, field
from typing import Any, Self

from sopcc_core import InputError
from sopcc_core.field.day import Day
from sopcc_core.files.day_document import day_document, read_day
from sopcc_core.files.points.headers import Columns
from sopcc_core.files.points.read import read_tables
from sopcc_core.files.points.table import Table
from sopcc_core.files.strict_json import entry, load_json

_MOST_KEPT_BYTES = 3_000_000


@dataclass(frozen=True)
class Reading:
    """Uploaded files, and the user's corrections to how they are understood."""

    files: dict[str, bytes]
    tables: list[Table]
    columns: dict[int, Columns] = field(default_factory=dict)
    crs: str = ""
    applied: bool = False  # the day's points came from these files
    misread: str | None = None  # why they cannot, as they are now understood

    def replace(self, **changes: Any) -> Self:
        return dataclasses.replace(self, **changes)


@dataclass(frozen=True, eq=False)
class FieldWork:
    day: Day
    reading: Reading | None = None
    priority_from: str | None = None
    low_first: bool = False
    priority_notes: tuple[str, ...] = ()
    offers_pace: bool = False  # the day was saved with all days alike, and the user has not said to keep it so
    returned: dict[str, bytes] = field(default_factory=dict)  # files that the pocket page saved

    def replace(self, **changes: Any) -> Self:
        return dataclasses.replace(self, **changes)

    def to_json(self) -> str:
        document: dict[str, Any] = {"day": day_document(self.day), "offers_pace": self.offers_pace}
        document["priority"] = [self.priority_from, self.low_first, self.priority_notes]
        document["returned"] = {name: base64.b64encode(data).decode() for name, data in self.returned.items()}
        reading = self.reading
        if reading and sum(map(len, reading.files.values())) <= _MOST_KEPT_BYTES:
            document["files"] = {name: base64.b64encode(data).decode() for name, data in reading.files.items()}
            document["columns"] = {index: dataclasses.asdict(one) for index, one in reading.columns.items()}
            document["reading"] = [reading.crs, reading.applied, reading.misread]
        return json.dumps(document)

    @classmethod
    def from_json(cls, text: str) -> Self:
        document = load_json("It", text)
        day, reading = read_day(entry(document, "day", dict, "It"), "this browser"), None
        try:
            if "files" in document:
                files = {name: base64.b64decode(data) for name, data in document["files"].items()}
                columns = {int(index): Columns(**one) for index, one in document["columns"].items()}
                reading = Reading(files, read_tables(files), columns, *document["reading"])
            column, low_first, notes = document["priority"]
            returned = {name: base64.b64decode(data) for name, data in document.get("returned", {}).items()}
            return cls(day, reading, column, low_first, tuple(notes), bool(document.get("offers_pace")), returned)
        except (ValueError, LookupError, TypeError, AttributeError):
            raise InputError("It is damaged.") from None
