"""Long work runs behind the page, on threads that all sessions share, and ends with its tab."""

import contextlib
import json
import os
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any

import pandas as pd
from streamlit import runtime
from streamlit.runtime.scriptrunner import get_script_run_ctx

from sopcc_core import Scenario, summarise
from sopcc_core.cli import precompile
from sopcc_core.experiments.cases import Case
from sopcc_core.experiments.run import Run
from sopcc_core.experiments.snapshot import run_from_json, run_to_json
from sopcc_core.experiments.workers import Halted, Workers, core_count, open_workers, plan_task, step_aside
from sopcc_core.files.strict_json import entry, load_json

JOBS = ("comparison", "sweep", "ranking", "audit", "paper")
_ABANDONED_SECONDS = 10
_JOB_THREAD = "sopcc-job"
# No more threads than cores: one that waits for a core while it holds the GIL stalls every page.
_POOL = ThreadPoolExecutor(core_count(), initializer=step_aside)
# Long plans have their own, so that they do not hold up everyone's batches.
_LONG_PLANS = ThreadPoolExecutor(core_count(), initializer=step_aside)


def _submit(task: Callable[..., Any], case: Case, *arguments: Any) -> Future[Any]:
    is_long = task is plan_task and case.planner.rough_seconds(case.problem.n, 0)[0] > 0.5
    return (_LONG_PLANS if is_long else _POOL).submit(task, case, *arguments)


def running_jobs() -> int:
    return sum(thread.name == _JOB_THREAD for thread in threading.enumerate())


class Job:
    """`context` is what the page needs to draw these results after its inputs have changed: JSON, or a scenario."""

    def __init__(self, run: Run, context: Any) -> None:
        self.run, self.context = run, context
        self.error: Exception | None = None
        self._results: tuple[int, pd.DataFrame, pd.DataFrame] | None = None
        self._thread = threading.Thread(target=self._work, name=_JOB_THREAD, daemon=True)

    def start(self) -> None:
        script = get_script_run_ctx()
        self._session, self._seen = script.session_id if script else "", time.monotonic()
        self._thread.start()

    @property
    def running(self) -> bool:
        return self._thread.is_alive()

    @property
    def compiling(self) -> bool:
        return any(map(precompile.is_compiling, self._steps()))

    def stop(self) -> None:
        self.run.stop()
        if self.running:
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

    def to_json(self) -> str:
        is_scenario = isinstance(self.context, Scenario)
        context = {"scenario": self.context.to_json()} if is_scenario else {"context": self.context}
        return json.dumps(context) + "\n" + run_to_json(self.run)

    @classmethod
    def from_json(cls, text: str) -> "Job":
        head, _, run = text.partition("\n")
        saved = load_json("It", head)
        if isinstance(saved, dict) and "scenario" in saved:
            return cls(run_from_json(run), Scenario.from_json(entry(saved, "scenario", str, "It")))
        return cls(run_from_json(run), entry(saved, "context", object, "It"))

    def _steps(self) -> set[str]:
        experiment = self.run.experiment
        return {case.planner.name for case in experiment.cases} | ({"truth"} if experiment.audited else set())

    def _work(self) -> None:
        scheduler = os.environ.get("SOPCC_SCHEDULER")
        shared = contextlib.nullcontext(Workers(_submit, core_count()))
        try:
            for step in self._steps():
                precompile.wait(step, self._give_up_if_stopped)
            with open_workers(scheduler=scheduler) if scheduler else shared as workers:
                self.run.execute(workers, self._look_for_tab)
        except Halted:
            pass
        except Exception as error:  # raised again on the page
            self.error = error

    def _give_up_if_stopped(self) -> None:
        self._look_for_tab(self.run)
        if self.run.stopped:
            raise Halted

    def _look_for_tab(self, run: Run) -> None:
        if not runtime.exists() or runtime.get_instance().is_active_session(self._session):
            self._seen = time.monotonic()
        elif time.monotonic() - self._seen > _ABANDONED_SECONDS:
            run.stop()
