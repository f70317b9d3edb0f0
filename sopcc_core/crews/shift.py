"""Checks the shifts that a caller gives, and makes each one a problem of its own."""

import dataclasses
from collections.abc import Sequence

import numpy as np

from ..problems.problem import Problem
from ..problems.shift import MOST_DAYS, MOST_SHIFTS, Shift
from ..support import checks
from ..support.errors import InputError


def filled_in(problem: Problem, shifts: Sequence[Shift]) -> list[Shift]:
    """Return the shifts checked, and with the problem's own values wherever one was left out."""
    checks.whole("The number of shifts", len(shifts), 1, MOST_SHIFTS)
    filled: list[Shift] = []
    for shift in shifts:
        if not isinstance(shift, Shift):
            raise InputError(f"Each shift must be a Shift, not {checks.shown(shift)}.")
        day = checks.whole("A shift's day", shift.day, 1, MOST_DAYS)
        given = {name: value for name, value in dataclasses.asdict(shift).items() if value is not None}
        start = given.get("start", problem.start)
        ends = start, given.get("goal", start if problem.start == problem.goal else problem.goal)
        start, goal = (checks.whole("A shift's end", v, -problem.n, problem.n - 1) % problem.n for v in ends)
        worker = str(given.get("worker", 1 + sum(one.day == day for one in filled)))
        if any((one.day, one.worker) == (day, worker) for one in filled):
            raise InputError(f"The worker {worker!r} has two shifts on day {day}.")
        budget = checks.positive("A shift's budget", given.get("budget", problem.budget))
        speed = checks.number("A shift's speed", shift.speed, 1e-3, 1e3)
        filled.append(Shift(budget=budget, speed=speed, start=start, goal=goal, day=day, worker=worker))
    return filled


def problem_for(problem: Problem, shift: Shift, stops: Sequence[int], must: set[int]) -> tuple[Problem, list[int]]:
    """Return the shift as a problem, and its vertices' numbers in the whole. A round trip's end comes twice."""
    kept = [shift.start, *stops, shift.goal]
    is_plain = problem.matrix is None and shift.speed == 1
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
        alpha=problem.alpha_among(kept),
        names=names,
        matrix=None if is_plain else problem.distances[np.ix_(kept, kept)] / shift.speed,
        budget=shift.budget,
        start=0,
        goal=-1,
        must=[place for place, v in enumerate(stops, 1) if v in must],
        **problem.times_among(kept),
    )
    return own, kept
