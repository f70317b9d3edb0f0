"""The field's map, over the user's own map or a background that is one switch away."""

import os
from typing import Any
from urllib.parse import urlsplit

import streamlit as st

from sopcc_core import InputError
from sopcc_core.field.day import Day
from sopcc_core.field.drawing import drawing_of
from sopcc_core.field.plan import DayPlan
from sopcc_core.field.returned import ReturnedDay
from sopcc_core.plots.field_map import plan_map, returned_map, tile_images
from sopcc_core.plots.style import Figure
from sopcc_core.plots.underlay import Underlay, underlay

from ..common.charts import chart
from ..common.messages import literal
from ..common.widgets import choice, chosen
from .jobs import field_work

_ALL = "Map of all fields"
_OPEN_STREET_MAP = "https://tile.openstreetmap.org/{z}/{x}/{y}.png"


def tiles_for(day: Day) -> str | None:
    is_shown = chosen("background", False) and day.points.on_earth
    return os.environ.get("SOPCC_TILES", _OPEN_STREET_MAP) if is_shown else None


def _credit(tiles: str) -> str:
    if own := os.environ.get("SOPCC_TILES_CREDIT"):
        return literal(own)
    if "openstreetmap" in tiles:
        return "© [OpenStreetMap](https://www.openstreetmap.org/copyright) contributors"
    return literal(f"The background map comes from {urlsplit(tiles).hostname}.")


def _underlay(day: Day) -> Underlay | None:
    raster = field_work().raster
    if raster is None or not day.points.on_earth:
        return None
    key = (id(raster), day.points.places.tobytes(), day.site.land.digest)
    if st.session_state.get("underlay", [None])[0] != key:
        drawing = drawing_of(day, [])
        try:
            made = underlay(raster, day.points, drawing.low, drawing.high)
        except InputError:
            made = None
        st.session_state["underlay"] = (key, raster, made)  # the raster is held, so that its id stays its own
    return st.session_state["underlay"][2]


def backdrop(day: Day) -> list[dict[str, Any]]:
    tiles, own = tiles_for(day), _underlay(day)
    return [*(tile_images(day, drawing_of(day, []), tiles) if tiles else ()), *([own.image] if own else ())]


def backdrop_controls(day: Day, is_figure: bool = False) -> None:
    on_earth, raster = day.points.on_earth, field_work().raster
    if raster and on_earth:
        own = _underlay(day)
        scale = f"runs from {own.least:.3g} (brown) to {own.most:.3g} (green)" if own else "cannot be drawn here"
        st.caption(literal(f"The map {raster.name} {scale}."))
    if (tiles := tiles_for(day)) and not (is_figure and "openstreetmap" in tiles):  # a figure holds that credit itself
        st.caption(_credit(tiles))
    label = "Background map (needs the internet)" if on_earth else "Background map (needs the CRS; see Tasks)"
    choice(st.toggle, label, "background", False, disabled=not on_earth)


def show_figure(day: Day, key: str, figure: Figure) -> None:
    if own := _underlay(day):
        figure["layout"]["images"] = [*figure["layout"]["images"], own.image]
    chart(figure, key)
    backdrop_controls(day, is_figure=True)


def field_on_show(day: Day) -> str | None:
    """Offer a close-up of each field that is driven to, and return the one that is picked."""
    if not day.driving:
        return None
    options = {"options": [_ALL, *dict.fromkeys(day.driving.fields)], "label_visibility": "collapsed"}
    field = choice(st.selectbox, "Field on the map", "map-field", _ALL, **options)
    return None if field == _ALL else field


def show_map(day: Day, plan: DayPlan | None, key: str, height: int) -> None:
    show_figure(day, key, plan_map(day, plan, tiles_for(day), height, field_on_show(day)))


def show_returned(day: Day, days: list[ReturnedDay]) -> None:
    show_figure(day, "returned-map", returned_map(day, days, tiles_for(day)))
