"""What a skip rule does over all missions, by carrying the distribution of the budget left forwards."""

from typing import NamedTuple

import numpy as np

from ..costs.estimate import relative_deviation
from ..costs.grid import carry_leg, carry_stay, cell_width, new_grid_scratch
from ..costs.model import Model
from ..costs.pace import even_nodes
from ..support.checks import Array
from ..support.jit import kernel
from .rule import SkipRule

_MOST_ENTRIES = 12_000_000
_HEAVY_LUMP = 0.3


class Outlook(NamedTuple):
    risk: float
    reward: float  # mean over all missions, in the model's units and without the start's
    cost: float  # mean, as a share of the budget
    visits: Array  # [places] chance of being reached and served in time
    use: Array  # [branches] chance of being taken
    usual: Array  # [places, 2] the budget left on leaving, from a slow day's to a fast day's; empty unless asked for


def outlook_of(model: Model, rule: SkipRule, unusual: float = 0.0) -> Outlook:
    """Return the rule's figures. `unusual` is the share of days at a place that `usual` leaves out at each end."""
    places = len(rule.order)
    cells = int(min(max(4096, 96 * places) if model.pace == 0 else max(1536, 48 * places), _MOST_ENTRIES // places))
    if model.pace == 0 and model.delay["largest_lump"] > _HEAVY_LUMP:  # whole missions then take exactly the same time
        cells = min(4 * cells, _MOST_ENTRIES // places)
    factors, weights = np.ones(1), np.ones(1)
    if model.pace > 0:
        most = int(np.clip(4 * _MOST_ENTRIES // (places * cells), 31, 400))
        factors, weights = even_nodes(model, 3.6, 3.0, 1.2 * relative_deviation(model, rule.order), most)
    mass, each = np.zeros((places, cells)), np.zeros((len(factors), places + len(rule.target)))
    whole = np.zeros(mass.shape if unusual else (0, cells))
    scratch = new_grid_scratch(cells)
    for factor, weight, figures in zip(factors, weights, each, strict=True):
        mass.fill(0.0)
        carry(model, rule, factor, mass, figures[:places], figures[places:], scratch)
        whole += weight * mass[: len(whole)]
    below = whole.cumsum(axis=1)
    usual = np.column_stack([(below < share * below[:, -1:]).mean(axis=1) for share in (unusual, 1 - unusual)])
    visits, use = np.split(weights @ each, [places])
    tails, heads = np.repeat(rule.order[:-1], np.diff(rule.first)), rule.order[rule.target]
    cost = float((weights * factors) @ each[:, places:] @ (model.cost[tails, heads] + model.stay[heads]))
    return Outlook(max(0.0, 1 - float(visits[-1])), float(visits @ model.reward[rule.order]), cost, visits, use, usual)


@kernel
def carry(model: Model, rule: SkipRule, factor: float, mass: Array, visits: Array, use: Array, scratch: Array) -> None:
    """Make `mass[place]` the distribution of the budget left on leaving each place, on a day of this factor."""
    cells = mass.shape[1]
    width = cell_width(cells)
    mass[0, cells - 1] = 1.0
    for place in range(len(rule.order)):
        here, mine = rule.order[place], mass[place]
        visits[place], bottom, top = carry_stay(model, here, width / factor, mine, scratch)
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
                use[branch] = carry_leg(
                    model, here, rule.order[target], width / factor, mine, low, high, mass[target], scratch
                )
