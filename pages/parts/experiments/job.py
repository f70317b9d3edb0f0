"""A page's results: running behind it until its tab closes, kept by the browser, or opened from a file."""

import contextlib
import json
import os
import threading
import time
from collections.abc import Callable, Hashable
from typing import Any, TypeVar

from streamlit import runtime
from streamlit.runtime.scriptrunner import get_script_run_ctx

from sopcc_core import InputError, Problem, World, __version__
from sopcc_core.cli import precompile
from sopcc_core.experiments import snapshot
from sopcc_core.experiments.cases import Experiment
from sopcc_core.experiments.recover import find_problems, recover
from sopcc_core.experiments.results import CaseState, Results
from sopcc_core.experiments.run import Run
from sopcc_core.experiments.workers import open_workers
from sopcc_core.files.strict_json import entry, load_json
from sopcc_core.reports.section import Analysis, Section
from sopcc_core.support.caching import cached_property
from sopcc_core.support.effort import Halted

from .pools import shared_workers

JOBS = ("comparison", "sweep", "ranking", "screening", "audit", "paper")
_ABANDONED_SECONDS = 10
_JOB_THREAD = "sopcc-job"
_VIEWS_KEPT = 8

View = TypeVar("View")


def running_jobs() -> int:
    return sum(thread.name == _JOB_THREAD for thread in threading.enumerate())


class Job:
    """`file` names the file that the results came from, if they did."""

    def __init__(self, results: Results, problems: list[Problem], worlds: list[World], file: str = "") -> None:
        self.results, self.file, self._worlds = results, file, worlds
        self.problems = find_problems(results, problems)
        self.error: Exception | None = None
        self._analysis: Analysis | None = None
        self._analysed = self.stage
        self._views: dict[Hashable, Any] = {}
        self._session, self._seen = "", 0.0
        self._thread = threading.Thread(target=self._work, name=_JOB_THREAD, daemon=True)

    @classmethod
    def started(cls, experiment: Experiment, earlier: "Job | None" = None) -> "Job":
        """Return a running job. With `earlier`, it goes on from that one's missions."""
        run = Run(experiment, tolerant=True)
        if earlier:
            run.take_over(earlier.results)
        worlds = {case.world.distribution: case.world for case in experiment.cases if case.world}
        job = cls(run, experiment.problems, list(worlds.values()), earlier.file if earlier else "")
        vars(job)["experiment"], script = experiment, get_script_run_ctx()
        job._session, job._seen = script.session_id if script else "", time.monotonic()
        job._thread.start()
        return job

    @cached_property
    def experiment(self) -> Experiment | str:
        """Return the experiment that gave the results, or the reason why it cannot be had."""
        try:
            return recover(self.results, self.problems, self._worlds)
        except InputError as error:
            return str(error)

    @property
    def repeatable(self) -> Experiment | str:
        """Return the experiment if it would give the same missions now, or else the reason why not."""
        if self.results.version != __version__:
            return f"They are from version {self.results.version[:40]}, and this is {__version__}."
        return self.experiment

    @property
    def running(self) -> bool:
        return self._thread.is_alive()

    @property
    def stage(self) -> tuple[int, int]:
        """Return a value that changes whenever there are more results."""
        return self.results.missions_done, sum(len(state.replans) for state in self.results.states)

    @property
    def compiling(self) -> bool:
        return any(map(precompile.is_compiling, self._steps()))

    def stop(self, wait: bool = True) -> None:
        if isinstance(self.results, Run):
            self.results.stop()
        if wait and self.running:
            self._thread.join(0.8)

    def forget(self) -> None:
        self.results = Results(self.results.columns, [CaseState() for _ in self.results.states], self.results.runs)
        self._analysis, self._views = None, {}

    def analysis(self) -> Analysis:
        """Return the analysis of the missions so far."""
        if self._analysis is None or self._analysed != self.stage:
            self._analysed = self.stage
            self._analysis, self._views = Analysis(self.results, self.problems), {}
        return self._analysis

    def view(self, analysis: Analysis, make: Callable[..., View], *choices: Hashable) -> View:
        """Return `make(analysis, *choices)`, which is made once for as long as the results stay as they are."""
        key = (id(analysis), make, *choices)
        if key not in self._views:
            made: Any = make(analysis, *choices)
            made = made.in_world(analysis) if isinstance(made, Section) else made
            self._views = dict(list(self._views.items())[-_VIEWS_KEPT:]) | {key: made}
        return self._views[key]

    def to_json(self) -> str:
        return (
            json.dumps({"file": self.file})
            + "\n"
            + snapshot.to_json(self.results, self.problems.values(), self._worlds)
        )

    @classmethod
    def from_json(cls, text: str) -> "Job":
        head, _, rest = text.partition("\n")
        return cls(*snapshot.from_json(rest), entry(load_json("It", head), "file", str, "It"))

    def _steps(self) -> set[str]:
        cases = self.results.experiment.cases if isinstance(self.results, Run) else []
        return {precompile.step_of(case.planner) for case in cases} | ({"truth"} if self.results.audited else set())

    def _work(self) -> None:
        run, scheduler = self.results, os.environ.get("SOPCC_SCHEDULER")
        assert isinstance(run, Run)

        def give_up_if_stopped() -> None:
            self._look_for_tab(run)
            if run.stopped:
                raise Halted

        try:
            for step in self._steps():
                precompile.wait(step, give_up_if_stopped)
            with (
                open_workers(scheduler=scheduler) if scheduler else contextlib.nullcontext(shared_workers()) as workers
            ):
                run.execute(workers, self._look_for_tab)
        except Halted:
            pass
        except Exception as error:  # shown on the page
            self.error = error

    def _look_for_tab(self, run: Run) -> None:
        if not runtime.exists() or runtime.get_instance().is_active_session(self._session):
            self._seen = time.monotonic()
        elif time.monotonic() - self._seen > _ABANDONED_SECONDS:
            run.stop()
