"""A day's tasks in the terms of a problem: windows in minutes of work, and the tasks that are set aside."""

from collections import Counter, defaultdict
from collections.abc import Mapping

import numpy as np

from ..problems.problem import Problem
from ..support.errors import InputError
from ..support.notes import Kind, Note
from ..support.times import date_text
from ..support.words import window_words
from .details import ANYWAY, FINISHED, IN_DOUBT, NOT_TODAY, Details, order_among
from .parts import Hours
from .units import Display


def window_text(one: Details, display: Display) -> str:
    """Return words such as "between 12:00 and 15:00", or nothing for a task that may begin at any time."""
    latest = np.inf if one.latest is None else one.latest
    deadline = "" if one.finish_by is None else f", to finish by {display.clock(one.finish_by)}"
    dates = " to ".join(map(date_text, dict.fromkeys(filter(None, (one.earliest_on, one.latest_on)))))
    dates = dates and f" ({dates})"
    return window_words(one.earliest or 0, latest, display.clock).replace("at exactly", "at") + deadline + dates


def closed_until(tasks: Mapping[int, Details], hours: Hours) -> dict[int, int]:
    """Return the time of day until which a task's field may be closed, as after spraying.

    That is so for a task with no set time, if most other tasks in its field must wait until later than the day begins.
    """
    counts, opens = Counter(one.field for one in tasks.values()), defaultdict(list)
    for one in tasks.values():
        if one.field and one.earliest is not None and one.latest is None:
            opens[one.field].append(one.earliest)
    until = {field: min(times) for field, times in opens.items() if 2 * len(times) > counts[field] - 1}
    return {
        v: until[one.field]
        for v, one in tasks.items()
        if one.earliest is None and one.latest is None and one.field in until
        if hours.since_start(until[one.field]) > 0
    }


def _work_window(one: Details, hours: Hours) -> tuple[float, float]:
    """Return the window in minutes of work. Whoever waits eats meanwhile, and lunch gives way to an appointment."""
    earliest = -np.inf if one.earliest is None else hours.since_start(one.earliest)
    latest = np.inf if one.latest is None else hours.since_start(one.latest)
    if today := hours.date:
        earliest = -np.inf if (one.earliest_on or today) < today else earliest
        latest = np.inf if (one.latest_on or today) > today else latest
    lunch, length = hours.pause
    if latest < lunch + length:
        return earliest, latest
    return min(earliest, max(lunch, earliest - length)), latest - length


def with_details(
    plain: Problem, details: Mapping[str, Details], hours: Hours, display: Display, vertical: float | None
) -> tuple[Problem, dict[int, str]]:
    """Return the problem that keeps to the details, and why each task that has no part in the day is set aside.

    `vertical` is a drone's climb and descent. It is None for a day that has no clock, and so can keep no windows.
    """
    earliest, latest = np.zeros(plain.n), np.full(plain.n, np.inf)
    alphas, must, aside = plain.service_alpha.copy(), set(plain.must), dict[int, str]()
    index = {name: v for v, name in enumerate(plain.names) if v not in (plain.start, plain.goal)}
    stops = {name: one for name, one in details.items() if name in index}
    for name, one in stops.items():
        v = index[name]
        if plain.service[v] and (delay := one.mean_delay(plain.service[v])) is not None:
            alphas[v] = 1 - delay / plain.service[v]
        opens, closes = (0.0, np.inf) if vertical is None else _work_window(one, hours)
        other_day = one.other_day(hours.date) if one.choice != ANYWAY else None
        if opens > closes and not other_day:
            raise InputError(f"The latest start of {name} lies before its earliest, so it could never begin.")
        if one.choice == NOT_TODAY:
            aside[v] = Note("You set it to “Not today”.", Kind.PUT_OFF)
        elif one.choice == FINISHED:
            aside[v] = Note("Your file marks it as done or called off.", Kind.PUT_OFF)
        elif one.choice == IN_DOUBT:
            aside[v] = Note("Its place or its time could not be read. Correct that under Tasks.", Kind.PUT_OFF)
        elif other_day:
            aside[v] = Note(f"Its time is set for {date_text(other_day)}.", Kind.NOT_DUE)
        elif one.choice != ANYWAY and one.due and hours.date and hours.date < one.due:
            aside[v] = Note(f"It is not due until {date_text(one.due)}.", Kind.NOT_DUE)
        elif closes < (vertical or 0.0) and v not in must and one.choice != ANYWAY:
            aside[v] = (
                f"It must begin {window_text(one, display)}, and the day starts at {display.clock(hours.begins)}."
            )
        else:
            earliest[v], latest[v] = (max(time - (vertical or 0.0), 0.0) for time in (opens, closes))
            must |= {v} if one.choice == ANYWAY else set()
    timed = {"earliest": earliest, "latest": latest, "after": order_among(index, stops)}
    return plain.replace(service_alpha=alphas, must=must - aside.keys(), **timed), aside
