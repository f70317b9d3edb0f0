"""The crew that the command line's options describe."""

from collections.abc import Callable
from typing import Any

from ..field.roster import Crew, RosterEntry
from ..files.scenario import Scenario
from ..problems.shift import worker_named
from ..support import checks
from ..support.errors import InputError
from ..support.times import parse_clock
from .changes import CrewOptions

_KEYS = ("day", "budget", "speed", "begin", "mode", "start", "goal")

Naming = Callable[[str], str]


def _parsed(kind: Callable[[str], Any], text: str, what: str) -> Any:
    try:
        return kind(text)
    except ValueError:
        raise InputError(f"{what} must be a {'whole ' * (kind is int)}number, not {text!r}.") from None


def _pair(text: str, form: str) -> tuple[str, str]:
    left, _, right = (part.strip() for part in text.rpartition("="))
    if not (left and right):
        raise InputError(f"Write {form}, not {text!r}.")
    return left, right


def _entry(text: str, stop: Naming) -> RosterEntry:
    worker, *settings = text.split(",")
    if "=" in worker:
        raise InputError(f"--worker begins with the worker's name or number, as in Ann,speed=4; not {text!r}.")
    values: dict[str, Any] = {}
    for key, value in (_pair(setting, "each setting of --worker as KEY=VALUE") for setting in settings):
        checks.choice("A setting of --worker", key, _KEYS)
        if key == "begin":
            values["begins"] = parse_clock(value)
        elif key in ("day", "budget", "speed"):
            values[key] = _parsed(int if key == "day" else float, value, f"A worker's {key}")
        else:
            values[key] = value.capitalize() if key == "mode" else stop(value)
    return RosterEntry(worker_named(worker), **values)


def _with_named(crew: Crew, given: list[RosterEntry], may_grow: bool) -> Crew:
    """Return the crew with these entries. A new name takes the place of a worker who has only a number."""
    names = list(dict.fromkeys(entry.worker for entry in given))
    for name in (name for name in names if name not in crew.names):
        free = [one.worker for one in crew.workers if one.worker.isdecimal() and one.worker not in names]
        if name.isdecimal() or not (free or may_grow):
            raise InputError(f"--worker names {name!r}, for whom there is no place. Give a larger --crew.")
        if free:
            crew = crew.with_entry(free[0], crew.workers[crew.names.index(free[0])]._replace(worker=name))
        else:
            crew = crew.replace(workers=(*crew.workers, RosterEntry(name)))
    for entry in given:
        known = (one for one in (*crew.workers, *crew.changes) if one[:2] == entry[:2])
        if entry.day is not None and not crew.has_day(entry.day):
            raise InputError(f"--worker names day {entry.day}, which is not among the plan's. Give more --days.")
        crew = crew.with_entry(entry.worker, entry.over(next(known, entry)))
    return crew


def crew_of(scenario: Scenario, options: CrewOptions, notes: list[str]) -> Crew | None:
    """Return the file's crew as the options change it, or None for one worker's single day."""
    crew = scenario.day.crew if scenario.day else None
    if crew is None and scenario.shifts == 1 and options == CrewOptions():
        return None
    if scenario.shifts > 1 and options.size is None:
        notes.append(f"The file asks for {scenario.shifts} routes; --crew gives another number.")
    crew = crew or Crew().with_workers(scenario.shifts)
    crew = crew if options.size is None else crew.with_workers(options.size)
    if options.days is not None:
        is_all = options.days.strip().lower() == "all"
        crew = crew.replace(days=None if is_all else _parsed(int, options.days, '--days, unless "all",'))
    named = scenario.day.points if scenario.day else scenario.problem

    def stop(name: str) -> str:
        return named.names[named.index(name)]

    crew = _with_named(crew, [_entry(text, stop) for text in options.roster or ()], options.size is None)
    ties = [_pair(text, "--tie as STOP=WORKER") for text in options.ties or ()]
    due = [_pair(text, "--due as STOP=DAY") for text in options.due or ()]
    return crew.replace(
        tied={**crew.tied, **{stop(name): worker_named(worker) for name, worker in ties}},
        due={**crew.due, **{stop(name): _parsed(int, day, "The day of --due") for name, day in due}},
    )
