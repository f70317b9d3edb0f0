"""What is taken to the field: the sheet, the pocket page and the files for devices."""

from functools import partial
from urllib.parse import urljoin

import segno
import streamlit as st

from sopcc_core.field.day import Day
from sopcc_core.field.parts import FIRMWARES
from sopcc_core.field.plan import DayPlan
from sopcc_core.field.printed import chance_text
from sopcc_core.field.sheet import day_sheet
from sopcc_core.files.exports import EXPORTS, MISSIONS
from sopcc_core.files.exports.limits import cautions, datum_caution, obstacle
from sopcc_core.files.pocket import pocket_page, pocket_zip, whole_document
from sopcc_core.files.text import file_stem

from ..common import state
from ..common.messages import literal
from ..common.widgets import bound, menu
from . import pockets
from .planning import plan_for
from .state import as_scenario, set_day

TAB = "Sheet, phone and files"
_save = partial(st.download_button, on_click="ignore", icon=":material/download:")
_AFRESH = "Plans these stops afresh, without the sheet's rounding to minutes, so its figures differ."
_RECORDS = "One a line. “pH” takes a number, “Crop: text” any text, and “Soil: sand, loam, clay” one of those."


def file_name(day: Day, ending: str) -> str:
    return file_stem(day.name) + ending


def files_view(day: Day) -> None:
    with st.container():
        plan = plan_for(day)
    plan_files(plan, day)


def _keep_or_study(day: Day, whole: Day) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown("**To keep or to study**", width="content")
        label = "Save the whole plan" if whole.crew else "Save the day"
        _save(label, as_scenario(whole).to_json, file_name(whole, ".json"), "application/json")
        for title in ("Watch", "Compare"):
            if st.button(f"Open on {title}", help=_AFRESH):
                opened = state.scenario().with_day(day).replace(planner="adaptive", note="")
                state.open_scenario(opened, "The field day", unasked=True)
                st.switch_page(f"pages/{title.lower()}.py")


def plan_files(plan: DayPlan, whole: Day) -> None:
    """Offer the plan's files. The plan is that of the `whole` day, or of one of its crew's shifts."""
    paper, phone, devices = st.columns([1, 1.15, 1.25], border=True)
    with paper:
        st.markdown("**On paper**  \nThe map, times, distances and bearings. Open it, and print on A4 or Letter.")
        _save("Day sheet", lambda: day_sheet(plan), file_name(plan.day, "-sheet.html"), "text/html", type="primary")
        bound(st.text_input, "The field's name", "day-name", whole.name, lambda name: set_day(name=name))
    with phone:
        _pocket(plan)
    with devices:
        _devices(plan)
    _keep_or_study(plan.day, whole)


def _pocket(plan: DayPlan) -> None:
    day, app = plan.day, pockets.app_address()
    st.markdown("**On a phone**  \nThe pocket page shows the next stop and when to turn back, with no network.")
    with st.container(horizontal=True):
        if opened := menu("Open on a phone", "pocket-menu", ":material/qr_code_2:", type="primary"):
            with opened:
                _qr_code(plan, app)
        _save("One file", lambda: pocket_page(whole_document(plan, app)), file_name(day, "-pocket.html"), "text/html")
        explanation = "Unzip it onto any https host. There it installs for offline use, and has GPS on every phone."
        zipped = file_name(day, "-pocket.zip")
        _save("Folder", lambda: pocket_zip(whole_document(plan, app)), zipped, "application/zip", help=explanation)

    def set_records(text: str) -> None:
        set_day(records=text.splitlines())

    label, hint = "Values to note at each stop, besides bag and note", "pH\nSoil: sand, loam, clay"
    bound(
        st.text_area, label, "day-records", "\n".join(day.tasks.records), set_records, help=_RECORDS, placeholder=hint
    )


def _qr_code(plan: DayPlan, app: str) -> None:
    path = pockets.publish(whole_document(plan, app))
    link = urljoin(app, path)
    if pockets.is_only_here():
        st.warning(
            "A phone cannot reach this address. Send it **One file**, or put both on one network and start with "
            "`sopcc app --address` and this computer's address there."
        )
    elif link.startswith("http:"):
        st.info("From a plain http address a phone gives no GPS, and cannot open the page again with no network.")
    st.image(
        segno.make(link).svg_inline(scale=4, light="#fff").replace("<svg", '<svg xmlns="http://www.w3.org/2000/svg"')
    )
    st.link_button("Open it here", link, icon=":material/open_in_new:")


def _devices(plan: DayPlan) -> None:
    day, fixed = plan.day, plan.fixed
    count, late = len(fixed.route) - 2, chance_text(fixed.risk)
    stops = f"{count} stop{'s' * (count != 1)}"
    route = (
        f"the same order and numbers, but only {stops} and their own times" if plan.is_adaptive else f"the same {stops}"
    )
    st.markdown(f"**On a GPS, GIS or autopilot**  \nThese cannot skip, so they get {route}: late {late}.")
    said = dict.fromkeys(datum_caution(day))
    is_machine = day.travel.mode in ("Robot", "Drone")
    with st.container(horizontal=True):
        for suffix, export in EXPORTS.items():
            barred = obstacle(day, suffix)
            _save(
                export.title,
                partial(export.write, plan),
                file_name(day, suffix),
                export.media_type,
                disabled=bool(barred),
            )
            if is_machine or suffix not in MISSIONS:
                said |= dict.fromkeys([barred] if barred else cautions(plan, suffix))
    bound(
        st.segmented_control,
        "Autopilot",
        "day-firmware",
        day.travel.firmware,
        lambda name: set_day(firmware=name),
        options=list(FIRMWARES),
    )
    for caution in said:
        st.warning(literal(caution))
