"""Plans a day on a thread of its own, so that a page can show a safe plan at once and a better one later."""

import threading

from ..support.effort import Halted, stoppable
from .agenda import with_extra_time
from .day import Day
from .plan import DayPlan, adaptive_plan, fixed_plan, quick_plan, whole_plan

_MOST_POINTS_TO_EXTEND = 1000  # for more, a second day's costs would take too much memory


class PlanRun:
    """`plan` is the best so far. Once it `is_final`, it is the plan that `whole_plan` gives."""

    def __init__(self, day: Day) -> None:
        self.plan: DayPlan | None = None
        self.is_final = False
        self.longer: DayPlan | None = None  # the final plan for another half hour, unless everything fits already
        self.error: Exception | None = None
        self.share_done = 0.0  # of the stage that is under way
        self._is_wanted, self._news = True, threading.Event()
        self._thread = threading.Thread(target=self._run, args=(day,), daemon=True)
        self._thread.start()

    @property
    def is_running(self) -> bool:
        return self._thread.is_alive()

    @property
    def stage(self) -> tuple[int, bool, bool]:
        """Return a value that changes whenever there is something new to show."""
        return id(self.plan), self.is_final, self.is_running

    def stop(self) -> None:
        self._is_wanted = False

    def wait(self, seconds: float) -> None:
        """Wait until there is something new, but no longer than this."""
        self._news.wait(seconds)
        self._news.clear()

    def _report(self, done: float | None = None) -> None:
        self.share_done = self.share_done if done is None else done
        if not self._is_wanted:
            raise Halted

    def _show(self, plan: DayPlan, is_final: bool) -> DayPlan:
        _ = plan.forecast, plan.fixed
        self.plan, self.is_final, self.share_done = plan, is_final, 0.0
        self._news.set()
        return plan

    def _run(self, day: Day) -> None:
        try:
            with stoppable(self._report):
                if not day.tasks.spread:
                    self._show(quick_plan(day, self._report), False)
                plan = fixed_plan(day, 0, self._report)
                if day.adaptive and day.tasks.spread:
                    self._show(plan, False)
                plan = self._show(adaptive_plan(plan, 0, self._report) if day.adaptive else plan, True)
                waiting = len(day.stops) - len(plan.usual_stops) - len({*day.set_aside, *day.unreachable})
                if waiting and day.travel.speed and len(day.points) <= _MOST_POINTS_TO_EXTEND:
                    longer = whole_plan(with_extra_time(day), 0, self._report)
                    _ = longer.forecast
                    self.longer = longer
        except Halted:
            pass
        except Exception as error:  # the page raises it, where the user can see it
            self.error = None if self.is_final else error.with_traceback(None)
        self._news.set()
