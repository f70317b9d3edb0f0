"""Fields that one drives between: the offer to make them, and the minutes of a drive."""

import streamlit as st

from sopcc_core.field.cautions import driving_note
from sopcc_core.field.day import Day
from sopcc_core.field.modes import MACHINES
from sopcc_core.field.task_days import far_fields, with_groups_as_fields

from ..common import state, work
from ..common.messages import complaining, literal
from ..common.widgets import bound, choice, choose, chosen
from .jobs import field_work
from .state import day as current_day
from .state import set_day


def _drive() -> None:
    with complaining():
        now = field_work()
        work.amend("field", now, now.replace(day=with_groups_as_fields(now.day)), "You now drive between the fields.")


def offer_fields(day: Day) -> None:
    if day.driving or day.travel.mode in MACHINES or chosen("walks-all", "") == day.name:
        return
    if (count := state.latest("far-fields", far_fields, day.points)) > 1:
        with st.container(border=True, horizontal=True, vertical_alignment="center"):
            st.markdown(f"The points lie in {count} groups that are far apart. Do you drive between them?")
            st.button("Yes, make them fields", type="primary", on_click=_drive)
            st.button("No", on_click=choose, args=("walks-all", day.name))


def drive_settings(day: Day) -> None:
    if not (driven := day.driven) or len(driven.fields) < 2:
        return
    st.markdown("**Driving**")
    st.caption(literal(f"{driving_note(day)} Drag a field's P on the map to where you park."))
    with st.container(horizontal=True):
        first = choice(st.selectbox, "From", "drive-from", driven.fields[0], options=driven.fields)
        others = [field for field in driven.fields if field != first]
        second = choice(st.selectbox, "To", "drive-to", others[0], options=others)

    def set_minutes(minutes: float | None) -> None:
        drives = [one for one in current_day().site.drives if set(one[:2]) != {first, second}]
        set_day(drives=drives + ([] if minutes is None else [(first, second, minutes)]))

    typed = next((minutes for *ends, minutes in day.site.drives if set(ends) == {first, second}), None)
    usual = driven.drive_minutes[driven.fields.index(first), driven.fields.index(second)]
    options = {"step": 1.0, "format": "%g", "placeholder": f"About {usual:.0f}"}
    bound(st.number_input, "Minutes of that drive, either way", "drive-minutes", typed, set_minutes, True, **options)
    if day.site.drives:
        st.caption(literal("You have typed: " + "; ".join(f"{a} to {b}, {m:g} min" for a, b, m in day.site.drives)))
