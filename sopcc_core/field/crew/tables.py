"""A crew's plan in rows: one for each shift, and one for each stop."""

from typing import Any

import numpy as np

from ...problems.shift import worker_label
from .plan import CrewPlan


def shift_rows(plan: CrewPlan) -> list[dict[str, Any]]:
    return [
        {
            "day": entry.day,
            "worker": worker_label(entry.worker),
            "from": own.day.clock(0),
            "until": own.day.clock(own.day.hours.budget),
            "stops to expect": round(own.forecast.stops, 1),
            "usually back": own.day.when(float(np.median(own.forecast.finishes))),
            "chance of being late": round(own.policy.risk, 4),
        }
        for entry, own, _ in plan.shifts
    ]


def stop_rows(plan: CrewPlan) -> list[dict[str, Any]]:
    """Return a row for each stop. Those that no shift has come last."""
    points = plan.day.points
    places = points.places[:, ::-1].round(9) if points.on_earth else points.places

    def row(v: int, day: Any = "", worker: str = "", number: Any = "") -> dict[str, Any]:
        place = dict(zip(("lat", "lon") if points.on_earth else "xy", places[v].tolist(), strict=True))
        whose = {"day": day, "worker": worker, "number": number, "chance": round(float(plan.visits[v]), 3)}
        return {"name": points.names[v], **place, **whose, "why not": plan.skipped.get(v, "")}

    planned = [
        row(v, one.entry.day, worker_label(one.entry.worker), number)
        for one in plan.shifts
        for number, v in enumerate(one.order[1:-1], 1)
    ]
    return [*planned, *map(row, plan.skipped)]
