"""`sopcc learn`."""

import json
from pathlib import Path

from ..field.learning.fit import Start
from ..field.learning.learned import learn as learn_from
from ..files.logs.read import read_log
from ..files.text import read_bytes
from .console import warn

_OPTIONS = {"minutes": "service", "service_alpha": "service-alpha", "speed": "speed", "alpha": "alpha", "pace": "pace"}


def run_learn(logs: list[Path], crs: str | None, as_json: bool) -> None:
    learned = learn_from(read_log({path.as_posix(): read_bytes(path) for path in logs}, crs), Start())
    report = learned.report()
    if as_json:
        print(json.dumps(report, allow_nan=False))
        return
    warn(report["warnings"])
    print(f"Days: {report['days']}")
    for title, value, doubt in learned.figures():
        print(f"{title}: {value}" + (f" ({doubt})" if doubt else ""))
    options = [f"--{option} {report[name]:.3g}" for name, option in _OPTIONS.items() if report[name] is not None]
    walking = " (take the usual walk between stops off --service first)" * learned.fit.with_walking
    print(f"To plan with these{walking}: {' '.join(options)}")
