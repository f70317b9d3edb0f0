"""What an experiment needs of the workers that run its tasks."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from ..support.errors import InputError


class LostWorkers(InputError):
    """The machines that ran the tasks can no longer be reached."""


@dataclass(frozen=True)
class Workers:
    """`submit(task, *arguments, halt)` gives a future, and `result` returns what a finished one's task did."""

    submit: Callable[..., Any]
    slots: int
    batch_seconds: float = 0.1
    result: Callable[[Any], Any] = lambda future: future.result()
    halt: Callable[[], object] = lambda: None  # reaches tasks that do not share this process's memory
