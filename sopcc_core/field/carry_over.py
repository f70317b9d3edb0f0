"""What is left of a day for the next one."""

import numpy as np

from ..support.errors import InputError
from ..support.notes import Kind, Note
from ..support.times import days_after
from .day import Day
from .details import NO_DETAILS

# Tomorrow's day drops these notes.
_OF_ONE_DAY = (Kind.MERGED, Kind.CARRIED_OVER, Kind.UNREAD, Kind.HOURS, Kind.ASSUMED, Kind.LEFT_OUT)


def tomorrow(day: Day) -> Day:
    """Return the same day without the stops that were done. Blocked ones are tried again.

    A task that repeats stays, and waits until it is due. What was chosen for this day alone is forgotten.
    """
    done = {tick.name for tick in day.ticks if tick.done}
    repeating = {name for name in done if day.tasks.details.get(name, NO_DETAILS).every and day.hours.date}
    details = {
        name: one._replace(
            choice=one.lasting_choice,
            last_done=day.hours.date if name in repeating else one.last_done,
        )
        for name, one in day.tasks.details.items()
    }
    date = day.hours.date and days_after(day.hours.date, 1)
    return _without_done(day.replace(details=details, date=date), done - repeating)


def _without_done(day: Day, done: set[str]) -> Day:
    ends = {day.site.start, day.site.goal, *map(day.points.index, day.crew.ends if day.crew else ())}
    is_done = np.isin(day.points.names, list(done))
    if is_done[day.stops].all():
        raise InputError("Every stop is done, so nothing is left for tomorrow.")
    # A worker's own end stays, but as no stop.
    spent = [v for v in ends - {day.site.start, day.site.goal} if is_done[v]]
    rest = day.with_whole_rows().replace(
        priority=np.where(np.isin(range(len(is_done)), spent), 0.0, day.tasks.priority),
        must=[v for v in day.tasks.must if v not in spent],
        crew=day.crew and day.crew.replace(due={k: v for k, v in day.crew.due.items() if k not in done}),
    )
    rest = rest.only([v for v in range(len(is_done)) if v in ends or not is_done[v]])
    gone = int(is_done[day.stops].sum())
    more = " more" * bool(rest.points.notes_of(Kind.CARRIED_OVER))
    said = f"Carried over: {gone:,}{more} stop{' is' if gone == 1 else 's are'} done, and will not come back."
    notes = (Note(said, Kind.CARRIED_OVER), *rest.points.without_notes(*_OF_ONE_DAY).notes)
    return rest.replace(points=rest.points.replace(notes=notes)) if gone else rest
