"""Deterministic benchmark files: OPLib's, Tsiligirides' and Chao's, team files, and those with time windows."""

import re
from typing import Any

import numpy as np

from ..problems.graphs import layout
from ..problems.problem import MAX_VERTICES
from ..support import checks
from ..support.checks import Array
from ..support.errors import InputError

_MOST_LINES = 1_000_000
_TRIANGLES = {
    "UPPER_ROW": (np.triu_indices, 1),
    "LOWER_ROW": (np.tril_indices, -1),
    "UPPER_DIAG_ROW": (np.triu_indices, 0),
    "LOWER_DIAG_ROW": (np.tril_indices, 0),
}


def _lines(name: str, text: str) -> list[tuple[int, str]]:
    if text.count("\n") > _MOST_LINES:
        raise InputError(f"{name} has more than the limit of {_MOST_LINES:,} lines.")
    return [(number, line) for number, line in enumerate(text.split("\n"), 1) if line.strip()]


def _numbers(name: str, line_number: int, line: str) -> list[float]:
    try:
        values = [float(word) for word in line.split()]
    except ValueError:
        values = [np.nan]
    if not all(abs(value) <= checks.LARGEST for value in values):
        raise InputError(f"{name}, line {line_number}: expected numbers, found {checks.shown(line.strip())}.")
    return values


def looks_like_tsiligirides(text: str) -> bool:
    lines = [line.split() for line in text[:2000].splitlines() if line.strip()][:2]
    return [len(words) for words in lines] == [2, 3] and bool(re.fullmatch(r"[-+.\deE]+ \d+", " ".join(lines[0])))


def looks_like_team(text: str) -> bool:
    return bool(re.match(r"\s*n[ \t;,=:]+[\d.]+[\s;,]+m[ \t;,=:]", text[:2000].replace('"', ""), re.IGNORECASE))


def _scored_points(name: str, lines: list[tuple[int, str]]) -> Array:
    if len(lines) > MAX_VERTICES:
        raise InputError(f"{name} has more than the limit of {MAX_VERTICES:,} points.")
    if len(lines) < 2:
        raise InputError(f"{name} must hold the budget and the number of routes, then at least two points.")
    rows = [_numbers(name, number, line) for number, line in lines]
    for (number, _), row in zip(lines, rows, strict=True):
        if len(row) != 3:
            raise InputError(f"{name}, line {number}: expected x, y and a score, found {len(row)} numbers.")
    return np.array(rows)


def parse_team(name: str, text: str) -> tuple[dict[str, Any], float]:
    """Return a team file's problem and number of routes. After `n`, `m` and `tmax` come `x y score`, goal last."""
    text = text.replace('"', "")
    has_decimal_commas = re.search(r"\d,\d", text) and re.search(r"\d[ \t;]+-?\d", text)
    lines, head = _lines(name, re.sub("[;,=:]", " ", text.replace(",", ".") if has_decimal_commas else text)), []
    for key, (number, line) in zip(("n", "m", "tmax"), lines, strict=False):
        word, *rest = line.split()
        if word.lower() != key or len(rest) != 1:
            raise InputError(
                f"{name}, line {number}: expected '{key}' and a number, found {checks.shown(line.strip())}."
            )
        head += _numbers(name, number, rest[0])
    table = _scored_points(name, lines[3:])
    if len(table) != head[0]:
        raise InputError(f"{name} says that it has {head[0]:g} points, and has {len(table)}.")
    return {"xy": table[:, :2], "rewards": table[:, 2], "budget": head[2], "alpha": 1.0}, head[1]


def parse_tsiligirides(name: str, text: str) -> tuple[dict[str, Any], float]:
    """Return the problem and its routes. Line 1 has the budget and routes; then `x y score`, start and goal first."""
    lines = _lines(name, text)
    head, table = [value for line in lines[:1] for value in _numbers(name, *line)], _scored_points(name, lines[1:])
    if len(head) != 2:
        raise InputError(f"{name} must begin with the budget and the number of routes.")
    return {"xy": table[:, :2], "rewards": table[:, 2], "budget": head[0], "goal": 1, "alpha": 1.0}, head[1]


def looks_like_windows(text: str) -> bool:
    widths = [len(line.split()) for line in text[:4000].splitlines() if line.strip()][:3]
    return widths[:2] == [4, 2] and widths[-1] >= 7


def parse_windows(name: str, text: str) -> dict[str, Any]:
    """Return the round trip in one of Solomon's or Cordeau's files, as they are used for orienteering with windows.

    After two lines, a row begins `number x y service score` and ends with the earliest and the latest start.
    """
    (first, head), _, *lines = _lines(name, text)
    if len(lines) > MAX_VERTICES:
        raise InputError(f"{name} has more than the limit of {MAX_VERTICES:,} points.")
    rows = [_numbers(name, number, line) for number, line in lines]
    for (number, _), row in zip(lines, rows, strict=True):
        if len(row) < 7 or len(row) != 9 + row[6]:
            raise InputError(
                f"{name}, line {number}: expected a number, x, y, a service time, a score, two counts, as many "
                f"patterns as the second count says, and the earliest and latest start. It has {len(row)} numbers."
            )
    if len(rows) != (stops := _numbers(name, first, head)[2]) + 1:
        raise InputError(f"{name} says that it has {stops:g} stops besides the depot, and has {len(rows) - 1}.")
    table = np.array([row[:5] + row[-2:] for row in rows])
    if table[0, 5] != 0:
        raise InputError(f"{name}, line {lines[0][0]}: the depot must open at 0, not at {table[0, 5]:g}.")
    xy, latest = table[:, 1:3], np.append(np.inf, table[1:, 6])
    digits = 10.0 if (xy % 1 == 0).all() else 100.0  # published scores round Solomon's distances down to one decimal
    distances = np.floor(digits * np.hypot(*(xy[:, None] - xy).T) + 1e-9) / digits
    times = {"service": table[:, 3], "earliest": table[:, 5], "latest": latest, "budget": table[0, 6]}
    names = [f"{number:g}" for number in table[:, 0]]
    return {"xy": xy, "rewards": table[:, 4], "matrix": distances, "names": names, "goal": 0, "alpha": 1.0} | times


def parse_oplib(name: str, text: str) -> dict[str, Any]:
    """Return a round trip from the depot, with whole-number distances by the file's own rule."""
    header, sections = _split(name, text)

    def entry(key: str) -> float:
        try:
            return float(header[key])
        except (KeyError, ValueError):
            raise InputError(f"{name} needs a line '{key} : number'.") from None

    n = checks.whole(f"DIMENSION in {name}", entry("DIMENSION"), 2, MAX_VERTICES)

    def by_node(section: str, width: int) -> Array:
        values = np.array(sections.get(section, []))
        if len(values) != n * (width + 1):
            raise InputError(f"{name}: {section} must have {n} lines of {width + 1} numbers.")
        table = values.reshape(n, width + 1)
        table = table[table[:, 0].argsort()]
        if not np.array_equal(table[:, 0], np.arange(1, n + 1)):
            raise InputError(f"{name}: {section} must number its nodes from 1 to {n}, each once.")
        return table[:, 1:]

    rewards = by_node("NODE_SCORE_SECTION", 1)[:, 0]
    rule = header.get("EDGE_WEIGHT_TYPE", "")
    checks.choice(f"EDGE_WEIGHT_TYPE in {name}", rule, ("EUC_2D", "CEIL_2D", "ATT", "GEO", "EXPLICIT"))
    if rule == "EXPLICIT":
        matrix = _explicit(name, n, header.get("EDGE_WEIGHT_FORMAT", ""), sections.get("EDGE_WEIGHT_SECTION", []))
        xy = by_node("DISPLAY_DATA_SECTION", 2) if "DISPLAY_DATA_SECTION" in sections else layout(np.abs(matrix))
    else:
        xy = by_node("NODE_COORD_SECTION", 2)
        matrix = _by_rule(rule, xy)
        xy = xy[:, ::-1] if rule == "GEO" else xy
    depot = checks.whole(f"The depot in {name}", (sections.get("DEPOT_SECTION") or [1])[0], 1, n) - 1
    names = [str(node) for node in range(1, n + 1)]
    return {
        "xy": xy,
        "rewards": rewards,
        "budget": entry("COST_LIMIT"),
        "start": depot,
        "goal": depot,
        "alpha": 1.0,
        "matrix": matrix,
        "names": names,
    }


def _split(name: str, text: str) -> tuple[dict[str, str], dict[str, list[float]]]:
    header: dict[str, str] = {}
    sections: dict[str, list[float]] = {}
    numbers: list[float] | None = None
    for line_number, line in _lines(name, text):
        key, colon, value = (part.strip().upper() for part in line.partition(":"))
        if key == "EOF":
            break
        if key.endswith("_SECTION"):
            numbers = sections.setdefault(key, [])
        elif colon:
            header[key] = value
        elif numbers is not None:
            numbers += _numbers(name, line_number, line)
    return header, sections


def _explicit(name: str, n: int, form: str, values: list[float]) -> Array:
    checks.choice(f"EDGE_WEIGHT_FORMAT in {name}", form, ("FULL_MATRIX", *_TRIANGLES))
    expected = n * n if form == "FULL_MATRIX" else n * (n + 1 if "DIAG" in form else n - 1) // 2
    if len(values) != expected:
        raise InputError(f"{name}: EDGE_WEIGHT_SECTION has {len(values)} numbers, not {expected}.")
    if form == "FULL_MATRIX":
        return np.reshape(values, (n, n))
    indices, offset = _TRIANGLES[form]
    rows, columns = indices(n, offset)
    matrix = np.zeros((n, n))
    matrix[rows, columns] = matrix[columns, rows] = values
    return matrix


def _by_rule(rule: str, xy: Array) -> Array:
    if rule == "GEO":  # degrees.minutes, with TSPLIB's own π and radius
        lat, lon = (3.141592 * (np.trunc(xy) + 5 * (xy - np.trunc(xy)) / 3) / 180).T
        across = np.cos(lon[:, None] - lon)
        cosine = ((1 + across) * np.cos(lat[:, None] - lat) - (1 - across) * np.cos(lat[:, None] + lat)) / 2
        return np.floor(6378.388 * np.arccos(np.clip(cosine, -1, 1)) + 1)
    squares = (xy[:, None, 0] - xy[:, 0]) ** 2 + (xy[:, None, 1] - xy[:, 1]) ** 2
    if rule == "ATT":
        return np.ceil(np.sqrt(squares / 10))
    return np.ceil(np.sqrt(squares)) if rule == "CEIL_2D" else np.floor(np.sqrt(squares) + 0.5)
