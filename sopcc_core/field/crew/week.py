"""Shifts that have come home, and what is left of the week."""

import re
from typing import NamedTuple

from ..day import Day
from ..returned import Returned
from ..roster import Crew
from .days import label_of


class Homecoming(NamedTuple):
    last_day: int  # the latest that a file is from
    missing: list[str]  # shifts up to that day of which there is no file
    overdue: list[str]  # stops that were due by then, and are not done


def _shift_of(one: Returned) -> tuple[int, str] | None:
    """A shift's day and label begin the title of its pocket page."""
    found = re.fullmatch(r"(Day (\d{1,3}), .+?)( · .*)?", one.title, re.DOTALL)
    return found and (int(found[2]), found[1])


def homecoming(crew: Crew, days: list[Returned]) -> Homecoming:
    """A file that names no shift counts as from the plan's first day."""
    shifts = [_shift_of(one) or (crew.first_day, "") for one in days]
    last = max(crew.first_day - 1, *(day for day, _ in shifts))
    labels, done = {label for _, label in shifts}, {visit.name for one in days for visit in one.having("done")}
    missing = [label_of(terms) for terms in crew.rota() if (terms.day or 1) <= last and label_of(terms) not in labels]
    return Homecoming(last, missing, [name for name, due in crew.due.items() if due <= last and name not in done])


def what_is_left(day: Day, days: list[Returned]) -> Day:
    """Without the stops that were done; for a crew, from the day after the last that has come home."""
    rest = day.replace(ticks=tuple(tick for one in days for tick in one.ticks)).tomorrow()
    return rest.replace(crew=rest.crew.after(homecoming(rest.crew, days).last_day)) if rest.crew else rest
