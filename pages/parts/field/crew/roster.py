"""Who works when, and which stops are whose."""

import itertools
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from sopcc_core.field.crew.days import CrewDays
from sopcc_core.field.day import Day
from sopcc_core.field.editing import with_plain_ends
from sopcc_core.field.modes import MODES
from sopcc_core.field.roster import Crew, RosterEntry
from sopcc_core.problems.shift import MOST_DAYS, worker_label, worker_named
from sopcc_core.support import checks
from sopcc_core.support.times import parse_clock

from ...common import work
from ...common.messages import complaining, explained, literal
from ...common.tables import edited_table
from ...common.widgets import folded
from ..jobs import field_work
from ..settings import BATTERIES, LONGEST_DAY
from ..state import day as current_day
from .size import change_crew, crew, size_controls
from .sizing import sizing_view

_FIELDS = {"Start at": "begins", "Hours": "budget", "Speed": "speed", "By": "mode", "From": "start", "To": "goal"}
_DAYS_LISTED = 14  # where there are as many as it takes

Edits = dict[int, dict[str, Any]]


def _in_effect(day: Day, entry: RosterEntry) -> RosterEntry:
    """Return the entry with every blank filled in from the day."""
    plain = with_plain_ends(day)
    start, goal = plain.points.names[plain.site.start], plain.points.names[plain.site.goal]
    goal = (entry.start or start) if start == goal else goal
    return entry.over(
        RosterEntry(
            entry.worker, None, day.hours.begins, day.hours.budget, day.travel.speed, day.travel.mode, start, goal
        )
    )


def _cells(entry: RosterEntry) -> dict[str, Any]:
    display = current_day().display
    shown = {"Start at": display.clock(entry.begins or 0), "Hours": round((entry.budget or 0) / 60, 3)}
    shown["Speed"] = round((entry.speed or 0) / display.fast[1], 6)
    return {title: getattr(entry, name) for title, name in _FIELDS.items()} | shown


def _columns(day: Day) -> dict[str, Any]:
    names, column = with_plain_ends(day).points.names, st.column_config
    return {
        "Start at": column.TextColumn(),
        "Hours": column.NumberColumn(format="%.3g"),
        "Speed": column.NumberColumn(day.display.fast[0], format="%.3g"),
        "By": column.SelectboxColumn(options=list(MODES)),
        "From": column.SelectboxColumn(options=names),
        "To": column.SelectboxColumn(options=names),
    }


def _edited(own: RosterEntry, usual: RosterEntry, cells: dict[str, Any]) -> RosterEntry:
    """Return the entry with these cells. One that is cleared, or set to what is `usual`, follows that again."""
    values = {_FIELDS[title]: value for title, value in cells.items() if title in _FIELDS}
    if "begins" in values:
        values["begins"] = parse_clock(values["begins"]) if values["begins"] else None
    if values.get("speed") is not None:
        values["speed"] *= current_day().display.fast[1]
    if values.get("budget") is not None:
        values["budget"] = 60 * checks.number("A shift's hours", values["budget"], 0, LONGEST_DAY / 60)
    if "mode" in values and "speed" not in values:
        values["speed"] = None if values["mode"] in (None, usual.mode) else MODES[values["mode"]][0]
        if own.day is None and {values["mode"], own.mode} & BATTERIES.keys():
            values["budget"] = BATTERIES.get(values["mode"])
    if own.start or values.get("start"):  # the end would follow the start
        usual = usual._replace(goal=None)
    values = {name: None if value == getattr(usual, name) else value for name, value in values.items()}
    return own._replace(**values)


def _apply(change: Callable[[Crew, int, dict[str, Any]], Crew], edits: Edits) -> None:
    new = crew()
    for row, cells in edits.items():
        new = change(new, row, cells)
    CrewDays(current_day().replace(crew=new))  # refuses a shift that cannot be
    change_crew(lambda _: new)


def _workers(day: Day) -> None:
    def change(old: Crew, row: int, cells: dict[str, Any]) -> Crew:
        own = old.workers[row]
        name = worker_named(cells.get("Name", own.worker) or "")
        return old.with_entry(own.worker, _edited(own, _in_effect(day, RosterEntry("")), cells)._replace(worker=name))

    rows = [{"Name": worker_label(entry.worker)} | _cells(_in_effect(day, entry)) for entry in crew().workers]
    edited_table(pd.DataFrame(rows), "crew-workers", partial(_apply, change), column_config=_columns(day))
    st.caption("Double-click a cell to change it. What you leave alone, and the minutes a stop, follow the sidebar.")


def _shifts(day: Day) -> None:
    now = crew()
    days = range(now.first_day, now.first_day + (now.days or _DAYS_LISTED))
    listed = list(itertools.chain.from_iterable(map(now.entries_on, days)))

    def change(old: Crew, row: int, cells: dict[str, Any]) -> Crew:
        blank = RosterEntry(listed[row].worker, listed[row].day)
        own = next((entry for entry in old.changes if entry[:2] == blank[:2]), blank)
        usual = _in_effect(day, old.workers[old.names.index(own.worker)])
        return old.with_entry(own.worker, _edited(own, usual, cells))

    rows = [{"Day": one.day, "Name": worker_label(one.worker)} | _cells(_in_effect(day, one)) for one in listed]
    options: dict[str, Any] = {"column_config": _columns(day), "disabled": ["Day", "Name"]}
    edited_table(pd.DataFrame(rows), "crew-shifts", partial(_apply, change), **options)
    st.caption("0 hours is a day off.")


def _ties(day: Day) -> None:
    now, names = crew(), [day.points.names[v] for v in day.stops]
    workers = {worker_label(name): name for name in now.names}

    def change(old: Crew, row: int, cells: dict[str, Any]) -> Crew:
        stop, tied, due = names[row], dict(old.tied), dict(old.due)
        if "Only by" in cells:
            tied.pop(stop, None)
            tied |= {stop: workers[cells["Only by"]]} if cells["Only by"] else {}
        if "Due by day" in cells:
            due.pop(stop, None)
            if cells["Due by day"] is not None:
                due[stop] = checks.whole(f"The day that {stop} is due", cells["Due by day"], old.first_day, MOST_DAYS)
        return old.replace(tied=tied, due=due)

    table = {
        "Stop": names,
        "Only by": pd.Series([now.tied.get(name) and worker_label(now.tied[name]) for name in names], dtype=object),
        "Due by day": np.array([now.due.get(name) for name in names], float),
    }
    columns = {
        "Only by": st.column_config.SelectboxColumn(options=list(workers)),
        "Due by day": st.column_config.NumberColumn(step=1, format="%d"),
    }
    options: dict[str, Any] = {"column_config": columns, "disabled": ["Stop"], "placeholder": ""}
    edited_table(pd.DataFrame(table), "crew-ties", partial(_apply, change), **options)
    st.caption(
        "A stop that is due is a must-visit, on that day or before. One that is only tied may still be left out."
    )


def _back_to_one() -> None:
    with complaining():
        now = field_work()
        work.amend("field", now, now.replace(day=now.day.replace(crew=None)), "The crew and its days are gone.")


def crew_view(day: Day) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        size_controls()
        if day.crew:
            st.space("stretch")
            st.button("Back to a single day", type="tertiary", icon=":material/person:", on_click=_back_to_one)
    if day.crew:
        st.caption(literal(f"{day.crew.summary}."))
    tables, answer = st.columns([1.35, 1])
    with tables:
        _workers(day)
        if opened := folded("Single shifts: other hours, or a day off", "shifts-fold"):
            with opened:
                _shifts(day)
        if opened := folded("Stops that are tied to a worker, or due by a day", "ties-fold"):
            with opened:
                _ties(day)
    with answer, st.container(border=True), explained():
        sizing_view(day)
