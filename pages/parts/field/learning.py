"""The Field page's section that learns a day's settings from days gone by."""

import base64
import hashlib

import numpy as np
import pandas as pd
import streamlit as st

from sopcc_core import InputError
from sopcc_core.field.day import Day
from sopcc_core.field.learning.fit import Start
from sopcc_core.field.learning.learned import Learned, learn
from sopcc_core.field.learning.steps import Log
from sopcc_core.field.modes import MODES
from sopcc_core.files.logs.read import read_log
from sopcc_core.files.logs.roles import IGNORED, POSITION, ROLES, STOP
from sopcc_core.plots.learning import days_figure, steps_figure
from sopcc_core.support.notes import Kind, kind_of
from sopcc_core.support.resources import ASSETS
from sopcc_core.support.words import counted

from ..common import state, work
from ..common.charts import chart_grid
from ..common.messages import complaining, literal
from ..common.tables import Cells, edited_table
from ..common.widgets import bound, choose, chosen, upload
from . import views
from .jobs import field_work

_EXAMPLE = "synthetic-stop-times.csv"


def _files() -> dict[str, bytes]:
    return {name: base64.b64decode(text) for name, text in st.session_state.get("log-files", {}).items()}


def _key(files: dict[str, bytes], day: Day, roles: dict[str, str]) -> tuple[object, ...]:
    contents = (*files.values(), day.points.places.tobytes())
    return day.travel.mode, *sorted(roles.items()), *(hashlib.sha256(data).digest() for data in contents)


def _read(files: dict[str, bytes], day: Day, roles: dict[str, str]) -> tuple[Log, Learned | str]:
    """Return the log, and what it teaches or else why it teaches nothing. Its columns can be corrected either way."""

    def read() -> tuple[Log, Learned | str]:
        log, (speed, minutes) = read_log(files, field=day.points, roles=roles), MODES[day.travel.mode]
        try:
            return log, learn(log, Start(minutes, speed))
        except InputError as error:
            return log, str(error)

    return state.remembered(("learned", *_key(files, day, roles)), read)


def _roles() -> dict[str, str]:
    return {header: role for header, role in chosen("log-roles", {}).items() if role in ROLES}


def _column_table(log: Log, files: dict[str, bytes], day: Day) -> None:
    def reassign(cells: Cells) -> None:
        new = {list(log.roles)[row]: changes["Holds"] or IGNORED for row, changes in cells.items()}
        moved = set(new.values()) - {STOP, POSITION}  # a table has only one column in each of the other roles
        roles = {header: IGNORED if role in moved else role for header, role in log.roles.items()} | new
        _read(files, day, roles)
        choose("log-roles", roles)

    table = pd.DataFrame({"Column": list(log.roles), "Holds": list(log.roles.values())})
    config = {"Holds": st.column_config.SelectboxColumn(options=ROLES, required=True)}
    edited_table(table, "log-roles", reassign, disabled=["Column"], column_config=config)
    st.caption("Double-click what a column holds to change it. Several columns can name the stop together.")


def _keep_only(names: list[str]) -> None:
    st.session_state["log-files"] = {name: st.session_state["log-files"][name] for name in names}


def add_logs(new: dict[str, bytes], beside: bool = True) -> None:
    """Add the logs, unless one cannot be used. The example gives way to real logs."""
    files = {name: data for name, data in _files().items() if beside and name != _EXAMPLE}
    for name, data in new.items():
        if data not in files.values():
            files[f"{len(files) + 1}/{name}" if name in files else name] = data  # namesakes are other days
    roles = _roles() if len(files) > len(new) else {}  # corrections belong to the logs that they were made for
    _read(files, field_work().day, roles)
    choose("log-roles", roles)
    st.session_state["log-files"] = {name: base64.b64encode(data).decode() for name, data in files.items()}
    views.show(views.LEARNING)


def _apply(learned: Learned) -> None:
    with complaining():
        now = field_work()
        new = now.replace(day=now.day.replace(**learned.settings_for(now.day)), offers_pace=False)
        work.amend("field", now, new, "The plan now uses the figures from your logs.")
        views.show(views.PLAN)


def learning_view(day: Day) -> None:
    files = _files()
    with st.container(horizontal=True, vertical_alignment="top"):
        label = "A table of stop times, timed GPX tracks, or days that the pocket page saved"
        upload(label, (), "log-upload", add_logs)
        if files:
            bound(st.multiselect, "Logs in use", "logs", list(files), _keep_only, options=list(files))
    if not files:
        example = {_EXAMPLE: (ASSETS / "examples" / _EXAMPLE).read_bytes()}
        st.button("Try a synthetic log", on_click=add_logs, args=(example, False))
        st.caption(
            "A table needs a **time** for each stop, or **arrive** and **leave**. With **lat** and **lon** it tells "
            "your speed too. The more days, the surer the estimate of how much they differ."
        )
        return
    log, learned = _read(files, day, _roles())
    if isinstance(learned, str):
        st.error(literal(learned), icon=":material/error:")
    else:
        _figures(learned, len(files), day)
    columns, notes = st.columns([1, 2]) if log.roles else (None, st.container())
    if columns:
        with columns:
            _column_table(log, files, day)
    if not isinstance(learned, str):
        remarks = [note for note in learned.notes if kind_of(note) != Kind.ALARM]
        notes.caption("  \n".join(literal(day.display.converted(note)) for note in remarks))
        chart_grid([days_figure(learned.fit), steps_figure(learned.fit)], "learned")


def _figures(learned: Learned, files: int, day: Day) -> None:
    for alarm in (note for note in learned.notes if kind_of(note) == Kind.ALARM):
        st.warning(literal(day.display.converted(alarm)))
    with st.container(horizontal=True):
        for title, value, doubt in learned.figures(day.display):
            st.metric(title, value, doubt or None, "off", delta_arrow="off")
    changes, days = learned.settings_for(day), learned.report()["days"]
    with st.container(horizontal=True, vertical_alignment="center"):
        in_use = all(np.allclose(day.setting(name), value) for name, value in changes.items())
        st.button(
            "In use" if in_use and changes else "Plan with these",
            type="primary",
            on_click=_apply,
            args=(learned,),
            disabled=in_use,
        )
        said = f"These figures come from {counted(days, 'day')} in {counted(files, 'file')}."
        said += " Your tasks keep their own minutes." * day.is_task_list
        if learned.fit.with_walking and "minutes" in changes:
            said += (
                f" The plan adds the walks itself, so it uses {np.median(changes['minutes']):.3g} minutes a stop. "
                "This assumes that you always walked to a nearby point. If you did not, add positions to the log."
            )
        st.caption(said)
