import argparse
import importlib
import platform
from pathlib import Path

import numba
import numpy as np

from sopcc_core.support.threads import core_count

PARTS = (
    "bandit",
    "tree",
    "priced",
    "named",
    "dials",
    "screening",
    "speed",
    "planned",
    "pace",
    "delays",
    "awkward",
    "learn",
    "classic",
    "team",
    "windows",
    "large",
    "milp",
    "field",
    "quick",
    "ground",
    "crews",
    "scaling",
    "family",
    "paper",
    "start",
    "rerun",
    "browser",
    "classroom",
)

parser = argparse.ArgumentParser("python -m benchmarks", description="Print the current figures, as Markdown.")
parser.add_argument(
    "data", type=Path, help="the folder that holds graphs/, classic/, team/, windows/, large/ and field/"
)
parser.add_argument("--only", nargs="+", choices=PARTS, default=PARTS)
arguments = parser.parse_args()

print(
    f"{platform.machine()}, {core_count()} cores, Python {platform.python_version()}, "
    f"numba {numba.__version__}, numpy {np.__version__}"
)
for part in arguments.only:
    print(f"\n## {part}\n", flush=True)
    importlib.import_module(f"benchmarks.{part}").run(arguments.data)
