"""A crew's field day as a job to share out, and each share as a field day of its own."""

import numpy as np

from ...crews.job import CrewJob
from ...problems.shift import Shift, worker_label
from ...support.errors import InputError
from ...support.times import days_after
from ..day import Day
from ..editing import ENDINGS, looks_sampled, stop_at
from ..modes import MACHINES
from ..roster import Crew, RosterEntry
from ..task_days import with_fixed_parking


class CrewDays:
    """Without a crew of its own, the day is one worker's for as many days as it takes."""

    def __init__(self, day: Day) -> None:
        self.day, self.crew = day, day.crew or Crew(days=None)
        self.entries = list(self.crew.rota())
        self._usual = with_fixed_parking(day).with_whole_rows().replace(crew=None, ticks=(), spread=None, log=())
        self._hours: dict[tuple[object, ...], Day] = {}  # a cached method would hold these large days in a cycle
        self.shifts = [self._shift(entry) for entry in self.entries]

    def _with_hours(self, begins: int | None, budget: float | None, speed: float | None, mode: str | None) -> Day:
        if not self.day.travel.speed and speed:
            raise InputError("A worker's own speed needs a day that is counted in minutes. Give a speed for all.")
        given = {"begins": begins, "budget": budget, "speed": speed, "mode": mode}
        lunch = None if mode in MACHINES else self.day.hours.lunch
        own = self._usual.replace(lunch=lunch, **{name: value for name, value in given.items() if value is not None})
        if any(own.site.land.track_speeds) and (ratio := (own.travel.speed or 1) / (self.day.travel.speed or 1)) < 1:
            return own.replace(
                land=own.site.land.replace(track_speeds=[one and one * ratio for one in own.site.land.track_speeds])
            )
        return own

    def hours_of(self, entry: RosterEntry) -> Day:
        key = entry.begins, entry.budget, entry.speed, entry.mode
        try:
            if key not in self._hours:
                self._hours[key] = self._with_hours(*key)
            return self._hours[key]
        except InputError as error:
            raise InputError(f"{label_of(entry)}: {error}") from None

    def _end(self, name: str | None, otherwise: int) -> int:
        """Return the point with this name. A sampled end of the day's own is asked for by its stop's name."""
        day = self.day
        v = otherwise if name is None else day.points.index(name)
        if v in day.unreachable:
            raise InputError(f"There is no way from the day's start to {name}, where a shift begins or ends.")
        return next((end for end in (day.site.start, day.site.goal) if stop_at(day, end) == v), v)

    def _shift(self, entry: RosterEntry) -> Shift:
        day, own = self.day, self.hours_of(entry)
        start = self._end(entry.start, day.site.start)
        goal = self._end(entry.goal, start if day.site.start == day.site.goal else day.site.goal)
        speed = own.travel.speed / day.travel.speed if own.travel.speed and day.travel.speed else 1.0
        if self.crew.days is None and day.site.land.changes_speed(
            own.travel.speed
        ):  # there, a quicker worker gains nothing
            speed = min(speed, 1.0)
        return Shift(budget=own.work, speed=speed, start=start, goal=goal, day=entry.day or 1, worker=entry.worker)

    def entry_of(self, shift: Shift) -> RosterEntry:
        return self.entries[self.shifts.index(shift)]

    def job(self, seed: int, threads: int | None) -> CrewJob:
        day, index = self.day, {name: v for v, name in enumerate(self.day.points.names)}
        # Where a stop takes no time, a worker's own end counts just as the day's start does.
        is_passed = (day.tasks.minutes == 0) & (stop_at(day, day.site.start) is None)
        gates = [v for v in map(index.__getitem__, self.crew.ends) if is_passed[v] or not looks_sampled(day, v)]
        return CrewJob(
            day.problem,
            [*gates, *day.unreachable, *day.set_aside],
            {index[name]: worker for name, worker in self.crew.tied.items()},
            {index[name]: due for name, due in self.crew.due.items()},
            seed,
            threads,
            shortest_ways=True,
        )

    def day_of(self, shift: Shift, stops: list[int], job: CrewJob) -> tuple[Day, list[int]]:
        """Return the shift as a day with its own stops alone, which come first, and their numbers in the whole."""
        entry, whole = self.entry_of(shift), self.day
        ends = (
            list(dict.fromkeys([shift.start, shift.goal])) if stops else [shift.start, shift.goal]
        )  # a day has two points
        kept, is_end = [*stops, *ends], np.arange(len(stops) + len(ends)) >= len(stops)
        names = [whole.points.names[v] for v in stops]
        for v, ending in zip(ends, ENDINGS.values(), strict=False):
            name = whole.points.names[v]
            names.append(name.removesuffix(ENDINGS["start"]) + ending if job.open[v] or name in names else name)
        hours = self.hours_of(entry)
        own = hours.replace(
            details={
                name: hours.details(v)._replace(choice="", last_done=None) for name, v in zip(names, kept, strict=True)
            },
            date=whole.hours.date and days_after(whole.hours.date, (entry.day or 1) - self.crew.first_day),
            points=whole.points.only(kept).replace(names=tuple(names), notes=()),
            priority=np.where(is_end, 0.0, whole.tasks.priority[kept]),
            minutes=whole.tasks.minutes[kept],
            must=[place for place, v in enumerate(stops) if v in job.must],
            start=len(stops),
            goal=len(kept) - 1,
            name=shift_name(whole, entry),
        )
        has_own_ways = (
            whole.site.land.changes_speed(own.travel.speed) and (own.travel.speed or 0) > (whole.travel.speed or 0)
        ) or (own.travel.kept_clear != whole.travel.kept_clear and bool(whole.site.land))
        return own if has_own_ways or whole.driving else own.on_ground_of(whole, kept), kept


def label_of(entry: RosterEntry) -> str:
    return f"Day {entry.day}, {worker_label(entry.worker)}"


def shift_name(day: Day, entry: RosterEntry) -> str:
    """Return the shift's title. Its day and worker come first, since phones and files keep only the beginning."""
    return " · ".join(filter(None, [label_of(entry), day.name[:140]]))
