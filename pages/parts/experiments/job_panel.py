"""Run, Stop and progress for a page's job."""

import math
from collections.abc import Callable
from typing import Any

import streamlit as st

from sopcc_core import InputError
from sopcc_core.experiments.cases import Experiment
from sopcc_core.experiments.results_file import results_csv
from sopcc_core.experiments.run import Run
from sopcc_core.experiments.workers import core_count

from ..common.compiling import COMPILING
from ..common.janitor import when_closed
from ..common.messages import explained, literal
from .job import Job, running_jobs


def _pace() -> float:
    """Seconds between redraws. They share one interpreter, so they thin out when a whole class is running."""
    return max(1.0, 0.5 * running_jobs())


def _csv(run: Run) -> str:
    return results_csv(run.decisions() if run.experiment.audited else run.table())


def _duration(seconds: float) -> str:
    return (
        f"{math.ceil(seconds)} s"
        if seconds < 90
        else f"{seconds / 60:.0f} min"
        if seconds < 5400
        else f"{seconds / 3600:.1f} h"
    )


def job_panel(
    name: str,
    build: Callable[[], tuple[Experiment, Any]],
    draw: Callable[[Job], None],
    start_within: float = 8,
) -> None:
    """Run and Stop, the estimate, progress and the results so far. A quick first job starts by itself."""
    key, experiment, context = f"job-{name}", None, None
    with st.container(), explained():
        experiment, context = build()
    estimate = experiment.rough_seconds(core_count()) if experiment else 0.0

    def start() -> None:
        if key in st.session_state:
            st.session_state[key].run.stop()
        if experiment:
            st.session_state[key] = Job(Run(experiment), context)
            st.session_state[key].start()

    if key not in st.session_state and estimate < start_within:
        start()
    job: Job | None = st.session_state.get(key)
    if job:
        when_closed(key, job.forget)
    was_running = bool(job and job.running)

    pace = _pace()

    @st.fragment(run_every=pace if was_running else None)
    def panel() -> None:
        if st.session_state.get(key) is not job or (was_running and job and (not job.running or _pace() > 2 * pace)):
            st.rerun()
        with st.container(horizontal=True, vertical_alignment="center"):
            st.button(
                "Run",
                f"run-{name}",
                type="primary",
                icon=":material/play_arrow:",
                on_click=start,
                disabled=not experiment,
            )
            st.button(
                "Stop",
                f"stop-{name}",
                icon=":material/stop:",
                on_click=job.stop if job else None,
                disabled=not was_running,
            )
            has_rows = bool(job and job.run.missions_done)
            st.download_button(
                "CSV",
                lambda: _csv(job.run) if job else "",
                f"{name}.csv",
                "text/csv",
                f"csv-{name}",
                icon=":material/download:",
                on_click="ignore",
                disabled=not has_rows,
                help="Every row has the settings, seed and version that reproduce it.",
            )
            _status(job, experiment, estimate)
        with st.container():
            if job:
                _notes(job)
        if job and has_rows:
            with explained():
                draw(job)

    panel()


def _status(job: Job | None, experiment: Experiment | None, estimate: float) -> None:
    if job and job.running:
        st.progress(job.run.progress, COMPILING if job.compiling else f"{job.run.missions_done:,} missions done")
        return
    said = []
    if job:
        said.append(f"{'Stopped after' if job.run.progress < 1 else 'Done:'} {job.run.missions_done:,} missions.")
        ran = job.run.experiment
        if experiment and (ran.runs, ran.columns) != (experiment.runs, experiment.columns):
            said.append(":orange[**The settings have changed since.**]")
    if experiment:
        said.append(
            f"A run of {len(experiment.cases) * experiment.runs:,} missions takes roughly {_duration(estimate)}."
        )
    st.caption(" ".join(said))


def _notes(job: Job) -> None:
    if isinstance(job.error, InputError):
        st.error(literal(job.error))
    elif job.error:
        st.error(literal(f"The run broke off ({job.error!r}). What was done is kept."))
    notes = {
        f"{state.case.label}: {note}": None
        for state in job.run.states
        for note in [*state.warnings, *([state.refusal] if state.refusal else [])]
    }
    if len(notes) > 2:
        st.expander(f"{len(notes)} notes on settings that were refused or fell short").text("\n".join(notes))
    elif notes:
        st.warning("  \n".join(map(literal, notes)))
