"""The server's event loop, which takes a page's elements in batches.

Streamlit hands each element from the page's thread to the loop by itself. The wake-ups and changes of thread that
this causes are a large part of a rerun's processor time.
"""

import asyncio
import sys
import threading
from collections import deque
from collections.abc import Callable
from typing import Any

_GATHER_SECONDS = 0.015
_PAGE_THREAD = "ScriptRunner.scriptThread"


class GatheringLoop(asyncio.SelectorEventLoop):
    """A page's callbacks keep their order. Streamlit never cancels one, and uses no handle."""

    def __init__(self) -> None:
        super().__init__()
        self._gathered: deque[tuple[Callable[..., object], tuple[Any, ...]]] = deque()
        self._is_due = False

    def call_soon_threadsafe(self, callback: Any, *args: Any, **options: Any) -> Any:  # type: ignore[override]
        if threading.current_thread().name != _PAGE_THREAD or options or self.is_closed():
            return super().call_soon_threadsafe(callback, *args, **options)
        self._gathered.append((callback, args))
        if not self._is_due:
            self._is_due = True
            super().call_soon_threadsafe(self.call_later, _GATHER_SECONDS, self._release)
        return None

    def _release(self) -> None:
        self._is_due = False
        while self._gathered:
            callback, args = self._gathered.popleft()
            self.call_soon(callback, *args)


def install() -> None:
    """Windows needs its own kind of loop, and Python 3.14 retires the policies that choose one."""
    if sys.platform != "win32" and sys.version_info < (3, 14):

        class Policy(asyncio.DefaultEventLoopPolicy):
            def new_event_loop(self) -> asyncio.AbstractEventLoop:
                return GatheringLoop()

        asyncio.set_event_loop_policy(Policy())
