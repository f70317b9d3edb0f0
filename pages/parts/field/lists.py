"""Today, If there is time and Not today: the plan as three lists that the user can argue with."""

from typing import Any, NamedTuple

import streamlit as st

from sopcc_core.field.agenda import Line, agenda_of, usual_names, what_changed
from sopcc_core.field.day import Day
from sopcc_core.field.details import ANYWAY, FINISHED, IN_DOUBT, NOT_TODAY
from sopcc_core.field.plan import DayPlan
from sopcc_core.field.printed import drive_text
from sopcc_core.field.task_days import with_choice
from sopcc_core.support.words import listed, share_text

from ..common import work
from ..common.components import component
from ..common.edits import edits_done, take_edits
from ..common.messages import literal
from .field_work import FieldWork
from .jobs import field_work
from .state import day as current_day
from .state import set_work

_KEY, _MOST_LISTED = "task-lists", 400
_LABELS = {ANYWAY: "Do it anyway", NOT_TODAY: "Not today", "": "Let the plan decide"}
_SAID = {ANYWAY: "will be done anyway", NOT_TODAY: "is left out today", "": "is left to the plan again"}


class _Change(NamedTuple):
    before: FieldWork
    after: Day
    said: str
    task: str
    usual: list[str] | None  # what an average day made before


def make_change(new: Day, said: str, task: str = "") -> None:
    """Change the day in a way that the page reports on, with an offer to undo it."""
    before, (key, usual) = field_work(), st.session_state.get("usual-names", (None, None))
    set_work(day=new)
    usual = usual if key == before.day.plan_key else None
    st.session_state["last-change"] = _Change(before, new, said, task, usual)


def _choose(edit: dict[str, Any]) -> None:
    name, choice = str(edit.get("name")), str(edit.get("choice"))
    new = with_choice(current_day(), name, choice)
    later = [new.points.names[v] for v, first in current_day().problem.after.items() if new.points.index(name) in first]
    still = f" The plan may still include {listed(later[:4])}, which was to come after it." if later else ""
    make_change(new, f"{name} {_SAID.get(choice)}.{still * (choice == NOT_TODAY)}", name)


def change_notice(day: Day, final: DayPlan | None, is_planning: bool = False) -> None:
    """Say what the last change did to the other tasks, once the `final` plan is known."""
    change = st.session_state.get("last-change")
    if not change or change.after is not day:
        st.session_state.pop("last-change", None)
        return
    effect = "Working out what that changes." * is_planning
    if final and change.usual is not None:
        effect = what_changed(change.usual, usual_names(final), change.task)
    with st.container(border=True, horizontal=True, vertical_alignment="center", key="change-notice"):
        st.markdown(f"**{literal(change.said)}** {literal(effect)}")
        st.button("Undo", icon=":material/undo:", on_click=work.edit, args=("field", change.before))


def _task(day: Day, v: int, buttons: list[str], **shown: Any) -> dict[str, Any]:
    one, since = day.details(v), day.hours.since_start
    tag = {ANYWAY: "anyway", NOT_TODAY: "", IN_DOUBT: "", FINISHED: ""}.get(one.choice, "must" * (v in day.required))
    task: dict[str, Any] = {
        "name": day.points.names[v],
        "title": day.points.names[v],
        "tag": tag,
        "note": one.note,
        "when": "",
    }
    offered = {"": buttons, IN_DOUBT: [*buttons, ""]}.get(one.choice, [""])
    task |= {"buttons": [(choice, _LABELS[choice]) for choice in offered]}
    opens, closes = (end if time is None else since(time) for time, end in ((one.earliest, 0), (one.latest, 1e6)))
    return task | {"window": day.window(v), "opens": opens, "closes": closes, "start": None} | shown


def _planned(day: Day, line: Line, v: int, heading: str) -> dict[str, Any]:
    facts = [f"Begin {line.window}."] * bool(line.window) + [f"You wait {line.wait:.0f} min."] * (line.wait >= 1)
    if line.window or (line.chance < 0.9 and line.skip):
        facts.append(f"Done {'in time ' * (day.details(v).latest is not None)}on {share_text(line.chance)} of days.")
    buttons = [ANYWAY] * (line.start is None) + [NOT_TODAY]
    times = {"start": line.start, "wait": line.wait, "minutes": line.minutes}
    when = "" if line.start is None else day.clock(line.start)
    facts += [line.skip] * (line.start is None and bool(line.skip))
    return _task(day, v, buttons, title=line.title, when=when, facts=facts, heading=heading, **times)


def _ticks(day: Day) -> list[tuple[float, str]]:
    step = next(step for step in (5, 15, 30, 60, 120, 180, 240, 360, 1e9) if 4.2 * step >= day.hours.budget)
    first = -day.hours.begins % min(step, 60)
    times = (first + i * step for i in range(5))
    return [(at, day.clock(at).replace(":00 ", " ")) for at in times if at < 0.93 * day.hours.budget]


def task_lists(
    day: Day, plan: DayPlan, reasons: dict[int, str], final: bool, vertices: list[int] | None = None
) -> None:
    """Show the lists. The plan is that of the whole `day`, or of a shift whose points are its `vertices`."""
    today, spare, field, agenda = list[Any](), list[Any](), None, agenda_of(plan)
    before, (eats, lunch) = plan.order[0], agenda.lunch or (None, 0.0)
    for place, line in enumerate(agenda.stops, 1):
        v = vertices[line.vertex] if vertices else line.vertex
        if line.start is None:
            spare.append(
                _planned(day, line, v, "") | {"title": line.title + f" · {line.field}" * (line.field not in line.name)}
            )
        else:
            is_new, field = bool(line.field) and line.field != field, line.field
            drive, before = drive_text(plan.day, before, line.vertex), line.vertex
            today.append(_planned(day, line, v, " · ".join(filter(None, (line.field, drive))) * is_new))
            today[-1] |= {"when": plan.day.clock(line.start)}
            if place == eats or (eats == 0 and len(today) == 1):
                today[-1]["facts"] += [f"Lunch {'follows' if eats else 'comes first'}, at {plan.day.clock(lunch)}."]
    ranked = sorted(reasons, key=lambda v: (not day.details(v).choice, -day.tasks.priority[v]))
    others = [_task(day, v, [ANYWAY] * (v not in day.unreachable), facts=[reasons[v]]) for v in ranked[:_MOST_LISTED]]
    lists = (
        (
            "Today",
            "You do these on an average day." + " The missing numbers are under If there is time." * bool(spare),
            today,
            len(today),
        ),
        ("If there is time", "The clock decides, by the rule on the sheet.", spare, len(spare)),
        ("Not today", "", others, len(reasons)),
    )
    data = {
        "lists": [
            {
                "title": title,
                "about": about if count else "There are none.",
                "tasks": tasks[:_MOST_LISTED],
                "count": count,
            }
            for title, about, tasks, count in lists
        ],
        "length": plan.day.hours.budget,
        "ticks": _ticks(plan.day),
        "final": final,
        "done": edits_done(_KEY),
    }
    if vertices is None:
        st.session_state["usual-names"] = day.plan_key, usual_names(plan)
    component(_KEY, _KEY, data, on_edits_change=lambda: take_edits(_KEY, _choose, current_day))
