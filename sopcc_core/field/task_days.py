"""Changes to a day's tasks: a start for a new list, hours that suit it, and what is decided on the way."""

import math
from typing import Any

import numpy as np

from ..support.errors import InputError
from ..support.notes import Kind, Note
from .day import Day
from .details import ANYWAY, NOT_TODAY, Details
from .editing import free_name, with_plain_ends, with_point
from .ground.driven import WINDING, far_groups
from .parts import Logged, Morning
from .points import DEPOT, Points

USUAL_DRIVE = 50.0  # km/h
_QUARTER = 15


def with_depot(day: Day) -> Day:
    """Return a new list's day, which begins and ends at its office or yard, or else where its first task is."""
    names = day.points.names
    depots = (v for v, name in enumerate(names) if DEPOT.fullmatch(name) or DEPOT.fullmatch(day.details(v).kind))
    if (depot := next((v for v in depots if not day.window(v)), None)) is not None:
        priority = np.where(np.arange(len(names)) == depot, 0.0, day.tasks.priority)
        return day.replace(start=depot, goal=depot, priority=priority)
    said = f"The list has no row called Office or Start, so one was added at the place of {names[day.site.start]}."
    day = with_point(day, free_name(day, "Start"), day.points.places[day.site.start], 0.0, 0.0)
    return day.replace(points=day.points.noting(said), start=len(names), goal=len(names))


def far_fields(points: Points) -> int:
    """Return in how many far-apart groups the points lie."""
    return int(far_groups(points.xy).max()) + 1 if points.on_earth and _is_grouped(points) else 1


def _is_grouped(points: Points) -> bool:
    """Return whether the points are more than one field and a few typing errors."""
    return bool(points.strays.sum() > 2 or far_groups(points.xy[~points.strays]).any())


def with_groups_as_fields(day: Day) -> Day:
    """Return the day that drives, in which each far-apart group of points with no field becomes one."""
    loose = [v for v in day.stops.tolist() if not day.details(v).field]
    groups, details = far_groups(day.points.xy[loose]), dict(day.tasks.details)
    taken = {one.field for one in details.values()}
    titles = (title for number in range(1, 10**5) if (title := f"Field {number}") not in taken)
    fields = {group: next(titles) for group in np.flatnonzero(np.bincount(groups) > 1).tolist()}
    for v, group in zip(loose, groups.tolist(), strict=True):
        details[day.points.names[v]] = day.details(v)._replace(field=fields.get(group, ""))
    return day.replace(details=details, drive=day.travel.drive or USUAL_DRIVE, spread=None)


def with_hours_for_tasks(day: Day, may_end_later: bool = True) -> Day:
    """Return the day that starts early enough, and ends late enough, for its tasks' set times."""
    speed = (day.travel.drive or day.travel.speed or 0.0) * 1000 / 60
    if not speed or day.hours.begins + day.hours.budget > 1440:
        return day
    begins, ends = float(day.hours.begins), day.hours.begins + day.hours.budget
    for v in day.stops[~day.points.strays[day.stops]].tolist():
        one, way = (
            day.details(v),
            1.5 * WINDING * float(np.linalg.norm(day.points.xy[v] - day.points.xy[day.site.start])) / speed,
        )
        if one.latest is not None and one.latest < day.hours.begins + way:
            begins = min(begins, max(one.earliest or 0, one.latest - 60) - way)
        if one.earliest is not None:
            ends = max(ends, one.earliest + 2 * day.tasks.minutes[v] + way + 60 * (v in day.tasks.must))
    start = max(_QUARTER * math.floor(begins / _QUARTER), 0) if begins < day.hours.begins else day.hours.begins
    is_later = ends > day.hours.begins + day.hours.budget
    budget = (min(_QUARTER * math.ceil(ends / _QUARTER), 1440) if is_later else ends) - start
    new = day.replace(begins=start, budget=budget if may_end_later else day.hours.budget)
    if not may_end_later and new.hours.begins + new.hours.budget < max(
        (day.details(v).earliest or 0 for v in day.tasks.must), default=0
    ):
        return day
    said = Note(f"To suit the tasks' set times, the day now runs from {new.hours_text}.", Kind.HOURS)
    return day if new.hours == day.hours else new.replace(points=new.points.noting(said))


def with_changed(day: Day, name: str, **changes: Any) -> Day:
    one = day.details(day.points.index(name))._replace(**changes)
    is_timed = one.earliest is not None or one.latest is not None or one.after
    return day.replace(details=day.tasks.details | {name: one}, spread=None if is_timed else day.tasks.spread)


def with_choice(day: Day, name: str, choice: str) -> Day:
    """Return the day with this task set to be done anyway, or not today. An empty choice leaves it to the plan."""
    if choice not in ("", ANYWAY, NOT_TODAY) or day.points.index(name) not in day.stops:
        raise InputError(f"{name} is where the day starts or ends, so it cannot be put off.")
    return with_changed(day, name, choice=choice)


def with_task(day: Day, name: str, place: Any, priority: float, minutes: float, details: Details) -> Day:
    if not name.strip() or name in day.points.names:
        raise InputError(
            f"A task is called {name!r} already. Give this one another name."
            if name.strip()
            else "Give the task a name."
        )
    return with_changed(with_point(day, name, place, priority, minutes), name, **details._asdict())


def with_fixed_parking(day: Day) -> Day:
    """Return the day whose fields and parking places stay as they are when some of its tasks are gone."""
    if not (driven := day.driven):
        return day
    fields = [driven.fields[k] for k in driven.field_of]
    details = {name: day.details(v)._replace(field=fields[v]) for v, name in enumerate(day.points.names)}
    return day.replace(
        details=details,
        parking=[(field, *place) for field, place in zip(driven.fields, driven.parking.tolist(), strict=True)],
    )


def from_now_on(day: Day, here: str, clock: int, done: set[str]) -> Day:
    """Return what is left of a day under way, as one that starts `here` at this time of day, and ends as before."""
    left = day.hours.budget - day.hours.since_start(clock)
    if left <= 0:
        raise InputError(
            f"It is past {day.clock(day.hours.budget)}, when the day ends. Set a later time to be back by."
        )
    day, date = with_fixed_parking(day), day.hours.date
    at, finished = day.points.index(here), [v for v in day.stops.tolist() if day.points.names[v] in done]
    log = [
        Logged(date, "", one.client, one.field, day.points.names[v], one.kind, "done", {})
        for v, one in ((v, day.details(v)) for v in finished)
        if date
    ]
    name, plain = (
        free_name(day, f"At {here}"[:190]),
        with_plain_ends(day) if day.points.names[day.site.start] in done else day,
    )
    new = with_task(plain, name, day.points.places[at], 0.0, 0.0, Details(field=day.details(at).field))
    old_start = new.points.names[new.site.start] if new.site.start != new.site.goal else None
    lunch = day.hours.lunch if day.hours.lunch and day.hours.since_start(clock) <= day.hours.pause[0] else None
    x, y = plain.points.places[plain.site.start].tolist()
    morning = day.morning or Morning(day.hours.begins, plain.points.names[plain.site.start], (x, y), day.hours.lunch)
    new = new.replace(start=len(new.points) - 1, begins=clock, budget=left, lunch=lunch)
    new = new.replace(log=(*day.log, *log), morning=morning)
    for task in (day.points.names[v] for v in finished if day.details(v).every and date):
        new, done = with_changed(new, task, last_done=date, choice=""), done - {task}
    gone = {*done, old_start} - {new.points.names[new.site.goal]}
    return new.with_whole_rows().only([v for v, one in enumerate(new.points.names) if one not in gone])


def from_the_morning(day: Day) -> Day:
    """Undo the time and the place of `from_now_on`, for another day. The tasks that were done stay done."""
    if not day.morning:
        return day
    (begins, start, place, lunch), midday = day.morning, day.site.start
    ends = day.hours.begins + day.hours.budget
    day = day if start in day.points.names else with_point(day, start, np.array(place), 0.0, 0.0)
    day = day.replace(start=day.points.index(start), begins=begins, budget=(ends - begins - 1) % 1440 + 1, lunch=lunch)
    is_spare = midday not in (day.site.start, day.site.goal) and not day.tasks.priority[midday]
    return day.only([v for v in range(len(day.points)) if v != midday or not is_spare]).replace(morning=None)
