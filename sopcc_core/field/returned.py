"""A day that has come home from the pocket page, set beside its plan."""

import datetime
import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from ..support.errors import InputError
from ..support.times import parse_date
from ..support.words import counted, listed
from .day import Day
from .details import NO_DETAILS
from .parts import Logged, Tick


class Visit(NamedTuple):
    number: str
    name: str
    status: str  # done, blocked, "put off" or "not reached"
    minute: float | None  # since the day began, when it was ticked
    time: str  # the phone's own clock, in ISO form
    planned: str  # when an average day leaves it; empty if that does not go there
    must: bool
    place: tuple[float, float] | None  # as planned: longitude and latitude, or x and y
    metres: float | None  # of the way from the stop done before it
    extras: dict[str, str]  # the bag, the note and the user's own values
    added_minutes: float | None = None  # that a task which was added on the phone is to take

    @property
    def is_added(self) -> bool:
        """Return whether the task was added on the phone."""
        return bool(self.extras.get("added"))

    @property
    def added_in(self) -> str:
        """Return the field of a task that was added on the phone, if it has one."""
        return "" if (field := self.extras.get("added", "")) == "yes" else field


@dataclass(frozen=True)
class ReturnedDay:
    source: str
    visits: tuple[Visit, ...]
    on_earth: bool
    title: str = ""  # of the plan that it was made by

    def having(self, status: str) -> list[Visit]:
        return [visit for visit in self.visits if visit.status == status]

    @property
    def ticks(self) -> tuple[Tick, ...]:
        made = (Tick(one.name, one.status == "done", one.minute) for one in self.visits if one.minute is not None)
        return tuple(sorted(made, key=lambda tick: tick.minute))

    @property
    def first_tick(self) -> tuple[str, str] | None:
        """Return the first tick's stop and moment, which every file saved from one day shares."""
        first = min((one for one in self.visits if one.time), key=lambda one: one.minute or 0.0, default=None)
        return first and (first.name, first.time)

    @property
    def dropped(self) -> list[Visit]:
        return [visit for visit in self.visits if visit.must and visit.status != "done"]

    def check_belongs(self, day: Day) -> None:
        """Raise `InputError` unless most stops are this day's. A namesake at another place is another field's."""
        places, near = dict(zip(day.points.names, day.points.places, strict=True)), 1e-4 if self.on_earth else 0.01
        planned = [visit for visit in self.visits if not visit.is_added]
        foreign = [
            visit
            for visit in planned
            if visit.name not in places or (visit.place and abs(places[visit.name] - visit.place).max() > near)
        ]
        done = [visit for visit in planned if visit.status == "done"]
        is_carried_over = len(done) > 1 and all(visit.name not in places for visit in done)
        if 2 * len(foreign) > len(planned) or is_carried_over:
            raise InputError(
                f"{self.source} has a stop {foreign[0].name!r} that is not among these points. Open that day's points "
                "or saved day first; or it may have been carried over already."
            )

    def logged(self, day: Day) -> list[Logged]:
        """Return what became of each stop that was ticked, or at which something was noted."""
        entries, dates = [], [visit.time[:10] for visit in self.visits if re.match(r"\d{4}-\d\d-\d\d", visit.time)]
        date = parse_date(min(dates, default=day.hours.date or datetime.date.today().isoformat()))
        clients = {one.field: one.client for one in reversed(list(day.tasks.details.values())) if one.field}
        for visit in self.visits:
            one = day.tasks.details.get(visit.name, NO_DETAILS)
            values = {name: text for name, text in visit.extras.items() if text and name != "added"}
            if visit.status != "not reached" or values:
                field = one.field or visit.added_in or day.name * (not clients)
                facts = one.client or clients.get(visit.added_in, ""), field, visit.name, one.kind
                entries.append(Logged(date, visit.time[11:16], *facts, visit.status, values))
        return entries

    def summary(self, clock: Callable[[str], str] = str) -> str:
        done, usual = self.having("done"), [one for one in self.visits if one.planned]
        counts = {status: len(self.having(status)) for status in ("blocked", "put off", "not reached")}
        parts = [
            f"{counted(len(done), 'stop')} done",
            *(f"{count:,} {word}" for word, count in counts.items() if count),
        ]
        said = f"{listed(parts)}. On an average day you would finish {len(usual):,}."
        last = max(done, key=lambda visit: visit.minute or 0.0, default=None)
        if last and last.planned and last.time:
            at, usually = clock(last.time[11:16]), clock(last.planned)
            said += f" The last, #{last.number}, was done at {at}, against a usual {usually}."
        return said


def doubles(days: dict[str, ReturnedDay]) -> list[str]:
    """Return the keys of days that another file holds too, with as many ticks or more. Of equals, the last stays."""
    fullest = {one.first_tick or key: key for key, one in sorted(days.items(), key=lambda pair: len(pair[1].ticks))}
    return [key for key in days if key not in fullest.values()]
