"""Ways round things, cover of a field, and row finding."""

from pathlib import Path

import numpy as np
import psutil
import shapely

from sopcc_core import InputError
from sopcc_core.costs.luck import luck_of
from sopcc_core.field.day import Day
from sopcc_core.field.ground.land import Land
from sopcc_core.field.ground.row_finding import find_rows
from sopcc_core.field.parts import USUAL_PACE
from sopcc_core.field.plan import adaptive_plan, fixed_plan
from sopcc_core.field.points import Points
from sopcc_core.field.spread import mean_gap
from sopcc_core.files.points.read import read_points

from .common import timed


def among_ponds(points: int, corners: int) -> Day:
    """Round ponds of 20 corners, at random, on a square of 2 km."""
    rng, count = np.random.default_rng(0), corners // 20
    ponds = shapely.buffer(shapely.points(rng.uniform(0, 2000, (count, 2))), 250 / np.sqrt(count), quad_segs=5)
    xy = rng.uniform(0, 2000, (2 * points, 2))
    xy = xy[~shapely.intersects_xy(shapely.union_all(ponds), *xy.T)][:points]
    return Day.of(Points(tuple(map(str, range(points))), xy, False), 240, 3, land=Land(obstacles=tuple(ponds)))


def _prepare() -> None:
    among_ponds(10, 100).ground.distances()
    for points, corners in ((1000, 2000), (5000, 2000), (1000, 20_000)):
        try:
            said = f"{timed(among_ponds(points, corners).ground.distances)[1]:.1f} s"
        except InputError as error:
            said = f"refused: {error}"
        held = psutil.Process().memory_info().rss / 2**20
        print(f"{points:,} points among {corners:,} corners: {said}; {held:,.0f} MB held afterwards", flush=True)


def _cover(data: Path) -> None:
    points = read_points(data / "field" / "cook_east" / "2017_08_29_CAF1998_surface_30cm.xlsx", "UTM 11N")
    for spread in (None, "evenly"):
        day = Day.of(points, 240, 3, minutes=5, pace=USUAL_PACE, spread=spread)
        fixed, seconds = timed(fixed_plan, day)
        plan, halt = adaptive_plan(fixed), np.zeros(1, np.bool_)
        days = plan.policy.journeys(plan.policy.chooser(halt), luck_of(0, None), 0, 400, halt, late_too=True)
        gaps = [
            mean_gap(day, path[1 : length - 1].tolist()) for path, length in zip(days.paths, days.lengths, strict=True)
        ]
        print(
            f"Cook East, spread {spread}: a fixed route of {len(fixed.order) - 2} stops leaves "
            f"{mean_gap(day, fixed.order[1:-1]):.0f} m ({seconds:.1f} s); adapting, {np.mean(gaps):.0f} m, and "
            f"{np.quantile(gaps, 0.95):.0f} m on 1 day in 20"
        )


def _rows(data: Path) -> None:
    xy, rng = read_points(data / "field" / "riseholme" / "vine_locations.csv").xy, np.random.default_rng(0)
    truth = find_rows(xy).bearing
    for size in (25, 60):
        tally = dict.fromkeys(("right and sure", "right and unsure", "wrong and unsure", "wrong and sure", "none"), 0)
        for _ in range(100):
            try:
                rows = find_rows(xy[rng.choice(len(xy), size, replace=False)])
            except InputError:
                tally["none"] += 1
                continue
            is_right = abs((rows.bearing - truth + 90) % 180 - 90) < 3
            tally[f"{'right' if is_right else 'wrong'} and {'sure' if rows.sure else 'unsure'}"] += 1
        print(f"100 samples of {size} vines: {tally}")


def run(data: Path) -> None:
    _cover(data)
    _rows(data)
    _prepare()
