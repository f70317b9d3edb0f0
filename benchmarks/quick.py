"""How soon Field has a first plan and a final one, beside release 0.2.0 in the same run."""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

from .common import print_rows

RELEASED = "3f985d4"
# It runs in either release, so it uses only what both have.
_SCRIPT = """
import json, sys, time
from sopcc_core.field import plan
from sopcc_core.field.day import Day
from sopcc_core.files.points.read import read_points

def timed(work, given):
    began = time.process_time()
    return work(given), time.process_time() - began

rows = []
for path in [sys.argv[1], *sys.argv[1:]]:  # the first turn compiles
    day = getattr(Day, "of", Day)(read_points(path), 240, 3, minutes=5, pace=0.12)
    quick, showing = timed(getattr(plan, "quick_plan", plan.fixed_plan), day)
    fixed, planning = timed(plan.fixed_plan, day)
    final, adapting = timed(plan.adaptive_plan, fixed)
    share = quick.policy.reward / fixed.policy.reward
    rows.append([day.problem.n, showing, share, planning + adapting, final.policy.reward])
print(json.dumps(rows[1:]))
"""


def _figures(folder: Path | str, files: list[Path]) -> list[list[float]]:
    printed = subprocess.check_output([sys.executable, "-c", _SCRIPT, *map(str, files)], cwd=folder)
    return list(json.loads(printed))


def run(data: Path) -> None:
    here = Path(__file__).resolve().parents[1]
    files = [here / "assets" / "examples" / name for name in ("soil-grid.csv", "vineyard.csv")]
    files.append(data.resolve() / "field" / "cook_east" / "All_CookEast.shp")
    with tempfile.TemporaryDirectory() as folder:
        archive = subprocess.check_output(["git", "archive", RELEASED], cwd=here)
        subprocess.run(["tar", "x"], input=archive, cwd=folder, check=True)
        before = _figures(folder, files)
    print_rows(
        [
            {"points": n, "first plan, s": first, "over the fixed one": share, "final plan, s": seconds}
            | {"time over 0.2.0's": seconds / old[3], "reward over 0.2.0's": reward / old[4]}
            for (n, first, share, seconds, reward), old in zip(_figures(here, files), before, strict=True)
        ]
    )
