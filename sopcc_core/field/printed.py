"""A plan in words, clock times, distances and bearings."""

import math
from typing import NamedTuple

import numpy as np

from ..costs.rule import SkipRule
from ..support.words import counted
from .day import Day
from .plan import DayPlan

_COMPASS = ("N", "NE", "E", "SE", "S", "SW", "W", "NW")


class Option(NamedTuple):
    before: float | None  # budget spent when leaving; None for "later"
    place: int


def chance_text(risk: float) -> str:
    """Return the nearest plain fraction, such as "about 1 day in 20"."""
    if risk < 1e-3:
        return "under 1 day in 1,000"
    if risk > 0.95:
        return "almost every day"
    fractions = [(1, max(round(1 / risk), 2)), (2, 3), (3, 4), (2, 5), (3, 5), (4, 5), (3, 10), (7, 10), (9, 10)]
    days, among = min(fractions, key=lambda pair: abs(pair[0] / pair[1] - risk))
    return f"about {counted(days, 'day')} in {among:,}"


def options_at(rule: SkipRule, place: int, budget: float) -> list[Option]:
    """Return the options at a place, earliest first, as they are read."""
    return [
        Option(round((1 - least) * budget, 6) if math.isfinite(least) else None, target)
        for least, target in reversed(rule.branches(place))
    ]


def before_text(day: Day, spent: float) -> str:
    """Return the clock time, rounded down so that it is never later than the rule's own."""
    return day.clock(math.floor(day.elapsed(spent) + 1e-6) if day.travel.speed else day.elapsed(spent))


def leg_text(day: Day, tail: int, head: int) -> str:
    """Return the length of the walk, and the bearing of the straight line from true north.

    After a drive, the walk is that from the parking place.
    """
    if (driven := day.driven) and (is_driven := bool(drive_text(day, tail, head))):
        k = int(driven.field_of[head])
        way = np.vstack([driven.parking_xy[k], driven.walk(k, None, head), day.points.xy[head]])
    else:
        way, is_driven = np.array([place for _, place in day.track([tail, head])]), False
    (east, north), length = way[-1] - way[0], np.linalg.norm(np.diff(way, axis=0), axis=1).sum()
    if length < 1e-3 * bool(day.points.on_earth) or not length:
        return "where you park" if is_driven else "right here"
    degrees = math.degrees(math.atan2(east, north)) % 360
    return f"{day.length(length)}, {round(degrees) % 360}° {_COMPASS[round(degrees / 45) % 8]}" + " ↱" * (len(way) > 2)


def drive_text(day: Day, tail: int, head: int) -> str:
    """Return words such as "Drive 12 min (6.1 km)", or nothing for a leg that is walked."""
    if not (driven := day.driven) or driven.field_of[tail] == driven.field_of[head]:
        return ""
    way, (unit, size) = driven.way(tail, head), day.display.long
    return f"Drive {max(way.drive_minutes, 1):.0f} min ({way.drive / size:,.1f} {unit})"


def skip_text(plan: DayPlan, place: int) -> str:
    """Return the rule for the stop at this place, or nothing if it is never skipped."""
    cutoffs, day = getattr(plan.policy, "cutoffs", None), plan.day
    if cutoffs is None or not math.isfinite(cutoffs.by[place]):
        return ""
    time, last = before_text(day, max(cutoffs.by[place], 0) * plan.policy.problem.budget), cutoffs.instead[place] - 1
    skipped = "this" if last == place else f"#{place} and #{last}" if last == place + 1 else f"#{place} to #{last}"
    return f"Skip {skipped} if you cannot set off{' for it' if last == place else ''} by {time}."


def instruction(plan: DayPlan, place: int) -> str:
    """Return where to go from a place, such as "Leaving before 10:42, go to P17 (#9); later, head back." """
    day, last, parts = plan.day, len(plan.order) - 1, []
    for i, (before, target) in enumerate(options_at(plan.policy.rule, place, plan.policy.problem.budget)):
        name = day.points.names[plan.order[target]]
        go = "head back" if target == last else f"{'' if i else 'go to '}{name} (#{target})"
        if before is None:
            parts.append(f"later, {go}" if i else go)
        else:
            parts.append(f"{'' if i else 'leaving '}before {before_text(day, before)}, {go}")
    text = "; ".join(parts)
    return f"{text[0].upper()}{text[1:]}."
