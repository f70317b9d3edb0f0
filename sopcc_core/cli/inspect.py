"""`sopcc inspect`. A file of points is read without loading numba or pandas."""

import json
from pathlib import Path

import numpy as np

from ..field.points import Points
from ..files.kinds import holds_problem
from ..files.points.priorities import own_values
from ..files.text import read_bytes
from ..support.checks import Array
from .changes import Changes
from .console import print_table, warn
from .points import source_of, with_priority_map


def _of_a_problem(file: Path, changes: Changes) -> tuple[Points, Array]:
    from .load import load

    scenario, _ = load(file, changes._replace(budget=1.0 if file.suffix.lower() == ".mat" else None))
    problem = scenario.problem
    return scenario.day.points if scenario.day else Points(problem.names, problem.xy, False), problem.rewards


def run_inspect(file: Path, changes: Changes, as_json: bool) -> None:
    notes: list[str] = []
    more: dict[str, object] = {}
    if holds_problem(file.name, read_bytes(file)):
        points, worth = _of_a_problem(file, changes)
    else:
        source = source_of(file, changes)
        notes += (points := source.points()).notes
        points, column = with_priority_map(points, changes, notes)
        own = own_values(points, notes, 0.0, column, low_first=changes.low_first, column_of=source.reading.column)
        worth = np.zeros(len(points)) + own["priority"]
        notes += source.reading.unread
        more = {"columns": source.reading.account(column), "left_out": source.reading.ledger.report()}
        if file.suffix.lower() in (".zip", ".kmz", ".kml", ".gpkg", ".geojson", ".parquet"):
            from ..files.land import boundary_among

            boundary_among(points, source.files, changes.crs, notes)
    lon, lat = points.places.T.tolist() if points.on_earth else [[None] * len(points)] * 2
    x, y = points.xy.T.tolist()
    columns = {"name": points.names, "lat": lat, "lon": lon, "x": x, "y": y, "priority": worth.tolist()}
    if as_json:
        rows = [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
        print(json.dumps({"points": rows, "warnings": notes} | more, allow_nan=False))
        return
    known = {name: values for name, values in columns.items() if values[0] is not None}
    cells = [
        [cell if isinstance(cell, str) else f"{cell:.6f}" for cell in row] for row in zip(*known.values(), strict=True)
    ]
    print_table(list(known), cells)
    warn(notes)
