"""What an experiment needs of the workers that run its tasks."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Workers:
    """`submit(task, *arguments, halt)` gives a future, and `unpack` turns its result into the task's."""

    submit: Callable[..., Any]
    slots: int
    batch_seconds: float = 0.1
    unpack: Callable[[Any], Any] = lambda result: result
    halt: Callable[[], object] = lambda: None  # reaches tasks that do not share this process's memory
