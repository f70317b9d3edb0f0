"""The field's map, with its background one switch away."""

import os
from collections.abc import Callable

import streamlit as st

from sopcc_core.field.day import Day
from sopcc_core.field.plan import DayPlan
from sopcc_core.field.returned import Returned
from sopcc_core.plots.field_map import plan_map, returned_map
from sopcc_core.plots.style import Figure

from ..common.charts import chart
from ..common.widgets import choice, chosen

_OPEN_STREET_MAP = "https://tile.openstreetmap.org/{z}/{x}/{y}.png"


def _show(day: Day, key: str, draw: Callable[[str | None], Figure]) -> None:
    on_earth, shown = day.points.on_earth, chosen("background", False)
    chart(draw(os.environ.get("SOPCC_TILES", _OPEN_STREET_MAP) if shown and on_earth else None), key)
    label = "Background map (needs the internet)" if on_earth else "Background map (needs the CRS; see Points)"
    choice(st.toggle, label, "background", False, disabled=not on_earth)


def show_map(day: Day, plan: DayPlan | None, key: str, height: int) -> None:
    _show(day, key, lambda tiles: plan_map(day, plan, tiles, height))


def show_returned(day: Day, days: list[Returned]) -> None:
    _show(day, "returned-map", lambda tiles: returned_map(day, days, tiles))
