"""Which stops a shift could make at all, and why the others are left out."""

from collections.abc import Iterable, Sequence

import numpy as np

from ..costs.tails import paced_tail
from ..problems.model import SLACK, Model
from ..routing.sharing.team import Traveller, cost_alone
from ..support.checks import Array
from .job import Job
from .shift import Turn, worker_label


def _fits_alone(model: Model, traveller: Traveller) -> Array:
    start, goal, budget, slowness = traveller
    if model.roundabout:
        return cost_alone(model, traveller) <= budget
    out, back = slowness * model.cost[start], slowness * model.cost[:, goal]
    delays = np.column_stack([model.noise * out, model.noise * back, model.stay_noise]) / budget
    certain = (out + back + model.stay) / budget - delays.sum(axis=1)
    risks = [paced_tail(*own, 3, 1 + 0.9 * SLACK, model.pace) for own in zip(certain, delays, strict=True)]
    return np.array(risks) <= model.pf * (1 - 1e-4)


def within_reach(job: Job, turns: Sequence[Turn]) -> Array:
    """Whether each vertex, alone, fits one of the shifts whose worker may make it."""
    model, travellers = job.model(()), [turn.traveller(job.unit) for turn in turns]
    fits = {one: _fits_alone(model, one) for one in set(travellers)}
    return (np.column_stack([fits[one] for one in travellers]) & job.allowed(turns, on_time=False)).any(axis=1)


def skip_reasons(job: Job, turns: Sequence[Turn], made: Iterable[int]) -> dict[int, str]:
    """For each stop that is not `made`."""
    reached, workers, reasons = within_reach(job, turns), {turn.worker for turn in turns}, {}
    for v in np.setdiff1d(np.flatnonzero(job.open), list(made)).tolist():
        whose = f"shift of {worker_label(job.tied[v])}" if v in job.tied else "shift"
        if v in job.tied and job.tied[v] not in workers:
            reasons[v] = f"It is tied to {worker_label(job.tied[v])}, who has no shift."
        elif not reached[v]:
            reasons[v] = f"Too far: no {whose} has time for it, even alone."
        elif job.problem.rewards[v] == 0:
            reasons[v] = "It is worth nothing."
        else:
            reasons[v] = f"No room: other stops are a better use of every {whose}."
    return reasons
