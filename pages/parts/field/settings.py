"""The day's settings, in a field worker's words."""

import dataclasses
import datetime
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import streamlit as st

from sopcc_core import InputError
from sopcc_core.field.day import MODES, USUAL_PACE, Day
from sopcc_core.field.ground.row_finding import find_rows
from sopcc_core.field.ground.rows import Rows
from sopcc_core.support import checks

from ..common.widgets import bound, choose, chosen, folded
from .state import day, set_day

_LATE = {
    0.2: "1 day in 5",
    0.1: "1 day in 10",
    0.05: "1 day in 20",
    0.02: "1 day in 50",
    0.01: "1 day in 100",
}
_TRAVEL = {1.0: "Not at all", 0.8: "A little (±20%)", 0.5: "Fairly (±50%)", 0.2: "Very (±80%)"}
_STOPS = {1.0: "Not at all", 0.9: "A little (±10%)", 0.73: "Fairly (±27%)", 0.4: "Very (±60%)"}
_DAYS = {
    0.0: "Not at all",
    0.06: "A little (±6%)",
    USUAL_PACE: "Typically (±12%)",
    0.2: "A lot (±20%)",
    0.3: "Wildly (±30%)",
}
_HEADLAND = 2.0
_LONGEST_DAY = 20 * 60


def _number(label: str, key: str, value: float | None, commit: Callable[[Any], None], step: float, **more: Any) -> None:
    bound(st.number_input, label, f"day-{key}", value, commit, step=step, format="%g", **more)


def _level(label: str, name: str, levels: dict[float, str], other: str) -> None:
    value = getattr(day(), name)
    levels = {value: other} | levels if value not in levels else levels
    bound(
        st.selectbox,
        label,
        f"day-{name}",
        value,
        lambda new: set_day(**{name: new}),
        options=list(levels),
        format_func=levels.get,
    )


def _set_mode(mode: str) -> None:
    speed, minutes = MODES[mode]
    lunch = None if mode in ("Robot", "Drone") else day().lunch
    set_day(mode=mode, speed=speed, lunch=lunch, **({"minutes": minutes} if np.ptp(day().minutes) == 0 else {}))


def _set_budget(minutes: float) -> None:
    set_day(
        budget=checks.number(
            "The day's length in minutes", checks.positive("The day's length", minutes), 0, _LONGEST_DAY
        )
    )


def _set_ground(ground: str) -> None:
    points = day().points
    if ground != "Rows":
        set_day(rows=None)
        return
    try:
        rows = find_rows(points.xy[~points.strays])
    except InputError as error:
        rows = Rows(0.0, 3.0)
        st.toast(str(error))
    set_day(rows=dataclasses.replace(rows, headland=_HEADLAND))


def _row_settings(rows: Rows) -> None:
    def row_number(label: str, name: str) -> None:
        _number(
            label,
            name,
            getattr(rows, name),
            lambda new: set_day(rows=dataclasses.replace(rows, **{name: new})),
            0.5,
        )

    row_number("Row direction (degrees from north)", "bearing")
    row_number("Row spacing (m)", "spacing")
    row_number("Rows run on past the points (m)", "headland")


def _lunch(now: Day) -> None:
    at, minutes = now.lunch or (chosen("lunch-at", 720), 0)

    def set_lunch(at: int, minutes: int) -> None:
        set_day(lunch=(at, minutes) if minutes else None)
        choose("lunch-at", at)

    clock = datetime.time(*divmod(at, 60))
    bound(
        st.time_input,
        "Lunch at",
        "day-lunch-at",
        clock,
        lambda new: set_lunch(60 * new.hour + new.minute, minutes),
        step=60,
    )
    bound(st.number_input, "Minutes of lunch", "day-lunch", minutes, partial(set_lunch, at), step=15)
    if minutes and not now.pause[1]:
        st.caption("That lies outside the day, so it is not counted.")


def day_sidebar() -> Day:
    now = day()
    with st.sidebar:
        left, right = st.columns(2, gap="xsmall")
        with left:
            begins = datetime.time(*divmod(now.begins, 60))
            bound(
                st.time_input,
                "Start at",
                "day-begins",
                begins,
                lambda new: set_day(begins=60 * new.hour + new.minute),
                step=60,
            )
        with right:
            if now.mode in ("Robot", "Drone"):
                _number("Battery, min", "battery", now.budget, _set_budget, 5.0)
            else:
                _number("Hours", "hours", now.budget / 60, lambda hours: _set_budget(60 * hours), 0.5)
        bound(st.selectbox, "Getting around", "day-mode", now.mode, _set_mode, options=list(MODES))
        if now.mode == "Drone":
            _number(
                "Altitude above the start, m",
                "altitude",
                now.altitude,
                lambda new: set_day(altitude=new),
                5.0,
                clearable=True,
            )
        left, right = st.columns(2, gap="xsmall")
        with left:
            _number("Speed, km/h", "speed", now.speed, lambda speed: set_day(speed=speed), 0.5)
        with right:
            _number(
                "Min. a stop",
                "minutes",
                float(np.median(now.minutes)),
                lambda minutes: set_day(minutes=minutes),
                0.5,
            )
        _level("I accept being late", "pf", _LATE, f"{now.pf:.1%} of days")
        _level("How much do your days differ?", "pace", _DAYS, f"±{now.pace:.0%}")
        ground = "Rows" if now.rows else "Open"
        explanation = "Rows, as in a vineyard or an orchard, are entered only from their ends."
        bound(
            st.segmented_control,
            "Ground",
            "day-ground",
            ground,
            _set_ground,
            options=["Open", "Rows"],
            required=True,
            help=explanation,
        )
        if now.rows:
            _row_settings(now.rows)
        if now.mode not in ("Robot", "Drone") and (opened := folded("Lunch break", "lunch-fold")):
            with opened:
                _lunch(now)
        if opened := folded("How unpredictable is the day?", "spread-fold"):
            with opened:
                _level("Travel times vary", "alpha", _TRAVEL, f"±{1 - now.alpha:.0%}")
                _level("Times at stops vary", "service_alpha", _STOPS, f"±{1 - now.service_alpha:.0%}")
    return now
