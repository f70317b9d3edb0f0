"""A day's tasks as one table, and the day after edits to it."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import numpy as np

from ..support import checks
from ..support.errors import InputError
from ..support.times import parse_clock, parse_date
from .day import Day
from .details import IN_DOUBT, MUST_WORDS, PRIORITY_WORDS, Details, terms_in
from .editing import free_name, moved, with_point

_SHOWN_WORDS = {PRIORITY_WORDS[word]: word.capitalize() for word in ("high", "medium", "low")}
_TEXTS = {"Field": "field", "Client": "client", "Kind": "kind", "Notes": "note"}
_NUMBERS = {"Shortest": "shortest", "Longest": "longest", "Repeat": "every"}
_CLOCKS = {"Earliest": "earliest", "Latest": "latest"}

Cells = Mapping[int, Mapping[str, Any]]  # values by row and column


def place_columns(day: Day) -> tuple[str, str]:
    return ("Lon", "Lat") if day.points.on_earth else ("x", "y")


def task_columns(day: Day) -> dict[str, Any]:
    details, priority = [day.details(v) for v in range(len(day.points))], day.tasks.priority.tolist()
    words = _SHOWN_WORDS if day.is_task_list and set(priority) <= {0.0, *_SHOWN_WORDS} else {}

    def column(name: str, shown: Callable[[Any], Any], blank: Any) -> list[Any]:
        return [blank if (value := getattr(one, name)) is None else shown(value) for one in details]

    columns: dict[str, Any] = {
        "Name": day.points.names,
        "Priority": [words.get(value) or f"{value:.6g}" for value in priority],
        "Minutes": day.tasks.minutes,
        "Must": np.isin(range(len(details)), day.tasks.must),
        "After": column("after", ", ".join, ""),
        "Last done": column("last_done", str, ""),
    }
    columns |= {title: column(name, str, "") for title, name in _TEXTS.items()}
    columns |= {title: np.array(column(name, float, np.nan)) for title, name in _NUMBERS.items()}
    columns |= {title: column(name, day.display.clock, "") for title, name in _CLOCKS.items()}
    return columns | dict(zip(place_columns(day), day.points.places.T, strict=True))


def priority_in(text: Any) -> float:
    word = str(text or "").strip().lower()
    try:
        return PRIORITY_WORDS.get(word) or checks.number("A priority", float(word.replace(",", ".")), 0)
    except ValueError:
        raise InputError(f"{word[:30]!r} is no priority. Write High, Medium, Low, or a number from 0 up.") from None


def _is_blank(value: Any) -> bool:
    return value is None or value != value or not str(value).strip()


def _with_cell(day: Day, one: Details, title: str, value: Any) -> Details:
    values: dict[str, Any] = one._asdict()
    if title in _TEXTS:
        values[_TEXTS[title]] = value or ""
        return Details(**values)
    if title == "After":
        return one._replace(after=() if _is_blank(value) else terms_in(value, day.points.names, day.tasks.details))
    name, clock = (_NUMBERS | _CLOCKS).get(title, "last_done"), partial(parse_clock, by_day=day.hours.is_by_day)
    read: Callable[[Any], Any] = float if title in _NUMBERS else clock if title in _CLOCKS else parse_date
    values[name] = None if _is_blank(value) else read(value)
    values |= {f"{name}_on": None} if title in _CLOCKS else {}
    values["finish_by"] = None if name == "latest" else one.finish_by
    return Details(**values)


def with_cells(day: Day, cells: Cells) -> Day:
    """Return the day with these cells. One that cannot be read raises an error that names its row and column."""
    names, details = list(day.points.names), dict(day.tasks.details)
    priority, minutes, must = day.tasks.priority.copy(), day.tasks.minutes.copy(), set(day.tasks.must)
    places, axes = dict[str, Any](), place_columns(day)
    for v, row in cells.items():
        name = day.points.names[v]
        for title, value in row.items():
            try:
                if title == "Name":
                    names[v] = checks.text("A name", value or "", 200) or name
                elif title == "Priority":
                    priority[v] = priority_in(value)
                    must |= {v} if str(value).strip().lower() in MUST_WORDS else set()
                elif title == "Minutes":
                    minutes[v] = checks.number("The minutes", value, 0)
                    details |= {name: details[name].taking(minutes[v])} if name in details else {}
                elif title == "Must":
                    must = must | {v} if value else must - {v}
                elif title in axes:
                    reach = (180, 90)[axes.index(title)] if day.points.on_earth else 1e15
                    place = places.setdefault(name, day.points.places[v].copy())
                    place[axes.index(title)] = checks.number("The coordinate", value, -reach, reach)
                else:
                    details[name] = _with_cell(day, details.get(name, Details()), title, value)
            except InputError as error:
                raise InputError(f"Row {v + 1} ({name}), column {title}: {error}") from None
        if day.details(v).choice == IN_DOUBT and row.keys() & {*axes, *_CLOCKS, "After", "Minutes"}:
            details[name] = details[name]._replace(choice="")
    is_timed = any(one.earliest is not None or one.latest is not None or one.after for one in details.values())
    spread = None if is_timed else day.tasks.spread
    day = day.replace(priority=priority, minutes=minutes, must=must, details=details, spread=spread)
    for name, place in places.items():
        day = moved(day, name, place)
    return day if names == list(day.points.names) else day.replace(points=day.points.replace(names=tuple(names)))


def place_in_field(day: Day, field: str) -> Any:
    """Return the place of the field's first task, or None."""
    own = (v for v in range(len(day.points)) if field and day.details(v).field.casefold() == field.casefold())
    return next((day.points.places[v] for v in own), None)


def with_row(day: Day, row: Mapping[str, Any]) -> Day:
    """Return the day with a new task, which lies at the start until it is given a field or a place."""
    priority, minutes = (
        float(np.quantile(own[day.stops], 0.5, method="lower")) for own in (day.tasks.priority, day.tasks.minutes)
    )
    day = with_point(day, free_name(day, "New task"), day.points.places[day.site.start], priority, minutes)
    return with_edits(
        day, {len(day.points) - 1: {title: value for title, value in row.items() if not _is_blank(value)}}
    )


def with_edits(day: Day, cells: Cells) -> Day:
    """Do what `with_cells` does. A task that lies at the start, and is given a field, also moves to that field."""
    whole = {v: dict(row) for v, row in cells.items()}
    for v, row in whole.items():
        is_unplaced = v in day.stops and (day.points.places[v] == day.points.places[day.site.start]).all()
        if is_unplaced and (place := place_in_field(day, str(row.get("Field") or "").strip())) is not None:
            whole[v] = dict(zip(place_columns(day), place.tolist(), strict=True)) | row
    return with_cells(day, whole)
