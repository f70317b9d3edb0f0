"""How many people, and how many days."""

from collections.abc import Callable

import streamlit as st

from sopcc_core.field.roster import Crew

from ...common import work
from ...common.widgets import bound, choose, chosen
from ..jobs import field_work
from ..state import day


def crew() -> Crew:
    return day().crew or Crew()


def change_crew(change: Callable[[Crew], Crew]) -> None:
    """Set the crew, or none for one worker's single day. Losing a worker's hours or ties can be undone."""
    now, old = field_work(), crew()
    new = change(old)
    changed = now.replace(day=now.day.replace(crew=None if new == Crew() else new))
    if len(new.workers) < len(old.workers) and new.with_workers(len(old.workers)) != old:
        work.amend("field", now, changed, "What was set for those workers is gone with them.")
    else:
        work.edit("field", changed)


def set_days(days: int | None) -> None:
    choose("crew-days", crew().days or chosen("crew-days", 1))
    change_crew(lambda old: old.replace(days=days))


def size_controls() -> None:
    """Show the numbers of workers and days. Call it inside a horizontal container."""
    now, days = crew(), chosen("crew-days", 1)

    def set_people(count: int) -> None:
        change_crew(lambda old: old.with_workers(count))

    bound(st.number_input, "People or machines", "crew-people", len(now.workers), set_people, step=1, width=150)
    label = f"Days, from day {now.first_day}" if now.first_day > 1 else "Days"
    if now.days:
        bound(st.number_input, label, "crew-day-count", now.days, set_days, step=1, width=150)
    bound(st.toggle, "As many days as it takes", "crew-all", not now.days, lambda on: set_days(None if on else days))
