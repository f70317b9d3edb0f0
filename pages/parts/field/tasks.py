"""The list of tasks, where the day starts and ends, and where priorities come from."""

from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from sopcc_core.field.day import Day
from sopcc_core.field.editing import stop_at, with_plain_ends, with_sampled_ends, without
from sopcc_core.field.task_table import place_columns, task_columns, with_edits, with_row
from sopcc_core.files.raster import Raster
from sopcc_core.files.raster_survey import CONTENTS
from sopcc_core.support.notes import Kind, Note, kind_of

from ..common import state, work
from ..common.messages import complaining, literal
from ..common.tables import Cells, edited_table
from ..common.widgets import bound
from .corrections import corrections
from .jobs import delete_job, field_work, job_name, rename_job
from .state import EQUAL, day, follow_the_map, set_work, with_map_priorities, with_priorities

_CONTENTS = dict(zip(CONTENTS, ("Measured values", "Classes", "Only a picture"), strict=True))
_SHOWN_ELSEWHERE = (Kind.UNREAD, Kind.HOURS, Kind.ASSUMED, Kind.LEFT_OUT)
_AS_EDITED = "(as in the table)"


def _take_priority(column: str | None, low_first: bool) -> None:
    now = field_work()
    is_mapped = now.raster and now.raster.column == column
    new = now.replace(low_first=low_first)
    work.edit(
        "field",
        with_map_priorities(new, now.raster) if now.raster and is_mapped else with_priorities(new, column, low_first),
    )


def _describe_map(name: str, value: Any) -> None:
    if raster := field_work().raster:
        new = with_map_priorities(field_work(), raster.replace(**{name: value}))
        if new.design and new.design.pattern == "by zones":
            st.toast("Your points still follow the old zones. Press Make the points, under Map and land.")
        work.edit("field", new)


def _map_guesses(raster: Raster) -> None:
    survey = raster.survey
    with st.container(horizontal=True):
        options: dict[str, Any] = {
            "options": range(1, len(survey.bands) + 1),
            "format_func": lambda k: survey.bands[k - 1],
        }
        bound(st.selectbox, "Band", "map-band", survey.band, partial(_describe_map, "band"), **options)
        bound(
            st.selectbox,
            "The map holds",
            "map-holds",
            survey.holds,
            partial(_describe_map, "holds"),
            options=CONTENTS,
            format_func=_CONTENTS.get,
        )
        found = ", ".join(f"{one:g}" for one in survey.no_data) or "none"
        bound(
            st.text_input,
            "No-data value",
            "map-no-data",
            raster.no_data or "",
            partial(_describe_map, "no_data"),
            placeholder=found,
            help="Cells with this number have no value. Type none if every number is real.",
        )


def _set_end(role: str, name: str) -> None:
    plain = with_plain_ends(day())
    roles = ("start", "goal") if role == "start" and plain.site.start == plain.site.goal else (role,)
    set_work(day=with_sampled_ends(plain.replace(**dict.fromkeys(roles, plain.points.index(name)))))


def _sample_start(is_sampled: bool) -> None:
    set_work(day=with_sampled_ends(day(), True) if is_sampled else with_plain_ends(day()))


def _priorities(now: Day) -> None:
    column, low = field_work().priority_from, field_work().low_first
    with st.container(horizontal=True, vertical_alignment="bottom"):
        bound(
            st.selectbox,
            "Priority from",
            "priority-column",
            column,
            lambda new: _take_priority(new, low),
            options=[EQUAL, *now.points.numbers],
            placeholder=_AS_EDITED,
            help="To take priorities from a map, such as NDVI or yield, give its GeoTIFF to Open a file.",
        )
        bound(
            st.toggle,
            "Low values first",
            "priority-low",
            low,
            partial(_take_priority, column),
            disabled=column in (None, EQUAL),
        )
    if raster := field_work().raster:
        _map_guesses(raster)
    for note in field_work().priority_notes if column else ():
        (st.warning if kind_of(note) == Kind.ALARM else st.caption)(literal(note))


def _ends(now: Day) -> None:
    plain = with_plain_ends(now)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        for role, label in (("start", "The day starts at"), ("goal", "It ends at")):
            name = plain.points.names[getattr(plain.site, role)]
            bound(st.selectbox, label, f"day-{role}", name, partial(_set_end, role), options=plain.points.names)
        if not now.is_task_list:
            is_sampled = stop_at(now, now.site.start) is not None
            bound(st.toggle, "Sample the start too", "sample-start", is_sampled, _sample_start)


def _take_cells(cells: Cells) -> None:
    now, titles = field_work(), {title for row in cells.values() for title in row}
    new = with_edits(now.day, cells)
    set_work(day=new, priority_from=None if "Priority" in titles else now.priority_from)
    if titles & {*place_columns(new), "Field"}:
        follow_the_map()


def _resize(added: list[dict[str, Any]], deleted: list[int]) -> None:
    now = field_work()
    new = now.day
    for name in [now.day.points.names[v] for v in deleted]:
        new = without(new, name)
    for row in added:
        new = with_row(new, row)
    if deleted:
        work.amend("field", now, now.replace(day=new), "Those rows were deleted.")
    else:
        set_work(day=new)


def _table(now: Day) -> None:
    text, number = st.column_config.TextColumn, st.column_config.NumberColumn
    config = {
        "Name": text(width=170, pinned=True),
        "Field": text(width=120),
        "Kind": text(width=90),
        "Priority": text(width=76, help="High, Medium, Low or a number. It decides whether a task is done, not when."),
        "Minutes": number(width=80, format="%g", help="How long the task usually takes."),
        "Earliest": text(width=78, help="The earliest time to begin, such as 11:00 or 2 pm."),
        "Latest": text(width=76, help="The latest time to begin."),
        "Must": st.column_config.CheckboxColumn(width=62, help="It must be done today."),
        "Notes": text(width=230, help="These go on the sheet, the phone and the GPS files."),
        "After": text(width=110, help="Tasks, kinds or fields that come first if they are done, parted by commas."),
        "Client": text(width=100),
        "Shortest": number(width=82, format="%g", help="The fewest minutes that it takes."),
        "Longest": number(width=82, format="%g", help="The most minutes that it takes, on all but a very bad day."),
        "Repeat": number("Every … days", width=110, step=1, help="The task comes back after so many days."),
        "Last done": text(width=100, help="A date, such as 2026-06-30."),
    } | {title: number(width=100, format="%.6f") for title in place_columns(now)[::-1]}
    order = (
        list(config)
        if now.is_task_list
        else list(dict.fromkeys(["Name", "Priority", "Minutes", "Must", "Notes", *config]))
    )
    table = state.latest("task-table", lambda one: pd.DataFrame(task_columns(one)), now)
    options: dict[str, Any] = {"column_config": config, "column_order": order, "num_rows": "dynamic", "placeholder": ""}
    edited_table(table, "tasks", _take_cells, _resize, height=min(400, 70 + 30 * len(table)), **options)


def _corrected() -> None:
    set_work(day=day().replace(points=day().points.without_notes(Kind.UNREAD)))


def accept_guesses() -> None:
    """Stop pointing out the guesses. What was left out of the file stays among the list's notes."""
    points = day().points
    points = points.without_notes(Kind.ASSUMED, Kind.LEFT_OUT).noting(*map(Note, points.notes_of(Kind.LEFT_OUT)))
    set_work(day=day().replace(points=points))


def _delete() -> None:
    with complaining():
        delete_job()


def tasks_view(now: Day) -> None:
    reading = field_work().reading
    _table(now)
    if unread := now.points.notes_of(Kind.UNREAD):
        with st.container(border=True):
            st.text("\n".join(unread))
            st.button("I have corrected these", on_click=_corrected)
    settings, source = st.columns(2)
    with settings:
        if not now.is_task_list or field_work().priority_from or field_work().raster:
            _priorities(now)
        _ends(now)
        with st.container(horizontal=True, vertical_alignment="bottom"):
            bound(st.text_input, "The job's name", "day-name", job_name(), rename_job)
            st.button("Delete this job", icon=":material/delete:", on_click=_delete)
    with source:
        said = zip(now.points.notes, now.point_notes, strict=True)
        st.text("\n".join(text for note, text in said if kind_of(note) not in _SHOWN_ELSEWHERE))
        if reading:
            title = "Read wrongly? Correct the columns, the sheet, the encoding or the CRS"
            with st.expander(title, expanded=bool(reading.misread) or not now.points.on_earth):
                corrections(reading)
