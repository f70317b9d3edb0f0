"""What a skip rule does over all missions, by carrying the distribution of the budget left forwards."""

from typing import NamedTuple

import numpy as np

from ..costs.grid import carry_leg, carry_stay, cell_width
from ..problems.model import Model
from ..support.checks import Array
from ..support.jit import kernel
from .rule import SkipRule

_MOST_ENTRIES = 12_000_000


class Outlook(NamedTuple):
    risk: float
    reward: float  # mean over all missions, in the model's units and without the start's
    cost: float  # mean, as a share of the budget
    visits: Array  # [places] chance of being reached and served in time
    use: Array  # [branches] chance of being taken


def outlook_of(model: Model, rule: SkipRule) -> Outlook:
    places = len(rule.order)
    cells = int(min(max(4096, 96 * places), _MOST_ENTRIES // places))
    visits, use = np.zeros(places), np.zeros(len(rule.target))
    _carry(model, rule, np.zeros((places, cells)), visits, use)
    tails, heads = np.repeat(rule.order[:-1], np.diff(rule.first)), rule.order[rule.target]
    cost = float(use @ (model.cost[tails, heads] + model.stay[heads]))
    return Outlook(max(0.0, 1 - float(visits[-1])), float(visits @ model.reward[rule.order]), cost, visits, use)


@kernel
def _carry(model: Model, rule: SkipRule, mass: Array, visits: Array, use: Array) -> None:
    cells = mass.shape[1]
    width = cell_width(cells)
    mass[0, cells - 1] = 1.0
    for place in range(len(rule.order)):
        here, mine = rule.order[place], mass[place]
        visits[place], bottom, top = carry_stay(model, here, width, mine)
        if place == len(rule.order) - 1:
            return
        for branch in range(rule.first[place], rule.first[place + 1]):
            is_last = branch == rule.first[place + 1] - 1
            low = max(rule.least[branch] / width, bottom)
            high = top + 1.0 if is_last else min(rule.least[branch + 1] / width, top + 1.0)
            if place == 0:  # the mission begins with exactly the whole budget
                taken = rule.least[branch] <= 1.0 and (is_last or rule.least[branch + 1] > 1.0)
                low, high = cells - 1.0, float(cells) if taken else 0.0
            if low < high:
                target = rule.target[branch]
                use[branch] = carry_leg(model, here, rule.order[target], width, mine, low, high, mass[target])
