"""How long the quick commands take, against a Python that only imports numpy."""

import subprocess
import sys
from pathlib import Path

import numpy as np

from sopcc_core.support.resources import ASSETS

from .common import print_rows, timed

_SOPCC = [sys.executable, "-m", "sopcc_core.cli"]
COMMANDS = {
    "import numpy": [sys.executable, "-c", "import numpy"],
    "--help": [*_SOPCC, "--help"],
    "inspect, points": [*_SOPCC, "inspect", str(ASSETS / "examples" / "soil-grid.csv")],
    "inspect, a scenario": [*_SOPCC, "inspect", str(ASSETS / "examples" / "detour.json")],
}


def run(_data: Path) -> None:
    rounds = [
        [timed(subprocess.run, one, capture_output=True, check=True)[1] for one in COMMANDS.values()] for _ in range(7)
    ]
    times = np.median(rounds, axis=0).tolist()
    print_rows([{"command": name, "s": s, "over numpy": s / times[0]} for name, s in zip(COMMANDS, times, strict=True)])
