"""How long a search may run: a number of steps, so that a seed fixes the result, or a time limit."""

import math
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass

# Told the share of the work that is done. It may raise to abandon the work.
Progress = Callable[[float], None]

_CHUNK_SECONDS = 0.004

# Missions are timed on their thread's own processor time, so that other work on the machine does not
# count. On Windows that clock ticks too seldom.
work_clock = time.perf_counter if sys.platform == "win32" else time.thread_time


class Halted(BaseException):
    """Raised inside work that is no longer wanted. A plugin's `except Exception` lets it pass."""


_look_up: ContextVar[Callable[[], object]] = ContextVar("look_up", default=lambda: None)


@contextmanager
def stoppable(look_up: Callable[[], object]) -> Iterator[None]:
    """Within this, each `checkpoint` on this thread calls `look_up`, which may raise to abandon the work."""
    token = _look_up.set(look_up)
    try:
        yield
    finally:
        _look_up.reset(token)


def checkpoint() -> None:
    """Let the caller stop slow work that runs on demand, and so has no `Effort`."""
    _look_up.get()()


@dataclass(frozen=True)
class Effort:
    """The stretch from `low` to `high` of a whole job that began at `began` and may take `seconds`."""

    seconds: float | None
    progress: Progress | None
    began: float
    low: float = 0.0
    high: float = 1.0

    @classmethod
    def of(cls, seconds: float | None, progress: Progress | None = None) -> "Effort":
        return cls(seconds, progress, time.perf_counter())

    def part(self, low: float, high: float) -> "Effort":
        return Effort(self.seconds, self.progress, self.began, self._whole(low), self._whole(high))

    def report(self, done: float) -> None:
        if self.progress:
            self.progress(self._whole(done))

    def seconds_left(self) -> float:
        return math.inf if self.seconds is None else self.began + self.high * self.seconds - time.perf_counter()

    def chunks(self, steps: int, size: int) -> Iterator[tuple[float, int]]:
        """Yields the share done and how many steps to take next. A time limit replaces `steps`."""
        if self.seconds is None:
            for done in range(0, steps, size):
                self.report(done / steps)
                yield done / steps, min(size, steps - done)
            return
        allowed, batch = self.seconds_left(), 1
        while (left := self.seconds_left()) > 0:
            self.report(1 - left / allowed)
            yield 1 - left / allowed, batch
            took = left - self.seconds_left()
            batch = max(1, min(4 * batch, int(batch * min(_CHUNK_SECONDS, allowed / 8) / max(took, 1e-6))))

    def _whole(self, share: float) -> float:
        return self.low + share * (self.high - self.low)
