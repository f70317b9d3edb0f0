"""A working day: the points, how one moves among them, and how far the day has got."""

import dataclasses
import hashlib
import itertools
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Self

import numpy as np
import shapely

from ..problems.problem import Problem
from ..support import checks
from ..support.caching import cached_property
from ..support.checks import Array
from ..support.errors import InputError
from .crew.roster import Crew
from .ground.base import Ground
from .ground.choose import blocks_of, ground_of
from .ground.land import Land
from .ground.part import PartGround
from .ground.rows import Rows
from .modes import MODES
from .points import Points
from .records import checked_records

SPREADS = ("evenly", "by priority")
STOP_ALPHA = 0.73
USUAL_PACE = 0.12  # in public logs of field work, whole days differ by 8 to 16%
# Metres a second up and down, by each autopilot's defaults.
FIRMWARES = {"PX4": (3.0, 1.5), "ArduPilot": (2.5, 1.5)}


class Lunch(NamedTuple):
    at: int  # minutes after midnight
    minutes: int


class Tick(NamedTuple):
    name: str
    done: bool  # or else blocked
    minute: float  # since the day began


def clock_text(minutes: float) -> str:
    """Minutes after midnight as 10:42."""
    hours, minute = divmod(round(minutes) % 1440, 60)
    return f"{hours:02d}:{minute:02d}"


def parse_clock(text: str) -> int:
    found = re.fullmatch(r"([01]?\d|2[0-3]):([0-5]\d)", text.strip())
    if not found:
        raise InputError(f"Write the time as HH:MM, not {text!r}.")
    return 60 * int(found[1]) + int(found[2])


def _checked_lunch(lunch: Any, speed: float | None) -> Lunch:
    if not isinstance(lunch, tuple | list) or len(lunch) != 2:
        raise InputError("A lunch break is its time and its minutes.")
    if speed is None:
        raise InputError("A lunch break needs a day that is counted in minutes. Give a speed.")
    return Lunch(
        checks.whole("The time of lunch", lunch[0], 0, 1439), checks.whole("The minutes of lunch", lunch[1], 1, 600)
    )


def _new_names(old: Points, new: Points) -> dict[str, str]:
    """Points that stay where they are may have been renamed."""
    if np.array_equal(old.places, new.places):
        return dict(zip(old.names, new.names, strict=True))
    return {name: name for name in new.names}


@dataclass(frozen=True, eq=False)
class Day:
    """With a `speed` in km/h, the budget and `minutes` are minutes; without, the points' unit of length."""

    points: Points
    budget: float
    speed: float | None = None
    priority: Any = 1.0
    minutes: Any = 0.0
    must: tuple[int, ...] = ()
    start: int = 0
    goal: int = 0
    pf: float = 0.05
    alpha: float = 0.5
    service_alpha: float = STOP_ALPHA
    rows: Rows | None = None
    begins: int = 8 * 60  # minutes after midnight
    mode: str = "Walking"
    altitude: float | None = None  # metres above home, for a drone's mission
    adaptive: bool = False
    ticks: tuple[Tick, ...] = ()
    pace: float = 0.0
    name: str = ""  # the field's
    lunch: Lunch | None = None
    firmware: str | None = None
    records: tuple[str, ...] = ()  # what is to be noted at each stop; see `records.py`
    land: Land = field(default_factory=Land)
    blocks: tuple[Rows, ...] = ()  # in place of `rows`, where there are several; each has its outline
    spread: str | None = None  # one of `SPREADS`, to cover the field and not just collect priority
    crew: Crew | None = None  # with one, this is the usual day of each of its workers

    def __post_init__(self) -> None:
        # A problem on the plain positions checks every value without the cost of a distance matrix.
        checked = self._problem(self.points.places, None, self.budget)
        values = {
            "priority": checked.rewards,
            "minutes": checked.service,
            "service_alpha": checks.number("The stops' alpha", self.service_alpha),
        }
        values |= {name: getattr(checked, name) for name in ("budget", "must", "start", "goal", "pf", "alpha", "pace")}
        values["begins"] = checks.whole("The start time", self.begins, 0, 1439)
        values["speed"] = (
            None
            if self.speed is None
            else checks.number("The speed", checks.positive("The speed", self.speed), 1e-6, 1e6)
        )
        values["altitude"] = None if self.altitude is None else checks.number("The altitude", self.altitude, 0, 10_000)
        values["adaptive"] = bool(self.adaptive)
        values |= {"name": checks.text("The field's name", self.name, 200), "records": checked_records(self.records)}
        values["lunch"] = None if self.lunch is None else _checked_lunch(self.lunch, self.speed)
        checks.choice("The way of moving", self.mode, MODES)
        if self.spread is not None:
            checks.choice("The spread", self.spread, SPREADS)
        if self.firmware is not None:
            checks.choice("The autopilot", self.firmware, FIRMWARES)
        if self.crew:
            self.crew.check_among(set(self.points.names))
        for tick in self.ticks:
            checked.index(tick.name)
            checks.number("A tick's time", tick.minute, 0, 1e6)
        for name, value in values.items():
            object.__setattr__(self, name, value)
        if self.work <= 0:
            raise InputError("The lunch break, or the climb and descent, would take up the whole day.")

    def replace(self, **changes: Any) -> Self:
        """A changed copy, which keeps the distances where they still hold."""
        if self.crew and "points" in changes and "crew" not in changes:
            changes["crew"] = self.crew.among(_new_names(self.points, changes["points"]))
        new = dataclasses.replace(self, **changes)
        moved = changes.keys() & {"points", "rows", "blocks", "land", "speed"} or (
            (self.all_blocks or self.land) and changes.keys() & {"start", "goal"}
        )
        kept = (
            ()
            if moved
            else ("ground", "_costs", "problem")
            if changes.keys() <= {"ticks", "adaptive", "name", "records", "spread", "crew"}
            else ("ground", "_costs")
        )
        new.__dict__.update({name: self.__dict__[name] for name in kept if name in self.__dict__})
        return new

    @cached_property
    def ground(self) -> Ground:
        return ground_of(self.points, self.land, self.all_blocks, [self.start, self.goal], self.speed)

    @property
    def all_blocks(self) -> tuple[Rows, ...]:
        return self.blocks or ((self.rows,) if self.rows else ())

    def with_blocks(self, blocks: Sequence[Rows]) -> Self:
        return self.replace(
            rows=blocks[0] if len(blocks) == 1 else None, blocks=tuple(blocks) if len(blocks) > 1 else ()
        )

    @property
    def modes(self) -> set[str]:
        """Every way of getting around that is in use."""
        return {terms.mode or self.mode for terms in self.crew.rota()} if self.crew else {self.mode}

    @property
    def stops(self) -> Array:
        """The points that are not the start or the goal."""
        return np.setdiff1d(np.arange(len(self.points)), [self.start, self.goal])

    @cached_property
    def required(self) -> set[int]:
        """The must-visits, and the stops that are due by a day."""
        return {*self.must, *map(self.points.index, self.crew.due if self.crew else ())}

    @cached_property
    def unreachable(self) -> list[int]:
        return np.flatnonzero(np.isinf(self._costs[self.start])).tolist() if self.land else []

    @property
    def _metres_a_unit(self) -> float:
        return self.speed * 1000 / 60 if self.speed else self.points.unit_metres

    @cached_property
    def _costs(self) -> Array:
        costs = self.ground.distances()
        costs /= self._metres_a_unit
        costs.flags.writeable = False
        return costs

    @cached_property
    def problem(self) -> Problem:
        xy, near = self.points.xy, self.points.xy[~self.points.strays]
        margin = 0.15 * np.ptp(near, axis=0).max()  # strays are drawn at the edge; their costs are the true ones
        drawn = np.clip(xy, near.min(axis=0) - margin, near.max(axis=0) + margin)
        if not self.unreachable:
            return self._problem(drawn, self._costs, self.work)
        if self.goal in self.unreachable:
            raise InputError(f"There is no way from the start to {self.points.names[self.goal]}, where the day ends.")
        # Merely too far, since missing legs would make every planner take its slow path.
        costs = np.where(np.isinf(self._costs), 1000 * self.work, self._costs)
        return self._problem(drawn, costs, self.work).replace(must=sorted(set(self.must) - set(self.unreachable)))

    @cached_property
    def plan_key(self) -> str:
        """Equal for days that get the same plan, without building their distances."""
        plain = self._problem(self.points.places, None, self.work).fingerprint
        ground = f"{self.all_blocks} {self.land.digest} {self.points.on_earth}"
        crew = self.crew and (self.crew, self.budget, self.begins, self.lunch, self.mode)
        flight = self.crew and "Drone" in self.modes and (self.altitude, self.firmware)
        return hashlib.sha256(f"{plain} {self.speed} {self.spread} {ground} {crew} {flight}".encode()).hexdigest()

    def _problem(self, xy: Array, matrix: Array | None, budget: float) -> Problem:
        return Problem(
            xy,
            self.priority,
            budget,
            self.pf,
            self.start,
            self.goal,
            self.alpha,
            self.minutes,
            self.service_alpha,
            self.must,
            self.points.names,
            "min" if self.speed else self.points.unit,
            matrix,
            self.pace,
        )

    @property
    def row_spacing(self) -> float | None:
        """The narrowest, in metres."""
        if len(self.land.row_lines) < 2:
            return min((rows.spacing for rows in self.all_blocks), default=None)
        lines = np.array(self.land.moved(self.points.to_xy).row_lines, object)
        gaps = shapely.STRtree(lines).query_nearest(lines, return_distance=True, exclusive=True)[1]
        return round(float(np.median(gaps)), 1) if len(gaps) else None

    @property
    def pause(self) -> tuple[float, float]:
        """When the lunch break begins, in minutes since the day did, and how much of it lies within the day."""
        if self.lunch is None:
            return 0.0, 0.0
        after = (self.lunch.at + self.lunch.minutes - self.begins - 1) % 1440 + 1 - self.lunch.minutes
        return max(after, 0.0), max(min(after + self.lunch.minutes, self.budget) - max(after, 0.0), 0.0)

    @property
    def vertical(self) -> float:
        """What a drone's climb and descent take from the budget."""
        if self.mode != "Drone" or not self.altitude:
            return 0.0
        if self.speed is None:
            return 2 * self.altitude / self.points.unit_metres
        return sum(self.altitude / rate for rate in FIRMWARES[self.firmware or "PX4"]) / 60

    @property
    def work(self) -> float:
        """The budget that is left for legs and stops, which is the problem's."""
        return self.budget - self.pause[1] - self.vertical

    def elapsed(self, spent: float) -> float:
        """Since the day began, once this much of `work` is spent. The descent is counted with the climb."""
        lunch, length = self.pause
        return spent + self.vertical + length * (spent + self.vertical > lunch + 1e-9)

    def spent_by(self, elapsed: float) -> float:
        """The reverse. During the break it is taken to be still to come, which errs towards safety."""
        lunch, length = self.pause
        return max(elapsed - self.vertical - length * (elapsed >= lunch + length), 0.0)

    def clock(self, elapsed: float) -> str:
        """Or the amount itself, where the budget is no time."""
        return clock_text(self.begins + elapsed) if self.speed else f"{elapsed:,.6g} {self.points.unit}".strip()

    def when(self, spent: float) -> str:
        return self.clock(self.elapsed(spent))

    @property
    def hours(self) -> str:
        lunch, length = self.pause
        eating = f", with lunch from {self.clock(lunch)} to {self.clock(lunch + length)}" if length else ""
        return f"{self.clock(0)} to {self.clock(self.budget)}{eating}"

    def track(self, route: list[int]) -> list[tuple[int | None, Array]]:
        """The way travelled: each stop's number and position, with None for a turn at a row's end."""
        way: list[tuple[int | None, Array]] = [(route[0], self.points.xy[route[0]])]
        for tail, head in itertools.pairwise(route):
            way += [(None, corner) for corner in self.ground.turns(tail, head)]
            way.append((head, self.points.xy[head]))
        return way

    def tomorrow(self) -> Self:
        """The same day without the stops that were done; blocked ones are tried again."""
        done = {tick.name for tick in self.ticks if tick.done}
        ends = {self.start, self.goal, *map(self.points.index, self.crew.ends if self.crew else ())}
        is_done = np.isin(self.points.names, list(done))
        if is_done[self.stops].all():
            raise InputError("Every stop is done, so nothing is left for tomorrow.")
        spent = [v for v in ends - {self.start, self.goal} if is_done[v]]  # a worker's own end stays, but as no stop
        rest = self.with_whole_rows().replace(
            priority=np.where(np.isin(range(len(is_done)), spent), 0.0, self.priority),
            must=[v for v in self.must if v not in spent],
            crew=self.crew and self.crew.replace(due={k: v for k, v in self.crew.due.items() if k not in done}),
        )
        rest = rest.only([v for v in range(len(is_done)) if v in ends or not is_done[v]])
        gone = int(is_done[self.stops].sum())
        notes = [note for note in rest.points.notes if not note.startswith(("Merged ", "Carried over"))]
        more = " more" * any(note.startswith("Carried over") for note in rest.points.notes)
        said = f"Carried over, after {gone:,}{more} stop{' was' if gone == 1 else 's were'} done."
        return rest.replace(points=rest.points.replace(notes=(said, *notes))) if gone else rest

    def on_ground_of(self, whole: "Day", kept: list[int]) -> Self:
        """Told that its points are these of `whole`, so that its ways are those of the whole field."""
        metres = whole._costs[np.ix_(kept, kept)] * whole._metres_a_unit
        self.__dict__["ground"] = PartGround(whole.ground, whole.points, self.points, kept, metres)
        return self

    def with_whole_rows(self) -> Self:
        """Rows that keep their length when the stops at their ends are gone."""
        blocks = list(self.all_blocks)
        for number, block in enumerate(
            blocks_of(self.points, self.all_blocks, [self.start, self.goal]) if blocks else ()
        ):
            if block:
                outline = self.points.to_places(block.corners).tolist()
                blocks[number] = dataclasses.replace(blocks[number], outline=outline)
        return self.with_blocks(blocks) if blocks else self

    def only(self, kept: list[int]) -> Self:
        """With these points, among which are the start and the goal."""
        new = {old: i for i, old in enumerate(kept)}
        return self.replace(
            points=self.points.only(kept),
            priority=self.priority[kept],
            minutes=self.minutes[kept],
            must=tuple(new[v] for v in self.must if v in new),
            start=new[self.start],
            goal=new[self.goal],
            ticks=(),
        )
