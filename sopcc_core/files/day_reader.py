"""From files of points to a field day. The Field page, the command and `read_day` all come through here."""

import os
from typing import Any

from ..field.day import Day
from ..field.editing import with_sampled_ends
from ..field.ground.land import Land
from ..field.points import Points
from ..field.task_days import with_depot
from ..support.errors import InputError
from ..support.notes import Kind, Note
from .land import boundary_among
from .points.priorities import ONE_IS_FIRST, own_values
from .points.read import PointFiles, field_name, files_at
from .points.table import listed
from .scenario import Scenario


def day_among(points: Points, land: Land, settings: dict[str, Any], **reading: Any) -> Day:
    """Return a day with these `settings`, which begins and ends at the first point that lies among the others.

    Priorities, minutes and must-visits come from the points' own columns; `reading` is passed on to `own_values`.
    """
    notes: list[str] = []
    own = own_values(points, notes, settings.get("minutes", 0.0), **reading)
    ends = dict.fromkeys(("start", "goal"), int(points.strays.argmin()))
    return Day.of(points.noting(*notes), land=land, **(ends | settings | own))


def land_of(source: PointFiles, points: Points) -> tuple[Points, Land]:
    """Return the boundary that came in the same files, and the points with the notes on it."""
    notes: list[str] = []
    land = boundary_among(points, source.files, source.crs.strip() or None, notes)
    return points.noting(*notes), land


def day_from(
    source: PointFiles, points: Points, settings: dict[str, Any], land: Land | None = None, strict: bool = True,
    **reading: Any,
) -> Day:  # fmt: skip
    """Return the day among the `points` that were read from `source`. Without `land`, it is looked for there too.

    A task's cell that cannot be read is an error if `strict`. Otherwise a note names it, and the task keeps its text.
    """
    read = source.reading
    if read.unread and strict:
        raise InputError(
            " ".join(read.unread[:5]) + f" There are {len(read.unread) - 5} more." * (len(read.unread) > 5)
        )
    points = points.noting(*(Note(text, Kind.UNREAD) for text in read.unread[:50]))
    points = points.noting(*columns_notes(read.account(reading.get("priority"))))
    column = read.column("priority") or ""
    if read.may_hold_ranks and not (reading.get("priority") or reading.get("low_first") or ONE_IS_FIRST.search(column)):
        said = f"In the column {column!r}, 1 was taken to be the least important, and not the most."
        points = points.noting(Note(said, Kind.ASSUMED))
    if len(points) < 2:
        raise InputError("There is only one point. A day needs a start and at least one stop.")
    points, land = land_of(source, points) if land is None else (points, land)
    settings = {"name": field_name(next(iter(source.files))), "details": read.details} | settings
    day = day_among(points, land, settings, column_of=read.column, **reading)
    day = day.replace(must=sorted({*day.tasks.must, *read.musts})) if read.musts else day
    return with_depot(day) if read.is_tasks else day


def columns_notes(account: dict[str, list[str]]) -> list[str]:
    sentences = {
        "used": "These columns are used",
        "kept": "These columns are kept as notes",
        "ignored": "These columns are ignored",
    }
    return [
        Note(f"{words}: {listed(account[key], 30)}.", Kind.SOURCE) for key, words in sentences.items() if account[key]
    ]


def read_day(
    path: str | os.PathLike[str], budget: float, speed: float | None = None, *, crs: str | None = None,
    priority: str | None = None, minutes: float = 0.0, pf: float = 0.05, pace: float = 0.0,
) -> Scenario:  # fmt: skip
    """Return the scenario of a field day among a file's points. Its `note` says how the file was read.

    With a `speed` in km/h, `budget` and the `minutes` at each stop are minutes. Without one, they are lengths.
    `priority` names the column of rewards, and `crs` the coordinate system, where the file does not say.
    """
    source = PointFiles.of(files_at(path), crs=crs or "")
    settings = {"budget": budget, "speed": speed, "minutes": minutes, "pf": pf, "pace": pace}
    day = day_from(source, source.points(), settings, priority=priority)
    day = with_sampled_ends(day) if day.tasks.minutes[day.site.start] else day
    return Scenario(day.problem, day=day, note=" ".join(day.points.notes))
