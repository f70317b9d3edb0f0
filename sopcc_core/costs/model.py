"""A problem as kernels see it: the budget is 1 and the largest reward of a stop is 1."""

from typing import Any, NamedTuple

import numpy as np

from ..support.checks import Array
from ..support.jit import inlined
from .shape import rough_shape

FAR = 1e6  # stands for "no way there", so that sums stay finite
SLACK = 1e-9  # share of the budget forgiven, so that a certain cost of exactly B is in time


class Model(NamedTuple):
    cost: Array  # [n, n] mean travel cost; see `read_only`
    reward: Array  # [n] collected on arrival; 0 at the start, which is collected on leaving
    stay: Array  # [n] mean time at the vertex
    stay_noise: Array  # [n] the mean of the random part of `stay`
    must: Array  # [n] bool; never the start or the goal
    noise: float  # the random share of a leg's mean cost, which is 1 − alpha; the largest, if legs differ
    alphas: Array  # [n, n] each leg's alpha, or else `SAME_ALPHA`; see `read_only`
    delay: Any  # a record of `shape.SHAPE`
    start: int
    goal: int
    pf: float
    pace: float
    roundabout: bool  # legs are missing, or a detour can be much cheaper than the direct leg
    windows: Array  # [n, 3] see `windows.py`; `NO_WINDOWS` if no stop has a window or must come after another
    related: Array  # [n, ·] u + 1 for each u that must come before the vertex, −u − 1 for each after it, or 0


@inlined
def leg_noise(model: Model, tail: int, head: int) -> float:
    """Return the random share of this leg's mean cost."""
    return model.noise if len(model.alphas) == 0 else 1.0 - model.alphas[tail, head]


def leg_noises(model: Model, tails: Any, heads: Any) -> Any:
    """Return `leg_noise` for numpy indices."""
    return 1.0 - model.alphas[tails, heads] if len(model.alphas) else model.noise


def read_only(costs: Array) -> Array:
    """Return a view that cannot be written. numba would compile everything twice if only some costs were so."""
    view = costs.view()
    view.flags.writeable = False
    return view


SAME_ALPHA = read_only(np.zeros((0, 0)))
NO_WINDOWS, UNRELATED = np.zeros((0, 3)), np.zeros((0, 0), np.int32)


def is_certain(model: Model) -> bool:
    return model.noise == 0 and model.pace == 0 and not model.stay_noise.any()


def on_average(model: Model) -> Model:
    """Return the model in which every cost is exactly its mean."""
    return model._replace(noise=0.0, alphas=SAME_ALPHA, stay_noise=np.zeros(len(model.stay)), pace=0.0)


def roughly(model: Model) -> Model:
    """Return the model with a coarser shape of delays, which is quicker and enough to choose by."""
    return model._replace(delay=rough_shape(model.delay))


def at_factor(model: Model, factor: float) -> Model:
    """Return the model of a day on which everything is known to take `factor` times as long."""
    cost = read_only(np.where(model.cost < FAR, factor * model.cost, FAR))
    return model._replace(cost=cost, stay=factor * model.stay, stay_noise=factor * model.stay_noise, pace=0.0)


def among(model: Model, kept: Array) -> Model:
    """Return the model with the costs and windows of the `kept` vertices alone."""
    cost = read_only(model.cost[np.ix_(kept, kept)])
    alphas = read_only(model.alphas[np.ix_(kept, kept)]) if len(model.alphas) else SAME_ALPHA
    if len(model.windows):
        model = model._replace(windows=model.windows[kept])
    if model.related.size:
        number = np.zeros(len(model.stay) + 1, np.int32)
        number[kept + 1] = np.arange(1, len(kept) + 1)
        model = model._replace(related=np.sign(model.related[kept]) * number[np.abs(model.related[kept])])
    return model._replace(cost=cost, alphas=alphas, stay=model.stay[kept], stay_noise=model.stay_noise[kept])
