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


class RosterEntry(NamedTuple):
    """How a worker's shifts differ from the field day: on every day, or on one `day`.

    A value of None follows that worker's usual entry, or else the field day.
    """

    worker: str
    day: int | None = None
    begins: int | None = None  # minutes after midnight
    budget: float | None = None  # 0 is a day off
    speed: float | None = None
    mode: str | None = None
    start: str | None = None
    goal: str | None = None

    def over(self, usual: "RosterEntry") -> "RosterEntry":
        return usual._replace(**{name: value for name, value in self._asdict().items() if value is not None})

    @property
    def says_nothing(self) -> bool:
        return self == RosterEntry(self.worker, self.day)


def _checked(entry: Any, is_one_day: bool) -> RosterEntry:
    if not isinstance(entry, RosterEntry) or (entry.day is not None) != is_one_day:
        raise InputError("A worker's usual terms name no day, and a change to them names one.")
    worker = checks.text("A worker's name", entry.worker, 40)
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
        name: rule(getattr(entry, name)) for name, rule in rules.items() if getattr(entry, name) is not None
    }
    if entry.budget == 0 and not is_one_day:
        raise InputError(f"{worker}'s usual shift must be longer than 0. Take the worker out, or give single days off.")
    return entry._replace(worker=worker, **given)


@dataclass(frozen=True)
class Crew:
    workers: tuple[RosterEntry, ...] = (RosterEntry("1"),)
    days: int | None = 1  # None: as many as all of it takes
    first_day: int = 1  # later, once days have been carried over
    changes: tuple[RosterEntry, ...] = ()
    tied: Mapping[str, str] = field(default_factory=dict)  # a stop's only worker
    due: Mapping[str, int] = field(default_factory=dict)  # the day by which a stop must be made

    def __post_init__(self) -> None:
        checks.whole("The number of workers", len(self.workers), 1, MOST_WORKERS)
        values: dict[str, Any] = {
            "workers": tuple(_checked(entry, False) for entry in self.workers),
            "changes": tuple(one for entry in self.changes if not (one := _checked(entry, True)).says_nothing),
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
        for worker in (*self.tied.values(), *(entry.worker for entry in self.changes)):
            checks.choice("A worker", worker, self.names)
        if len(self.workers) * (self.days or 1) > MOST_SHIFTS:
            raise InputError(f"That makes more than the limit of {MOST_SHIFTS} shifts.")
        if next(self.rota(), None) is None:
            raise InputError("Everyone would have every day off.")

    def replace(self, **changes: Any) -> Self:
        return dataclasses.replace(self, **changes)

    @property
    def names(self) -> list[str]:
        return [entry.worker for entry in self.workers]

    @property
    def ends(self) -> list[str]:
        named = (name for entry in (*self.workers, *self.changes) for name in (entry.start, entry.goal))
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

    def entries_on(self, day: int) -> list[RosterEntry]:
        changes = {entry.worker: entry for entry in self.changes if entry.day == day}
        return [changes.get(usual.worker, RosterEntry(usual.worker, day)).over(usual) for usual in self.workers]

    def rota(self) -> Iterator[RosterEntry]:
        """Yield every shift, day by day."""
        days = range(self.first_day, self.first_day + (self.days or MOST_SHIFTS // len(self.workers)))
        return (entry for day in days for entry in self.entries_on(day) if entry.budget != 0)

    def with_workers(self, count: int) -> Self:
        """Return the crew with so many workers. The last ones go, with their ties, and new ones go by numbers."""
        count = checks.whole("The number of workers", count, 1, MOST_WORKERS)
        numbers = (
            str(number) for number in range(len(self.workers) + 1, 3 * MOST_WORKERS) if str(number) not in self.names
        )
        workers = (*self.workers, *map(RosterEntry, numbers))[:count]
        names = {entry.worker for entry in workers}
        return self.replace(
            workers=workers,
            changes=tuple(entry for entry in self.changes if entry.worker in names),
            tied={stop: worker for stop, worker in self.tied.items() if worker in names},
        )

    def with_entry(self, old_name: str, entry: RosterEntry) -> Self:
        """Return the crew with this entry for that worker, or for that day. A new name is used everywhere."""
        if entry.day is not None:
            others = (one for one in self.changes if (one.worker, one.day) != (old_name, entry.day))
            return self.replace(changes=(*others, entry))
        name = _checked(entry, False).worker
        return self.replace(
            workers=tuple(entry if one.worker == old_name else one for one in self.workers),
            changes=tuple(one._replace(worker=name) if one.worker == old_name else one for one in self.changes),
            tied={stop: name if worker == old_name else worker for stop, worker in self.tied.items()},
        )

    def among(self, names: Mapping[str, str]) -> Self:
        """Return the crew for points that now have these names. What was said of any other point is forgotten."""

        def moved(entry: RosterEntry) -> RosterEntry:
            return entry._replace(start=names.get(entry.start or ""), goal=names.get(entry.goal or ""))

        return self.replace(
            workers=tuple(map(moved, self.workers)),
            changes=tuple(map(moved, self.changes)),
            tied={names[stop]: worker for stop, worker in self.tied.items() if stop in names},
            due={names[stop]: day for stop, day in self.due.items() if stop in names},
        )

    def for_another_field(self) -> Self | None:
        """Return the same people, from day 1. None if that is one worker's single day."""
        new = self.among({}).replace(first_day=1, changes=())
        return None if new == Crew() else new

    def check_among(self, names: Collection[str]) -> None:
        for name in (*self.ends, *self.tied, *self.due):
            if not isinstance(name, str) or name not in names:
                raise InputError(f"The crew's plan names a point {checks.shown(name)}, and there is none.")

    def after(self, day: int) -> Self:
        """Return the rest of the week, or one more day if none is left.

        No stop is due before its worker's next shift.
        """
        left = self.days and max(self.first_day + self.days - day - 1, 1)
        rest = self.replace(
            first_day=day + 1, days=left, changes=tuple(one for one in self.changes if (one.day or 0) > day)
        )

        def soonest(stop: str) -> int:
            days = (entry.day for entry in rest.rota() if self.tied.get(stop, entry.worker) == entry.worker)
            return next(days, None) or day + 1

        return rest.replace(due={stop: max(due, soonest(stop)) for stop, due in self.due.items()})
