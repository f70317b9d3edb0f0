"""The map on which points are moved and the land is drawn."""

from typing import Any

import numpy as np
import shapely
import streamlit as st

from sopcc_core import InputError
from sopcc_core.field.day import Day
from sopcc_core.field.drawing import drawing_of
from sopcc_core.field.editing import stop_at
from sopcc_core.field.ground.uses import FENCE, IGNORED, parts_of, pieces_of
from sopcc_core.field.map_edits import POINT_EDITS, apply_edit
from sopcc_core.field.points import Points

from ..common import work
from ..common.components import component
from ..common.edits import edits_done, take_edits
from .jobs import field_work
from .map import backdrop, backdrop_controls, field_on_show
from .shapes import uses_now
from .state import day, follow_the_map, set_work

_KEY, _MOST_UNDONE = "field-editor", 30
_SAME_FRAME = 0.05  # degrees


def _frame(points: Points) -> Points:
    """Return a fixed frame for edits on their way, since the points' own metres shift with every edit."""
    centre, frame = np.median(points.places, axis=0)[None], st.session_state.get("field-frame")
    if not points.on_earth:
        return Points((), np.zeros((1, 2)), False)
    if frame is None or np.abs(frame.places - centre).max() > _SAME_FRAME:
        frame = st.session_state["field-frame"] = Points((), centre, True)
    return frame


def _earlier() -> list[Day]:
    """Return the days to undo to. There are none once anything else has changed the day."""
    history, last = st.session_state.get("field-history", ([], None))
    return history if last is day() else []


def _apply(edit: dict[str, Any]) -> None:
    history, now = _earlier(), day()
    if edit["op"] == "undo":
        history, new = history[:-1], history[-1] if history else now
    else:
        # A copy holds no distances, which can take hundreds of megabytes.
        history, new = (
            [*history[-_MOST_UNDONE:], now.replace(memos=())],
            apply_edit(now, _frame(now.points), edit),
        )
    set_work(day=new, **{"design": None} if edit["op"] in POINT_EDITS else {})
    if edit["op"] in ("add", "move"):
        follow_the_map()
    st.session_state["field-history"] = (history, day())


def _drawable(now: Day) -> tuple[Day, list[int]]:
    """Return a day that can be drawn, and its unreachable points, even if nothing can be planned on its ground."""
    try:
        _ = now.ground.lines
        return now, now.unreachable
    except InputError:
        return now.replace(blocks=()), []


def _file_shapes(frame: Points) -> list[list[Any]]:
    """Return a label for each shape from a file, a place for that label, and its outlines if the land lacks them."""
    marks = []
    for one, use in zip(field_work().shapes, uses_now(), strict=True):
        geometry = shapely.transform(one.shape.geometry, frame.to_xy)
        outlines = (parts_of(geometry, "Point") or pieces_of(geometry, FENCE)) if use == IGNORED else []
        ways = [shapely.get_coordinates(line).round(2).tolist() for line in outlines]
        corners = shapely.get_coordinates(geometry)
        marks.append(
            [
                f"{one.shape.name[:40]}: {'ignored' if use == IGNORED else use}",
                corners[corners[:, 1].argmax()].round(2).tolist(),
                ways,
            ]
        )
    return marks


def field_editor(now: Day) -> None:
    (now, unreachable), frame = _drawable(now), _frame(now.points)
    driven, field = now.driven, field_on_show(now)
    close = driven.members[driven.fields.index(field)].tolist() if driven and field else None
    drawing, (unit, metres) = drawing_of(now, [], close, closely=bool(close)), now.display.short

    def framed(xy: Any) -> list[list[float]]:
        return frame.to_xy(now.points.to_places(np.array(xy, float))).round(3).tolist()

    roles = dict.fromkeys(now.required, "must") | dict.fromkeys(unreachable, "unreached")
    for entry in (*now.crew.workers, *now.crew.changes) if now.crew else ():
        roles |= {now.points.index(name): role for name, role in ((entry.goal, "E"), (entry.start, "S")) if name}
    ends = {now.site.goal: "E", now.site.start: "S"}
    twins = {end: stop for end in ends if (stop := stop_at(now, end)) is not None}
    roles |= {twins.get(end, end): role for end, role in ends.items()}
    corners = np.array(framed(np.vstack([np.zeros((1, 2)), *(line for _, line in drawing.lines)])))
    lines = np.split(corners, np.cumsum([1, *(len(line) for _, line in drawing.lines)]))[1:]
    east, north = corners[0]
    data = {
        "points": [
            [name, *xy, roles.get(v, "")]
            for v, (name, xy) in enumerate(zip(now.points.names, framed(now.points.xy), strict=True))
            if v not in twins
        ],
        "lines": [[kind, line.tolist()] for (kind, _), line in zip(drawing.lines, lines, strict=False)],
        "shapes": _file_shapes(frame),
        "images": [one | {"x": one["x"] + east, "y": one["y"] + north} for one in backdrop(now)],
        "view": framed([drawing.low, drawing.high]),
        "parking": list(zip(driven.fields, framed(driven.parking_xy), strict=True)) if driven else [],
        "unit": [unit, metres] if frame.on_earth else ["units", 1],
        "origin": f"{work.openings('field')} {frame.places} {field}",
        "done": edits_done(_KEY),
        "undoable": bool(_earlier()),
    }
    component(_KEY, _KEY, data, on_edits_change=lambda: take_edits(_KEY, _apply, day))
    backdrop_controls(now)
