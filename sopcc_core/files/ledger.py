"""The account of a reading: which files, sheets, layers, shapes, bands and rows were used, and why the rest were not.

A reader lists each item as it finds it. An item that nothing marks as used is reported, so none can vanish silently.
"""

from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from ..support.notes import Kind, Note
from ..support.words import listed_up_to

Name = str | int
_MOST_NAMED, _LONGEST_NAME = 6, 70


class Entry(NamedTuple):
    source: str  # the file that holds the item
    noun: str  # such as "row" or "layer"
    name: Name
    reason: str = ""  # why it was left out, in words that can follow "it"; empty if it was used
    kind: Kind = Kind.LEFT_OUT
    detail: str = ""  # helps the reader to find it


class Ledger:
    def __init__(self, *included: "Ledger") -> None:
        self._entries: dict[tuple[str, str, Name], Entry] = {}
        self._included = list(included)

    def include(self, other: "Ledger") -> None:
        self._included.append(other)

    def copy(self) -> "Ledger":
        """Return a ledger that can be written to without changing this one."""
        new = Ledger(*self._included)
        new._entries = self._entries.copy()
        return new

    def found(self, source: str, noun: str, names: Iterable[Name]) -> None:
        self.left_out(source, noun, names, "holds nothing that is needed here")

    def used(self, source: str, noun: str, names: Iterable[Name]) -> None:
        self.left_out(source, noun, names, "")

    def left_out(self, source: str, noun: str, names: Iterable[Name], reason: str, kind: Kind = Kind.LEFT_OUT) -> None:
        """Record the reason. Where `names` is a mapping, its values are shown beside the names."""
        for name in names:
            detail = names[name] if isinstance(names, Mapping) else ""
            self._entries[source, noun, name] = Entry(source, noun, name, reason, kind, detail)

    def __iter__(self) -> Iterator[Entry]:
        yield from self._entries.values()
        for other in self._included:
            yield from other

    def notes(self) -> list[str]:
        """Return a sentence for each group of items that were left out for the same reason."""
        groups: dict[tuple[str, str, str, Kind], list[Entry]] = {}
        for one in self:
            if one.reason:
                groups.setdefault((one.source, one.noun, one.reason, one.kind), []).append(one)
        return [_sentence(entries) for entries in groups.values()]

    def report(self) -> list[dict[str, Name]]:
        """Return every item that was left out, for JSON. Sentences name only the first few."""
        return [
            {"source": one.source, "item": one.noun, "name": one.name, "reason": f"It {one.reason}."}
            for one in self
            if one.reason
        ]


def _sentence(entries: list[Entry]) -> Note:
    first, is_one = entries[0], len(entries) == 1
    article, quote = "the " * (not str(first.name)[:1].isdecimal()), "'" * (first.noun in ("shape", "sheet", "layer"))
    names = [
        f"{quote}{str(one.name)[:_LONGEST_NAME]}{quote}" + f" ({one.detail[:_LONGEST_NAME]})" * bool(one.detail)
        for one in entries
    ]
    items = f"{article}{first.noun}{'s' * (not is_one)} {listed_up_to(_MOST_NAMED, names)}"
    where = f" of {first.source}" * bool(first.source)
    return Note(f"Left out {items}{where}, because {'it' if is_one else 'each'} {first.reason}.", first.kind)
