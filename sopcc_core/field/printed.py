"""A skip rule in words and clock times."""

import math
from typing import NamedTuple

from ..skipping.rule import SkipRule
from ..skipping.tune import Paper
from .day import Day


class Option(NamedTuple):
    before: float | None  # budget spent when leaving; None for "later"
    place: int


def how_read(day: Day) -> Paper:
    """To the minute, and up to a minute late. A budget that is no time is read to about a 300th."""
    if day.speed:
        return Paper(step=1 / day.budget, lag=1 / day.budget)
    return Paper(10.0 ** math.floor(math.log10(day.budget / 100)) / day.budget, lag=0.0)


def options_at(rule: SkipRule, place: int, budget: float) -> list[Option]:
    """Earliest first, as they are read."""
    return [
        Option(round((1 - least) * budget, 9) if math.isfinite(least) else None, target)
        for least, target in reversed(rule.branches(place))
    ]


def instruction(day: Day, rule: SkipRule, place: int) -> str:
    """ "Leaving before 10:42, go to P17; before 10:55, P21; later, head back." """
    last = len(rule.order) - 1
    if place == last:
        return ""
    parts = []
    options = options_at(rule, place, day.budget)
    for i, (before, target) in enumerate(options):
        name = day.points.names[rule.order[target]]
        go = "head back" if target == last else f"{'' if i else 'go to '}{name} (#{target})"
        if before is None:
            parts.append(f"later, {go}" if i else go)
        else:
            parts.append(f"{'' if i else 'leaving '}before {day.when(before)}, {go}")
    text = "; ".join(parts)
    return f"{text[0].upper()}{text[1:]}."
