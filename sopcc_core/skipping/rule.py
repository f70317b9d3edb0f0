"""Makes a skip rule from the recursion's choices, and follows it."""

import itertools
from typing import NamedTuple

import numpy as np

from ..costs.model import Model
from ..costs.rule import SkipRule
from ..support.checks import Array
from ..support.jit import as_int


def rule_from_choices(order: Array, choice: Array) -> SkipRule:
    """Return the rule in the recursion's table of ranks. Each run of equal cells becomes a branch."""
    last = len(order) - 1
    targets = last - choice[last:0:-1]
    targets[0] = 1
    begins = np.ones(targets.shape, dtype=bool)
    begins[:, 1:] = targets[:, 1:] != targets[:, :-1]
    place, cell = np.nonzero(begins)
    least = np.where(cell == 0, -np.inf, cell / (choice.shape[1] - 0.5))
    first = np.searchsorted(place, np.arange(last + 1))
    return SkipRule(order.copy(), first, least, targets[place, cell].astype(np.int64))


class RuleReader:
    """Follows a rule in Python. Budgets are shares of the whole."""

    def __init__(self, rule: SkipRule) -> None:
        self.order: list[int] = rule.order.tolist()
        self._place = {v: place for place, v in enumerate(self.order[:-1])}
        self._branches = [rule.branches(place) for place in self._place.values()]

    def next_vertex(self, here: int, left: float) -> int:
        return self.order[next(target for least, target in self._branches[self._place[here]][::-1] if left >= least)]

    def could_lead_along(self, path: list[int], left: float) -> bool:
        """Return whether the rule could have led along `path`, given that each earlier budget was at least `left`."""
        if path[0] != self.order[0] or any(v not in self._place for v in path):
            return False
        for tail, head in itertools.pairwise(path):
            branches = self._branches[self._place[tail]]
            ceilings = [least for least, _ in branches[1:]] + [np.inf]
            if not any(self._place[head] == to and left < top for (_, to), top in zip(branches, ceilings, strict=True)):
                return False
        return True


class RuleChooser(NamedTuple):
    rule: SkipRule
    places: Array  # [n] where each vertex of the order stands in it; a round trip's start stands first


def rule_move(chooser: RuleChooser, model: Model, path: Array, left: float, mission: int) -> tuple[int, int]:
    rule = chooser.rule
    branch = rule.first[chooser.places[path[-1]] + 1] - 1
    while left < rule.least[branch]:
        branch -= 1
    return rule.order[rule.target[branch]], as_int(0)
