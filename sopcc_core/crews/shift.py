"""One worker's time on one day."""

import dataclasses
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..problems.problem import Problem
from ..routing.sharing.team import Traveller
from ..support import checks
from ..support.errors import InputError

MOST_SHIFTS, MOST_DAYS = 400, 1000


@dataclass(frozen=True, kw_only=True)
class Shift:
    """What is left out is as the problem says. `speed` is a multiple of the problem's, and stops take no less time."""

    budget: float | None = None
    speed: float = 1.0
    start: int | None = None
    goal: int | None = None
    day: int = 1
    worker: str | None = None  # by default its number among that day's shifts


def worker_label(worker: str) -> str:
    return f"Worker {worker}" if worker.isdecimal() else worker


def worker_named(label: str) -> str:
    """The reverse."""
    return re.sub(r"(?i)^worker (?=\d+$)", "", label.strip())


class Turn(NamedTuple):
    """A shift with everything filled in and checked."""

    budget: float
    speed: float
    start: int
    goal: int
    day: int
    worker: str

    @property
    def label(self) -> str:
        return f"Day {self.day}, {worker_label(self.worker)}"

    def traveller(self, unit: float) -> Traveller:
        return Traveller(self.start, self.goal, self.budget / unit, 1 / self.speed)

    def as_shift(self) -> Shift:
        return Shift(**self._asdict())


def turns_of(problem: Problem, shifts: Sequence[Shift]) -> list[Turn]:
    checks.whole("The number of shifts", len(shifts), 1, MOST_SHIFTS)
    turns: list[Turn] = []
    for shift in shifts:
        if not isinstance(shift, Shift):
            raise InputError(f"Each shift must be a Shift, not {checks.shown(shift)}.")
        day = checks.whole("A shift's day", shift.day, 1, MOST_DAYS)
        given = {name: value for name, value in dataclasses.asdict(shift).items() if value is not None}
        start = given.get("start", problem.start)
        ends = start, given.get("goal", start if problem.start == problem.goal else problem.goal)
        start, goal = (checks.whole("A shift's end", v, -problem.n, problem.n - 1) % problem.n for v in ends)
        worker = str(given.get("worker", 1 + sum(turn.day == day for turn in turns)))
        if any((turn.day, turn.worker) == (day, worker) for turn in turns):
            raise InputError(f"The worker {worker!r} has two shifts on day {day}.")
        budget = checks.positive("A shift's budget", given.get("budget", problem.budget))
        turns.append(Turn(budget, checks.number("A shift's speed", shift.speed, 1e-3, 1e3), start, goal, day, worker))
    return turns


def problem_for(problem: Problem, turn: Turn, stops: Sequence[int], must: set[int]) -> tuple[Problem, list[int]]:
    """The shift as a problem of its own, and its vertices' numbers in the whole. A round trip's end comes twice."""
    kept = [turn.start, *stops, turn.goal]
    is_plain = problem.matrix is None and turn.speed == 1
    names = [problem.names[v] for v in kept]
    while names[-1] in names[:-1]:
        names[-1] += " (end)"
    while names[0] in names[1:]:
        names[0] += " (start)"
    own = problem.replace(
        xy=problem.xy[kept],
        rewards=np.pad(problem.rewards[kept[1:-1]], 1),
        service=problem.service[kept],
        service_alpha=problem.service_alpha[kept],
        names=names,
        matrix=None if is_plain else problem.distances[np.ix_(kept, kept)] / turn.speed,
        budget=turn.budget,
        start=0,
        goal=-1,
        must=[place for place, v in enumerate(stops, 1) if v in must],
    )
    return own, kept
