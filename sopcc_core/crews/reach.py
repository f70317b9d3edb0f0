"""Which stops a shift could make at all, and why the others are left out."""

from collections.abc import Iterable, Sequence

import numpy as np

from ..costs.exact import new_scratch, route_tail
from ..costs.model import SLACK, Model, read_only
from ..costs.outlook import route_outlook
from ..costs.windows import is_timed
from ..problems.shift import Shift, worker_label
from ..routing.team import cost_alone
from ..routing.ways import shortest_ways
from ..support.checks import Array
from ..support.notes import Kind, Note
from ..support.words import window_words
from .job import CrewJob

_USUALLY = 0.35  # a stop that is missed more often than this, even alone, is out of reach


def _fits_alone(model: Model, shift: Shift) -> Array:
    if model.roundabout and not is_timed(model):
        return cost_alone(model, shift) <= shift.budget
    routes = (np.array([shift.start, v, shift.goal]) for v in range(len(model.reward)))
    if is_timed(model):
        ways = model._replace(cost=read_only(shortest_ways(model)))
        outlooks = (route_outlook(ways, route, 1 / shift.speed, shift.budget) for route in routes)
        return np.array([one.risk <= model.pf * (1 - 1e-4) and one.late[1] < _USUALLY for one in outlooks])
    budget, scratch = shift.budget * (1 + 0.9 * SLACK), new_scratch(model.delay, len(model.reward))
    risks = [route_tail(model, route, 1 / shift.speed, budget, scratch) for route in routes]
    return np.array(risks) <= model.pf * (1 - 1e-4)


def within_reach(job: CrewJob, shifts: Sequence[Shift]) -> Array:
    """Return whether each vertex, alone, fits one of the shifts whose worker may make it."""
    model, searched = job.model(()), [shift.for_search(job.unit) for shift in shifts]
    fits = {one: _fits_alone(model, one) for one in set(searched)}
    return (np.column_stack([fits[one] for one in searched]) & job.allowed(shifts, on_time=False)).any(axis=1)


def skip_reasons(job: CrewJob, shifts: Sequence[Shift], made: Iterable[int]) -> dict[int, str]:
    """Return the reason for each stop that is not `made`."""
    reached, workers, reasons = within_reach(job, shifts), {shift.worker for shift in shifts}, {}
    for v in np.setdiff1d(np.flatnonzero(job.open), list(made)).tolist():
        whose = f"shift of {worker_label(job.tied[v])}" if v in job.tied else "shift"
        if v in job.tied and job.tied[v] not in workers:
            reasons[v] = f"It is tied to {worker_label(job.tied[v])}, who has no shift."
        elif not reached[v] and (window := window_words(job.problem.earliest[v], job.problem.latest[v])):
            reasons[v] = f"It must begin {window}, and no {whose} can do it then, even alone."
        elif not reached[v]:
            reasons[v] = f"Too far: no {whose} has time for it, even alone."
        elif job.problem.rewards[v] == 0:
            reasons[v] = "It is worth nothing."
        else:
            reasons[v] = Note(f"Does not fit: other stops are a better use of every {whose}.", Kind.NO_ROOM)
    return reasons
