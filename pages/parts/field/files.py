"""What is taken to the field: the sheet, the pocket page and the files for devices."""

from functools import partial
from urllib.parse import urljoin

import segno
import streamlit as st

from sopcc_core import InputError
from sopcc_core.field.day import Day
from sopcc_core.field.modes import MACHINES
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
from ..common.widgets import bound, choice, menu
from . import pockets
from .jobs import field_work
from .planning import run_for
from .state import as_scenario, set_day

_save = partial(st.download_button, on_click="ignore", icon=":material/download:")
_EVERY = "Every task"
_AFRESH = "Those pages plan these stops afresh, without the sheet's rounding to minutes, so its figures differ."
_RECORDS = (
    "Write one on each line. “pH” takes a number, “Crop: text” any text, and “Soil: sand, loam, clay” one of those."
)


def file_name(day: Day, ending: str) -> str:
    return file_stem(day.name) + ending


def files_view(day: Day) -> None:
    with st.container():
        _, plan = run_for(day, final=True)
    plan_files(plan, day)


def _keep_or_study(day: Day, whole: Day) -> None:
    now = field_work()
    with st.container(horizontal=True, vertical_alignment="center"):
        label = "Save the whole plan" if whole.crew else "Save the day"
        _save(label, lambda: as_scenario(now).to_json(), file_name(whole, ".json"), "application/json")
        if opened := menu("Study the planners", "study-menu", ":material/science:", type="tertiary"):
            opened.caption(_AFRESH)
            for title in ("Watch", "Compare"):
                if opened.button(f"Open on {title}"):
                    scenario = state.scenario().with_day(day).replace(planner="adaptive", note="")
                    state.open_scenario(scenario, "The field day", unasked=True)
                    st.switch_page(f"pages/{title.lower()}.py")


def _values_to_note(day: Day) -> None:
    kinds = [_EVERY, *dict.fromkeys(one.kind for v in day.stops if (one := day.details(v)).kind)]
    kind = (
        choice(st.selectbox, "What to record at", "records-kind", _EVERY, options=kinds, width=260)
        if kinds[1:]
        else _EVERY
    )

    def set_records(text: str) -> None:
        own = {"kind_records": field_work().day.tasks.kind_records | {kind: text.splitlines()}}
        set_day(**{"records": text.splitlines()} if kind == _EVERY else own)

    lines = day.tasks.records if kind == _EVERY else day.tasks.kind_records.get(kind, ())
    label, hint = "Values to note, besides a bag number and a note", "pH\nSoil: sand, loam, clay"
    bound(st.text_area, label, f"day-records-{kinds.index(kind)}", "\n".join(lines), set_records, placeholder=hint)
    st.caption(_RECORDS)


def plan_files(plan: DayPlan, whole: Day) -> None:
    """Offer the plan's files. The plan is that of the `whole` day, or of one of its crew's shifts."""
    paper, phone, devices = st.columns([1, 1.15, 1.25], border=True)
    with paper:
        st.markdown("**On paper**  \nThe map, times, distances and bearings. Open it, and print on A4 or Letter.")
        _save("Day sheet", lambda: day_sheet(plan), file_name(plan.day, "-sheet.html"), "text/html", type="primary")
    with phone:
        _pocket(plan)
    with devices:
        _devices(plan)
    with st.container(border=True):
        _values_to_note(whole)
    _keep_or_study(plan.day, whole)


def _pocket(plan: DayPlan) -> None:
    day, app = plan.day, pockets.app_address()
    st.markdown("**On a phone**  \nThe pocket page shows the next stop and when to turn back, with no network.")
    with st.container(horizontal=True):
        if opened := menu("Open on a phone", "pocket-menu", ":material/qr_code_2:", type="primary"):
            with opened:
                _qr_code(plan, app)
        _save(
            "Download as one HTML file",
            lambda: pocket_page(whole_document(plan, app)),
            file_name(day, "-pocket.html"),
            "text/html",
        )
        explanation = "Unzip it onto any https host. There it installs for offline use, and has GPS on every phone."
        zipped = file_name(day, "-pocket.zip")
        _save(
            "Folder to host", lambda: pocket_zip(whole_document(plan, app)), zipped, "application/zip", help=explanation
        )


def _qr_code(plan: DayPlan, app: str) -> None:
    try:
        link = urljoin(app, pockets.publish(document := whole_document(plan, app)))
    except (InputError, OSError) as error:
        st.error(literal(f"The page could not be stored on this computer, so download it instead. {error}"))
        return
    if pockets.is_only_here():
        st.warning(
            "A phone cannot reach this address. Send it the one HTML file, or put both on one network and start with "
            "`sopcc app --address` and this computer's address there."
        )
    elif link.startswith("http:"):
        st.info("From a plain http address a phone gives no GPS, and cannot open the page again with no network.")
    # A restarted server serves pocket pages only once a page of the app has run, so the code leads through one.
    code = segno.make(f"{app}today?day={document['id']}").svg_inline(scale=4, light="#fff")
    st.image(code.replace("<svg", '<svg xmlns="http://www.w3.org/2000/svg"'))
    st.link_button("Open it here", link, icon=":material/open_in_new:")


def _devices(plan: DayPlan) -> None:
    day, fixed = plan.day, plan.fixed
    count, late = len(fixed.route) - 2, chance_text(fixed.risk)
    stops = f"{count} stop{'s' * (count != 1)}"
    route = f"only {stops}, with the same numbers but new times" if plan.is_adaptive else f"the same {stops}"
    is_machine = day.travel.mode in MACHINES
    title = "On a GPS, GIS or autopilot" if is_machine else "On a GPS or in a GIS"
    st.markdown(f"**{title}**  \nA device cannot skip stops, so its file has {route}. That route runs late on {late}.")
    said = dict.fromkeys(datum_caution(day))
    with st.container(horizontal=True):
        for suffix, export in (pair for pair in EXPORTS.items() if is_machine or pair[0] not in MISSIONS):
            barred = obstacle(day, suffix)
            _save(
                export.title,
                partial(export.write, plan),
                file_name(day, suffix),
                export.media_type,
                disabled=bool(barred),
            )
            said |= dict.fromkeys([barred] if barred else cautions(plan, suffix))
    if is_machine:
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
