"""A working day: the site, its tasks, how one moves among them, and how far the day has got."""

import copy
import dataclasses
import hashlib
import itertools
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Self

import numpy as np
import shapely

from ..problems.problem import Problem
from ..support import checks
from ..support.caching import Memo, cached_property
from ..support.checks import Array
from ..support.errors import InputError
from ..support.notes import Kind, kind_of
from .day_costs import costs_from, metres_on, problem_with
from .details import NO_DETAILS, Details
from .ground.base import Ground, OpenGround
from .ground.choose import blocks_of, ground_of
from .ground.driven import DrivenGround, Driving, fields_of
from .ground.part import PartGround
from .modes import MACHINES
from .parts import FIRMWARES, Hours, Logged, Morning, Risk, Site, Tasks, Tick, Travel, settle
from .points import Points
from .roster import Crew
from .task_times import closed_until, window_text, with_details
from .units import Display

PARTS: dict[str, Any] = {
    "site": Site,
    "hours": Hours,
    "travel": Travel,
    "tasks": Tasks,
    "risk": Risk,
    "display": Display,
}
# Which part holds each setting. No two parts use the same name.
PART_OF = {one.name: part for part, kind in PARTS.items() for one in dataclasses.fields(kind)}


class _Memos(NamedTuple):
    ground: Memo[Ground]
    metres: Memo[Array]
    costs: Memo[Array]
    problem: Memo[Problem]


def _new_names(old: Points, new: Points) -> dict[str, str]:
    """Return each point's new name. Points that stay where they are may have been renamed."""
    if np.array_equal(old.places, new.places):
        return dict(zip(old.names, new.names, strict=True))
    return {name: name for name in new.names}


def _by_part(settings: dict[str, Any]) -> dict[str, dict[str, Any]]:
    """Take the parts' settings out of `settings`, and return them by part."""
    parts: dict[str, dict[str, Any]] = {}
    for name in [name for name in settings if name in PART_OF]:
        parts.setdefault(PART_OF[name], {})[name] = settings.pop(name)
    return parts


@dataclass(frozen=True, eq=False)
class Day:
    """With a speed, the budget and the time at stops are minutes. Without one they are the points' unit of length.

    `of`, `replace` and `setting` take the settings of the parts by their own names, such as `speed` or `pf`.
    """

    site: Site
    hours: Hours
    travel: Travel = field(default_factory=Travel)
    tasks: Tasks = field(default_factory=Tasks)
    risk: Risk = field(default_factory=Risk)
    display: Display = field(default_factory=Display)
    name: str = ""  # the job's
    adaptive: bool = False
    crew: Crew | None = None  # with one, this is the usual day of each of its workers
    ticks: tuple[Tick, ...] = ()
    log: tuple[Logged, ...] = ()
    morning: Morning | None = None
    saved_map: list[Any] | None = None  # only in a file: the priorities' GeoTIFF, as `files/raster.py` packs it
    memos: Any = field(default=(), repr=False)  # a changed copy keeps those whose inputs are the same

    def __post_init__(self) -> None:
        settle(self, name=checks.text("The field's name", self.name, 200), adaptive=bool(self.adaptive))
        if self.hours.lunch and self.travel.speed is None:
            raise InputError("A lunch break needs a day that is counted in minutes. Give a speed.")
        if self.travel.drive and self.travel.speed is None:
            raise InputError("Driving between fields needs a day that is counted in minutes. Give a speed on foot.")
        if self.work <= 0:
            if self.vertical:
                raise InputError("The climb and the descent would take up the whole battery. Fly lower, or longer.")
            raise InputError("The lunch break would take up the whole day.")
        plain, replace = self._plain_problem, dataclasses.replace
        service_alpha = plain.service_alpha if np.ndim(self.risk.service_alpha) else float(plain.service_alpha[0])
        names = set(plain.names)
        details = {name: one for name, one in self.tasks.details.items() if name in names}
        settle(
            self,
            site=replace(self.site, start=plain.start, goal=plain.goal),
            tasks=replace(self.tasks, priority=plain.rewards, minutes=plain.service, must=plain.must, details=details),
            risk=Risk(plain.pf, plain.alpha, service_alpha, plain.pace, plain.delay),
        )
        if self.tasks.spread and (self._tasks[0].is_timed or self.travel.drive):
            raise InputError("Spreading is for samples in one field. It cannot be used with set times or with driving.")
        if self.crew:
            self.crew.check_among(set(self.points.names))
        for tick in self.ticks:
            plain.index(tick.name)
            checks.number("A tick's time", tick.minute, -1440, 1e6)
        settle(self, memos=self._memos_after(self.memos))

    @classmethod
    def of(cls, points: Points, budget: float, speed: float | None = None, **settings: Any) -> Self:
        settings |= {"points": points, "budget": budget, "speed": speed}
        parts = {part: PARTS[part](**own) for part, own in _by_part(settings).items()}
        return cls(**parts, **settings)

    @classmethod
    def for_problem(cls, problem: Problem) -> Self:
        """Return a problem that has no site dressed as a day, so that its plan can be written as a table or a sheet."""
        points = Points(problem.names, problem.xy, False, problem.unit)
        ground = PartGround(OpenGround(points), points, points, [*range(problem.n)], problem.distances)
        same = {name: getattr(problem, name) for name in PART_OF if hasattr(problem, name)}
        return cls.of(points, priority=problem.rewards, minutes=problem.service, known_ground=ground, **same)

    def replace(self, **changes: Any) -> Self:
        if self.crew and "points" in changes and "crew" not in changes:
            changes["crew"] = self.crew.among(_new_names(self.points, changes["points"]))
        if self.tasks.details and "points" in changes and "details" not in changes:
            new = _new_names(self.points, changes["points"])
            changes["details"] = {
                new[name]: one._replace(after=tuple(new.get(term, term) for term in one.after))
                for name, one in self.tasks.details.items()
                if name in new
            }
        parts = {part: dataclasses.replace(getattr(self, part), **own) for part, own in _by_part(changes).items()}
        return dataclasses.replace(self, **parts, **changes)

    def setting(self, name: str) -> Any:
        return getattr(getattr(self, PART_OF[name]) if name in PART_OF else self, name)

    @cached_property
    def _plain_problem(self) -> Problem:
        """Return the problem on straight distances, which checks every value without building a matrix."""
        site, tasks, unit = self.site, self.tasks, "min" if self.travel.speed else self.points.unit
        return Problem(
            site.points.places, tasks.priority, self.work, start=site.start, goal=site.goal, service=tasks.minutes,
            must=tasks.must, names=site.points.names, unit=unit, **vars(self.risk),
        )  # fmt: skip

    @cached_property
    def _tasks(self) -> tuple[Problem, dict[int, str]]:
        """Return the same problem with the tasks' details, and the tasks that are set aside."""
        if not self.tasks.details:
            return self._plain_problem, {}
        vertical = self.vertical if self.travel.speed else None
        return with_details(self._plain_problem, self.tasks.details, self.hours, self.display, vertical)

    @property
    def set_aside(self) -> dict[int, str]:
        """Return why each task that is put off, not due or already closed has no part in the day."""
        return self._tasks[1]

    def details(self, v: int) -> Details:
        return self.tasks.details.get(self.points.names[v], NO_DETAILS)

    def window(self, v: int) -> str:
        return window_text(self.details(v), self.display)

    @cached_property
    def closed_until(self) -> dict[int, int]:
        return closed_until({v: self.details(v) for v in self.stops.tolist()}, self.hours)

    def records_at(self, v: int) -> tuple[str, ...]:
        return (*self.tasks.records, *self.tasks.kind_records.get(self.details(v).kind, ()))

    @property
    def is_task_list(self) -> bool:
        """Return whether the points are tasks of different kinds or times, and not just places to sample."""
        return any(one._replace(note="", choice="") != NO_DETAILS for one in self.tasks.details.values())

    @cached_property
    def driving(self) -> Driving | None:
        if not (self.travel.drive and self.travel.speed) or self.travel.mode in MACHINES:
            return None
        fields = fields_of(self.points, [self.details(v).field for v in range(len(self.points))])
        return Driving(fields, self.site.parking, self.site.drives, self.travel.speed, self.travel.drive)

    @property
    def driven(self) -> DrivenGround | None:
        return self.ground if self.driving and isinstance(self.ground, DrivenGround) else None

    def _memos_after(self, earlier: tuple[Memo[Any], ...]) -> _Memos:
        site, speed, known = self.site, self.travel.speed, self.site.known_ground
        ends = [site.start, site.goal] if site.land or site.blocks else []
        on_tracks, clearance = (
            speed if site.land.changes_speed(speed) else None,
            self.travel.kept_clear * bool(site.land),
        )
        ground: Memo[Ground] = Memo(ground_of, site.points, site.land, site.blocks, ends, on_tracks, clearance)
        ground = Memo(DrivenGround, site.points, site.land, site.blocks, self.driving) if self.driving else ground
        ground = (Memo(copy.copy, known) if known and known.points is site.points else ground).or_earlier(earlier)
        metres = Memo(metres_on, ground).or_earlier(earlier)
        metres_a_unit = speed * 1000 / 60 if speed else site.points.unit_metres
        costs = Memo(costs_from, metres, metres_a_unit, self.travel.braking).or_earlier(earlier)
        tasks, aside = self._tasks
        problem = Memo(problem_with, costs, tasks, site.points, bool(site.land), list(aside), self.driving and ground)
        return _Memos(ground, metres, costs, problem.or_earlier(earlier))

    @property
    def points(self) -> Points:
        return self.site.points

    @property
    def ground(self) -> Ground:
        return self.memos.ground.value

    @property
    def problem(self) -> Problem:
        return self.memos.problem.value

    @property
    def modes(self) -> set[str]:
        """Return every way of getting around that is in use."""
        return {entry.mode or self.travel.mode for entry in self.crew.rota()} if self.crew else {self.travel.mode}

    @property
    def stops(self) -> Array:
        """Return the points that are not the start or the goal."""
        return np.setdiff1d(np.arange(len(self.points)), [self.site.start, self.site.goal])

    @cached_property
    def required(self) -> set[int]:
        """Return the must-visits, those that are to be done anyway, and the stops that are due by a day."""
        return {*self._tasks[0].must, *map(self.points.index, self.crew.due if self.crew else ())}

    @cached_property
    def unreachable(self) -> list[int]:
        return np.flatnonzero(np.isinf(self.memos.metres.value[self.site.start])).tolist() if self.site.land else []

    @cached_property
    def plan_key(self) -> str:
        """Return a key that is equal for days that get the same plan, without building their distances."""
        site, travel = self.site, self.travel
        ground = f"{site.blocks} {site.land.digest} {site.points.on_earth} {self.driving} {list(self.set_aside)}"
        ground += f" {travel.kept_clear * bool(site.land)} {travel.braking}"
        crew = self.crew and (
            self.crew,
            self.hours,
            self.tasks.details,
            travel.mode,
            self.modes & {*MACHINES} and travel,
        )
        described = f"{self._tasks[0].fingerprint} {travel.speed} {self.tasks.spread} {ground} {crew}"
        return hashlib.sha256(described.encode()).hexdigest()

    @property
    def row_spacing(self) -> float | None:
        """Return the narrowest spacing of the rows, in metres."""
        if len(self.site.land.row_lines) < 2:
            return min((rows.spacing for rows in self.site.blocks), default=None)
        lines = np.array(self.site.land.moved(self.points.to_xy).row_lines, object)
        gaps = shapely.STRtree(lines).query_nearest(lines, return_distance=True, exclusive=True)[1]
        return round(float(np.median(gaps)), 1) if len(gaps) else None

    @property
    def vertical(self) -> float:
        """Return what a drone's climb and descent take from the budget."""
        if self.travel.mode != "Drone" or not self.travel.altitude:
            return 0.0
        if self.travel.speed is None:
            return 2 * self.travel.altitude / self.points.unit_metres
        return sum(self.travel.altitude / rate for rate in FIRMWARES[self.travel.firmware or "PX4"]) / 60

    @property
    def work(self) -> float:
        """Return the budget that is left for legs and stops, which is the problem's."""
        return self.hours.budget - self.hours.pause[1] - self.vertical

    def elapsed(self, spent: float) -> float:
        """Return the minutes since the day began, once this much work is done. The descent counts with the climb."""
        lunch, length = self.hours.pause
        return spent + self.vertical + length * (spent + self.vertical > lunch + 1e-9)

    def spent_by(self, elapsed: float) -> float:
        """Return the minutes of work done by the time that `elapsed` minutes of the day have passed.

        During the break, the break is taken to be still to come, which errs towards safety.
        """
        lunch, length = self.hours.pause
        return max(elapsed - self.vertical - length * (elapsed >= lunch + length), min(elapsed, 0.0))

    def clock(self, elapsed: float) -> str:
        """Return the time of day, or the amount itself where the budget is not a time."""
        return (
            self.display.clock(self.hours.begins + elapsed)
            if self.travel.speed
            else f"{elapsed:,.6g} {self.points.unit}".strip()
        )

    @property
    def point_notes(self) -> list[str]:
        """Return the notes on the points, with their lengths in the day's units."""
        measured = (Kind.EXTENT, Kind.MADE, Kind.ALARM)
        return [self.display.converted(note) if kind_of(note) in measured else note for note in self.points.notes]

    def length(self, metres: float) -> str:
        """Return a length in the day's units, or bare where the points' unit is not known."""
        if self.points.on_earth or self.travel.speed:
            return self.display.length(metres)
        return f"{metres:,.0f}" if metres >= 10 else f"{metres:.2g}"

    def when(self, spent: float) -> str:
        return self.clock(self.elapsed(spent))

    @property
    def hours_text(self) -> str:
        lunch, length = self.hours.pause
        eating = f", with lunch from {self.clock(lunch)} to {self.clock(lunch + length)}" if length else ""
        return f"{self.clock(0)} to {self.clock(self.hours.budget)}{eating}"

    def track(self, route: list[int]) -> list[tuple[int | None, Array]]:
        """Return the way travelled: each stop's number and position, with None for a turn at a row's end."""
        way: list[tuple[int | None, Array]] = [(route[0], self.points.xy[route[0]])]
        for tail, head in itertools.pairwise(route):
            way += [(None, corner) for corner in self.ground.turns(tail, head)]
            way.append((head, self.points.xy[head]))
        return way

    def on_ground_of(self, whole: "Day", kept: list[int]) -> Self:
        """Return this day with the ways of the `whole` field, among whose points its own are those that are `kept`."""
        metres = whole.memos.metres.value[np.ix_(kept, kept)]
        return self.replace(known_ground=PartGround(whole.ground, whole.points, self.points, kept, metres))

    def with_whole_rows(self) -> Self:
        """Return the day with rows that keep their length when the stops at their ends are gone."""
        blocks = list(self.site.blocks)
        for number, block in enumerate(
            blocks_of(self.points, self.site.blocks, [self.site.start, self.site.goal]) if blocks else ()
        ):
            if block:
                outline = self.points.to_places(block.corners).tolist()
                blocks[number] = dataclasses.replace(blocks[number], outline=outline)
        return self.replace(blocks=blocks) if blocks else self

    def only(self, kept: list[int]) -> Self:
        """Return the day with only these points, among which must be the start and the goal."""
        new = {old: i for i, old in enumerate(kept)}
        return self.replace(
            points=self.points.only(kept),
            priority=self.tasks.priority[kept],
            minutes=self.tasks.minutes[kept],
            must=tuple(new[v] for v in self.tasks.must if v in new),
            start=new[self.site.start],
            goal=new[self.site.goal],
            ticks=(),
            details=self.tasks.details,
        )
