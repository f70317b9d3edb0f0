"""The Field page's section that learns a day's settings from days gone by."""

import base64
import hashlib

import numpy as np
import streamlit as st

from sopcc_core.field.day import Day
from sopcc_core.field.learning.fit import Start
from sopcc_core.field.learning.learned import Learned, learn
from sopcc_core.field.modes import MODES
from sopcc_core.files.logs.read import SUFFIXES, read_log
from sopcc_core.plots.learning import days_figure, steps_figure
from sopcc_core.support.resources import ASSETS

from ..common import state, work
from ..common.charts import chart_grid
from ..common.messages import complaining, literal
from ..common.widgets import bound, upload
from . import views
from .jobs import field_work

_EXAMPLE = "synthetic-stop-times.csv"


def _files() -> dict[str, bytes]:
    return {name: base64.b64decode(text) for name, text in st.session_state.get("log-files", {}).items()}


def _learned(files: dict[str, bytes], day: Day) -> Learned:
    speed, minutes = MODES[day.travel.mode]
    contents = (*files.values(), day.points.places.tobytes())
    key = ("learned", day.travel.mode, *(hashlib.sha256(data).digest() for data in contents))
    return state.remembered(key, lambda: learn(read_log(files, field=day.points), Start(minutes, speed)))


def _keep_only(names: list[str]) -> None:
    st.session_state["log-files"] = {name: st.session_state["log-files"][name] for name in names}


def add_logs(new: dict[str, bytes], beside: bool = True) -> None:
    """Add the logs, unless one cannot be used. The example gives way to real logs."""
    files = {name: data for name, data in _files().items() if beside and name != _EXAMPLE}
    for name, data in new.items():
        if data not in files.values():
            files[f"{len(files) + 1}/{name}" if name in files else name] = data  # namesakes are other days
    _learned(files, field_work().day)
    st.session_state["log-files"] = {name: base64.b64encode(data).decode() for name, data in files.items()}
    views.show(views.LEARNING)


def _apply(learned: Learned) -> None:
    with complaining():
        now = field_work()
        new = now.replace(day=now.day.replace(**learned.settings_for(now.day)), offers_pace=False)
        work.amend("field", now, new, "What was learned replaced your settings.")
        views.show(views.PLAN)


def learning_view(day: Day) -> None:
    files = _files()
    with st.container(horizontal=True, vertical_alignment="top"):
        label = "A table of stop times, timed GPX tracks, or days that the pocket page saved"
        upload(label, SUFFIXES, "log-upload", add_logs)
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
    learned = _learned(files, day)
    with st.container(horizontal=True):
        for title, value, doubt in learned.figures(day.display):
            st.metric(title, value, doubt or None, "off", delta_arrow="off")
    st.caption(literal(day.display.converted(" ".join(learned.notes))))
    changes, days = learned.settings_for(day), learned.report()["days"]
    with st.container(horizontal=True, vertical_alignment="center"):
        in_use = all(np.allclose(day.setting(name), value) for name, value in changes.items())
        st.button(
            "In use" if in_use else "Plan with these", type="primary", on_click=_apply, args=(learned,), disabled=in_use
        )
        said = f"From {days} day{'s' * (days != 1)} in {len(files)} file{'s' * (len(files) != 1)}."
        if learned.fit.with_walking and "minutes" in changes:
            said += (
                f" The plan adds the walks itself, so it uses {np.median(changes['minutes']):.3g} minutes a stop: "
                "right if you went from each point to a neighbour. Otherwise add positions to the log."
            )
        st.caption(said)
    chart_grid([days_figure(learned.fit), steps_figure(learned.fit)], "learned")
