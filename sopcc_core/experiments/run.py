"""Runs an experiment in small batches, so that results come early and stopping is quick."""

import queue
import time
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from ..planners.policy import Missions, Policy
from ..support.checks import Array
from ..support.errors import Infeasible, InputError
from .audit import DECISION, decision_table
from .cases import Case, Experiment
from .workers import Halted, Workers, audit_task, mission_task, plan_task

_OPEN_CASES = 12  # advance together; bounds the policies held in memory
_STOP_GRACE = 0.4


@dataclass
class CaseState:
    case: Case
    batches: dict[int, Missions] = field(default_factory=dict)  # by first mission
    decisions: dict[int, Array] = field(default_factory=dict)  # likewise, in an audit
    asked: int = 0
    done: int = 0
    batch: int = 1
    policy: Policy | None = None
    plan_seconds: float = 0.0
    risk: float = np.nan  # computed by the planner, where it can
    warnings: list[str] = field(default_factory=list)
    refusal: InputError | None = None


class Run:
    """`execute` blocks; any thread may call `table`, `progress` and `stop` meanwhile."""

    def __init__(self, experiment: Experiment) -> None:
        self.experiment = experiment
        self.states = [CaseState(case) for case in experiment.cases]
        self._halt = np.zeros(1, np.bool_)

    def stop(self) -> None:
        self._halt[0] = True

    @property
    def stopped(self) -> bool:
        return bool(self._halt[0])

    @property
    def missions_done(self) -> int:
        return sum(state.done for state in self.states)

    @property
    def progress(self) -> float:
        runs = self.experiment.runs
        return sum(runs if state.refusal else state.done for state in self.states) / (runs * len(self.states))

    def execute(self, workers: Workers, tick: Callable[["Run"], None] | None = None) -> None:
        """`tick` is called at least ten times a second."""
        runs, seed = self.experiment.runs, self.experiment.seed
        waiting = deque(state for state in self.states if state.done < runs)
        ready: deque[CaseState] = deque()
        flying: dict[int, Any] = {}
        landed: queue.SimpleQueue[tuple[int, CaseState, int | None]] = queue.SimpleQueue()
        ticket, give_up = 0, np.inf
        drive = audit_task if self.experiment.audited else mission_task

        def launch(state: CaseState, first: int | None, *task: Any) -> None:
            nonlocal ticket
            ticket += 1
            note = (ticket, state, first)
            flying[ticket] = workers.submit(*task, self._halt)
            flying[ticket].add_done_callback(lambda _future: landed.put(note))

        try:
            while time.monotonic() < give_up:
                while len(flying) < workers.slots and not self.stopped and (waiting or ready):
                    planning = sum(1 for state in self.states if state.asked < 0) if waiting and ready else 0
                    if waiting and (not ready or (len(ready) < _OPEN_CASES and 2 * planning < workers.slots)):
                        state = waiting.popleft()
                        state.asked = -1
                        launch(state, None, plan_task, state.case, seed)
                        continue
                    state = ready.popleft()
                    count = min(state.batch, -((state.asked - runs) // workers.slots))
                    launch(state, state.asked, drive, state.case, state.policy, seed, state.asked, count)
                    state.asked += count
                    if state.asked < runs:
                        ready.append(state)
                    elif len(self.states) > _OPEN_CASES:
                        state.policy = None
                if not flying:
                    return
                if self.stopped:
                    give_up = min(give_up, time.monotonic() + _STOP_GRACE)
                try:
                    number, state, first = landed.get(timeout=0.1)
                    result = workers.unpack(flying.pop(number).result())
                    if first is not None:
                        self._take_batch(state, first, workers.batch_seconds, *result)
                    elif self._take_plan(state, result):
                        ready.append(state)
                except (queue.Empty, Halted):
                    pass
                if tick:
                    tick(self)
        except BaseException:
            self.stop()
            raise
        finally:
            for future in flying.values():
                future.cancel()

    @staticmethod
    def _take_plan(state: CaseState, result: tuple[Policy, float] | InputError) -> bool:
        state.asked = state.done
        if isinstance(result, InputError):
            state.refusal = result
            return False
        state.policy, state.plan_seconds = result
        state.risk, state.warnings = getattr(state.policy, "risk", np.nan), state.policy.warnings
        return True

    @staticmethod
    def _take_batch(state: CaseState, first: int, seconds: float, missions: Missions, decisions: Array | None) -> None:
        if decisions is not None:
            state.decisions[first] = decisions
        if missions.route:
            state.batches[first] = missions
            state.done += len(missions.route)
            state.batch = int(np.clip(seconds / max(missions.seconds.mean(), 1e-5), 1, 16 * state.batch))

    def table(self) -> pd.DataFrame:
        """A row a mission. `seconds` includes an equal share of the plan, so that it sums to the total."""
        parts = [
            (index, first, missions)
            for index, state in enumerate(self.states)
            for first, missions in sorted(state.batches.copy().items())
        ]
        if not parts:
            return pd.DataFrame(columns=["planner", "mission", *Missions._fields, "case"])
        case = np.concatenate([np.full(len(missions.route), index) for index, _, missions in parts])
        described = pd.DataFrame(self.experiment.columns).assign(
            plan_seconds=[state.plan_seconds for state in self.states],
            risk=[state.risk for state in self.states],
        )
        texts = [name for name in described if not pd.api.types.is_numeric_dtype(described[name])]
        shared = described.astype(dict.fromkeys(texts, object)).iloc[case].reset_index(drop=True)
        rows = pd.DataFrame({"planner": shared.pop("planner")})
        rows["mission"] = np.concatenate([first + np.arange(len(missions.route)) for _, first, missions in parts])
        for name in Missions._fields[:-1]:
            rows[name] = np.concatenate([getattr(missions, name) for _, _, missions in parts])
        rows["route"] = [route for _, _, missions in parts for route in missions.route]
        rows["seconds"] += shared["plan_seconds"] / np.bincount(case)[case]
        return pd.concat([rows, shared], axis=1)

    def decisions(self) -> pd.DataFrame:
        """A row an audited decision, with what reproduces it."""
        tables = []
        for columns, state in zip(self.experiment.columns, self.states, strict=True):
            batches = [batch for _, batch in sorted(state.decisions.copy().items())]
            tables.append(decision_table(np.concatenate([np.zeros(0, DECISION), *batches])).assign(**columns))
        return pd.concat(tables, ignore_index=True)

    def refusals(self) -> pd.DataFrame:
        """The cases that could not run, with the `reason`."""
        pairs = zip(self.experiment.columns, self.states, strict=True)
        return pd.DataFrame(
            [
                columns | {"reason": str(state.refusal), "infeasible": isinstance(state.refusal, Infeasible)}
                for columns, state in pairs
                if state.refusal
            ]
        )
