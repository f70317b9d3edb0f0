"""A skip rule short enough to follow on paper: a few round thresholds at each stop."""

import numpy as np

from ..problems.model import Model
from ..support.checks import Array
from .rule import Branches, SkipRule, make_rule

_ONWARD_OPTIONS = 2  # besides the last resort, which is the next must-visit or the goal
_WORTH_PRINTING = 0.01


def favourite_ranks(model: Model, rule: SkipRule, use: Array) -> Array:
    """For `Table.only`: each stop's most used optional moves.

    The recursion is then solved again with these alone. Merely dropping the others would send a
    worker home hours early wherever a rare move had been the best one.
    """
    last = len(rule.order) - 1
    optional = ~model.must[rule.order] & (np.arange(last + 1) < last)
    only = np.full((last + 1, _ONWARD_OPTIONS), -1)
    for place in range(last):
        span = slice(rule.first[place], rule.first[place + 1])
        flow = np.bincount(rule.target[span], use[span], last + 1) * optional
        ranked = np.argsort(-flow, kind="stable")[:_ONWARD_OPTIONS]
        targets = [t for t in ranked if flow[t] > _WORTH_PRINTING * flow.sum()] or [place + 1]
        only[last - place, : len(targets)] = last - np.array(targets)
    return only


def for_paper(rule: SkipRule, step: float) -> SkipRule:
    """Thresholds at whole steps of the budget spent, each target once, and no stop that cannot be reached."""
    branches: list[Branches] = [rule.branches(0)[-1:]]
    for place in range(1, len(rule.order) - 1):
        kept = rule.branches(place)[:1]
        for least, target in rule.branches(place)[1:]:
            rounded = 1 - step * round((1 - least) / step)
            if all(target != known for _, known in kept):
                kept = [option for option in kept if option[0] < rounded] + [(rounded, target)]
        branches.append(kept)
    reached = {0}
    for place, options in enumerate(branches):
        if place in reached:
            reached.update(target for _, target in options)
    new = {old: place for place, old in enumerate(sorted(reached))}
    renumbered = [[(least, new[target]) for least, target in branches[old]] for old in list(new)[:-1]]
    return make_rule(rule.order[list(new)].tolist(), renumbered)
