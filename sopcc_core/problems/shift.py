"""One worker's time on one day."""

import dataclasses
import re
from dataclasses import dataclass
from typing import Any, Self

MOST_SHIFTS, MOST_DAYS = 400, 1000


@dataclass(frozen=True, kw_only=True)
class Shift:
    """One worker's time on one day. Whatever is left as None is as the problem says.

    `start` and `goal` are vertices. `speed` is a multiple of the problem's, and stops take no less time for it.
    A `worker` is named by text, and by default by their number among that day's shifts.
    """

    budget: Any = None
    speed: float = 1.0
    start: Any = None
    goal: Any = None
    day: int = 1
    worker: Any = None

    @property
    def label(self) -> str:
        return f"Day {self.day}, {worker_label(self.worker)}"

    def replace(self, **changes: Any) -> Self:
        return dataclasses.replace(self, **changes)

    def for_search(self, unit: float, dated: bool = False) -> "Shift":
        """Return only what the route search reads, with the budget counted in this `unit`, and the day if `dated`."""
        day = self.day if dated else 1
        return Shift(budget=self.budget / unit, speed=self.speed, start=self.start, goal=self.goal, day=day)


def worker_label(worker: str) -> str:
    return f"Worker {worker}" if worker.isdecimal() else worker


def worker_named(label: str) -> str:
    """Return the worker who has this label."""
    return re.sub(r"(?i)^worker (?=\d+$)", "", label.strip())
