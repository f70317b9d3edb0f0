"""What in a plan may surprise the person who works it, although it keeps every rule."""

from ..support.words import listed_up_to
from .agenda import Line, agenda_of
from .day import Day
from .plan import DayPlan
from .printed import chance_text

_LONG_WAIT = 45  # minutes


def surprises_in(plan: DayPlan) -> list[str]:
    day, usual = plan.day, [one for one in agenda_of(plan).stops if one.start is not None]
    made = {one.vertex for one in usual}
    said = [
        text
        for line in usual
        for text in (_too_early(day, line), _without_earlier(day, line, made), _long_wait(day, line, made))
    ]
    return list(dict.fromkeys(filter(None, said)))


def _too_early(day: Day, line: Line) -> str:
    """Return a warning if most of a field's tasks wait for one time, as after spraying, and this one does not."""
    opens = day.closed_until.get(line.vertex)
    if opens is None or (line.start or 0.0) >= (soonest := day.hours.since_start(opens)):
        return ""
    return (
        f"{line.name} is planned before {day.clock(soonest)}, but other tasks in {line.field} must wait until then. "
        "If the field is closed, give this task that earliest start too."
    )


def _without_earlier(day: Day, line: Line, made: set[int]) -> str:
    before = day.problem.after.get(line.vertex, ())
    if not before or made.intersection(before):
        return ""
    names = listed_up_to(3, [day.points.names[v] for v in before])
    return f"{line.name} was to come after {names}, which an average day leaves out. It is planned all the same."


def _long_wait(day: Day, line: Line, made: set[int]) -> str:
    is_appointment = line.must and day.details(line.vertex).latest is not None
    if line.wait < _LONG_WAIT or not is_appointment or len(made) + len(day.set_aside) >= len(day.stops):
        return ""
    return (
        f"On an average day you wait {line.wait:.0f} minutes for {line.name}. No further task fits before it safely, "
        f"since you accept being late on only {chance_text(day.risk.pf)}. Accepting more risk may fill that time."
    )
