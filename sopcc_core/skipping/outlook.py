"""What a skip rule does over all missions, by carrying the distribution of the budget left forwards."""

from typing import NamedTuple

import numpy as np

from ..costs.grid import cell_width, decay
from ..problems.model import Model
from ..support.checks import Array
from ..support.jit import kernel
from .rule import SkipRule

_NEGLIGIBLE = 1e-17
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
        top = cells - 1
        while top >= 0 and mine[top] == 0.0:
            top -= 1
        leave, keep = decay(model.stay_noise[here] / width)
        above, bottom = 0.0, cells
        for g in range(top, -1, -1):
            arrived = mine[g]
            mine[g] = (1.0 - leave) * arrived + above
            above = keep * above + leave * (1.0 - keep) * arrived if above + arrived > _NEGLIGIBLE else 0.0
            visits[place] += mine[g]
            bottom = g if mine[g] > _NEGLIGIBLE else bottom
        if place == len(rule.order) - 1:
            return
        for branch in range(rule.first[place], rule.first[place + 1]):
            is_last = branch == rule.first[place + 1] - 1
            low = max(rule.least[branch] / width, bottom)
            high = top + 1.0 if is_last else min(rule.least[branch + 1] / width, top + 1.0)
            if place == 0:  # the mission begins with exactly the whole budget
                taken = rule.least[branch] <= 1.0 and (is_last or rule.least[branch + 1] > 1.0)
                low, high = cells - 1.0, float(cells) if taken else 0.0
            if low >= high:
                continue
            there, theirs = rule.order[rule.target[branch]], mass[rule.target[branch]]
            travel = model.cost[here, there]
            shift = ((1.0 - model.noise) * travel + model.stay[there] - model.stay_noise[there]) / width
            whole = int(shift)
            leave, keep = decay(model.noise * travel / width)
            above = 0.0
            for g in range(min(int(high), cells - 1), -1, -1):
                sent = mine[g] * max(min(g + 1.0, high) - max(float(g), low), 0.0)
                use[branch] += sent
                landed = (1.0 - leave) * sent + above
                above = keep * above + leave * (1.0 - keep) * sent
                if g >= whole:
                    theirs[g - whole] += (1.0 - shift + whole) * landed
                if g > whole:
                    theirs[g - whole - 1] += (shift - whole) * landed
                if g < low and above < _NEGLIGIBLE:
                    break
