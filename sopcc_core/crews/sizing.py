"""How many shifts all of it takes, and what each further one buys."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..costs.model import SLACK, Model
from ..problems.shift import Shift
from ..routing.search import Found
from ..support.checks import Array
from ..support.effort import Effort
from ..support.errors import Infeasible
from .job import CrewJob
from .reach import within_reach
from .share import check_ends, shares_of

_CHART_POINTS = 12
_EVEN = 0.06  # of a budget, between the fullest shift and the emptiest
_NEARLY = 1.02  # a mean need up to which a longer search may yet make the routes fit


class Fewest(NamedTuple):
    shifts: list[Shift]
    shared: Found
    beyond: list[int]  # stops that fit no shift, even alone


def _check_deadlines(job: CrewJob, rota: Sequence[Shift], reached: Array, effort: Effort) -> None:
    """Raise `Infeasible` early for must-visits with which no number of further shifts would help."""
    job.check(rota)
    check_ends(job, rota)
    hard = {v for v in job.must if v in job.due or not reached[v]}
    if hard:
        last = max(job.due.get(v, rota[0].day + 6) for v in hard)
        shifts = [shift for shift in rota if shift.day <= last]
        allowed = job.allowed(shifts) & np.isin(np.arange(job.problem.n), list(hard))[:, None]
        shared = job.search(shifts, effort, 0.1, job.model(hard), allowed)
        if not shared.fits:
            shares_of(job, shifts, shared.routes, False, effort)


def fewest_shifts(job: CrewJob, rota: Sequence[Shift], effort: Effort) -> Fewest:
    """Return the fewest shifts found whose fixed routes make every stop. Days fill in order, longest first."""
    rota = sorted(rota, key=lambda shift: (shift.day, -shift.budget, -shift.speed))
    reached = within_reach(job, list({shift.worker: shift for shift in rota}.values()))  # of the shifts that recur
    _check_deadlines(job, rota, reached, effort.part(0, 0.05))
    wanted = sorted({*np.flatnonzero(reached).tolist(), *job.must})
    model, allowed = job.model(wanted), job.allowed(rota)
    too_few = int(allowed[wanted].argmax(axis=1).max(initial=0))
    work = (model.stay[wanted].sum() * (1 + model.pace)) * job.unit
    count = max(too_few + 1, int(np.searchsorted(np.cumsum([shift.budget for shift in rota]), work)) + 1)
    enough, best, stride, share = len(rota) + 1, None, 1, 0.95
    while enough - too_few > 1:
        count = min(max(count, too_few + 1), enough - 1)
        trial, share = effort.part(1 - share, 1 - 0.7 * share), 0.7 * share
        shared = _trial(job, rota[:count], model, trial)
        guess = math.ceil(count * shared.needs.mean())
        if shared.fits:
            enough, best, count = count, shared, guess
        else:
            too_few, count, stride = count, max(guess, count + stride if best is None else 0), 2 * stride
    if best is None:
        raise Infeasible(f"Even {len(rota)} shifts were not found to be enough for all of it.")
    beyond = np.setdiff1d(np.flatnonzero(job.open), [v for route in best.routes for v in route])
    used = [k for k, route in enumerate(best.routes) if route] or [0]
    return Fewest([rota[k] for k in used], Found([best.routes[k] for k in used], best.needs[used]), beyond.tolist())


def _trial(job: CrewJob, shifts: Sequence[Shift], model: Model, effort: Effort) -> Found:
    allowed = job.allowed(shifts) & model.must[:, None]  # a stop just out of reach would only tempt routes to overrun
    shared = job.search(shifts, effort.part(0, 0.5), 0.25, model, allowed)
    if not shared.fits and shared.needs.mean() < _NEARLY:
        return job.search(shifts, effort.part(0.5, 1), 0.6, model, allowed, shared.routes)
    return shared


def evened(job: CrewJob, shifts: Sequence[Shift], shared: Found, effort: Effort) -> Found:
    """Return the same stops, shared again as if every budget were about what the average shift needs."""
    model = job.model(v for route in shared.routes for v in route)
    allowed = job.allowed(shifts) & model.must[:, None]
    for number, towards_most in enumerate((0.1, 0.5)):
        if not shared.fits or np.ptp(shared.needs) < _EVEN or job.problem.is_timed:  # then a need is no share of a day
            break
        scale = shared.needs.mean() + towards_most * (shared.needs.max() - shared.needs.mean())
        tight = [shift.replace(budget=scale * shift.budget) for shift in shifts]
        routes, needs, _ = job.search(
            tight, effort.part(number / 2, (number + 1) / 2), 0.1, model, allowed, shared.routes
        )
        if (new := Found(routes, scale * needs)).fits and new.needs.std() < shared.needs.std():
            shared = new
    return shared


def coverage(job: CrewJob, fewest: Fewest, effort: Effort) -> dict[int, float]:
    """Return the share of the worth that fixed routes collect, by the number of shifts; with nothing a must."""
    total, shifts = job.worth[job.open].sum() or 1.0, fewest.shifts
    counts = np.unique(np.linspace(1, len(shifts), _CHART_POINTS).round().astype(int))[:-1].tolist()
    covered = {0: 0.0}
    for number, count in enumerate(counts):
        part = effort.part(number / len(counts), (number + 1) / len(counts))
        shared = job.search(shifts[:count], part, 0.08, job.model(()), job.allowed(shifts[:count], on_time=False))
        made = [v for route, need in zip(shared.routes, shared.needs, strict=True) for v in route if need <= 1 + SLACK]
        covered[count] = max(*covered.values(), float(job.worth[made].sum() / total))
    return covered | {len(shifts): 1 - float(job.worth[fewest.beyond].sum() / total)}
