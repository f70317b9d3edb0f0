"""Shifts that have come home, and what is left of the week."""

import re
from typing import NamedTuple

import numpy as np

from ..carry_over import tomorrow
from ..day import Day
from ..details import LONGEST_NOTE, Details
from ..returned import ReturnedDay
from ..roster import Crew
from ..task_days import from_the_morning, with_task
from .days import label_of


class ReturnedShifts(NamedTuple):
    last_day: int  # the latest that a file is from
    missing: list[str]  # shifts up to that day of which there is no file
    overdue: list[str]  # stops that were due by then, and are not done


def _shift_of(one: ReturnedDay) -> tuple[int, str] | None:
    """Return the day and the label of the shift, with which the title of its pocket page begins."""
    found = re.fullmatch(r"(Day (\d{1,3}), .+?)( · .*)?", one.title, re.DOTALL)
    return found and (int(found[2]), found[1])


def returned_shifts(crew: Crew, days: list[ReturnedDay]) -> ReturnedShifts:
    """Return which shifts are back. A file that names no shift counts as from the plan's first day."""
    shifts = [_shift_of(one) or (crew.first_day, "") for one in days]
    last = max(crew.first_day - 1, *(day for day, _ in shifts))
    labels, done = {label for _, label in shifts}, {visit.name for one in days for visit in one.having("done")}
    missing = [label_of(entry) for entry in crew.rota() if (entry.day or 1) <= last and label_of(entry) not in labels]
    return ReturnedShifts(last, missing, [name for name, due in crew.due.items() if due <= last and name not in done])


def what_is_left(day: Day, days: list[ReturnedDay]) -> Day:
    """Return the day without the stops that were done. A crew's begins after the last day that is back."""
    log = [entry for one in days for entry in one.logged(day) if entry not in day.log]
    date = max((entry.date for entry in log), default=day.hours.date) if day.hours.date else None
    for visit in (visit for one in days for visit in one.visits if visit.is_added and visit.status != "done"):
        if visit.place and visit.name not in day.points.names:
            priority, minutes = (float(np.median(own[day.stops])) for own in (day.tasks.priority, day.tasks.minutes))
            details = Details(visit.added_in, note=visit.extras.get("note", "")[:LONGEST_NOTE])
            day = with_task(day, visit.name, visit.place, priority, visit.added_minutes or minutes, details)
            day = day.replace(must=[*day.tasks.must, day.points.index(visit.name)]) if visit.must else day
    ticks = tuple(tick for one in days for tick in one.ticks if tick.name in day.points.names)
    rest = from_the_morning(tomorrow(day.replace(ticks=ticks, log=(*day.log, *log), date=date)))
    return rest.replace(crew=rest.crew.after(returned_shifts(rest.crew, days).last_day)) if rest.crew else rest
