"""Runs an experiment in small batches, so that results come early and stopping is quick."""

import contextlib
import queue
import time
from collections import deque
from collections.abc import Callable
from typing import Any

import numpy as np

from ..planners.policy import Missions, Policy
from ..planners.registry import fault_of
from ..support.checks import Array
from ..support.effort import Halted
from ..support.errors import InputError
from .cases import Case, Experiment
from .pool import LostWorkers, Workers
from .results import CaseState, Results
from .saved_plan import is_against_the_clock, read_plan, write_plan
from .workers import audit_task, mission_task, plan_task, replan_task

_OPEN_CASES = 12  # advance together; bounds the policies held in memory
_STOP_GRACE = 0.4
_WITNESSES = 3  # missions that are driven again, to see that a plan made anew is the old one

Open = tuple[Case, CaseState]


class Run(Results):
    """`execute` blocks; any thread may call `table`, `progress` and `stop` meanwhile.

    In a `tolerant` run, a plugin's exception ends only its own case.
    """

    def __init__(self, experiment: Experiment, tolerant: bool = False) -> None:
        self._tolerant = tolerant
        self._distinct: dict[Any, Open] = {}
        states = [self._distinct.setdefault(case.work, (case, CaseState()))[1] for case in experiment.cases]
        super().__init__(experiment.columns, states, experiment.runs, experiment.audited, experiment.plans)
        self.experiment = experiment
        self._halt = np.zeros(1, np.bool_)

    def stop(self) -> None:
        self._halt[0] = True

    @property
    def stopped(self) -> bool:
        return bool(self._halt[0])

    def take_over(self, earlier: Results) -> None:
        """Begin from these missions, of each case up to its first gap. A case never mixes two plans."""
        places = {columns["case"]: place for place, columns in enumerate(self.columns)}
        for columns, old in zip(earlier.columns, earlier.states, strict=True):
            if not old.done:
                continue
            place, batches, done = places[columns["case"]], {}, 0
            while done in old.batches:
                batches[done] = old.batches[done]
                done += len(batches[done].route)
            case, state = self.experiment.cases[place], self.states[place]
            if done <= state.done:
                continue
            policy = old.policy or read_plan(case.problem, old.plan, old.risk)
            if policy is None and done < self.runs and is_against_the_clock(case.planner):
                state.warnings = ["Its plan was made against the clock and not saved, so its missions were run anew."]
                continue
            vars(state).update(vars(old), batches=batches, done=done, asked=done, policy=policy, batch=1)
            state.replans = old.replans.copy()
            state.decisions = {first: rows for first, rows in old.decisions.items() if first in batches}

    def execute(self, workers: Workers, tick: Callable[["Run"], None] | None = None) -> None:
        """Run the missions, and then the further plans. `tick` is called at least ten times a second."""
        try:
            self._drive(workers, tick)
            self._replan(workers, tick)
        except BaseException:
            self.stop()
            workers.halt()
            raise

    def _replan(self, workers: Workers, tick: Callable[["Run"], None] | None) -> None:
        planned = [pair for pair in self._distinct.values() if pair[1].replans and not pair[1].refusal]
        waiting = deque((pair, n) for n in range(1, self.plans) for pair in planned if n not in pair[1].replans)
        flying: dict[Any, tuple[Open, int]] = {}
        landed: queue.SimpleQueue[Any] = queue.SimpleQueue()
        try:
            while (waiting or flying) and not self.stopped:
                while waiting and len(flying) < workers.slots:
                    pair, number = waiting.popleft()
                    flying[future := workers.submit(replan_task, pair[0], number, self._halt)] = pair, number
                    future.add_done_callback(lambda _future, own=future: landed.put(own))
                with contextlib.suppress(queue.Empty, Halted):
                    pair, number = flying.pop(future := landed.get(timeout=0.1))
                    if figures := self._result_of(workers, future, pair, deque()):
                        pair[1].replans[number] = figures
                if tick:
                    tick(self)
        finally:
            if flying:
                workers.halt()
            for future in flying:
                future.cancel()

    def _drive(self, workers: Workers, tick: Callable[["Run"], None] | None) -> None:
        waiting = deque(pair for pair in self._distinct.values() if pair[1].done < self.runs)
        ready: deque[Open] = deque()
        flying: dict[int, Any] = {}
        landed: queue.SimpleQueue[tuple[int, Open, int | None]] = queue.SimpleQueue()
        ticket, planning, give_up = 0, 0, np.inf
        drive = audit_task if self.audited else mission_task

        def launch(pair: Open, first: int | None, *task: Any) -> None:
            nonlocal ticket
            ticket += 1
            note = (ticket, pair, first)
            flying[ticket] = workers.submit(*task, self._halt)
            flying[ticket].add_done_callback(lambda _future: landed.put(note))

        try:
            while time.monotonic() < give_up:
                while len(flying) < workers.slots and not self.stopped and (waiting or ready):
                    if waiting and (not ready or (len(ready) < _OPEN_CASES and 2 * planning < workers.slots)):
                        case, state = pair = waiting.popleft()
                        if state.policy:
                            ready.append(pair)
                        else:
                            planning += 1
                            launch(
                                pair, None, plan_task, case, state.batches[0].route[:_WITNESSES] if state.done else []
                            )
                        continue
                    case, state = pair = ready.popleft()
                    count = min(state.batch, -((state.asked - self.runs) // workers.slots))
                    launch(pair, state.asked, drive, case, state.policy, state.asked, count)
                    state.asked += count
                    if state.asked < self.runs:
                        ready.append(pair)
                    elif len(self.states) > _OPEN_CASES:
                        state.policy = None
                if not flying:
                    return
                if self.stopped and give_up == np.inf:
                    workers.halt()
                    give_up = time.monotonic() + _STOP_GRACE
                try:
                    number, pair, first = landed.get(timeout=0.1)
                    planning -= first is None
                    result = self._result_of(workers, flying.pop(number), pair, ready)
                    if first is not None and result:
                        _take_batch(pair[1], first, workers.batch_seconds, *result)
                    elif result and _take_plan(*pair, result):
                        ready.append(pair)
                except (queue.Empty, Halted):
                    pass
                if tick:
                    tick(self)
        finally:
            for future in flying.values():
                future.cancel()

    def _result_of(self, workers: Workers, future: Any, pair: Open, ready: deque[Open]) -> Any:
        try:
            return workers.result(future)
        except LostWorkers:
            raise
        except Exception as error:
            case, state = pair
            if not self._tolerant or case.planner.is_built_in():
                raise
            state.refusal, state.asked = InputError(f"It failed. {fault_of(error)}"), self.runs
            others = [one for one in ready if one is not pair]
            ready.clear()
            ready.extend(others)
            return None


def _take_plan(case: Case, state: CaseState, result: tuple[Policy, float, bool] | InputError) -> bool:
    if isinstance(result, InputError):
        state.refusal = result
        return False
    policy, seconds, is_as_before = result
    risk = getattr(policy, "risk", np.nan)
    if state.done and not (is_as_before and np.isclose(risk, state.risk, rtol=1e-9, atol=0, equal_nan=True)):
        state.batches, state.decisions, state.replans, state.done = {}, {}, {}, 0
        state.warnings = ["Planning again gave another plan, so its earlier missions were run anew."]
    if not state.done:
        state.plan_seconds, state.risk, state.warnings = seconds, risk, state.warnings + policy.warnings
        state.plan = write_plan(policy) if is_against_the_clock(case.planner) else ""
    if hasattr(policy, "reward") and hasattr(policy, "risk"):
        state.replans.setdefault(0, (float(policy.reward), float(risk)))
    state.policy, state.asked = policy, state.done
    return True


def _take_batch(state: CaseState, first: int, seconds: float, missions: Missions, decisions: Array | None) -> None:
    if decisions is not None:
        state.decisions[first] = decisions
    if missions.route:
        state.batches[first] = missions
        state.done += len(missions.route)
        state.batch = int(np.clip(seconds / max(missions.seconds.mean(), 1e-5), 1, 16 * state.batch))
