"""A crew's plan: its map, its stops and its files."""

import pandas as pd
import streamlit as st

from sopcc_core.field.crew.plan import CrewPlan, PlannedShift
from sopcc_core.field.crew.tables import shift_rows
from sopcc_core.field.day import Day
from sopcc_core.field.printed import chance_text
from sopcc_core.files.crew_pack import crew_zip
from sopcc_core.files.exports.limits import obstacle
from sopcc_core.plots.crew import looks_of, shift_traces
from sopcc_core.plots.field_map import field_figure
from sopcc_core.support.words import share_text

from ..common.messages import literal
from ..common.widgets import choice
from . import pockets
from .crew.size import size_controls
from .files import file_name, plan_files
from .lists import change_notice, task_lists
from .map import show_figure, tiles_for
from .plan import plan_options
from .planning import crew_plan_for, kept

_ALL = "All shifts"


def _download_all(plan: CrewPlan) -> None:
    app = pockets.app_address()
    st.download_button(
        "Download all shifts",
        lambda: crew_zip(plan, app),
        file_name(plan.day, "-shifts.zip"),
        "application/zip",
        help="One zip, with each shift's sheet, pocket page and files.",
        on_click="ignore",
        type="primary",
        icon=":material/folder_zip:",
    )


def _shown(plan: CrewPlan) -> list[int]:
    groups = {_ALL: list(range(len(plan.shifts)))}
    for k, shift in enumerate(plan.shifts):
        groups.setdefault(f"Day {shift.entry.day}", []).append(k)
        groups[shift.label] = [k]
    return groups[choice(st.selectbox, "On the map", "crew-shown", _ALL, options=list(groups), width=200)]


def _map(plan: CrewPlan, shown: list[int]) -> None:
    day, name = plan.day, f"traces-{plan.day.adaptive}-{shown}"
    traces = kept(day, name, "Drawing the shifts", lambda _: shift_traces(plan, shown))
    marked = [v for k in shown for v in plan.shifts[k].order]
    figure = field_figure(
        day, marked, traces, tiles_for(day), 440, closely=len(shown) < len(plan.shifts) and len(set(marked)) > 2
    )
    show_figure(day, "crew-map", figure)


def _table(plan: CrewPlan) -> None:
    looks = looks_of(plan)
    rows = [
        {
            " ": look.sign,
            "Shift": shift.label,
            "Stops": f"{row['stops to expect']:.0f}",
            "Usually back": row["usually back"],
            "Late": f"{shift.plan.policy.risk:.1%}",
        }
        for look, shift, row in zip(looks, plan.shifts, shift_rows(plan), strict=True)
    ]
    swatches = [f"background-color: {look.colour}; color: #fff" for look in looks]
    styled = pd.DataFrame(rows).style.apply(lambda _: swatches, subset=[" "])
    sign = {" ": st.column_config.TextColumn(width=30)}
    st.dataframe(
        styled, hide_index=True, row_height=25, height=round(37 + 25 * min(len(rows), 20.5)), column_config=sign
    )


def _figures(plan: CrewPlan) -> None:
    days, worst = len(plan.late_by_day), max(plan.late_by_day.values())
    shared = (
        "Each shift keeps the risk that you accept. Workers share a day's weather, and so tend to be late together."
    )
    with st.container(horizontal=True):
        expected = f"{plan.visits.sum():,.{int(len(plan.stops) < 50)}f}".removesuffix(".0")
        st.metric("Stops to expect", f"{expected} of {len(plan.stops):,}")
        st.metric("Priority covered", share_text(plan.covered))
    with st.container(horizontal=True):
        label = "Anyone late, riskiest day" if days > 1 else "Chance that anyone is late"
        st.metric(label, f"{worst:.1%}", chance_text(worst), "off", delta_arrow="off", help=shared)
        if days > 1:
            st.metric(f"Anyone late in {days} days", f"{plan.anyone_late:.1%}")


def _remarks(plan: CrewPlan) -> str:
    said, reach = [], " that can be made" * bool(plan.skipped)
    if plan.day.crew and plan.day.crew.days is None:
        said.append(
            f"These are the fewest shifts found that make every stop{reach}. "
            "Their routes are fixed, since no stop may be skipped."
        )
    if any(shift.plan.is_adaptive for shift in plan.shifts):
        said.append("Lines are an average day's ways. Hollow stops are made on some days: the clock decides.")
    if plan.has_time_to_spare:
        said.append(f"Every stop{reach} fits with time to spare. “As many days as it takes” finds the fewest shifts.")
    if plan.day.crew and plan.day.crew.ends:
        said.append("Open squares are the workers' own places to start or end.")
    if idle := [shift.label for shift in plan.shifts if not shift.plan.numbers]:
        said.append(f"With no stops: {'; '.join(idle[:6])}{' and more' * (len(idle) > 6)}.")
    return " ".join(said)


def crew_plan_view(day: Day) -> None:
    top = st.container(horizontal=True, vertical_alignment="bottom")
    with top:
        size_controls()
    with st.container():
        change_notice(day, None)
        plan = crew_plan_for(day)
    if plan is None:
        return
    with top:
        st.space("stretch")
        shown = _shown(plan)
        _download_all(plan)
    for barred in {obstacle(one.plan.day, ".plan") for one in plan.shifts if one.plan.day.travel.mode == "Drone"} - {
        ""
    }:
        st.warning(barred)
    drawing, figures = st.columns([1.55, 1])
    with drawing:
        _map(plan, shown)
        st.markdown(literal(_remarks(plan)))
    with figures:
        if day.crew and day.crew.days:
            plan_options(day)
        _figures(plan)
        _table(plan)
    shift = _pick_shift(plan)
    task_lists(day, shift.plan, plan.skipped, True, shift.vertices)


def _pick_shift(plan: CrewPlan) -> PlannedShift:
    labels = [shift.label for shift in plan.shifts]
    return plan.shifts[labels.index(choice(st.selectbox, "Shift", "crew-shift", labels[0], options=labels, width=260))]


def crew_files_view(day: Day) -> None:
    with st.container():
        plan = crew_plan_for(day)
    if plan:
        with st.container(horizontal=True, vertical_alignment="bottom"):
            shift = _pick_shift(plan)
            _download_all(plan)
        plan_files(shift.plan, day)
