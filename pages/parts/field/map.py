"""The field's map, with its background one switch away."""

import os

import streamlit as st

from sopcc_core.field.day import Day
from sopcc_core.plots.field import field_map

from ..common.charts import chart
from ..common.widgets import choice

_OPEN_STREET_MAP = "https://tile.openstreetmap.org/{z}/{x}/{y}.png"


def show_map(day: Day, route: list[int], key: str, height: int) -> None:
    place = st.container()
    on_earth = day.points.on_earth
    label = "Background map (needs the internet)" if on_earth else "Background map (needs the CRS; see Points)"
    background = choice(st.toggle, label, "background", False, disabled=not on_earth)
    tiles = os.environ.get("SOPCC_TILES", _OPEN_STREET_MAP) if background and on_earth else None
    with place:
        chart(field_map(day, route, tiles, height), key)
