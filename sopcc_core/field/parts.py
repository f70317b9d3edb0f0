"""The small values that a field day is made of."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ..support import checks
from ..support.errors import InputError
from ..support.times import parse_date
from .details import NO_DETAILS, Details, checked_details
from .ground.land import Land
from .ground.part import PartGround
from .ground.rows import Rows
from .modes import MACHINES, MODES
from .points import Points
from .records import checked_records

SPREADS = ("evenly", "by priority")
STOP_ALPHA = 0.73
USUAL_PACE = 0.12  # in public logs of field work, whole days differ by 8 to 16%
# Metres a second up and down, by each autopilot's defaults.
FIRMWARES = {"PX4": (3.0, 1.5), "ArduPilot": (2.5, 1.5)}
MACHINE_CLEARANCE = 2.0  # metres, by which ArduPilot cuts a corner unless it is told otherwise
_ACCELERATION, _JERK = 2.5, 1.0  # m/s² and m/s³: ArduPilot's defaults, which are gentler than those of PX4


def settle(value: object, **checked: Any) -> None:
    """Give a frozen value its checked fields, while it is being made."""
    for name, one in checked.items():
        object.__setattr__(value, name, one)


@dataclass(frozen=True, eq=False)
class Site:
    """The places, the ground between them, and where the day begins and ends."""

    points: Points
    start: int = 0
    goal: int = 0
    land: Land = field(default_factory=Land)
    blocks: tuple[Rows, ...] = ()  # of rows; where there are several, each has its outline
    known_ground: PartGround | None = None  # ways that were worked out elsewhere, for exactly these points
    parking: tuple[tuple[str, float, float], ...] = ()  # a field and a place; see `ground/driven.py`
    drives: tuple[tuple[str, str, float], ...] = ()  # two fields and the minutes between them

    def __post_init__(self) -> None:
        east, north = (180, 90) if self.points.on_earth else (1e15, 1e15)
        parking = [
            (name, checks.number("A parking place", x, -east, east), checks.number("A parking place", y, -north, north))
            for name, x, y in _triples("A parking place", self.parking, 1)
        ]
        drives = [
            (first, second, checks.number("The minutes of a drive", minutes, 0, 1440))
            for first, second, minutes in _triples("A drive", self.drives, 2)
        ]
        settle(self, blocks=tuple(self.blocks), parking=tuple(parking), drives=tuple(drives))


def _triples(what: str, rows: Any, names: int) -> list[Any]:
    for row in rows if isinstance(rows, list | tuple) else [None]:
        if not isinstance(row, list | tuple) or len(row) != 3 or not all(isinstance(one, str) for one in row[:names]):
            raise InputError(f"{what} has three parts, and begins with the name of a field; not {checks.shown(row)}.")
    return list(rows)


@dataclass(frozen=True, eq=False)
class Tasks:
    """What there is to do at the points. `priority` and `minutes` are one number, or one for each point."""

    priority: Any = 1.0
    minutes: Any = 0.0
    must: tuple[int, ...] = ()
    records: tuple[str, ...] = ()  # what is to be noted at each stop; see `records.py`
    spread: str | None = None  # one of `SPREADS`, to cover the field and not just collect priority
    details: dict[str, Details] = field(default_factory=dict)  # by the point's name
    kind_records: dict[str, tuple[str, ...]] = field(default_factory=dict)  # what else to note, by the kind of task

    def __post_init__(self) -> None:
        details = {name: checked_details(name, one) for name, one in self.details.items()}
        settle(self, records=checked_records(self.records))
        own = {kind: checked_records(lines, self.records) for kind, lines in self.kind_records.items()}
        settle(self, details={name: one for name, one in details.items() if one != NO_DETAILS})
        settle(self, kind_records={kind: lines for kind, lines in own.items() if lines})
        if self.spread is not None:
            checks.choice("The spread", self.spread, SPREADS)


@dataclass(frozen=True)
class Travel:
    """The way of getting around."""

    speed: float | None = None  # km/h; without one, costs are lengths in the points' unit
    mode: str = "Walking"
    altitude: float | None = None  # metres above home, for a drone's mission
    firmware: str | None = None
    drive: float | None = None  # km/h between fields; without it, `speed` holds all the way
    clearance: float | None = None  # metres to keep from obstacles, fences and the boundary; see `kept_clear`

    def __post_init__(self) -> None:
        if self.clearance is not None:
            settle(self, clearance=checks.number("The clearance", self.clearance, 0, 100))
        if self.drive is not None:
            settle(self, drive=checks.number("The driving speed", self.drive, 0.1, 1000))
        if self.speed is not None:
            settle(self, speed=checks.number("The speed", checks.positive("The speed", self.speed), 1e-6, 1e6))
        if self.altitude is not None:
            settle(self, altitude=checks.number("The altitude", self.altitude, 0, 10_000))
        if self.firmware is not None:
            checks.choice("The autopilot", self.firmware, FIRMWARES)
        checks.choice("The way of moving", self.mode, MODES)

    @property
    def kept_clear(self) -> float:
        """Return the clearance in use. Unless one is given, only a machine keeps any."""
        return MACHINE_CLEARANCE * (self.mode in MACHINES) if self.clearance is None else self.clearance

    @property
    def braking(self) -> float:
        """Return the minutes that a drone loses on each leg, by speeding up from a hover and braking to the next."""
        if self.mode != "Drone" or not self.speed:
            return 0.0
        speed = self.speed / 3.6
        is_slow = speed < _ACCELERATION**2 / _JERK  # it reaches its speed before its full acceleration
        return (2 * (speed / _JERK) ** 0.5 if is_slow else speed / _ACCELERATION + _ACCELERATION / _JERK) / 60


class Lunch(NamedTuple):
    at: int  # minutes after midnight
    minutes: int


@dataclass(frozen=True)
class Hours:
    budget: float  # the day's whole length: minutes, or a distance where there is no speed
    begins: int = 8 * 60  # minutes after midnight
    lunch: Lunch | None = None
    date: str | None = None

    def __post_init__(self) -> None:
        if self.date is not None:
            settle(self, date=parse_date(checks.text("The date", self.date, 40)))
        begins = checks.whole("The start time", self.begins, 0, 1439)
        settle(self, budget=checks.positive("The budget", self.budget), begins=begins)
        if self.lunch is not None:
            if not isinstance(self.lunch, tuple | list) or len(self.lunch) != 2:
                raise InputError("A lunch break is its time and its minutes.")
            at = checks.whole("The time of lunch", self.lunch[0], 0, 1439)
            settle(self, lunch=Lunch(at, checks.whole("The minutes of lunch", self.lunch[1], 1, 600)))

    @property
    def is_by_day(self) -> bool:
        """Return whether the day holds none of the small hours, so that a typed "3:00" can only mean the afternoon."""
        return self.begins >= 6 * 60 and self.begins + self.budget <= 1440

    def since_start(self, clock: float) -> float:
        """Return the minutes from the day's start to a time of day. They are negative for a time that has passed."""
        overnight = self.begins + self.budget - 1440
        return clock - self.begins + 1440 * (overnight > 0 and clock < (overnight + self.begins) / 2)

    @property
    def pause(self) -> tuple[float, float]:
        """Return when the lunch break begins, in minutes since the day did, and how much of it lies within the day."""
        if self.lunch is None:
            return 0.0, 0.0
        after = (self.lunch.at + self.lunch.minutes - self.begins - 1) % 1440 + 1 - self.lunch.minutes
        return max(after, 0.0), max(min(after + self.lunch.minutes, self.budget) - max(after, 0.0), 0.0)


@dataclass(frozen=True, eq=False)
class Risk:
    """How unpredictable the day is, and how often it may run late. The names are those of `Problem`."""

    pf: float = 0.05
    alpha: Any = 0.5
    service_alpha: Any = STOP_ALPHA
    pace: float = 0.0
    delay: Any = None


class Morning(NamedTuple):
    """How a day began, while only its rest is being planned."""

    begins: int
    start: str
    place: tuple[float, float]
    lunch: Lunch | None


class Logged(NamedTuple):
    """What became of a task on an earlier day."""

    date: str
    time: str  # HH:MM, or empty
    client: str
    field: str
    task: str
    kind: str
    status: str
    values: dict[str, str]  # the bag, the note and the user's own, as they were typed


class Tick(NamedTuple):
    name: str
    done: bool  # or else blocked
    minute: float  # since the day began
