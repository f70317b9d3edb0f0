"""Run, Stop, Extend, progress and files for a page's job."""

import math
from collections.abc import Callable
from typing import Any

import streamlit as st

from sopcc_core import Planner
from sopcc_core.experiments.cases import Experiment
from sopcc_core.experiments.workers import core_count
from sopcc_core.planners.registry import fault_of
from sopcc_core.reports.section import Analysis
from sopcc_core.support.words import counted

from ..common import state
from ..common.compiling import COMPILING
from ..common.janitor import when_closed
from ..common.messages import complaining, explained, literal
from ..common.widgets import choose
from .job import Job, running_jobs
from .job_files import files_menu, go_to_opened_results


def _pace() -> float:
    """Return the seconds between redraws. They thin out when a whole class shares the one interpreter."""
    return max(1.0, 0.5 * running_jobs())


def _duration(seconds: float) -> str:
    if seconds < 90:
        return f"{math.ceil(seconds)} s"
    return f"{seconds / 60:.0f} min" if seconds < 5400 else f"{seconds / 3600:.1f} h"


def _is_foreseeable(experiment: Experiment) -> bool:
    """Return whether the time can be guessed, which it cannot for a plugin that says nothing of its speed."""
    kinds = {type(case.planner) for case in experiment.cases}
    return all(kind.is_built_in() or kind.rough_seconds is not Planner.rough_seconds for kind in kinds)


def job_panel(
    name: str,
    draw: Callable[[Job, Analysis], None],
    build: Callable[..., Experiment],
    *inputs: Any,
    start_within: float = 8,
) -> None:
    """Show the controls of a job. Run runs `build(*inputs)`, and a quick first job starts by itself."""
    key, experiment = f"job-{name}", None
    go_to_opened_results()
    with st.container(), explained():
        experiment = state.latest(key, build, *inputs)
    estimate = experiment.rough_seconds(core_count()) if experiment else 0.0

    def start() -> None:
        if key in st.session_state:
            st.session_state[key].stop(wait=False)
        if experiment:
            st.session_state[key] = Job.started(experiment)

    if st.session_state.pop("start-job", None) == name or (key not in st.session_state and estimate < start_within):
        start()
    job: Job | None = st.session_state.get(key)
    if job:
        when_closed(key, job.forget)
    was_running, pace, is_drawn = bool(job and job.running), _pace(), False

    @st.fragment(run_every=pace if was_running else None)
    def panel() -> None:
        has_news = any(name in st.session_state for name in ("opened-results", "complaints"))
        if st.session_state.get(key) is not job or (has_news and is_drawn):
            st.rerun()
        with st.container(horizontal=True, vertical_alignment="center"):
            run_icon = ":material/play_arrow:"
            st.button("Run", f"run-{name}", type="primary", icon=run_icon, on_click=start, disabled=not experiment)
            if job and was_running:
                st.button("Stop", f"stop-{name}", icon=":material/stop:", on_click=job.stop)
            elif job:
                _extend_button(name, job, experiment)
            files_menu(name, job)
            _status(job, experiment, estimate)
        with st.container():
            if job:
                _notes(job)
        if job and job.results.missions_done:
            with explained():
                draw(job, job.analysis())
        # This comes last, because a rerun forgets any click that the results have not yet seen.
        if was_running and job and (not job.running or _pace() > 2 * pace):
            st.rerun()

    panel()
    is_drawn = True  # from here on the panel runs alone, and only the whole page can show its news


def _extend_button(name: str, job: Job, asked: Experiment | None) -> None:
    """Offer to run on: up to the page's number of missions, or else to the end, or else to twice as many."""
    ran, runs = job.repeatable, job.results.runs
    target = (
        asked.runs if asked and asked.runs > runs and not job.file else runs if job.results.progress < 1 else 2 * runs
    )

    def extend() -> None:
        with complaining():
            if isinstance(ran, Experiment):
                st.session_state[f"job-{name}"] = Job.started(ran.with_runs(target), job)
                choose(f"{name}-runs", target)

    label = "Go on" if target == runs else f"Extend to {target:,}"
    st.button(label, f"extend-{name}", icon=":material/add:", on_click=extend, disabled=isinstance(ran, str))


def _status(job: Job | None, experiment: Experiment | None, estimate: float) -> None:
    if job and job.running:
        done = f"{counted(job.results.missions_done, 'mission')} done"
        if job.results.plans_to_come and all(one.refusal or one.done >= job.results.runs for one in job.results.states):
            done += ". Planning again with other seeds, to see how much is luck"
        st.progress(job.results.progress, COMPILING if job.compiling else done)
        return
    said = []
    if job:
        ran = job.results
        opening = f"From {literal(job.file)}:" if job.file else "Stopped after" if ran.progress < 1 else "Done:"
        said.append(f"{opening} {ran.missions_done:,} missions.")
        is_asked = experiment and [one["case"] for one in ran.columns] == [one["case"] for one in experiment.columns]
        if job.file and not is_asked:
            said.append("**They follow the file's settings, not this page's.**")
        elif experiment and not (is_asked and ran.runs == experiment.runs):
            old, new = ran.columns[0], experiment.columns[0]
            which = f" These results are for another problem, of {old['n']:,} vertices." * (old["n"] != new["n"])
            said.append(f":orange-background[**The settings have changed since.{which}**]")
        if isinstance(job.repeatable, str):
            said.append(f"They cannot be extended. {literal(job.repeatable)}")
    if experiment:
        roughly = "roughly" if _is_foreseeable(experiment) else "at least"
        said.append(
            f"A run of {len(experiment.cases) * experiment.runs:,} missions takes {roughly} {_duration(estimate)}."
        )
    st.caption(" ".join(said))


def _notes(job: Job) -> None:
    if job.error:
        st.error(literal(f"The run broke off, and what was done is kept. {fault_of(job.error)}"))
    notes = list(dict.fromkeys(job.results.notes()))
    if notes:
        st.warning("  \n".join(map(literal, notes[:2])))
    if notes[2:]:
        st.expander(f"{len(notes) - 2} more on what was refused or fell short").text("\n".join(notes[2:]))
