"""A plan line by line, as the page, the sheet and the command show it."""

import itertools
from typing import NamedTuple

import numpy as np

from ..support.words import counted, listed_up_to
from .day import Day
from .plan import DayPlan
from .printed import drive_text, leg_text, skip_text

EXTRA_MINUTES = 30
_MOST_NAMED = 6


class Line(NamedTuple):
    """Times are minutes since the day began, lunch included, on an average day."""

    vertex: int
    number: str  # or Start, or End
    name: str
    field: str
    opens_field: bool  # the line before is in another field
    must: bool
    start: float | None  # None where an average day leaves the stop out
    wait: float
    minutes: float
    chance: float  # of being done, and in time
    window: str
    note: str
    skip: str
    drive: str  # from the line before
    walk: str

    @property
    def title(self) -> str:
        return f"#{self.number} {self.name}" if self.number.isdecimal() else f"{self.number}: {self.name}"


class Agenda(NamedTuple):
    lines: list[Line]
    lunch: tuple[int, float] | None  # the line after which an average day eats, and when

    @property
    def stops(self) -> list[Line]:
        return self.lines[1:-1]


def _note_for(day: Day, v: int) -> str:
    """Return a task's note, with a caution if its field may be closed."""
    if (opens := day.closed_until.get(v)) is None:
        return day.details(v).note
    caution = f"Other tasks in this field wait until {day.display.clock(opens)}. Ask before you go in sooner."
    return f"{caution} {day.details(v).note}".strip()


def told_about(day: Day, v: int) -> str:
    """Return a task's window and note, which go wherever the task does."""
    return " ".join(filter(None, [f"Begin {day.window(v)}." * bool(day.window(v)), _note_for(day, v)]))


def _lunch_place(plan: DayPlan) -> int | None:
    """Return the place after which an average day eats: on finishing from lunch time on, or while it waits."""
    day, starts, (lunch, length) = plan.day, plan.forecast.starts, plan.day.hours.pause
    made = np.flatnonzero(np.isfinite(starts)).tolist()
    for place, following in itertools.pairwise(made) if length else ():
        latest = day.details(plan.order[following]).latest
        has_waited = starts[following] > plan.forecast.arrivals[following] and starts[following] >= lunch
        is_due = starts[place] + day.problem.stays[plan.order[place]] >= lunch or has_waited
        if is_due and (latest is None or day.hours.since_start(latest) >= lunch + length):
            return place
    return None


def _drive_to(day: Day, lines: list[Line], v: int, is_usual: bool) -> str:
    """Return the drive from the line above, or from the task before on an average day if that is in another field."""
    if not lines or not (from_above := drive_text(day, lines[-1].vertex, v)):
        return ""
    usual = next(one for one in reversed(lines) if one.start is not None)
    if not is_usual or usual.field == lines[-1].field:
        return from_above
    own = drive_text(day, usual.vertex, v)
    return f"{own} from {usual.field}" if own else f"{from_above} if you went to {lines[-1].field}"


def agenda_of(plan: DayPlan) -> Agenda:
    day, outlook, order, eats = plan.day, plan.forecast, plan.order, _lunch_place(plan)
    (lunch, length), driven, lines = day.hours.pause, day.driven, list[Line]()
    for place, v in enumerate(order):
        start, wait = outlook.starts[place], np.nan_to_num(outlook.starts[place] - outlook.arrivals[place])
        start += day.vertical * (place > 0) + length * (eats is not None and place > eats)
        field, before = driven.fields[driven.field_of[v]] if driven else day.details(v).field, order[max(place - 1, 0)]
        lines.append(
            Line(
                v, "Start" if place == 0 else "End" if place == len(order) - 1 else str(place), day.points.names[v],
                field, bool(place and field and field != lines[-1].field), v in day.required and v in plan.numbers,
                None if np.isnan(start) else float(start), float(wait), float(day.problem.stays[v]),
                float(plan.policy.visits[place]), day.window(v), _note_for(day, v), skip_text(plan, place),
                _drive_to(day, lines, v, not np.isnan(start)), leg_text(day, before, v) if place else "",
            )
        )  # fmt: skip
    return Agenda(lines, None if eats is None else (eats, max(lunch, (lines[eats].start or 0) + lines[eats].minutes)))


def usual_names(plan: DayPlan) -> list[str]:
    return [plan.day.points.names[v] for v in plan.usual_stops]


def what_changed(before: list[str], after: list[str], but: str = "") -> str:
    """Return a sentence about two lists of the tasks that an average day makes. It does not name the task `but`."""
    gained, lost = (
        [name for name in own if name not in other and name != but] for own, other in ((after, before), (before, after))
    )
    parts = [f"{listed_up_to(_MOST_NAMED, gained)} now {'fit' if gained[1:] else 'fits'} today"] * bool(gained)
    parts += [f"{listed_up_to(_MOST_NAMED, lost)} no longer {'fit' if lost[1:] else 'fits'} on an average day"] * bool(
        lost
    )
    return f"{', and '.join(parts)}." if parts else "No other task moves in or out of today."


def with_extra_time(day: Day) -> Day:
    return day.replace(budget=day.hours.budget + EXTRA_MINUTES)


def extra_time_buys(plan: DayPlan, longer: DayPlan) -> list[str]:
    before = usual_names(plan)
    return [name for name in usual_names(longer) if name not in before] * (longer.policy.reward > plan.policy.reward)


def what_extra_time_buys(plan: DayPlan, longer: DayPlan) -> str:
    if not (gained := extra_time_buys(plan, longer)):
        return "Another half hour would not add a task to an average day."
    after = usual_names(longer)
    lost = [name for name in usual_names(plan) if name not in after]
    instead = listed_up_to(_MOST_NAMED, lost) if len(lost) <= 3 else counted(len(lost), "other task")
    traded = f" You would then leave out {instead}, but get more important work done." * bool(lost)
    named = listed_up_to(_MOST_NAMED, [f"“{name}”" for name in gained])
    return f"With another half hour, you could also do {named}.{traded}"
