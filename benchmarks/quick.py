"""How soon Field has a first plan and a final one, in processor time."""

import time
from pathlib import Path

from sopcc_core.field.day import Day
from sopcc_core.field.plan import adaptive_plan, fixed_plan, quick_plan
from sopcc_core.files.points.read import read_points
from sopcc_core.support.resources import ASSETS

from .common import print_rows


def _row(path: Path) -> dict[str, float]:
    day, began = Day.of(read_points(path), 240, 3, minutes=5, pace=0.12), time.process_time()
    first, shown = quick_plan(day), time.process_time()
    adaptive_plan(fixed := fixed_plan(day))
    return {
        "points": day.problem.n,
        "first plan, s": shown - began,
        "its reward over the final fixed route's": first.policy.reward / fixed.policy.reward,
        "final plan, s": time.process_time() - shown,
    }


def run(data: Path) -> None:
    files = [ASSETS / "examples" / name for name in ("soil-grid.csv", "vineyard.csv")]
    _row(files[0])  # compiles
    print_rows([_row(path) for path in (*files, data / "field" / "cook_east" / "All_CookEast.shp")])
