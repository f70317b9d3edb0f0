"""What a task has beyond its place, its priority and its minutes."""

import re
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from ..support import checks
from ..support.errors import InputError
from ..support.times import days_after, parse_date

ANYWAY, NOT_TODAY = "anyway", "not today"
IN_DOUBT = "in doubt"  # a file gave no place for the task, or a time that could not be read
FINISHED = "finished"  # a file marked the task as done or called off
MUST_WORDS = ("must", "must do", "must-do", "required", "mandatory", "essential")  # as a priority
LONGEST_NOTE = 2000
PRIORITY_WORDS = {"urgent": 8.0, "critical": 8.0, "high": 5.0, "medium": 3.0, "normal": 3.0, "low": 1.0}
PRIORITY_WORDS |= {"very high": 8.0, "h": 5.0, "hi": 5.0, "med": 3.0, "m": 3.0, "l": 1.0, "lo": 1.0, "very low": 0.5}
PRIORITY_WORDS |= dict.fromkeys(MUST_WORDS, PRIORITY_WORDS["high"])


class Details(NamedTuple):
    field: str = ""
    client: str = ""
    kind: str = ""
    note: str = ""
    shortest: float | None = None  # minutes
    longest: float | None = None
    earliest: int | None = None  # the start, in minutes after midnight
    latest: int | None = None
    after: tuple[str, ...] = ()  # see `tasks_called`
    every: int | None = None  # days
    last_done: str | None = None  # a date
    choice: str = ""  # `ANYWAY` or `NOT_TODAY`, for this day only; `IN_DOUBT` or `FINISHED`, until it is changed
    finish_by: int | None = None  # the deadline that `latest` was worked out from, if there is one
    earliest_on: str | None = None  # the dates of those two times, where the file gives any
    latest_on: str | None = None

    @property
    def due(self) -> str | None:
        """Return the date on which a task that repeats is next due."""
        return days_after(self.last_done, self.every) if self.every and self.last_done else None

    @property
    def lasting_choice(self) -> str:
        """Return the choice that still holds on the next day. A finished task that repeats comes back."""
        return self.choice * (self.choice == IN_DOUBT or (self.choice == FINISHED and not self.every))

    def other_day(self, today: str | None) -> str | None:
        """Return the date for which the task's times are set, if that rules out today."""
        if today and self.earliest_on and self.earliest_on > today:
            return self.earliest_on
        return self.latest_on if today and self.latest_on and self.latest_on < today else None

    def taking(self, minutes: float) -> "Details":
        """Return the details of the task at this length. One with a deadline must then begin sooner, or may later."""
        if self.finish_by is None:
            return self
        return self._replace(latest=max(self.finish_by - round(minutes), self.earliest or 0))

    def mean_delay(self, minutes: float) -> float | None:
        """Return the mean of the random part of the task's time, if its shortest or its longest time is known.

        The longest time is four mean delays after the shortest, which an exponential delay passes on 1 day in 55.
        """
        if self.longest is None:
            return None if self.shortest is None else max(minutes - self.shortest, 0.0)
        delay = (self.longest - minutes) / 3 if self.shortest is None else (self.longest - self.shortest) / 4
        return min(max(delay, 0.0), minutes)


NO_DETAILS = Details()


def checked_details(name: str, given: Details) -> Details:
    def optional(check: Any, what: str, value: Any, low: float, high: float) -> Any:
        return None if value is None else check(f"The {what} of {name}", value, low, high)

    def dated(text: Any) -> str | None:
        return parse_date(checks.text(f"A date of {name}", text, 40)) if text else None

    if isinstance(given.after, str) or not isinstance(given.after, Sequence):
        raise InputError(f"What {name} comes after must be a list of names.")
    one = Details(
        checks.text(f"The field of {name}", given.field, 200),
        checks.text(f"The client of {name}", given.client, 200),
        checks.text(f"The kind of {name}", given.kind, 200),
        checks.text(f"The note of {name}", given.note, LONGEST_NOTE),
        optional(checks.number, "shortest time", given.shortest, 0, 1e6),
        optional(checks.number, "longest time", given.longest, 0, 1e6),
        optional(checks.whole, "earliest start", given.earliest, 0, 1439),
        optional(checks.whole, "latest start", given.latest, 0, 1439),
        tuple(checks.text(f"What {name} comes after", term, 200) for term in given.after),
        optional(checks.whole, "days between repeats", given.every, 1, 7000),
        dated(given.last_done),
        checks.choice(f"The choice for {name}", given.choice, ("", ANYWAY, NOT_TODAY, IN_DOUBT, FINISHED)),
        optional(checks.whole, "deadline", given.finish_by, 0, 1439),
        dated(given.earliest_on),
        dated(given.latest_on),
    )
    if one.shortest is not None and one.longest is not None and one.shortest > one.longest:
        raise InputError(f"The shortest time of {name}, {one.shortest:g}, is more than its longest, {one.longest:g}.")
    return one


def tasks_called(term: str, names: Sequence[str], details: Mapping[str, Details]) -> list[str]:
    """Return the task of that name; or else all of that kind, or in that field, or whose names begin with it."""
    if term in names:
        return [term]
    wanted = term.casefold()
    for key in (str, lambda name: details.get(name, NO_DETAILS).kind, lambda name: details.get(name, NO_DETAILS).field):
        if found := [name for name in names if key(name).casefold() == wanted]:
            return found
    return [name for name in names if name.casefold().startswith(f"{wanted} ")]


def _split_terms(text: str) -> tuple[str, ...]:
    terms = (re.sub(r"^(all|the) (the )?", "", one.strip(), flags=re.I) for one in re.split(r"[;,&+]| and ", text))
    return tuple(filter(None, terms))


def terms_in(text: str, names: Sequence[str], details: Mapping[str, Details]) -> tuple[str, ...]:
    """Return the tasks, kinds or fields that a cell names. Raises `InputError` for one that does not exist."""
    terms = (text.strip(),) if tasks_called(text.strip(), names, details) else _split_terms(text)
    for term in (term for term in terms if not tasks_called(term, names, details)):
        raise InputError(f"No task, kind or field is called {term!r}.")
    return terms


def order_among(index: Mapping[str, int], details: Mapping[str, Details]) -> dict[int, list[int]]:
    """Return `Problem.after`. A term that matches nothing is no error, since that task may be done already."""
    names = list(index)
    return {
        index[name]: [
            index[other] for term in one.after for other in tasks_called(term, names, details) if other != name
        ]
        for name, one in details.items()
        if one.after
    }
