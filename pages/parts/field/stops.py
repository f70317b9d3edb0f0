"""A plan's stops, and those that it leaves out."""

import pandas as pd
import streamlit as st

from sopcc_core.field.cautions import reasons_for
from sopcc_core.field.day import Day
from sopcc_core.field.plan import DayPlan
from sopcc_core.field.printed import turn_back_text
from sopcc_core.field.sheet import stop_rows

from .planning import plan_for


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
        | ({"Made on": f"{row['chance']:.0%} of days"} if plan.is_adaptive else {})
        | {"Then go to": "; ".join(f"{when}{', ' * bool(when)}{where} ({leg})" for when, where, leg in row["then"])}
        for row in stop_rows(plan)
    ]
    st.dataframe(pd.DataFrame(rows), hide_index=True, height=330, row_height=30)


def skipped_table(day: Day, reasons: dict[int, str]) -> None:
    st.markdown(f"**{len(reasons):,} skipped**")
    order = sorted(reasons, key=lambda v: -day.priority[v])
    skipped = {
        "Stop": [day.points.names[v] for v in order],
        "Priority": day.priority[order],
        "Why": [reasons[v] for v in order],
    }
    st.dataframe(pd.DataFrame(skipped), hide_index=True, height=210, row_height=30)
