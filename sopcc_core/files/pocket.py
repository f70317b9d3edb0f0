"""The pocket page as one file, or as a folder that installs for offline use; and what such a page sends back."""

import html
import io
import json
import re
import zipfile
from typing import Any

import numpy as np

from ..field.day import Day
from ..field.details import ANYWAY, Details
from ..field.parts import Tick
from ..field.plan import DayPlan
from ..field.pocket.document import pocket_document
from ..field.pocket.fresh import fresh_part
from ..field.task_days import with_fixed_parking, with_task
from ..planners.order_policy import FixedRoute
from ..replay.bundle import script
from ..support import checks
from ..support.effort import Progress
from ..support.errors import InputError
from ..support.resources import asset_text
from .day_document import read_ticks
from .scenario import Scenario
from .strict_json import entry


def whole_document(plan: DayPlan, app: str = "", ticks: tuple[Tick, ...] = ()) -> dict[str, Any]:
    """Return the pocket document with its whole day, so that the server at `app` can plan the rest of it."""
    day = plan.day.replace(ticks=(), log=())
    begun = (
        {"ticks": [{"name": tick.name, "done": tick.done, "minute": tick.minute} for tick in ticks]} if ticks else None
    )
    scenario = Scenario(day.problem, "adaptive", day=day).to_json() if app else ""
    return pocket_document(plan) | {"app": app, "scenario": scenario, "begun": begun}


def pocket_page(document: dict[str, Any], installable: bool = False) -> str:
    title = html.escape(document["name"] or "The day")
    lines = (" ".join(filter(None, [stop["name"], stop.get("told")])) for stop in document["stops"][1:-1])
    stops = "".join(f"<li>{html.escape(line)}</li>" for line in lines)
    data = json.dumps(document, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c")
    links = '<link rel="manifest" href="manifest.json"><link rel="icon" href="icon.svg">' if installable else ""
    return (
        f'<!doctype html>\n<html lang="en"><head><meta charset="utf-8"><title>{title}</title>\n'
        f'<meta name="viewport" content="width=device-width, initial-scale=1, viewport-fit=cover">{links}\n'
        f"<style>{asset_text('css', 'pocket.css')}</style></head><body>\n"
        f'<div id="pocket"><main><h1>{title}</h1><p class="banner">This is only a preview: its script has not run. '
        f"Open it in a browser, or use the day sheet. The stops, spare ones too, "
        f"are:</p><ol>{stops}</ol></main></div>\n"
        f'<script id="data" type="application/json">{data}</script>\n'
        f'<script type="module">{script("pocket")}</script></body></html>\n'
    )


def pocket_files(document: dict[str, Any]) -> dict[str, str]:
    name = document["name"] or "The day"
    manifest = {"name": name, "short_name": name[:12], "start_url": "index.html", "display": "standalone"}
    manifest |= {"background_color": "#ffffff", "icons": [{"src": "icon.svg", "sizes": "any", "type": "image/svg+xml"}]}
    return {
        "index.html": pocket_page(document, installable=True),
        "worker.js": asset_text("js", "pocket-worker.js"),
        "manifest.json": json.dumps(manifest),
        "icon.svg": asset_text("icon.svg"),
    }


def pocket_zip(document: dict[str, Any]) -> bytes:
    """Return the page as a zip. Its folder is named after the plan, so that it replaces no day under way."""
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in pocket_files(document).items():
            archive.writestr(f"day-{document['id'][:12]}/{name}", text)
    return packed.getvalue()


def day_in(sent: Any) -> Day:
    """Return the day that a device holds, with its ticks."""
    where = "what the device sent"
    day = Scenario.from_json(entry(sent, "scenario", str, where), "The day under way").day
    if day is None:
        raise InputError("The day saved on this device is damaged.")
    if sent.get("begins") is not None:  # the day was started at another time than planned
        day = day.replace(begins=sent["begins"])
    for task in entry({"added": []} | sent, "added", list, where):
        day = _with_added(day, task, where)
    return day.replace(ticks=read_ticks(entry(sent, "ticks", list, where)))


def _with_added(day: Day, task: Any, where: str) -> Day:
    """Return the day with a task that was added on the phone. It must be done, and lies in a known stop's field."""
    near, place = day.points.index(entry(task, "near", str, where)), checks.floats("A place", task.get("place"))
    if place.shape != (2,) or not (np.abs(place) <= ((180, 90) if day.points.on_earth else 1e15)).all():
        raise InputError("The day saved on this device is damaged.")
    day = with_fixed_parking(day)
    details = Details(day.details(near).field, note=entry(task, "note", str, where), choice=ANYWAY)
    minutes, priority = checks.number("The minutes", task.get("minutes"), 0, 1440), float(day.tasks.priority.max())
    return with_task(day, entry(task, "name", str, where), place, priority, minutes, details)


def old_day_document(saved: Any, app: str) -> dict[str, Any]:
    """Return a day that version 0.1.0 kept on a device. It goes on in its own order, under its own token."""
    day, token = day_in(saved), entry(saved, "token", str, "the saved day")
    if not re.fullmatch(r"[0-9a-f]{24}", token):
        raise InputError("The day saved on this device is damaged.")
    ahead = [entry(stop, "name", str, "the saved day") for stop in entry(saved, "ahead", list, "the saved day")]
    stops = dict.fromkeys(map(day.points.index, [*(tick.name for tick in day.ticks), *ahead]))
    route = [
        day.site.start,
        *(
            v
            for v in [*stops, *(v for v in day.tasks.must if v not in stops)]
            if v not in (day.site.start, day.site.goal)
        ),
        day.site.goal,
    ]
    ticks = tuple(tick for tick in day.ticks if day.points.index(tick.name) in route[1:-1])
    return whole_document(DayPlan(day, FixedRoute(day.problem, route)), app, ticks) | {"id": token}


def answer(request: Any, progress: Progress | None = None) -> dict[str, Any]:
    """Return the answer to a pocket page that asks for a fresh plan."""
    day, where = day_in(request), "what the device sent"
    numbers, names, ahead = (
        [str(one) for one in entry(request, key, list, where)] for key in ("numbers", "names", "ahead")
    )
    if len(numbers) != len(names) or "End" not in numbers or len(names) > len(day.points) + 1:
        raise InputError("The day saved on this device is damaged.")
    elapsed = checks.number("The time", request.get("minute"), -1440, 1e6)
    return fresh_part(day, list(zip(numbers, names, strict=True)), ahead, elapsed, progress)
