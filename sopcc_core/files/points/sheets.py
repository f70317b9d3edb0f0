"""Delimited text and spreadsheets."""

import csv
import io
import itertools
import re
from collections import Counter
from collections.abc import Callable, Iterable

from ...support.errors import InputError
from ...support.notes import Kind, Note
from ..ledger import Ledger
from ..text import decode
from .archives import open_zip
from .headers import guess_columns, names_coordinates
from .table import MAX_COLUMNS, MAX_ROWS, Cell, Table, as_cell, as_text, chosen_part, distinct, too_many_rows
from .values import decimal_mark, is_blank, read_angle, split_pair

_DELIMITERS = "\t;,| "
_HEADER_WITHIN = 60
_FOOTERS = {"total", "totals", "grand total", "sum", "mean", "average", "summe"}
_MOST_CELLS = 10_000_000

IsHeader = Callable[[list[Cell]], bool]


def read_delimited(source: str, data: bytes, is_header: IsHeader = names_coordinates) -> Table:
    notes: list[str] = []
    text = decode(source, data, notes)
    text, datum = _garmin_waypoints(source, text, others := Ledger())
    declared = re.match(r'"?sep=([^\n"])"?\n', text)
    delimiter = declared[1] if declared else _delimiter(text, is_header)
    text = text.replace("\t", " ") if delimiter == " " else text
    if text.count(delimiter) > _MOST_CELLS:
        raise too_many_rows(source)
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=False)
    try:
        table = _table(source, ((reader.line_num, row) for row in reader), delimiter, is_header)
    except csv.Error as error:
        raise InputError(f"{source}, line {reader.line_num}: {error}. Look for an unclosed quotation mark.") from None
    if any(
        isinstance(cell, str) and cell.count("\n") > 1 and cell.count(delimiter) > 2 * cell.count("\n") - 2
        for column in table.columns.values()
        for cell in column
    ):
        notes.append(
            f"A cell of {source} spans several lines. If points are missing, look for an unclosed quotation mark."
        )
    table.decimal = decimal_mark(cell for column in table.columns.values() for cell in column[:300])
    table.notes += notes
    table.crs = datum
    table.ledger.include(others)
    return table


def _garmin_waypoints(source: str, text: str, ledger: Ledger) -> tuple[str, str | None]:
    """Return the waypoints' table and the datum, from a text in which Garmin's tables follow one another."""
    if "Header\t" not in text or text.count("\n") > 10 * MAX_ROWS:
        return text, None
    lines = text.split("\n")
    heads = [place for place, line in enumerate(lines) if line.startswith("Header\t")]
    for kind in ("Waypoint", "Route Waypoint", "Trackpoint") if heads else ():
        if own := [place for place, line in enumerate(lines) if line.startswith(f"{kind}\t")]:
            head = max((place for place in heads if place < own[0]), default=heads[0])
            datum, kept = re.search(r"^Datum\t(.+)", text, re.MULTILINE), {head, *own}
            others = [place + 1 for place, line in enumerate(lines) if line.strip() and place not in kept]
            ledger.left_out(source, "row", others, f"is not a {kind.lower()}", Kind.SOURCE)
            table = "\n".join(line.partition("\t")[2] if place in kept else "" for place, line in enumerate(lines))
            return table, datum[1].strip() if datum else None
    return text, None


def _delimiter(text: str, is_header: IsHeader) -> str:
    """Return the delimiter that splits most lines into the same number of cells."""
    lines = [line[:20_000] for line in text[:200_000].split("\n") if line.strip() and line[0] != "#"][:200]

    def agreement(delimiter: str) -> float:
        spaced = [line.replace("\t", " ").strip() for line in lines] if delimiter == " " else lines
        rows = [next(csv.reader([line], delimiter=delimiter, skipinitialspace=True)) for line in spaced]
        widths = Counter(len(row) for row in rows if len(row) > 1)
        headed = any(len(row) > 1 and is_header([*row[:MAX_COLUMNS]]) for row in rows[:_HEADER_WITHIN])
        even = max(widths.values(), default=0) / (len(lines) or 1)
        return (even + headed) * (1 if delimiter != " " else 0.55 if headed and even == 1 else 0.45)

    one_header = lines and names_coordinates([lines[0]]) and not re.search("[,;|]", lines[0])
    if one_header and all(split_pair(line.strip('" ')) for line in lines[1:]):
        return "\t"
    return max(_DELIMITERS, key=agreement)


def read_workbook(
    source: str, data: bytes, is_header: IsHeader = names_coordinates, wanted: str | None = None
) -> Table:
    """Return the `wanted` sheet, or else the first visible one that has coordinates."""
    return read_sheets(source, data, is_header, wanted, 1)[0]


def read_sheets(
    source: str, data: bytes, is_header: IsHeader, wanted: str | None = None, most: int = 50
) -> list[Table]:
    """Return up to so many sheets that have the columns needed. A hidden one is taken only if there is no other."""
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    parts = open_zip(source, data, (".xml",)) if data.startswith(b"PK") else {}
    _check_extent(source, parts)
    tables = []
    try:
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
        hidden = {sheet.name for sheet in workbook.sheets_metadata if sheet.visible != SheetVisibleEnum.Visible}
        for name in (
            [chosen_part(source, "sheet", wanted, workbook.sheet_names)] if wanted else workbook.sheet_names[:50]
        ):
            sheet = workbook.get_sheet_by_name(name)
            if sheet.height > MAX_ROWS * 2 and sheet.height * sheet.width > _MOST_CELLS:
                raise too_many_rows(source)
            rows = sheet.to_python(skip_empty_area=False) if sheet.height else []
            if sum(any(cell != "" for cell in row) for row in rows[:2000]) > 1:
                title = f"{source} ({name})" if most > 1 < len(workbook.sheet_names) else source
                tables.append((name, _table(title, enumerate(rows, 1), "", is_header)))
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException:  # a panic in the reader is no Exception
        raise InputError(f"{source} is damaged, protected by a password, or not a spreadsheet.") from None
    if not tables:
        raise InputError(f"{source} has no sheet with a table in it.")
    located = sorted(
        (pair for pair in tables if guess_columns(pair[1]).east or is_header([*pair[1].columns])),
        key=lambda pair: (pair[0] in hidden, not is_header([*pair[1].columns])),
    )
    name, table = (located or tables)[0]
    more = dict([pair for pair in located[1:] if pair[0] not in hidden and is_header([*pair[1].columns])][: most - 1])
    if len(workbook.sheet_names) > 1 == most:
        table.notes.append(Note(f"Read the {'hidden ' * (name in hidden)}sheet {name!r} of {source}.", Kind.SOURCE))
    reason = "was not the one chosen" if wanted else "has none of the columns that are needed"
    table.ledger.left_out(source, "sheet", workbook.sheet_names, reason, Kind.SOURCE)
    others = {other: "hidden" * (other in hidden) for other, _ in located[1:]}
    table.ledger.left_out(source, "sheet", others, "is a second table" + ". You can choose it instead" * (most == 1))
    table.ledger.used(source, "sheet", [name, *more])
    table.notes += _unseen(source, parts)
    table.parts, table.part = workbook.sheet_names, name
    return [table, *more.values()]


def _unseen(source: str, parts: dict[str, bytes]) -> list[str]:
    """Return notes on what a workbook shows to a person, and its cells' values do not."""
    signs = {
        rb'<row [^<>]{0,300}hidden="(1|true)"': "has hidden rows, which are read like any other",
        rb"<comment ": "has comments on its cells, which are not read",
        rb"<strike\b": "has text that is struck through, which is read like any other",
    }
    found = (said for sign, said in signs.items() if any(re.search(sign, content) for content in parts.values()))
    return [Note(f"{source} {said}.", Kind.LEFT_OUT) for said in found]


def _check_extent(source: str, parts: dict[str, bytes]) -> None:
    """Refuse a sheet with a stray cell far away, which would make the reader lay out billions of empty ones."""
    for name, content in parts.items():
        cells = re.findall(rb'<(?:\w+:)?c [^<>]{0,200}?\br=["\']([A-Za-z]{1,9})(\d{1,12})["\'][^<>/]{0,200}>', content)
        if cells:
            rows = max(int(row) for _, row in cells)
            letters = max((len(column), column.upper()) for column, _ in cells)[1]
            columns = sum((letter - 64) * 26**power for power, letter in enumerate(letters[::-1]))
            if rows * columns > _MOST_CELLS:
                raise InputError(
                    f"{source} has cells as far out as {letters.decode()}{rows} ({name}). "
                    f"Copy the points to a new file."
                )


def _table(source: str, numbered: Iterable[tuple[int, Iterable[object]]], delimiter: str, is_header: IsHeader) -> Table:
    cleaned = ((line, [as_cell(value) for value in row]) for line, row in numbered if any(v != "" for v in row))
    rows = list(itertools.islice(((line, row) for line, row in cleaned if any(c != "" for c in row)), MAX_ROWS + 1))
    if len(rows) > MAX_ROWS:
        raise too_many_rows(source)
    for _, row in rows:
        while row[-1] == "":
            row.pop()
    if not rows:
        raise InputError(f"{source} has no rows.")
    if max(len(row) for _, row in rows) > MAX_COLUMNS:
        raise InputError(f"{source} has more than the limit of {MAX_COLUMNS} columns. Keep only those that you need.")
    first, headed = _first_row([row for _, row in rows[:_HEADER_WITHIN]], is_header)
    header = rows[first][1] if headed else []
    ledger, below = Ledger(), rows[first + headed :]
    ledger.found(source, "row", (line for line, _ in rows))
    ledger.left_out(source, "row", (line for line, _ in rows[:first]), "stands above the table", Kind.SOURCE)
    ledger.used(source, "row", [rows[first][0]] * headed)
    ledger.left_out(source, "row", (line for line, row in below if row == header), "repeats the header", Kind.SOURCE)
    body = [(line, row) for line, row in below if row != header]
    if body and body[-1][1] == ["```"]:
        ledger.left_out(source, "row", [body.pop()[0]], "only closes a block of pasted text", Kind.SOURCE)
    if headed and len(body) > 1 and _holds_units(body[0][1], body[1][1]):
        ledger.left_out(source, "row", [body.pop(0)[0]], "holds units, and not values", Kind.SOURCE)
    while body and str(next(cell for cell in body[-1][1] if cell != "")).lower().rstrip(":") in _FOOTERS:
        ledger.left_out(source, "row", [body.pop()[0]], "sums up the others")
    if delimiter == "," and headed:
        long = {
            line: len(row) for line, row in body if len(row) > len(header) and sum(map(bool, map(read_angle, row))) > 1
        }
        advice = "A decimal comma or a comma in a name must be in quotation marks; or save the file with semicolons."
        if 4 * len(long) > len(body):
            line = min(long)
            raise InputError(f"{source}, line {line}: {long[line]} cells under {len(header)} headers. {advice}")
        ledger.left_out(source, "row", [*long], f"has more cells than there are headers. {advice[:-1]}")
        body = [(line, row) for line, row in body if line not in long]
    width = max([len(header), *(len(row) for _, row in body)])
    names = distinct(
        [as_text(header[i]) if i < len(header) and header[i] != "" else f"column {i + 1}" for i in range(width)]
    )
    columns = {name: [row[i] if i < len(row) else "" for _, row in body] for i, name in enumerate(names)}
    return Table(source, columns, [line for line, _ in body], headed=headed, ledger=ledger)


def _holds_units(row: list[Cell], below: list[Cell]) -> bool:
    """Return whether a row has no digits, and has words above two or more of the next row's numbers."""
    over_numbers = [cell for cell, other in zip(row, below, strict=False) if not is_blank(cell) and read_angle(other)]
    return len(over_numbers) > 1 and not any(re.search(r"\d", as_text(cell)) for cell in row)


def _first_row(rows: list[list[Cell]], is_header: IsHeader) -> tuple[int, bool]:
    """Return where the table begins, and whether it begins with a header."""
    for i, row in enumerate(rows):
        if is_header(row) and not any(split_pair(cell) for cell in row):
            return i, True
    for i, row in enumerate(rows):
        if sum(read_angle(cell) is not None for cell in row) > 1 or any(split_pair(cell) for cell in row):
            return (i - 1, True) if i and len(rows[i - 1]) >= len(row) else (i, False)
    return 0, True
