"""A day that has come home from the pocket page, set beside its plan."""

from dataclasses import dataclass
from typing import NamedTuple

from ..support.errors import InputError
from ..support.words import counted
from .day import Day
from .parts import Tick


class Visit(NamedTuple):
    number: str
    name: str
    status: str  # done, blocked or "not reached"
    minute: float | None  # since the day began, when it was ticked
    time: str  # the phone's own clock, in ISO form
    planned: str  # when an average day leaves it; empty if that does not go there
    must: bool
    place: tuple[float, float] | None  # as planned: longitude and latitude, or x and y
    metres: float | None  # of the way from the stop done before it
    extras: dict[str, str]  # the bag, the note and the user's own values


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
        """Raise `InputError` unless the stops are this day's. A namesake at another place is another field's."""
        places = dict(zip(day.points.names, day.points.places.tolist(), strict=True))
        for visit in self.visits:
            known, near = places.get(visit.name), 1e-4 if self.on_earth else 0.01
            if known is None or (
                visit.place and max(abs(a - b) for a, b in zip(known, visit.place, strict=True)) > near
            ):
                raise InputError(
                    f"{self.source} has a stop {visit.name!r} that is not among these points. Open that day's points "
                    "or saved day first; or it may have been carried over already."
                )

    def summary(self) -> str:
        done, blocked, usual = self.having("done"), self.having("blocked"), [one for one in self.visits if one.planned]
        said = (
            f"{counted(len(done), 'stop')} done and {len(blocked):,} blocked, where a usual day makes {len(usual):,}."
        )
        last = max(done, key=lambda visit: visit.minute or 0.0, default=None)
        if last and last.planned and last.time:
            said += f" The last, #{last.number}, was done at {last.time[11:16]}, against a usual {last.planned}."
        return said


def doubles(days: dict[str, ReturnedDay]) -> list[str]:
    """Return the keys of days that another file holds too, with as many ticks or more. Of equals, the last stays."""
    fullest = {one.first_tick or key: key for key, one in sorted(days.items(), key=lambda pair: len(pair[1].ticks))}
    return [key for key in days if key not in fullest.values()]
