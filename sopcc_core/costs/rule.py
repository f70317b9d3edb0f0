"""A skip rule: at each place of an order, thresholds on the budget left say where to go next."""

from typing import NamedTuple

import numpy as np

from ..support.checks import Array

Branches = list[tuple[float, int]]  # (least share of the budget left, place to go to), rising


class SkipRule(NamedTuple):
    order: Array  # [places] vertices, start first and goal last
    first: Array  # [places] where each place's branches begin; the goal has none
    least: Array  # [branches] a place's first branch starts at minus infinity
    target: Array  # [branches] a later place

    def branches(self, place: int) -> Branches:
        span = slice(self.first[place], self.first[place + 1])
        return list(zip(self.least[span].tolist(), self.target[span].tolist(), strict=True))


def make_rule(order: list[int], branches: list[Branches]) -> SkipRule:
    first = np.cumsum([0] + [len(options) for options in branches])
    least = np.array([low for options in branches for low, _ in options], np.float64)
    least[first[:-1]] = -np.inf
    target = np.array([place for options in branches for _, place in options], np.int64)
    return SkipRule(np.array(order, np.int64), first, least, target)


def earlier(rule: SkipRule, share: float) -> SkipRule:
    """Return the rule with every threshold reached this share of the budget sooner."""
    return rule._replace(least=rule.least + share)


def fixed_rule(route: list[int]) -> SkipRule:
    places = np.arange(len(route))
    return SkipRule(np.array(route, np.int64), places, np.full(len(route) - 1, -np.inf), places[1:].copy())
