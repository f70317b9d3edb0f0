"""A skip rule short enough to follow on paper: a few round thresholds at each stop."""

import numpy as np

from ..costs.model import Model
from ..costs.outlook import outlook_of
from ..costs.rule import Branches, SkipRule, make_rule
from ..support.checks import Array

_ONWARD_OPTIONS = 2  # besides the last resort, which is the next must-visit or the goal
_WORTH_PRINTING = 0.04  # of the days that reach a stop
_UNUSUAL, _NEVER = 0.015, 0.006  # likewise
_NEARLY = 3.5  # steps


def favourite_ranks(model: Model, rule: SkipRule, use: Array) -> Array:
    """Return each stop's most used optional moves, for `ValueTable.only`.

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


def usual_budgets(model: Model, rule: SkipRule) -> Array:
    return outlook_of(model, rule, _UNUSUAL).usual


def _within(options: Branches, low: float, high: float) -> Branches:
    """Return the options that a usual day may take. The last resort keeps its threshold."""
    resort, *onward = options
    tops = [least for least, _ in onward[1:]] + [np.inf]
    usual = [option for option, top in zip(onward, tops, strict=False) if top > low and option[0] <= high] or onward[:1]
    return [resort, (onward[0][0], usual[0][1]), *usual[1:]] if onward else options


def for_print(rule: SkipRule, step: float, usual: Array) -> SkipRule:
    """Return the rule with thresholds at whole steps, each target once, and no stop that cannot be reached."""
    branches: list[Branches] = [rule.branches(0)[-1:]]
    for place in range(1, len(rule.order) - 1):
        options = _within(rule.branches(place), *usual[place])
        kept = options[:1]
        for least, target in options[1:]:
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


def quiet_stops(model: Model, rule: SkipRule, step: float) -> dict[int, float]:
    """Return the stops that can share one time for their last resort, each with its weight in choosing that time.

    They are those whose own time is nearly the usual one, and those that hardly anyone is sent home from.
    """
    outlook = outlook_of(model, rule)
    places = np.flatnonzero(np.diff(rule.first) > 1)
    if not len(places):
        return {}
    turning, own = outlook.use[rule.first[places]], rule.least[rule.first[places] + 1]
    weights = turning + 1e-9 * places**4
    near = np.abs(own - np.average(own, weights=weights)) <= _NEARLY * step
    chosen = near | (turning <= _NEVER * outlook.visits[places])
    quiet = dict(zip(rule.order[places[chosen]].tolist(), weights[chosen].tolist(), strict=True))
    trial = with_turn_back(rule, quiet, step)[0]
    more = outlook_of(model, trial).use[trial.first[places]] - turning
    harmed = set(rule.order[places[~near & (more > 2 * _NEVER * outlook.visits[places])]].tolist())
    return {v: weight for v, weight in quiet.items() if v not in harmed}


def with_turn_back(rule: SkipRule, quiet: dict[int, float], step: float) -> tuple[SkipRule, float | None]:
    """Return the rule with one threshold for the quiet stops' last resort, and that threshold."""
    branches = [rule.branches(place) for place in range(len(rule.order) - 1)]
    places = [place for place, options in enumerate(branches) if place and rule.order[place] in quiet and options[1:]]
    if not places:
        return rule, None
    usual = np.average(
        [branches[place][1][0] for place in places], weights=[quiet[rule.order[place]] for place in places]
    )
    common = 1 - step * round((1 - usual) / step)
    for place in places:
        resort, first, *others = branches[place]
        at_common = [target for least, target in [(common, first[1]), *others] if least <= common + step / 2][-1]
        branches[place] = [resort, (common, at_common), *(option for option in others if option[0] > common + step / 2)]
    return make_rule(rule.order.tolist(), branches), common
