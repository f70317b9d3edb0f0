"""A plan's stops, and those that it leaves out."""

import streamlit as st

from sopcc_core.field.cautions import reasons_for
from sopcc_core.field.day import Day
from sopcc_core.field.plan import DayPlan
from sopcc_core.field.printed import turn_back_text
from sopcc_core.field.sheet import stop_rows
from sopcc_core.reports.tables import ReportTable

from .planning import plan_for


def _listing(head: list[str], rows: list[list[str]]) -> None:
    """Show the table as HTML, since a `st.dataframe` would cut long instructions off."""
    st.html(f'<div class="listing" tabindex="0">{ReportTable(head, rows).to_html()}</div>')


def stops_view(day: Day) -> None:
    with st.container():
        plan = plan_for(day)
    stops_table(plan)
    skipped_table(day, reasons_for(day, plan.order))


def stops_table(plan: DayPlan) -> None:
    if turning := turn_back_text(plan):
        st.markdown(turning)
    rows = [
        {"#": row["number"], "Stop": row["name"] + " (must)" * row["must"], "Arrive about": row["arrive"]}
        | ({"Days made": f"{row['chance']:.0%}"} if plan.is_adaptive else {})
        | {"Then go to": "; ".join(f"{when}{', ' * bool(when)}{where} ({leg})" for when, where, leg in row["then"])}
        for row in stop_rows(plan)
    ]
    _listing(list(rows[0]), [list(row.values()) for row in rows])


def skipped_table(day: Day, reasons: dict[int, str]) -> None:
    if day.crew:
        st.markdown(f"**{len(reasons):,} that no shift has**" if reasons else "Every stop is in a shift.")
    else:
        st.markdown(f"**{len(reasons):,} skipped**")
    order = sorted(reasons, key=lambda v: -day.tasks.priority[v])
    if order:
        _listing(
            ["Priority", "Stop", "Why"],
            [[f"{day.tasks.priority[v]:.4g}", day.points.names[v], reasons[v]] for v in order],
        )
