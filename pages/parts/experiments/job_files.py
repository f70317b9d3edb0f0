"""Saving a job's results, and opening saved ones."""

import contextlib

import streamlit as st

from sopcc_core import InputError, Problem, World
from sopcc_core.experiments.results_file import parse_results, results_csv
from sopcc_core.reports.report import report_page
from sopcc_core.reports.section import Analysis

from ..common import state
from ..common.messages import complaining
from ..common.widgets import choose, menu
from .graph_choice import uploaded_problems
from .job import Job
from .sweeps import chosen_base
from .world_choice import own_delays

_PAGES = {"comparison": "compare", "paper": "paper"}
_VIEWS = {"sweep": "Sweep", "ranking": "Rank all", "screening": "Rank all", "audit": "Audit"}


def files_menu(name: str, job: Job | None) -> None:
    if not (opened := menu("Save or open", f"files-{name}", ":material/download:")):
        return
    with opened:
        if job and job.results.missions_done:
            results, base = job.results, chosen_base(job)

            def report() -> str:
                return report_page(Analysis(results, job.problems), job.experiment, base)

            with st.container(horizontal=True):
                st.download_button("Report", report, f"{name}.html", "text/html", on_click="ignore", type="primary")
                st.download_button("CSV", lambda: results_csv(results), f"{name}.csv", "text/csv", on_click="ignore")
            st.caption(
                "The report is one file with the charts, the settings and the lines that reproduce them. The CSV has a "
                "row a mission. Each chart and table has buttons of its own."
            )
        st.file_uploader("Open a results CSV", ["csv"], key="results-upload", on_change=_open, args=(name,))


def _known_problems() -> list[Problem]:
    known = [state.scenario().problem, *(state.example(title).problem for title in state.EXAMPLES)]
    for part in ("graph-files", "lab-files"):
        with contextlib.suppress(InputError):
            known += uploaded_problems(part, 2.0).values()
    return known


def _open(here: str) -> None:
    if upload := st.session_state.get("results-upload"):
        with complaining():
            results, delays = parse_results(upload.name, upload.getvalue()), own_delays()
            job = Job(results, _known_problems(), [World(delay=delays)] if delays else [], upload.name)
            if earlier := st.session_state.get(f"job-{results.kind}"):
                earlier.stop(wait=False)
            st.session_state[f"job-{results.kind}"] = job
            st.session_state[f"files-{here}"] = False
            st.session_state["opened-results"] = results.kind
            if results.kind in _VIEWS:
                choose("sweep-view", _VIEWS[results.kind])
                choose("ranked-together", results.kind == "screening")


def go_to_opened_results() -> None:
    if kind := st.session_state.pop("opened-results", None):
        st.switch_page(f"pages/{_PAGES.get(kind, 'sensitivity')}.py")
