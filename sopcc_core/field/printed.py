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


def turn_back_time(plan: DayPlan) -> float | None:
    """Return the budget spent at which one turns back from every stop whose own line does not say."""
    share = getattr(plan.policy, "turn_back", None)
    return None if share is None else round((1 - share) * plan.policy.problem.budget, 6)


def printed_options(plan: DayPlan, place: int) -> list[Option]:
    """Return the options to print, without a last resort that the one time for turning back covers."""
    options, common = options_at(plan.policy.rule, place, plan.policy.problem.budget), turn_back_time(plan)
    if common is not None and len(options) > 1 and options[-2].before == common:
        return [*options[:-2], Option(None, options[-2].place)]
    return options


def before_text(day: Day, spent: float) -> str:
    """Return the clock time, rounded down so that it is never later than the rule's own."""
    return day.clock(math.floor(day.elapsed(spent) + 1e-6) if day.travel.speed else day.elapsed(spent))


def leg_text(day: Day, tail: int, head: int) -> str:
    """Return the length of the way, and the bearing of the straight line from true north."""
    way = np.array([place for _, place in day.track([tail, head])])
    (east, north), length = way[-1] - way[0], np.linalg.norm(np.diff(way, axis=0), axis=1).sum()
    if not length:
        return "right here"
    degrees, unit = math.degrees(math.atan2(east, north)) % 360, " m" * bool(day.points.on_earth or day.travel.speed)
    far = f"{length:,.0f}" if length >= 10 else f"{length:.2g}"
    return f"{far}{unit}, {round(degrees) % 360}° {_COMPASS[round(degrees / 45) % 8]}" + " ↱" * (len(way) > 2)


def instruction(plan: DayPlan, place: int) -> str:
    """Return a place's rule, such as "Leaving before 10:42, go to P17 (#9); later, head back." """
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


def short_instruction(plan: DayPlan, place: int) -> list[tuple[str, str, str]]:
    """Return each option for the sheet: its condition, where to go, and that leg."""
    options, last = printed_options(plan, place), len(plan.order) - 1
    return [
        (
            "" if len(options) == 1 else "later" if before is None else f"before {before_text(plan.day, before)}",
            "End" if target == last else f"#{target}",
            leg_text(plan.day, plan.order[place], plan.order[target]),
        )
        for before, target in options
    ]


def turn_back_text(plan: DayPlan) -> str:
    if (common := turn_back_time(plan)) is None:
        return ""
    way = "make only the must-visits that are left, and head back" if plan.day.problem.must else "head back"
    time = before_text(plan.day, common)
    said = f"Turn back by {time}: if you leave a stop later, {way}. Where a line says “later, End”, go by its own time."
    problem = plan.policy.problem
    ways = problem.distances[plan.order[1:-1], plan.order[-1]]
    if not plan.day.travel.speed or common + ways.max(initial=0) <= problem.budget:
        return said
    return (
        f"{said} That time suits the last stops. If you are still far out, turn back sooner: from "
        f"#{ways.argmax() + 1}, the way back takes about {ways.max():.0f} minutes."
    )
