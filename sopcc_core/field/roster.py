"""Who works when, and which stops are whose. Points go by name."""

import dataclasses
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Self

from ..problems.shift import MOST_DAYS, MOST_SHIFTS
from ..support import checks
from ..support.errors import InputError
from ..support.words import counted
from .modes import MODES

MOST_WORKERS = 50


class Terms(NamedTuple):
    """A worker's on every day, or on one `day`. None is as the worker's usual terms, or else the field day, say."""

    worker: str
    day: int | None = None
    begins: int | None = None  # minutes after midnight
    budget: float | None = None  # 0 is a day off
    speed: float | None = None
    mode: str | None = None
    start: str | None = None
    goal: str | None = None

    def over(self, usual: "Terms") -> "Terms":
        return usual._replace(**{name: value for name, value in self._asdict().items() if value is not None})

    @property
    def says_nothing(self) -> bool:
        return self == Terms(self.worker, self.day)


def _checked(terms: Any, is_one_day: bool) -> Terms:
    if not isinstance(terms, Terms) or (terms.day is not None) != is_one_day:
        raise InputError("A worker's usual terms name no day, and a change to them names one.")
    worker = checks.text("A worker's name", terms.worker, 40)
    if not worker:
        raise InputError("Each worker needs a name.")
    rules = {
        "day": lambda day: checks.whole(f"The day of {worker}'s shift", day, 1, MOST_DAYS),
        "begins": lambda minute: checks.whole(f"{worker}'s start time", minute, 0, 1439),
        "budget": lambda budget: checks.number(f"The length of {worker}'s shift", budget, 0),
        "speed": lambda speed: checks.positive(f"{worker}'s speed", speed),
        "mode": lambda mode: checks.choice(f"{worker}'s way of moving", mode, MODES),
    }
    given: dict[str, Any] = {
        name: rule(getattr(terms, name)) for name, rule in rules.items() if getattr(terms, name) is not None
    }
    if terms.budget == 0 and not is_one_day:
        raise InputError(f"{worker}'s usual shift must be longer than 0. Take the worker out, or give single days off.")
    return terms._replace(worker=worker, **given)


@dataclass(frozen=True)
class Crew:
    workers: tuple[Terms, ...] = (Terms("1"),)
    days: int | None = 1  # None: as many as all of it takes
    first_day: int = 1  # later, once days have been carried over
    changes: tuple[Terms, ...] = ()
    tied: Mapping[str, str] = field(default_factory=dict)  # a stop's only worker
    due: Mapping[str, int] = field(default_factory=dict)  # the day by which a stop must be made

    def __post_init__(self) -> None:
        checks.whole("The number of workers", len(self.workers), 1, MOST_WORKERS)
        values: dict[str, Any] = {
            "workers": tuple(_checked(terms, False) for terms in self.workers),
            "changes": tuple(one for terms in self.changes if not (one := _checked(terms, True)).says_nothing),
            "days": None if self.days is None else checks.whole("The number of days", self.days, 1, MOST_DAYS),
            "first_day": checks.whole("The first day", self.first_day, 1, MOST_DAYS - MOST_SHIFTS),
            "due": {
                name: checks.whole(f"The day that {name} is due", day, 1, MOST_DAYS) for name, day in self.due.items()
            },
        }
        for name, value in values.items():
            object.__setattr__(self, name, value)
        for name in self.names:
            if [other.casefold() for other in self.names].count(name.casefold()) > 1:
                raise InputError(f"Two workers are named {name!r}; each needs their own name.")
        for worker in (*self.tied.values(), *(terms.worker for terms in self.changes)):
            checks.choice("A worker", worker, self.names)
        if len(self.workers) * (self.days or 1) > MOST_SHIFTS:
            raise InputError(f"That makes more than the limit of {MOST_SHIFTS} shifts.")
        if next(self.rota(), None) is None:
            raise InputError("Everyone would have every day off.")

    def replace(self, **changes: Any) -> Self:
        return dataclasses.replace(self, **changes)

    @property
    def names(self) -> list[str]:
        return [terms.worker for terms in self.workers]

    @property
    def ends(self) -> list[str]:
        named = (name for terms in (*self.workers, *self.changes) for name in (terms.start, terms.goal))
        return [name for name in dict.fromkeys(named) if name is not None]

    @property
    def summary(self) -> str:
        who = counted(len(self.workers), "worker")
        if self.days is None:
            return f"{who}, for as many days as it takes" + f" from day {self.first_day}" * (self.first_day > 1)
        if self.days == 1:
            return f"{who} on day {self.first_day}"
        return f"{who} on days {self.first_day} to {self.first_day + self.days - 1}"

    def has_day(self, day: int) -> bool:
        return day >= self.first_day and (self.days is None or day < self.first_day + self.days)

    def terms_on(self, day: int) -> list[Terms]:
        changes = {terms.worker: terms for terms in self.changes if terms.day == day}
        return [changes.get(usual.worker, Terms(usual.worker, day)).over(usual) for usual in self.workers]

    def rota(self) -> Iterator[Terms]:
        """Every shift, day by day."""
        days = range(self.first_day, self.first_day + (self.days or MOST_SHIFTS // len(self.workers)))
        return (terms for day in days for terms in self.terms_on(day) if terms.budget != 0)

    def with_workers(self, count: int) -> Self:
        """The last ones go, with their changes and ties; new ones go by numbers."""
        count = checks.whole("The number of workers", count, 1, MOST_WORKERS)
        numbers = (
            str(number) for number in range(len(self.workers) + 1, 3 * MOST_WORKERS) if str(number) not in self.names
        )
        workers = (*self.workers, *map(Terms, numbers))[:count]
        names = {terms.worker for terms in workers}
        return self.replace(
            workers=workers,
            changes=tuple(terms for terms in self.changes if terms.worker in names),
            tied={stop: worker for stop, worker in self.tied.items() if worker in names},
        )

    def with_terms(self, old_name: str, terms: Terms) -> Self:
        """In place of that worker's usual terms, or of the change on that day. A new name goes everywhere."""
        if terms.day is not None:
            others = (one for one in self.changes if (one.worker, one.day) != (old_name, terms.day))
            return self.replace(changes=(*others, terms))
        name = _checked(terms, False).worker
        return self.replace(
            workers=tuple(terms if one.worker == old_name else one for one in self.workers),
            changes=tuple(one._replace(worker=name) if one.worker == old_name else one for one in self.changes),
            tied={stop: name if worker == old_name else worker for stop, worker in self.tied.items()},
        )

    def among(self, names: Mapping[str, str]) -> Self:
        """For points that now have these names. What was said of any other is forgotten."""

        def moved(terms: Terms) -> Terms:
            return terms._replace(start=names.get(terms.start or ""), goal=names.get(terms.goal or ""))

        return self.replace(
            workers=tuple(map(moved, self.workers)),
            changes=tuple(map(moved, self.changes)),
            tied={names[stop]: worker for stop, worker in self.tied.items() if stop in names},
            due={names[stop]: day for stop, day in self.due.items() if stop in names},
        )

    def for_another_field(self) -> Self | None:
        """The same people, from day 1. None if that is one worker's single day."""
        new = self.among({}).replace(first_day=1, changes=())
        return None if new == Crew() else new

    def check_among(self, names: Collection[str]) -> None:
        for name in (*self.ends, *self.tied, *self.due):
            if not isinstance(name, str) or name not in names:
                raise InputError(f"The crew's plan names a point {checks.shown(name)}, and there is none.")

    def after(self, day: int) -> Self:
        """The rest of the week, or one more day if none is left. No stop is due before its worker's next shift."""
        left = self.days and max(self.first_day + self.days - day - 1, 1)
        rest = self.replace(
            first_day=day + 1, days=left, changes=tuple(one for one in self.changes if (one.day or 0) > day)
        )

        def soonest(stop: str) -> int:
            days = (terms.day for terms in rest.rota() if self.tied.get(stop, terms.worker) == terms.worker)
            return next(days, None) or day + 1

        return rest.replace(due={stop: max(due, soonest(stop)) for stop, due in self.due.items()})
