"""`plan_shifts`, and what it returns."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial

from ..planners.adaptive import Adaptive
from ..planners.base import Planner
from ..planners.order_policy import FixedRoute, OrderPolicy, better_of
from ..planners.registry import planner as named_planner
from ..planners.route import Route
from ..problems.problem import Problem
from ..problems.shift import MOST_DAYS, MOST_SHIFTS, Shift
from ..skipping.adapt import rule_from_routes
from ..support import checks
from ..support.caching import cached_property
from ..support.display import ShowsItself
from ..support.effort import Effort, Progress
from ..support.errors import InputError
from ..support.threads import side_by_side
from .job import CrewJob
from .lateness import late_at_all, late_by_day
from .reach import skip_reasons
from .share import Share, shares_of
from .shift import filled_in, problem_for
from .sizing import evened, fewest_shifts

RULE_THOROUGHNESS = 0.1  # of a single day's; a shift's order is found while the stops are shared


@dataclass(frozen=True, eq=False)
class ShiftPlan(ShowsItself):
    """`policies[k]` plans shift k's own problem, whose vertex i is `vertices[k][i]` of the whole."""

    problem: Problem
    shifts: list[Shift]
    policies: list[OrderPolicy]
    vertices: list[list[int]]
    reasons: dict[int, str] = field(repr=False)  # why each stop that no shift has is left out

    @property
    def routes(self) -> list[list[int]]:
        return [[kept[v] for v in policy.route] for policy, kept in zip(self.policies, self.vertices, strict=True)]

    @property
    def risks(self) -> list[float]:
        return [policy.risk for policy in self.policies]

    @property
    def rewards(self) -> list[float]:
        """Return each shift's reward. An end's own reward counts once, for the first shift that has it."""
        rewards, counted = [], set[int]()
        for policy, kept in zip(self.policies, self.vertices, strict=True):
            ends = sorted({kept[0], kept[-1]} - counted)
            rewards.append(policy.reward + float(self.problem.rewards[ends].sum()))
            counted.update(ends)
        return rewards

    @property
    def reward(self) -> float:
        return sum(self.rewards)

    @property
    def skipped(self) -> list[int]:
        return list(self.reasons)

    @cached_property
    def late_by_day(self) -> dict[int, float]:
        """Return the chance that anyone is late on each day."""
        return late_by_day([shift.day for shift in self.shifts], self.policies)

    @property
    def anyone_late(self) -> float:
        return late_at_all(self.late_by_day)


def plan_shifts(
    problem: Problem,
    shifts: int | Sequence[Shift] = 2,
    planner: str | Planner = "route",
    time_limit: float | None = None,
    seed: int = 0,
    *,
    days: int | str = 1,
    tied: Mapping[int, str | int] | None = None,
    due: Mapping[int, int] | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> ShiftPlan:
    """Share the stops among `shifts`, repeated on each of `days`; "all" takes the fewest that make every stop.

    `tied` gives a vertex's only worker, and `due` the day by which it must be visited. `workers` counts threads.
    """
    chosen = planning_ahead(planner, time_limit)
    rota, is_adaptive = _rota(problem, shifts, days), isinstance(chosen, Adaptive)
    threads = None if workers is None else checks.whole("The number of workers", workers, 1, 1024)
    ends = [v for shift in rota for v in (shift.start, shift.goal)]
    job = CrewJob(problem, ends, _tied(problem, tied, rota), _due(problem, due), checks.seed(seed), threads)
    chosen.warm_up(problem.pace > 0)
    effort = Effort.of(chosen.time_limit, progress).part(0, 0.98)
    worked, shares = share_out(job, rota, days == "all", is_adaptive, effort.part(0, 0.55 if is_adaptive else 1))
    parts = [problem_for(problem, shift, share.stops, job.must) for shift, share in zip(worked, shares, strict=True)]
    jobs = [partial(_policy, *own, share, job.seed, is_adaptive) for own, share in zip(parts, shares, strict=True)]
    policies = side_by_side(jobs, effort.part(0.55 if is_adaptive else 1, 1), job.threads)
    vertices = [kept for _, kept in parts]
    made = [kept[v] for policy, kept in zip(policies, vertices, strict=True) for v in policy.route]
    return ShiftPlan(problem, worked, policies, vertices, skip_reasons(job, worked, made))


def share_out(
    job: CrewJob, rota: list[Shift], fewest: bool, spares: bool, effort: Effort
) -> tuple[list[Shift], list[Share]]:
    """Return the shifts that work, and their shares: all of `rota`, or the `fewest` that make every stop."""
    searching = 0.7 if spares else 0.96
    if fewest:
        shifts, shared, _ = fewest_shifts(job, rota, effort.part(0, 0.85 * searching))
        found = dict(
            zip(shifts, evened(job, shifts, shared, effort.part(0.85 * searching, searching)).routes, strict=True)
        )
        rota = [shift for shift in rota if shift in found]
        routes = [found[shift] for shift in rota]
    else:
        job.check(rota)
        routes = job.search(rota, effort.part(0, searching)).routes
    return rota, shares_of(job, rota, routes, spares, effort.part(searching, 1))


def _policy(problem: Problem, kept: list[int], share: Share, seed: int, adapts: bool, effort: Effort) -> OrderPolicy:
    place = {v: i for i, v in enumerate(kept[1:-1], 1)}
    core, order = ([0, *map(place.__getitem__, stops), problem.goal] for stops in (share.core, share.order))
    if not adapts or len(share.stops) == len(share.core):
        return FixedRoute(problem, core)
    tuned = rule_from_routes(problem, [core, order], seed, effort, None, RULE_THOROUGHNESS, brisk=True)
    return better_of(problem, core, tuned)


def planning_ahead(planner: str | Planner, time_limit: float | None = None) -> Route:
    chosen = named_planner(planner) if isinstance(planner, str) else planner
    if not isinstance(chosen, Route) or type(chosen) not in (Route, Adaptive):
        raise InputError(f"Shifts are planned by route or adaptive, not by {getattr(chosen, 'name', chosen)}.")
    return chosen if time_limit is None else chosen.replace(time_limit=time_limit)


def _rota(problem: Problem, shifts: int | Sequence[Shift], days: int | str) -> list[Shift]:
    if isinstance(shifts, str) or not isinstance(shifts, Sequence):
        shifts = [Shift()] * checks.whole("The number of shifts", shifts, 1, MOST_SHIFTS)
    shifts = filled_in(problem, shifts)
    if days == 1:
        return shifts
    if any(shift.day != 1 for shift in shifts):
        raise InputError("Shifts that are repeated over `days` must not name days of their own.")
    count = MOST_SHIFTS if days == "all" else checks.whole('The number of days, unless "all",', days, 1, MOST_DAYS)
    if days != "all":
        checks.whole("The number of shifts", count * len(shifts), 1, MOST_SHIFTS)
    return [shift.replace(day=day) for day in range(1, count + 1) for shift in shifts][:MOST_SHIFTS]


def _tied(problem: Problem, tied: Mapping[int, str | int] | None, rota: list[Shift]) -> dict[int, str]:
    workers = dict.fromkeys(shift.worker for shift in rota)
    return {
        problem.vertices([v], "tied stops")[0]: checks.choice("A tied stop's worker", str(worker), workers)
        for v, worker in (tied or {}).items()
    }


def _due(problem: Problem, due: Mapping[int, int] | None) -> dict[int, int]:
    return {
        problem.vertices([v], "due stops")[0]: checks.whole("The day that a stop is due", day, 1, MOST_DAYS)
        for v, day in (due or {}).items()
    }
