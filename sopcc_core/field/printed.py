"""A skip rule short enough to follow on paper: a few whole-minute times at each stop."""

import math
from typing import NamedTuple

import numpy as np

from ..model import Model
from ..skipping.outlook import outlook_of
from ..skipping.rule import Branches, SkipRule, make_rule
from .day import Day

_ONWARD_OPTIONS = 2  # besides the last resort
_WORTH_PRINTING = 0.004


class Option(NamedTuple):
    before: float | None  # budget spent when leaving; None for "later"
    place: int


def paper_step(day: Day) -> float:
    """One minute, or about a 300th of a budget that is no time."""
    return 1.0 if day.speed else 10.0 ** math.floor(math.log10(day.budget / 100))


def for_paper(model: Model, budget: float, step: float, rule: SkipRule) -> SkipRule:
    """Keep each stop's most used options and its last resort; a dropped option's times go to the next safer one."""
    use = outlook_of(model, rule).use
    branches: list[Branches] = []
    for place in range(len(rule.order) - 1):
        options, used = rule.branches(place), use[rule.first[place] : rule.first[place + 1]]
        if place == 0:
            branches.append(options[-1:])
            continue
        favourites = [i for i in 1 + np.argsort(-used[1:])[:_ONWARD_OPTIONS] if used[i] > _WORTH_PRINTING * used.sum()]
        kept = [options[0]]
        for least, target in (options[i] for i in sorted(favourites)):
            rounded = 1 - step * round((1 - least) * budget / step) / budget
            if rounded <= kept[-1][0]:
                kept.pop()
            if target != kept[-1][1]:
                kept.append((rounded, target))
        branches.append(kept)
    return _reachable(rule.order.tolist(), branches)


def _reachable(order: list[int], branches: list[Branches]) -> SkipRule:
    reached = {0}
    for place, options in enumerate(branches):
        if place in reached:
            reached.update(target for _, target in options)
    new = {old: place for place, old in enumerate(sorted(reached))}
    kept = [[(least, new[target]) for least, target in branches[old]] for old in list(new)[:-1]]
    return make_rule([order[old] for old in new], kept)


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
