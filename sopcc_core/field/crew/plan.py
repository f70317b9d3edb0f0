"""A crew's plan: an ordinary day's plan for each shift, no two of which hold the same stop."""

from dataclasses import dataclass, field, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from ...crews.api import RULE_THOROUGHNESS, share_out
from ...crews.job import CrewJob
from ...crews.lateness import late_at_all, late_by_day
from ...crews.reach import skip_reasons
from ...crews.share import Share, made_safe
from ...crews.sizing import coverage, fewest_shifts
from ...planners.adaptive import Adaptive
from ...planners.order_policy import FixedRoute, SkipPolicy, better_of
from ...planners.route import Route
from ...problems.model import model_of
from ...problems.shift import Shift
from ...routing.early import with_ends_in_place
from ...routing.thinning import thinned
from ...skipping.adapt import rule_from_routes
from ...support.caching import cached_property
from ...support.checks import Array
from ...support.effort import Effort, Progress
from ...support.threads import side_by_side
from ..cautions import in_field_terms
from ..day import Day
from ..plan import DayPlan, at_true_priorities, how_read, musts_first
from ..roster import RosterEntry
from .cover import cover_worth
from .days import CrewDays, label_of, shift_name

# The last two matter to a drone alone, and are then in the plan's key.
_COSMETIC = ("records", "kind_records", "units", "clock_hours", "firmware", "altitude")


class PlannedShift(NamedTuple):
    entry: RosterEntry
    plan: DayPlan
    vertices: list[int]  # the numbers of the plan's points in the whole field

    @property
    def label(self) -> str:
        return label_of(self.entry)

    @property
    def order(self) -> list[int]:
        return [self.vertices[v] for v in self.plan.order]


@dataclass(frozen=True, eq=False)
class CrewPlan:
    day: Day
    shifts: list[PlannedShift]
    stops: Array = field(repr=False)  # every point that is one, within reach or not
    skipped: dict[int, str] = field(repr=False)  # the stops that no shift has, and why

    def for_day(self, day: Day) -> "CrewPlan":
        """Return the same plan for another day that has the same `plan_key`."""
        own = {name: day.setting(name) for name in _COSMETIC}
        if day.name == self.day.name and own == {name: self.day.setting(name) for name in own}:
            return self
        shifts = [
            one._replace(plan=one.plan.for_day(one.plan.day.replace(name=shift_name(day, one.entry), **own)))
            for one in self.shifts
        ]
        same = CrewPlan(day, shifts, self.stops, self.skipped)
        vars(same).update(vars(self), day=day, shifts=shifts)
        return same

    def for_devices(self) -> "CrewPlan":
        """Return the plan with the fixed routes that a device gets, since it cannot skip."""
        shifts = [one._replace(plan=DayPlan(one.plan.day, one.plan.fixed)) for one in self.shifts]
        spare = np.setdiff1d(self.stops, [*self.skipped, *(v for one in shifts for v in one.order[1:-1])]).tolist()
        skipped = self.skipped | dict.fromkeys(spare, "It is a spare stop, which a fixed route has no time for.")
        return CrewPlan(self.day, shifts, self.stops, skipped)

    @cached_property
    def visits(self) -> Array:
        """Return each point's chance of being made."""
        visits = np.zeros(len(self.day.points))
        for one in self.shifts:
            visits[one.order[1:-1]] = one.plan.policy.visits[1:-1] if one.plan.is_adaptive else 1.0
        return visits

    @property
    def covered(self) -> float:
        total = self.day.tasks.priority[self.stops].sum()
        if total:
            return float(self.visits @ self.day.tasks.priority / total)
        return float(self.visits[self.stops].mean()) if len(self.stops) else 1.0

    @property
    def has_time_to_spare(self) -> bool:
        """Return whether so much time is left that fewer shifts may do."""
        hours = [one.plan.day.work for one in self.shifts]
        used = sum(one.plan.policy.expected_cost for one in self.shifts)
        is_chosen = self.day.crew is not None and self.day.crew.days is not None
        is_all_made = (self.visits[np.setdiff1d(self.stops, self.day.unreachable)] > 0.99).all()
        return bool(is_chosen and is_all_made and used < 0.8 * (sum(hours) - min(hours)))

    @cached_property
    def late_by_day(self) -> dict[int, float]:
        return late_by_day([one.entry.day or 1 for one in self.shifts], [one.plan.policy for one in self.shifts])

    @property
    def anyone_late(self) -> float:
        return late_at_all(self.late_by_day)


class Sizing(NamedTuple):
    """Fixed routes, taking a crew's shifts in their order."""

    shifts: list[RosterEntry]  # the fewest found that make every stop
    covered: dict[int, float]  # the share of the priority, by the number of shifts
    beyond: int  # stops that fit no shift, even alone

    def covered_by(self, count: int) -> float:
        return float(np.interp(count, list(self.covered), list(self.covered.values())))


def crew_plan(
    day: Day,
    seed: int = 0,
    progress: Progress | None = None,
    time_limit: float | None = None,
    threads: int | None = None,
) -> CrewPlan:
    Adaptive.warm_up(day.risk.pace > 0)
    days, effort = CrewDays(day), Effort.of(time_limit, progress)
    job, fewest = days.job(seed, threads), days.crew.days is None
    adapts = day.adaptive and not fewest
    sharing = effort.part(0, 0.5 if adapts else 0.95)
    if day.tasks.spread and not fewest and job.open.any():
        _value_by_cover(day, job, days, sharing.part(0, 0.1))
    shifts, shares = share_out(job, days.shifts, fewest, adapts, sharing.part(0.1 if day.tasks.spread else 0, 1))
    jobs = [partial(_planned, days, job, shift, share) for shift, share in zip(shifts, shares, strict=True)]
    planned = side_by_side(jobs, effort.part(0.5 if adapts else 0.95, 1), job.threads)
    reasons = skip_reasons(job, shifts, [v for one in planned for v in one.order[1:-1]])
    stops = np.union1d(np.flatnonzero(job.open), [*day.unreachable, *day.set_aside]).astype(int)
    return CrewPlan(day, planned, stops, in_field_terms(day, reasons))


def size_up(day: Day, seed: int = 0, progress: Progress | None = None) -> Sizing:
    """Return how many shifts make every stop. With the same seed, `crew_plan` finds as many."""
    Route.warm_up()
    days, effort = CrewDays(day.replace(crew=day.crew and day.crew.replace(days=None))), Effort.of(None, progress)
    job = days.job(seed, None)
    fewest = fewest_shifts(job, days.shifts, effort.part(0, 0.6))
    lost = day.tasks.priority[day.unreachable].sum() / (day.tasks.priority[job.open].sum() or 1.0)
    covered = {count: float(share / (1 + lost)) for count, share in coverage(job, fewest, effort.part(0.6, 1)).items()}
    entries = [entry for entry, shift in zip(days.entries, days.shifts, strict=True) if shift in fewest.shifts]
    return Sizing(entries, covered, len(fewest.beyond) + len(day.unreachable))


def _value_by_cover(day: Day, job: CrewJob, days: CrewDays, effort: Effort) -> None:
    """Set each stop's worth for covering the field. A short search tells how many stops there is time for."""
    job.check(days.shifts)
    places, musts = np.flatnonzero(job.open & ~day.points.strays), sorted(job.must)
    if len(places):
        job.worth = cover_worth(day, places, musts, len(musts) + 1, job.seed)
        count = sum(map(len, job.search(days.shifts, effort, 0.1).routes))
        job.worth = cover_worth(day, places, musts, min(max(count, len(musts) + 1), len(places) + len(musts)), job.seed)


def _planned(days: CrewDays, job: CrewJob, shift: Shift, share: Share, effort: Effort) -> PlannedShift:
    own, kept = days.day_of(shift, share.stops, job)
    valued = own.problem.replace(rewards=np.where(np.arange(len(kept)) < len(share.stops), job.worth[kept], 0.0))
    place = {v: i for i, v in enumerate(share.stops)}
    core, order = (
        [own.site.start, *map(place.__getitem__, stops), own.site.goal] for stops in (share.core, share.order)
    )
    core = made_safe(valued, with_ends_in_place(model_of(valued), core), shift)
    early = musts_first(valued, core)
    plan = DayPlan(own, FixedRoute(own.problem, early if len(early) == len(core) else core))
    if len(share.stops) > len(share.core):
        reading = how_read(own, valued.budget)
        tuned = rule_from_routes(valued, [core, order], job.seed, effort, reading, RULE_THOROUGHNESS, brisk=True)
        if tuned and isinstance(better_of(valued, core, tuned), SkipPolicy):
            for_devices = thinned(valued, tuned.rule.order.tolist()) if days.day.tasks.spread else None
            plan = DayPlan(own, at_true_priorities(own.problem, tuned), for_devices)
    total = days.day.tasks.priority[days.day.stops].sum()
    plan = replace(
        plan, share=float(own.tasks.priority.sum() / total) if total else len(share.stops) / max(len(days.day.stops), 1)
    )
    _ = plan.forecast
    return PlannedShift(days.entry_of(shift), plan, kept)
