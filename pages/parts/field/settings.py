"""The day's settings, in a field worker's words."""

import dataclasses
import datetime
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import streamlit as st

from sopcc_core import InputError
from sopcc_core.field.day import Day
from sopcc_core.field.editing import HEADLAND, with_found_rows
from sopcc_core.field.ground.rows import Rows
from sopcc_core.field.modes import MODES
from sopcc_core.field.parts import USUAL_PACE
from sopcc_core.field.task_days import USUAL_DRIVE, from_the_morning
from sopcc_core.field.units import SYSTEMS
from sopcc_core.support import checks

from ..common.delays import delay_choice
from ..common.widgets import bound, choice, choose, chosen, folded
from .state import day, set_day, set_work

_LATE = {
    0.2: "1 day in 5",
    0.1: "1 day in 10",
    0.05: "1 day in 20",
    0.02: "1 day in 50",
    0.01: "1 day in 100",
}
_TRAVEL = {0.8: "A little", 0.5: "Fairly", 0.2: "Very"}
_STOPS = {0.9: "A little", 0.73: "Fairly", 0.4: "Very"}
_DAYS = {
    0.0: "Not at all",
    0.06: "A little (±6%)",
    USUAL_PACE: "Typically (±12%)",
    0.2: "A lot (±20%)",
    0.3: "Wildly (±30%)",
}
_ROW_LABELS = {
    "bearing": "Row direction",
    "spacing": "Row spacing",
    "headland": "Rows run on past the points",
}
_USUAL_DAY, LONGEST_DAY = 4 * 60, 20 * 60
BATTERIES = {"Robot": 120.0, "Drone": 25.0}  # minutes to start from


def _number(label: str, key: str, value: float | None, commit: Callable[[Any], None], step: float, **more: Any) -> None:
    bound(st.number_input, label, f"day-{key}", value, commit, step=step, format="%g", **more)


def measure(
    label: str, key: str, unit: tuple[str, float], value: float | None, commit: Callable[[Any], None], step: float,
    **more: Any,
) -> None:  # fmt: skip
    """Show a box for a length or a speed, which is kept in metric and read in the user's `unit`."""
    name, size = unit
    shown = value if value is None or size == 1 else float(f"{value / size:.3g}")
    _number(f"{label}, {name}", key, shown, lambda new: commit(new and new * size), step, **more)


def _clock(label: str, key: str, minutes: float, commit: Callable[[int], None]) -> None:
    time, hours = datetime.time(*divmod(round(minutes) % 1440, 60)), f"{day().display.clock_hours}h"
    bound(
        st.time_input, label, f"day-{key}", time, lambda new: commit(60 * new.hour + new.minute), step=60, format=hours
    )


def _level(label: str, name: str, levels: dict[float, str], other: str) -> None:
    value = day().setting(name)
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


def _variation(label: str, name: str, words: dict[float, str]) -> None:
    """Offer levels of an α. A figure with ± would be true only of exponential delays."""
    levels = {1.0: "Not at all"} | {alpha: f"{word} ({1 - alpha:.0%} is delay)" for alpha, word in words.items()}
    _level(label, name, levels, f"{1 - day().setting(name):.0%} is delay")


def _set_mode(mode: str) -> None:
    """Change the way of getting around. Each keeps its own figures, so that trying one loses nothing."""
    now, is_machine = day(), mode in BATTERIES
    own = {
        "budget": now.hours.budget,
        "speed": now.travel.speed,
        "minutes": float(np.median(now.tasks.minutes)),
        "lunch": now.hours.lunch,
        "clearance": now.travel.clearance,
    }
    figures = chosen("modes", {}) | {now.travel.mode: own}
    person: dict[str, Any] = next(
        (figures[name] for name in (now.travel.mode, *MODES) if name in figures and name not in BATTERIES), {}
    )
    usual: dict[str, Any] = dict(zip(("speed", "minutes"), MODES[mode], strict=True))
    usual |= {"clearance": None, "budget": BATTERIES[mode] if is_machine else person.get("budget", _USUAL_DAY)}
    are_alike = len(np.unique(now.tasks.minutes[now.stops])) <= 1 and not now.is_task_list
    changes = figures.get(mode) or usual | {"lunch": None if is_machine else person.get("lunch")}
    set_day(
        mode=mode,
        **{name: value for name, value in changes.items() if name != "minutes" or are_alike},
    )
    choose("modes", figures)


def _set_budget(minutes: float) -> None:
    set_day(
        budget=checks.number(
            "The day's length in minutes", checks.positive("The day's length", minutes), 0, LONGEST_DAY
        )
    )


def _set_ground(ground: str) -> None:
    if ground != "Rows":
        set_day(blocks=(), land=day().site.land.replace(row_lines=()))
        return
    try:
        set_work(day=with_found_rows(day(), HEADLAND))
    except InputError as error:
        set_day(blocks=[Rows(0.0, 3.0, HEADLAND, sure=False)])
        st.toast(str(error))


def _row_settings(blocks: tuple[Rows, ...]) -> None:
    block = 1
    if len(blocks) > 1:
        block = choice(st.selectbox, f"Block, of {len(blocks)}", "row-block", 1, options=range(1, len(blocks) + 1))

    def change(name: str, value: float) -> None:
        latest = list(day().site.blocks)
        changes: dict[str, Any] = {name: value, "sure": latest[block - 1].sure or name == "bearing"}
        latest[block - 1] = dataclasses.replace(latest[block - 1], **changes)
        set_work(day=day().replace(blocks=latest))

    for name, label in _ROW_LABELS.items():
        unit = ("degrees from north", 1.0) if name == "bearing" else day().display.short
        measure(label, name, unit, getattr(blocks[block - 1], name), partial(change, name), 0.5)


def _lunch(now: Day) -> None:
    at, minutes = now.hours.lunch or (chosen("lunch-at", 720), 0)

    def set_lunch(at: int, minutes: int) -> None:
        set_day(lunch=(at, minutes) if minutes else None)
        choose("lunch-at", at)

    _clock("Lunch at", "lunch-at", at, lambda new: set_lunch(new, minutes))
    bound(st.number_input, "Minutes of lunch", "day-lunch", minutes, partial(set_lunch, at), step=15)
    if minutes and not now.hours.pause[1]:
        st.caption("That lies outside the day, so it is not counted.")


def _set_start(begins: int) -> None:
    """Start at another time. A person is back by the same time as before, where that still makes a day."""
    hours = day().hours
    budget = (hours.begins + hours.budget - begins) % 1440
    is_kept = day().travel.mode in BATTERIES or not 0 < budget <= LONGEST_DAY
    set_day(begins=begins, budget=hours.budget if is_kept else budget)


def _set_back_by(clock: int) -> None:
    if not 0 < (budget := (clock - day().hours.begins) % 1440) <= LONGEST_DAY:
        raise InputError(f"The day starts at {day().clock(0)}, so it must end later than that, within 20 hours.")
    set_day(budget=budget)


def _set_date(date: datetime.date | None) -> None:
    set_work(day=from_the_morning(day()).replace(date=date and date.isoformat()))


def _hours(now: Day) -> None:
    date = datetime.date.fromisoformat(now.hours.date) if now.hours.date else None
    bound(st.date_input, "Date", "day-date", date, _set_date, format="YYYY-MM-DD")
    left, right = st.columns(2, gap="xsmall") if now.display.clock_hours == 24 else (st.container(), st.container())
    with left:
        _clock("Start at", "begins", now.hours.begins, _set_start)
    with right:
        if now.travel.mode in BATTERIES:
            _number("Battery, min", "battery", now.hours.budget, _set_budget, 5.0)
        else:
            _clock("Back by", "back", now.hours.begins + now.hours.budget, _set_back_by)


def _travel(now: Day) -> None:
    display = now.display
    bound(st.selectbox, "Getting around", "day-mode", now.travel.mode, _set_mode, options=list(MODES))
    if "Drone" in now.modes:
        label = "Altitude above the start" if now.travel.mode == "Drone" else "Drones' altitude above the start"
        measure(
            label,
            "altitude",
            display.short,
            now.travel.altitude,
            lambda new: set_day(altitude=new),
            5.0,
            clearable=True,
        )
    left, right = st.columns(2, gap="xsmall")
    with left:
        measure("Speed", "speed", display.fast, now.travel.speed, lambda speed: set_day(speed=speed), 0.5)
    with right:
        if now.driving:
            measure("Driving", "drive", display.fast, now.travel.drive, lambda speed: set_day(drive=speed), 5.0)
        elif not now.is_task_list:
            usual = float(np.median(now.tasks.minutes))
            _number("Min. a stop", "minutes", usual, lambda minutes: set_day(minutes=minutes), 0.5)
    if now.travel.mode not in BATTERIES and (now.is_task_list or now.driving):
        drives = bool(now.driving)
        bound(
            st.toggle,
            "Drive between fields",
            "day-drives",
            drives,
            lambda on: set_day(drive=USUAL_DRIVE if on else None, spread=None),
        )


def _ground(now: Day) -> None:
    ground = "Rows" if now.site.blocks or now.site.land.row_lines else "Open"
    options: dict[str, Any] = {"options": ["Open", "Rows"], "required": True}
    explanation = "Rows, as in a vineyard or an orchard, are entered only from their ends."
    bound(st.segmented_control, "Ground", "day-ground", ground, _set_ground, help=explanation, **options)
    if now.site.blocks:
        _row_settings(now.site.blocks)


def _risks(now: Day) -> None:
    _level("How much do your days differ?", "pace", _DAYS, f"±{now.risk.pace:.0%}")
    _variation("Travel times vary", "alpha", _TRAVEL)
    _variation("Times at stops vary", "service_alpha", _STOPS)
    delay_choice("What delays are like", "day-delay", now.risk.delay, lambda new: set_day(delay=new))


def _units(now: Day) -> None:
    titles = dict(zip(SYSTEMS, ("Metric", "US"), strict=True))
    bound(
        st.segmented_control,
        "Units",
        "day-units",
        now.display.units,
        lambda new: set_day(units=new, clock_hours=12 if new == "us" else 24),
        options=SYSTEMS,
        format_func=titles.get,
        required=True,
    )
    bound(
        st.segmented_control,
        "Clock",
        "day-clock",
        now.display.clock_hours,
        lambda new: set_day(clock_hours=new),
        options=(24, 12),
        format_func="{} hours".format,
        required=True,
    )


def day_sidebar() -> Day:
    now = day()
    with st.sidebar:
        _hours(now)
        _travel(now)
        _level("I accept being late", "pf", _LATE, f"{now.risk.pf:.1%} of days")
        _ground(now)
        folds = {"Lunch break": _lunch} if now.travel.mode not in BATTERIES else {}
        for title, show in (folds | {"How unpredictable is the day?": _risks, "Units and clock": _units}).items():
            if opened := folded(title, f"fold-{show.__name__}"):
                with opened:
                    show(now)
    return now
