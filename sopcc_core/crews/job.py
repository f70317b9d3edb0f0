"""Who may make which stop, and the search that shares them out."""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from ..costs.model import Model
from ..costs.windows import with_firm
from ..problems.model import model_of, unscaled_model
from ..problems.problem import Problem
from ..problems.shift import Shift, worker_label
from ..routing.links import Routes
from ..routing.search import Found, TeamSearch
from ..support.checks import Array
from ..support.effort import Effort
from ..support.errors import Infeasible
from ..support.threads import core_count

_CRUMB = 1e-6  # of the largest reward: a worthless stop is still made where there is time to spare


class CrewJob:
    """`closed` vertices are no stops. `tied` gives a vertex's only worker, and `due` the day by which it is made.

    `shortest_ways` promises that no detour is cheaper, if every leg exists.
    """

    def __init__(
        self,
        problem: Problem,
        closed: Iterable[int] = (),
        tied: Mapping[int, str] | None = None,
        due: Mapping[int, int] | None = None,
        seed: int = 0,
        threads: int | None = None,
        shortest_ways: bool = False,
    ) -> None:
        shortest_ways = shortest_ways and bool(np.isfinite(problem.distances.max()))
        self.costs = unscaled_model(problem) if shortest_ways else model_of(problem)
        self.unit = 1.0 if shortest_ways else problem.budget  # of the problem's costs, in one of `costs`
        self.problem, self.seed, self.threads = problem, seed, threads or core_count()
        self.open = np.ones(problem.n, np.bool_)
        self.open[[problem.start, problem.goal, *closed]] = False
        self.tied = {v: worker for v, worker in (tied or {}).items() if self.open[v]}
        self.due = {v: day for v, day in (due or {}).items() if self.open[v]}
        self.must = {v for v in (*problem.must, *self.due) if self.open[v]}
        self.worth = problem.rewards
        self._search = TeamSearch(seed, self.threads)

    def model(self, must: Iterable[int]) -> Model:
        """Return the model in which routes have to take in `must`. Only the job's own must-visits may not be missed."""
        worth = self.worth * self.open
        reward = np.maximum(worth / worth.max(), _CRUMB) if worth.any() else np.ones(len(worth))
        is_must = np.isin(np.arange(self.problem.n), list(must))
        firm = np.isin(np.arange(self.problem.n), list(self.must))
        return with_firm(self.costs, firm)._replace(reward=reward, must=is_must)

    def allowed(self, shifts: Sequence[Shift], on_time: bool = True) -> Array:
        allowed = np.repeat(self.open[:, None], len(shifts), axis=1)
        workers, days = np.array([shift.worker for shift in shifts], object), np.array([shift.day for shift in shifts])
        for v, worker in self.tied.items():
            allowed[v] &= workers == worker
        for v, day in self.due.items() if on_time else ():
            allowed[v] &= days <= day
        return allowed

    def check(self, shifts: Sequence[Shift]) -> None:
        has_shift = self.allowed(shifts).sum(axis=1)
        for v in sorted(self.must):
            if not has_shift[v]:
                who = f"{worker_label(self.tied[v])}, to whom it is tied, has no" if v in self.tied else "there is no"
                when = f" by day {self.due[v]}" if v in self.due else ""
                raise Infeasible(
                    f"{self.problem.names[v]} must be visited{when}, but {who} shift{' by then' * bool(when)}."
                )

    def steps(self, thoroughness: float = 1.0) -> int:
        count = int(self.open.sum())
        return int(thoroughness * min(400 * count**2 + 4000, 4000 * count, 1_200_000 + 800 * count))

    def search(
        self,
        shifts: Sequence[Shift],
        effort: Effort,
        thoroughness: float = 1.0,
        model: Model | None = None,
        allowed: Array | None = None,
        start: Routes | None = None,
    ) -> Found:
        return self._search.best(
            self.model(self.must) if model is None else model,
            [shift.for_search(self.unit, bool(self.problem.after)) for shift in shifts],
            self.allowed(shifts) if allowed is None else allowed,
            self.steps(thoroughness),
            effort,
            start,
        )

    def topped_up(self, shifts: Sequence[Shift], routes: Routes, effort: Effort) -> Routes:
        """Return the routes with every free stop that still fits one of them."""
        own = [shift.for_search(self.unit, bool(self.problem.after)) for shift in shifts]
        return self._search.topped_up(self.model(self.must), own, self.allowed(shifts), routes, effort)
