"""Plan a day in the field."""

from typing import Any

import streamlit as st

from pages.parts.common.messages import complaining, explained, literal
from pages.parts.common.widgets import bound, choice, chosen, open_tab, upload
from pages.parts.field import jobs, views
from pages.parts.field.after import after_view
from pages.parts.field.crew.roster import crew_view
from pages.parts.field.crew_views import crew_files_view, crew_plan_view
from pages.parts.field.driving import offer_fields
from pages.parts.field.files import files_view
from pages.parts.field.land import land_view, show_cautions
from pages.parts.field.learning import learning_view
from pages.parts.field.plan import plan_view
from pages.parts.field.planning import stop_useless_work
from pages.parts.field.settings import day_sidebar
from pages.parts.field.tasks import accept_guesses, tasks_view
from pages.parts.field.uploads import open_files
from pages.parts.frame.shell import page
from sopcc_core.field.day import Day
from sopcc_core.support.notes import Kind

VIEWS = {
    views.LIST: tasks_view,
    views.MAP: land_view,
    views.CREW: crew_view,
    views.PLAN: plan_view,
    views.GO: files_view,
    views.FOUND: after_view,
    views.LEARNING: learning_view,
}
CREW_VIEWS = VIEWS | {views.PLAN: crew_plan_view, views.GO: crew_files_view}


def take_upload(files: dict[str, bytes]) -> None:
    st.session_state["uploading"] = False  # several files arrive together, so the box can close
    open_files(files)


def take_paste() -> None:
    with complaining():
        take_upload({"pasted.tsv": st.session_state.get("pasted", "").encode(errors="replace")})


def job_bar() -> None:
    with st.container(horizontal=True, vertical_alignment="center", key="job-bar"):
        options: dict[str, Any] = {"options": jobs.job_names(), "label_visibility": "collapsed", "width": 260}
        bound(st.selectbox, "Job", "field-job", jobs.job_name(), jobs.open_job, **options)
        with st.popover("Open a file", icon=":material/upload:", type="primary", key="uploading", on_change="rerun"):
            kinds = "A list of tasks or points, a boundary, a GeoTIFF, or a saved day"
            upload(kinds, (), "field-upload", take_upload)
            st.caption("It reads CSV, Excel, GPX, KML, GeoJSON, GeoPackage, GeoParquet, ISOXML and shapefiles.")
            hint = "task\tfield\tlat\tlon\tminutes\tearliest\tlatest\tnotes"
            st.text_area("Or paste cells from a spreadsheet", key="pasted", placeholder=hint, width=440)
            st.button("Read these cells", on_click=take_paste)


def notices(day: Day, is_on_map: bool) -> None:
    if (reading := jobs.field_work().reading) and reading.misread:
        said = f"{reading.misread} Correct it under Tasks; until then, the earlier points stay."
        st.error(literal(said), icon=":material/error:")
    if not is_on_map:  # there they would push the map from under the pointer
        show_cautions(day)
    for alarm in day.points.notes_of(Kind.ALARM):
        st.warning(literal(f"{day.display.converted(alarm)} See “Read wrongly?” under Tasks."))
    if unread := day.points.notes_of(Kind.UNREAD):
        more = f" Tasks lists {len(unread) - 2} more." * (len(unread) > 2)
        advice = "Correct it under Tasks. Until then, a task whose place or time is in doubt waits under Not today."
        st.warning(literal(f"{' '.join(unread[:2])}{more} {advice}"))
    assumed, left_out = day.points.notes_of(Kind.ASSUMED), day.points.notes_of(Kind.LEFT_OUT)
    if assumed or left_out:
        with st.container(horizontal=True, wrap=False, vertical_alignment="center"):
            st.info(literal(" ".join([*left_out, *assumed, *["You can change that under Tasks."] * bool(assumed)])))
            st.button("OK", on_click=accept_guesses)
    offer_fields(day)


with page("Field", "field"):
    day = day_sidebar()
    stop_useless_work(day)
    job_bar()
    with st.container(gap="xsmall"):
        notices(day, (chosen("field-view", ""), chosen(f"field-{views.TASKS}", "")) == (views.TASKS, views.MAP))
    view, tab = open_tab(views.TABS, "field-view", views.PLAN)
    with tab, explained():
        if sections := views.SECTIONS.get(view):
            options = {"options": sections, "required": True, "label_visibility": "collapsed"}
            view = choice(st.segmented_control, view, f"field-{view}", sections[0], **options)
        (CREW_VIEWS if day.crew else VIEWS)[view](day)
