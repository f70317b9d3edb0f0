"""Plan a day in the field."""

import streamlit as st

from pages.parts.common.messages import complaining, explained, literal
from pages.parts.common.widgets import bound, choose, chosen, menu, open_tab, upload
from pages.parts.field.after import after_view
from pages.parts.field.crew.roster import crew_view
from pages.parts.field.crew.size import TAB as CREW_TAB
from pages.parts.field.crew_views import crew_files_view, crew_plan_view, crew_stops_view
from pages.parts.field.files import TAB as FILES_TAB
from pages.parts.field.files import files_view
from pages.parts.field.land import land_view, show_cautions
from pages.parts.field.learning import TAB as LEARNING_TAB
from pages.parts.field.learning import learning_view
from pages.parts.field.plan import plan_view
from pages.parts.field.points import points_view
from pages.parts.field.settings import day_sidebar
from pages.parts.field.state import AFTER_TAB, FIELD_EXAMPLES, MAP_TAB, field_example, field_work, open_day
from pages.parts.field.stops import stops_view
from pages.parts.field.uploads import open_files
from pages.parts.frame.shell import page
from sopcc_core.field.editing import ENDINGS
from sopcc_core.files.points.read import SUFFIXES
from sopcc_core.files.raster import SUFFIXES as MAP_SUFFIXES
from sopcc_core.support.notes import Kind

VIEWS = {
    "Plan": plan_view,
    "Points": points_view,
    MAP_TAB: land_view,
    CREW_TAB: crew_view,
    "Stops and skips": stops_view,
    FILES_TAB: files_view,
    AFTER_TAB: after_view,
    LEARNING_TAB: learning_view,
}
CREW_VIEWS = VIEWS | {"Plan": crew_plan_view, "Stops and skips": crew_stops_view, FILES_TAB: crew_files_view}


def take_upload(files: dict[str, bytes]) -> None:
    st.session_state["uploading"] = False  # several files arrive together, so the box can close
    open_files(files)


def take_paste() -> None:
    with complaining():
        open_files({"pasted.tsv": st.session_state["pasted"].encode(errors="replace")})


def take_example(title: str) -> None:
    open_day(field_example(title), "The example", own=False)


with page("Field", "field"):
    day = day_sidebar()
    with st.container(horizontal=True, vertical_alignment="center"):
        with st.popover(
            "Upload points or a boundary", icon=":material/upload:", type="primary", key="uploading", on_change="rerun"
        ):
            kinds = (
                "Points or a boundary (CSV, Excel, GPX, KML, GeoJSON, GeoPackage, shapefile), a GeoTIFF, or a saved day"
            )
            upload(kinds, (*SUFFIXES, *MAP_SUFFIXES), "field-upload", take_upload)
            st.caption("Up to 5,000 points. Give a shapefile's files together, or zipped.")
        if opened := menu("Paste", "paste-menu", ":material/content_paste:"):
            opened.text_area(
                "Cells from a spreadsheet", key="pasted", height=180, placeholder="name\tlat\tlon", width=420
            )
            opened.button("Read these points", on_click=take_paste)
        bound(
            st.selectbox,
            "Example",
            "field-example",
            None,
            take_example,
            options=list(FIELD_EXAMPLES),
            placeholder="Examples",
            label_visibility="collapsed",
            width=210,
        )
        st.space("stretch")
        st.button("Take it to the field", icon=":material/checklist:", on_click=choose, args=("field-view", FILES_TAB))
    with st.container(gap="xsmall"):
        if (reading := field_work().reading) and reading.misread:
            st.error(
                literal(f"{reading.misread} Correct it under Points; until then, the earlier points stay."),
                icon=":material/error:",
            )
        if chosen("field-view", "") != MAP_TAB:  # there they would push the map from under the pointer
            show_cautions(day)
        for alarm in day.points.notes_of(Kind.ALARM):
            st.warning(literal(alarm))
        said = day.points.without_notes(Kind.SOURCE, Kind.ALARM).notes  # where values came from is told under Points
        start = day.points.names[day.site.start].removesuffix(ENDINGS["start"])
        who = f"{day.crew.summary}. Usually {day.travel.mode.lower()}" if day.crew else day.travel.mode
        st.caption(literal(" ".join([*said, f"{who}, {day.hours_text} (see the sidebar), starting at {start}."])))
    title, tab = open_tab(VIEWS, "field-view")
    with tab, explained():
        (CREW_VIEWS if day.crew else VIEWS)[title](day)
