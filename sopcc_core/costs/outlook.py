"""What a skip rule or a fixed route does over all missions, found by carrying the budget left forwards."""

from typing import NamedTuple

import numpy as np

from ..support.checks import Array
from ..support.jit import inner, kernel
from .arrival import BEGUN, LATE, MOMENTS, START, WAIT, add_moment, carry_stop, put_on_grid
from .estimate import pieces_along, relative_deviation
from .grid import carry_leg, cell_width, leg_in_cells, new_grid_scratch
from .model import FAR, Model, among, leg_noises, read_only
from .pace import even_nodes
from .rule import SkipRule, fixed_rule
from .windows import EARLIEST, FIRM, LATEST, comes_too_late, is_timed

_MOST_ENTRIES = 12_000_000
_HEAVY_LUMP, _STEPPED_LUMP = 0.3, 0.03
_CELLS_A_DELAY = 10  # with windows, a usual delay spans so many cells, as far as `_FINEST` allows
_FINEST, _ROUGH = 16_384, 768  # cells
_DAYS_FOR_A_STEP = 2000  # factors of the pace, where nothing else is random and the risk is therefore a step


class Outlook(NamedTuple):
    """Times are shares of the budget. `start` and `wait` are means over the missions that begin the place's work."""

    risk: float
    reward: float  # mean over all missions, in the model's units and without the start's
    cost: float  # mean, with waiting
    visits: Array  # [places] chance of being reached and served in time
    use: Array  # [branches] chance of being taken
    late: Array  # [places] chance of arriving after its window
    start: Array  # [places] without windows, these two are empty unless asked for
    wait: Array


class Carried(NamedTuple):
    """What one forward pass writes."""

    mass: Array  # [places, cells] the distribution of the budget left on leaving
    moments: Array  # [places, MOMENTS or 0, 2] see `arrival.py`
    visits: Array  # [places]
    use: Array  # [branches]
    notes: Array  # [places, 4 or 0] see `arrival.py`
    scratch: Array


def new_carried(model: Model, rule: SkipRule, cells: int, times: bool = False) -> Carried:
    places, timed = len(rule.order), is_timed(model)
    return Carried(
        np.zeros((places, cells)), np.zeros((places, MOMENTS * timed, 2)), np.zeros(places), np.zeros(len(rule.target)),
        np.zeros((places, 4 * (timed or times))), new_grid_scratch(cells),
    )  # fmt: skip


def outlook_of(model: Model, rule: SkipRule, times: bool = False, rough: bool = False) -> Outlook:
    """Return the rule's figures.

    `times` asks for `start` and `wait`. A `rough` outlook with windows is quicker, and enough to choose by.
    """
    cells, factors, weights = _resolution(model, rule, rough)
    out = new_carried(model, rule, cells, times)
    visits, use, notes, cost = np.zeros_like(out.visits), np.zeros_like(out.use), np.zeros_like(out.notes), 0.0
    home = 0.0
    tails, heads = np.repeat(rule.order[:-1], np.diff(rule.first)), rule.order[rule.target]
    legs, stays = model.cost[tails, heads] + model.stay[heads], model.stay[rule.order]
    for factor, weight in zip(factors.tolist(), weights.tolist(), strict=True):
        home += weight * carry(model, rule, factor, out)
        visits, use, notes = visits + weight * out.visits, use + weight * out.use, notes + weight * out.notes
        cost += weight * factor * float(out.use @ legs - (out.notes[:, LATE] @ stays if notes.size else 0.0))
    late, start, wait = np.zeros(len(visits)), np.zeros(0), np.zeros(0)
    if notes.size:
        begun = np.where(notes[:, BEGUN] > 1e-12, notes[:, BEGUN], np.nan)
        late, start, wait = notes[:, LATE], notes[:, START] / begun, notes[:, WAIT] / begun
        cost += float(notes[:, WAIT].sum())
    reward = float(visits @ model.reward[rule.order])
    return Outlook(max(0.0, 1 - home), reward, cost, visits, use, late, start, wait)


def route_outlook(
    model: Model, route: Array, slowness: float = 1.0, budget: float = 1.0, rough: bool = False, ends: bool = True
) -> Outlook:
    """Return the figures of a fixed route on a model with windows. Its times are shares of this `budget`.

    Travel takes `slowness` times as long as usual. If the route `ends` the mission, its last vertex counts as the goal.
    """
    own = among(model, route)
    windows, served = own.windows.copy(), np.zeros(len(route))
    served[np.unique(route, return_index=True)[1]] = 1.0  # a vertex is served only once
    served[0], served[-1] = 0.0, 0.0 if ends else served[-1]
    windows[:, :FIRM] = np.where(windows[:, :FIRM] < FAR, windows[:, :FIRM] / budget, FAR)
    windows[:-1][served[:-1] == 0] = 0.0, FAR, 0.0
    if ends:
        windows[-1, EARLIEST], windows[-1, FIRM] = 0.0, 1.0
    for place in np.flatnonzero(served).tolist() if model.related.size else ():
        if comes_too_late(model, route[:place], route[place]):
            windows[place, EARLIEST], windows[place, LATEST] = 0.0, -1.0
    own = own._replace(
        cost=read_only(np.minimum(own.cost * (slowness / budget), FAR)), reward=model.reward[route] * served,
        stay=own.stay * served / budget, stay_noise=own.stay_noise * served / budget, windows=windows,
    )  # fmt: skip
    return outlook_of(own, fixed_rule(list(range(len(route)))), rough=rough)


def _resolution(model: Model, rule: SkipRule, rough: bool) -> tuple[int, Array, Array]:
    """Return the number of cells, and the factors of the day with their weights."""
    places, blur = len(rule.order), relative_deviation(model, rule.order)
    cells = max(4096, 96 * places) if model.pace == 0 else max(1536, 48 * places)
    if model.pace == 0 and model.delay["largest_lump"] > _HEAVY_LUMP:  # whole missions then take exactly the same time
        cells *= 4
    most = int(np.clip(4 * _MOST_ENTRIES // (places * min(cells, _MOST_ENTRIES // places)), 31, 400))
    if is_timed(model):  # a deadline can follow a wait after a single leg, so the legs' own randomness counts
        squares = pieces_along(model, rule.order)[:, 1]
        squares = squares[(squares > 0) & (squares < 1)]
        if len(squares):
            wanted = _CELLS_A_DELAY / (model.delay["scatter"] * np.sqrt(np.median(squares)))
            cells = max(cells, min(2 ** int(np.ceil(np.log2(wanted))), _FINEST))
            cells = max(cells // 4, min(_ROUGH, cells)) if rough else cells
        elif len(rule.target) < places and not (model.noise or model.stay_noise.any()):
            cells, most = 8, _DAYS_FOR_A_STEP
        blur = min(blur, 0.4 * float(np.min(leg_noises(model, rule.order[:-1], rule.order[1:]), initial=1.0)))
        if len(rule.target) >= places:  # and a threshold can follow a wait after a certain stay
            blur = min(blur, 0.25 * model.pace)
        most = 40 if rough else most
        if model.delay["largest_lump"] > _STEPPED_LUMP and not rough:  # the risk rises in steps with the day's factor
            blur = min(blur, 0.1 * model.pace)
    cells = min(cells, _MOST_ENTRIES // places)
    if model.pace == 0:
        return cells, np.ones(1), np.ones(1)
    return cells, *even_nodes(model, 3.6, 3.0, 1.2 * blur, most)


@kernel
def carry(model: Model, rule: SkipRule, factor: float, out: Carried) -> float:
    """Fill `out` for a day of this factor, and return the chance of getting to the order's end."""
    places, cells = out.mass.shape
    width, home = cell_width(cells), 0.0
    out.mass[:], out.moments[:], out.use[:], out.notes[:] = 0.0, 0.0, 0.0, 0.0
    if is_timed(model):
        out.moments[0, 0, 0] = out.moments[0, 0, 1] = 1.0
    else:
        out.mass[0, cells - 1] = 1.0
    for place in range(places):
        here, mine, moments = rule.order[place], out.mass[place], out.moments[place]
        out.visits[place], bottom, top = carry_stop(model, here, factor, mine, moments, out.notes[place], out.scratch)
        for branch in range(rule.first[place], rule.first[min(place + 1, places - 1)]):
            is_last = branch == rule.first[place + 1] - 1
            least, most = rule.least[branch], np.inf if is_last else rule.least[branch + 1]
            low, high = max(least / width, bottom), min(most / width, top + 1.0)
            if place == 0:  # the mission begins with exactly the whole budget
                low, high = cells - 1.0, top + 1.0 if least <= 1.0 < most else 0.0
            target = rule.target[branch]
            if low < high:
                out.use[branch] = carry_leg(
                    model, here, rule.order[target], width / factor, mine, low, high, out.mass[target], out.scratch
                )
            for i in range(len(moments)):
                if moments[i, 1] > 0.0 and least <= moments[i, 0] < most:
                    out.use[branch] += moments[i, 1]
                    _carry_moment(model, here, rule.order[target], factor, moments[i], target, out)
        for i in range(len(moments)):
            put_on_grid(mine, moments[i, 0], moments[i, 1])
    for g in range(cells):
        home += out.mass[places - 1, g]
    return home


@inner
def _carry_moment(model: Model, here: int, there: int, factor: float, moment: Array, target: int, out: Carried) -> None:
    cells = out.mass.shape[1]
    certain, delay = leg_in_cells(model, here, there, 1.0 / factor)
    if delay == 0.0:
        add_moment(out.moments[target], out.mass[target], moment[0] - certain, moment[1])
        return
    alone = out.scratch[4, :cells]
    alone[:] = 0.0
    low = put_on_grid(alone, moment[0], moment[1])
    carry_leg(
        model, here, there, cell_width(cells) / factor, alone, 1.0 * low, low + 2.0, out.mass[target], out.scratch
    )
