"""Crews in the field: Cook East, and a farm of 5,000 points."""

import multiprocessing
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np

from sopcc_core.field.crew.plan import CrewPlan, crew_plan, size_up
from sopcc_core.field.day import Day
from sopcc_core.field.parts import USUAL_PACE
from sopcc_core.field.points import Points
from sopcc_core.field.roster import Crew
from sopcc_core.files.points.read import read_points

from .common import peak_megabytes, print_rows, timed


def _with_crew(points: Points, minutes: float, workers: int, days: int | None, **more: object) -> Day:
    crew = Crew(days=days).with_workers(workers)
    return Day.of(points, minutes, 3, minutes=5, pace=USUAL_PACE, crew=crew).replace(**more)


def _warm() -> None:
    places = np.random.default_rng(0).uniform(0, 500, (60, 2))
    crew_plan(_with_crew(Points(tuple(map(str, range(60))), places, False), 60, 2, 1, adaptive=True))


def _row(title: str, plan: CrewPlan, seconds: float) -> dict[str, object]:
    return {
        "plan": title,
        "seconds": round(seconds, 1),
        "shifts": len(plan.shifts),
        "stops to expect": round(plan.visits.sum()),
        "largest risk": f"{max(one.plan.policy.risk for one in plan.shifts):.2%}",
    }


def _farm(days: int | None, adaptive: bool) -> dict[str, object]:
    """In a process of its own, whose peak memory is then this plan's."""
    _warm()
    rng = np.random.default_rng(0)
    points = Points(tuple(map(str, range(5000))), rng.uniform(0, 2000, (5000, 2)), False)
    day = _with_crew(points, 480, 4, days, priority=rng.uniform(0.2, 1, 5000), adaptive=adaptive)
    title = f"5,000 points, 4 people, {days or 'all'} days of 8 h, {'adapting' if adaptive else 'fixed'}"
    row = _row(title, *timed(crew_plan, day))
    return row | {"peak MB": peak_megabytes()}


def run(data: Path) -> None:
    rows = []
    for case in ((5, False), (5, True), (None, False)):
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
            rows.append(pool.submit(_farm, *case).result())
    print_rows(rows)
    _warm()
    week = _with_crew(read_points(data / "field" / "cook_east" / "All_CookEast.shp"), 240, 3, 3)
    weeks = {
        "fixed": week,
        "adapting": week.replace(adaptive=True),
        "adapting, spread": week.replace(adaptive=True, spread="evenly"),
        "all of it": _with_crew(week.points, 240, 3, None),
    }
    print_rows([_row(f"Cook East, 3 people, {title}", *timed(crew_plan, day)) for title, day in weeks.items()])
    print(f"How many days, with the chart: {timed(size_up, week)[1]:.1f} s")
    (one, alone), (two, beside) = (timed(crew_plan, weeks["adapting"], threads=count) for count in (1, 2))
    is_same = [shift.order for shift in one.shifts] == [shift.order for shift in two.shifts]
    print(f"Two threads are {alone / beside:.2f} times as fast as one; the same plan: {is_same}")
