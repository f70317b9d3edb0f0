"""Hemispheres as people write them: in other languages, in a header or a column apart; and minutes in columns too."""

import re

from .headers import Columns, holds, words_of
from .table import Cell, Table, as_text
from .values import is_blank, read_number

# "O" is west in French, Spanish, Italian and Portuguese, and east in German and Dutch. It is settled later.
_WORDS = {
    "N": "n north nord norte noord nb с сш пн 北 北纬 北緯 북위",
    "S": "s south sud süd sur sul zuid z zb ю юш пд 南 南纬 南緯 남위",
    "E": "e east est este leste ost oost l ø ö ol в вд сх 东 東 东经 東経 東經 동경",
    "W": "w west ouest oeste ovest v wl з зд зх 西 西经 西経 서경",
    "O": "o",
}
_SIDES = {word: side for side, words in _WORDS.items() for word in words.split()}
_PARTS = (
    {"m", "mm", "min", "mins", "minute", "minutes", "minuten", "minutos", "минуты", "мин", "分"},
    {"s", "ss", "sec", "secs", "second", "seconds", "sek", "sekunden", "seg", "segundos", "секунды", "сек", "秒"},
)
_MARKS = ("'′’", '"″”')
_OSTEN = {
    "breite",
    "breitengrad",
    "lange",
    "laenge",
    "langengrad",
    "laengengrad",
    "breedtegraad",
    "lengtegraad",
    "naam",
}
_OESTE = {"latitud", "longitud", "latitudine", "longitudine", "nombre", "nom", "nome", "punto", "ponto"}


def _side(cell: Cell) -> str | None:
    return _SIDES.get(re.sub(r"[. ]", "", as_text(cell).lower()))


def in_letters(cell: Cell, o_means: str) -> Cell:
    """Return the text with any word for a hemisphere written as N, S, E or W."""
    if not isinstance(cell, str) or len(cell) > 100:
        return cell

    def letter(found: re.Match[str]) -> str:
        side = None if found[0] == "s" else _side(found[0])  # a small s may be the seconds'
        return found[0] if side is None else side.replace("O", o_means)

    text = re.sub(r"[度]", "°", cell).replace("分", "'").replace("秒", '"')
    return re.sub(
        r"(?<![^\W\d_])[^\W\d_]+(?:\. ?[^\W\d_])?\.?(?![^\W\d_])(?=\s*$|\s*[,;/]|\s+[-\d])|^[^\W\d_]+", letter, text
    )


def uses_o(cells: list[tuple[Cell, Cell]]) -> bool:
    return any(in_letters(cell, "E") != in_letters(cell, "W") for pair in cells[:50] for cell in pair)


def o_by_language(table: Table) -> str | None:
    words = {word for header in table.columns for word in words_of(header)}
    return "E" if words & _OSTEN else "W" if words & _OESTE else None


def header_side(header: str, role: str) -> str:
    """Return the hemisphere that a header names. "Longitude (°W)" names one, and "Longitude E/W" does not."""
    own = "NS" if role == "lat" else "EWO"
    words = words_of(header)
    named = {
        side
        for word in words
        if (side := _SIDES.get(word) or (word[0] > "\u2e00" and _SIDES.get(word[:2]))) and side in own
    }
    return named.pop() if len(named) == 1 else ""


class Assembled:
    """A coordinate's cells, put together with its minutes, seconds and hemisphere from other columns."""

    def __init__(self, table: Table, columns: Columns) -> None:
        self._table, self._headers = table, [*table.columns]
        self._main = {"lon": str(columns.east), "lat": str(columns.north)}
        self.parts = {role: self._parts(role) for role in self._main}
        if not all(self.parts.values()):  # a lone "minutes" is the time at a stop
            self.parts = {role: [] for role in self._main}
        self.sides = {role: self._side_column(role) for role in self._main}

    @property
    def used(self) -> list[str]:
        return [*self.parts["lat"], *self.parts["lon"], *filter(None, self.sides.values())]

    def _filled(self, header: str) -> list[Cell]:
        return [cell for cell in self._table.columns[header][:200] if not is_blank(cell)]

    def _parts(self, role: str) -> list[str]:
        main, found = self._main[role], list[str]()
        degrees = [read_number(re.sub(r"[°NSEW ]", "", as_text(cell)).replace(",", ".")) for cell in self._filled(main)]
        if any(value is None or value % 1 for value in degrees):
            return []
        for names, marks in zip(_PARTS, _MARKS, strict=True):
            others = [header for header in self._headers if header not in (*self._main.values(), *found)]
            named = [
                h for h in others if names & set(words_of(h)) or set(marks) & set(h) or h[-1:] in names - {"m", "s"}
            ]
            following = self._headers[self._headers.index(main) + len(found) + 1 :][:1]
            own = [h for h in named if holds(role, h)] or [
                h for h in following if h in named or (h in others and (h.startswith("column ") or holds(role, h)))
            ]
            values = [
                read_number(as_text(cell).rstrip(marks).replace(",", ".")) for h in own[:1] for cell in self._filled(h)
            ]
            if not values or sum(value is not None and abs(value) <= 60 for value in values) < 0.8 * len(values):
                break
            found.append(own[0])
        return found

    def _side_column(self, role: str) -> str | None:
        own = set("NS" if role == "lat" else "EWO")
        place = self._headers.index(self._main[role])
        beside = [*self._headers[place + len(self.parts[role]) + 1 :][:1], *self._headers[max(place - 1, 0) : place]]
        named = [h for h in self._headers if holds(role, h) or "".join(words_of(h)) in ("ns", "ew", "we", "hemisphere")]
        for header in [*named, *beside]:
            sides = [_side(cell) for cell in self._filled(header)]
            if sides and sum(side in own for side in sides) >= 0.8 * len(sides):
                return header
        return None

    def cells(self, role: str) -> list[Cell]:
        columns, main = self._table.columns, self._main[role]
        if not self.parts[role] and not self.sides[role]:
            return columns[main]
        made: list[Cell] = []
        for row, cell in enumerate(columns[main]):
            text = as_text(cell)
            if self.parts[role] and text:
                letters = "".join(re.findall("[NSEW]", text))
                pieces = [
                    as_text(columns[h][row]).rstrip(marks) or "0"
                    for h, marks in zip(self.parts[role], _MARKS, strict=False)
                ]
                degrees = re.sub(r"[°NSEW ]|[.,]0*$", "", text)
                sign = "-" * any(one.startswith("-") for one in (degrees, *pieces))
                degrees, *pieces = (one.removeprefix("-") for one in (degrees, *pieces))
                text = sign + degrees + "°" + "'".join(pieces) + "'\""[len(pieces) - 1] + letters
            side = _side(columns[header][row]) if (header := self.sides[role]) and text else None
            made.append(f"{text} {side}" if side and not text.endswith(side) else text)
        return made
