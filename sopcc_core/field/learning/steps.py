"""A log as timed steps: a stop, a leg, or a stop and a leg together."""

import itertools
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from ...support.checks import Array
from ..day import Day

NIGHT = 5 * 60  # minutes without a reading that part two days
_SAME_PLACE = 1.0  # metres
_SAME_MOMENT = 0.2  # minutes


class Step(NamedTuple):
    day: Hashable
    minutes: float
    stops: int  # 1 if it includes the work at a stop
    metres: float  # 0 with no leg; NaN if the leg's length is unknown


class Reading(NamedTuple):
    minute: float
    leaves: float  # NaN where only one time is known
    name: str
    xy: Array | None


@dataclass
class Log:
    steps: list[Step] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    repeats: int = 0
    roles: dict[str, str] = field(default_factory=dict)  # what each column of its tables was taken to hold
    left_out: list[dict[str, Any]] = field(default_factory=list)  # every row, track or file that was not used

    def add_readings(self, round_: Hashable, readings: Iterable[Reading]) -> None:
        """Add one person's readings. A long pause begins a new day, and of repeats at one stop the first counts."""
        kept: list[Reading] = []
        for reading in sorted(readings, key=lambda one: one.minute):
            if kept and _is_repeat(kept[-1], reading):
                self.repeats += 1
                kept[-1] = kept[-1]._replace(leaves=reading.leaves)
            else:
                kept.append(reading)
        night = 0
        for before, reading in zip([None, *kept], kept, strict=False):
            if before and reading.minute - before.minute > NIGHT:
                before, night = None, night + 1
            self.steps += _steps_to((round_, night), before, reading)

    def add_ticks(self, label: Hashable, day: Day) -> None:
        """Add a day's ticks. The first stop is left out, as the day may have begun late; so is a blocked one's way."""
        distances = day.ground.distances()
        for before, tick in itertools.pairwise(day.ticks):
            if before.done and tick.done and tick.minute >= before.minute:
                metres = distances[day.points.index(before.name), day.points.index(tick.name)]
                self.steps.append(Step(label, tick.minute - before.minute, 1, float(metres)))


def _is_repeat(before: Reading, reading: Reading) -> bool:
    if reading.minute - before.minute > NIGHT:
        return False
    if before.xy is not None and reading.xy is not None and not (before.name and before.name == reading.name):
        return bool(np.linalg.norm(reading.xy - before.xy) < _SAME_PLACE)
    return before.name == reading.name if before.name else reading.minute - before.minute < _SAME_MOMENT


def _steps_to(day: Hashable, before: Reading | None, reading: Reading) -> list[Step]:
    stay = [Step(day, reading.leaves - reading.minute, 1, 0.0)] if reading.leaves >= reading.minute else []
    if before is None:
        return stay
    metres = np.nan if before.xy is None or reading.xy is None else float(np.linalg.norm(reading.xy - before.xy))
    if np.isnan(before.leaves):
        return [*stay, Step(day, reading.minute - before.minute, 1, metres)]
    walked = reading.minute - before.leaves
    return [*stay, Step(day, walked, 0, metres)] if metres > 0 and walked > 0 else stay
