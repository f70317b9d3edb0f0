"""A file and the command line's options, as a scenario."""

import dataclasses
from pathlib import Path
from typing import Any

from ..field.day import FIRMWARES, STOP_ALPHA, Day, parse_clock
from ..field.ground.row_finding import find_rows
from ..field.points import Points
from ..files.kinds import holds_problem
from ..files.points.priorities import own_values, priorities
from ..files.points.read import field_name, read_points
from ..files.read import parse_scenario
from ..files.scenario import Scenario
from ..files.text import read_bytes
from ..support import checks
from ..support.errors import InputError
from .changes import Changes


def load(file: Path, changes: Changes) -> tuple[Scenario, list[str]]:
    """The scenario, and notes on what was read."""
    data = read_bytes(file)
    notes: list[str] = []
    if holds_problem(file.name, data):
        saved = parse_scenario(file.name, data, budget=changes.budget)
        if saved.day and changes.budget is not None:  # the whole day's length, lunch included
            saved = saved.with_day(saved.day.replace(budget=changes.budget))
        scenario = changed_scenario(saved, changes, notes)
        if file.suffix.lower() == ".mat" and changes.budget is None:
            notes.append(f"The budget of {scenario.problem.budget:g} is the file's placeholder; set one with --budget.")
    else:
        day = _changed_day(
            _new_day(read_points(file, changes.crs), changes, notes), changes._replace(priority=None), notes
        )
        scenario = Scenario(day.problem, day=day.replace(name=day.name or field_name(file.name)))
    return scenario if changes.seed is None else scenario.replace(seed=changes.seed), notes


def _given(changes: Changes, *names: str) -> dict[str, Any]:
    return {name: getattr(changes, name) for name in names if getattr(changes, name) is not None}


def _ends(changes: Changes, index: Any, must: tuple[int, ...], round_trip: bool) -> dict[str, Any]:
    ends = {role: index(name) for role, name in _given(changes, "start", "goal").items()}
    if round_trip and "start" in ends:
        ends.setdefault("goal", ends["start"])
    return ends | {"must": (*must, *map(index, changes.must or ()))}


def changed_scenario(scenario: Scenario, changes: Changes, notes: list[str]) -> Scenario:
    if scenario.day:
        if changes.crs:
            raise InputError("--crs is for a file of points; a saved day already knows where it is.")
        return scenario.with_day(_changed_day(scenario.day, changes, notes))
    if only_for_points := [*_given(changes, "speed", "priority", "crs", "lunch"), *(["rows"] if changes.rows else [])]:
        raise InputError(f"--{only_for_points[0]} is for a file of points, and this file holds a whole problem.")
    problem = scenario.problem
    ends = _ends(changes, problem.index, problem.must, problem.start == problem.goal)
    return scenario.with_problem(**_given(changes, "pf", "alpha", "pace", "service", "service_alpha"), **ends)


def _new_day(points: Points, changes: Changes, notes: list[str]) -> Day:
    notes += points.notes
    own = own_values(points, notes, 0.0, changes.priority)
    if changes.budget is None:
        raise InputError("A file of points holds no budget. Give --budget: minutes with --speed, or else a distance.")
    if changes.speed is None:
        unit = points.unit or "the file's units"
        notes.append(f"Without --speed, the budget and any time at stops are in {unit}.")
    return Day(points, changes.budget, service_alpha=1.0 if changes.alpha == 1 else STOP_ALPHA, **own)


def _changed_day(day: Day, changes: Changes, notes: list[str]) -> Day:
    values = _given(changes, "pf", "alpha", "pace", "service_alpha", "speed", "name", "records")
    values |= {"begins": parse_clock(changes.begin)} if changes.begin else {}
    values |= {"lunch": (parse_clock(changes.lunch), changes.lunch_minutes)} if changes.lunch else {}
    values |= {} if changes.altitude is None else {"altitude": changes.altitude, "mode": "Drone"}
    if changes.firmware:
        names = {name.lower(): name for name in FIRMWARES}
        values["firmware"] = names[checks.choice("--firmware", changes.firmware.lower(), names)]
    values |= _ends(changes, day.points.index, day.must, day.start == day.goal)
    if changes.service is not None:
        values["minutes"] = changes.service
    if changes.priority:
        values["priority"] = priorities(day.points, changes.priority, notes)
    if changes.rows and not day.rows:
        values["rows"] = rows = find_rows(day.points.xy[~day.points.strays])
        notes.append(
            "Rows run {bearing:.1f}° clockwise from north, {spacing:g} m apart.".format(**dataclasses.asdict(rows))
        )
    return day.replace(**values)
