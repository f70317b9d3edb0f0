"""Long work runs behind the page, on threads that all sessions share, and ends with its tab."""

import contextlib
import math
import os
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any

import pandas as pd
import streamlit as st
from streamlit import runtime
from streamlit.runtime.scriptrunner import get_script_run_ctx

from sopcc_core import InputError, summarise
from sopcc_core.experiments.cases import Case, Experiment
from sopcc_core.experiments.results_file import results_csv
from sopcc_core.experiments.run import Run
from sopcc_core.experiments.workers import Workers, core_count, open_workers, plan_task, step_aside

from .janitor import when_closed
from .player import COMPILING
from .shell import explained, literal

_ABANDONED_SECONDS = 10
_JOB_THREAD = "sopcc-job"
# No more threads than cores: one that waits for a core while it holds the GIL stalls every page.
_POOL = ThreadPoolExecutor(core_count(), initializer=step_aside)
# Long plans have their own, so that they do not hold up everyone's batches.
_LONG_PLANS = ThreadPoolExecutor(core_count(), initializer=step_aside)


def _submit(task: Callable[..., Any], case: Case, *arguments: Any) -> Future[Any]:
    is_long = task is plan_task and case.planner.rough_seconds(case.problem.n, 0)[0] > 0.5
    return (_LONG_PLANS if is_long else _POOL).submit(task, case, *arguments)


class Job:
    """`context` is whatever the page needs to draw these results after its inputs have changed."""

    def __init__(self, experiment: Experiment, context: Any) -> None:
        self.run, self.context = Run(experiment), context
        self.error: Exception | None = None
        self._results: tuple[int, pd.DataFrame, pd.DataFrame] | None = None
        script = get_script_run_ctx()
        self._session, self._seen = script.session_id if script else "", time.monotonic()
        self._thread = threading.Thread(target=self._work, name=_JOB_THREAD, daemon=True)
        self._thread.start()

    @property
    def running(self) -> bool:
        return self._thread.is_alive()

    def stop(self) -> None:
        self.run.stop()
        self._thread.join(0.8)

    def forget(self) -> None:
        self.run, self._results = Run(self.run.experiment), None

    def results(self) -> tuple[pd.DataFrame, pd.DataFrame]:
        """The missions so far, and their summary."""
        done = self.run.missions_done
        if self._results is None or self._results[0] != done:
            table = self.run.table()
            self._results = done, table, summarise(table)
        return self._results[1:]

    def _work(self) -> None:
        scheduler = os.environ.get("SOPCC_SCHEDULER")
        shared = contextlib.nullcontext(Workers(_submit, core_count()))
        try:
            with open_workers(scheduler=scheduler) if scheduler else shared as workers:
                self.run.execute(workers, self._look_for_tab)
        except Exception as error:  # raised again on the page
            self.error = error

    def _look_for_tab(self, run: Run) -> None:
        if not runtime.exists() or runtime.get_instance().is_active_session(self._session):
            self._seen = time.monotonic()
        elif time.monotonic() - self._seen > _ABANDONED_SECONDS:
            run.stop()


def _pace() -> float:
    """Seconds between redraws. They share one interpreter, so they thin out when a whole class is running."""
    return max(1.0, 0.5 * sum(thread.name == _JOB_THREAD for thread in threading.enumerate()))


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
            st.session_state[key] = Job(experiment, context)
            when_closed(key, st.session_state[key].forget)

    if key not in st.session_state and estimate < start_within:
        start()
    job: Job | None = st.session_state.get(key)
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
                lambda: results_csv(job.run.table()) if job else "",
                f"{name}.csv",
                "text/csv",
                f"csv-{name}",
                icon=":material/download:",
                on_click="ignore",
                disabled=not has_rows,
                help="A row a mission, with the settings, seed and version that reproduce it.",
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
        cold = not job.run.missions_done and not all(case.planner.is_warm() for case in job.run.experiment.cases)
        st.progress(job.run.progress, COMPILING if cold else f"{job.run.missions_done:,} missions done")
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
