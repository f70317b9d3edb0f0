"""`sopcc learn`."""

import json
from pathlib import Path

from ..field.learning.fit import Start
from ..field.learning.learned import learn as learn_from
from ..files.logs.read import log_tables, read_log
from ..files.logs.roles import ROLES
from ..files.text import read_bytes
from .console import warn
from .pairs import chosen_pairs

_OPTIONS = {"minutes": "service", "service_alpha": "service-alpha"}


def run_learn(logs: list[Path], crs: str | None, columns: list[str], as_json: bool) -> None:
    files = {path.as_posix(): read_bytes(path) for path in logs}
    tables = [table for path, data in files.items() for table in log_tables(path, data)] if columns else []
    headers = list(dict.fromkeys(header for table in tables for header in table.columns))
    roles = chosen_pairs("--column", columns, "The log", "column", headers, ROLES, "Observer=person")
    learned = learn_from(read_log(files, crs, roles=roles), Start())
    report = learned.report()
    if as_json:
        print(json.dumps(report, allow_nan=False))
        return
    warn(report["warnings"])
    print(f"Days: {report['days']}")
    for title, value, doubt in learned.figures():
        print(f"{title}: {value}" + (f" ({doubt})" if doubt else ""))
    if options := [f"--{_OPTIONS.get(name, name)} {value:.3g}" for name, value in learned.usable().items()]:
        walking = " (take the usual walk between stops off --service first)" * learned.fit.with_walking
        print(f"To plan with these{walking}: {' '.join(options)}")
