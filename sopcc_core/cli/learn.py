"""`sopcc learn`."""

import json
from pathlib import Path
from typing import Annotated

from typer import Argument

from ..field.learning.fit import Start
from ..field.learning.learned import learn as learn_from
from ..files.logs.read import read_log
from ..files.text import read_bytes
from . import options as o
from .console import warn

_LINES = {
    "minutes": ("Minutes a stop", "service"),
    "service_alpha": ("Certain share of a stop", "service-alpha"),
    "speed": ("Speed in km/h", "speed"),
    "alpha": ("Certain share of a leg", "alpha"),
    "pace": ("Pace, how much days differ", "pace"),
}


def learn(
    logs: Annotated[
        list[Path], Argument(help="Tables of stop times, timed GPX tracks or ticked days.", metavar="LOG...")
    ],
    crs: o.Crs = None,
    as_json: o.AsJson = False,
) -> None:
    """Estimate a day's settings from days gone by."""
    report = learn_from(read_log({path.as_posix(): read_bytes(path) for path in logs}, crs), Start()).report()
    if as_json:
        print(json.dumps(report, allow_nan=False))
        return
    warn(report["warnings"])
    print(f"Days: {report['days']}")
    for name, (title, _) in _LINES.items():
        print(f"{title}: {'the log cannot tell' if report[name] is None else format(report[name], '.3g')}")
    options = [f"--{option} {report[name]:.3g}" for name, (_, option) in _LINES.items() if report[name] is not None]
    print(f"To plan with these: {' '.join(options)}")
