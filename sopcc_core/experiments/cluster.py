"""Tasks on a Dask cluster."""

import contextlib
import pickle
import secrets
import sys
import threading
import weakref
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from pathlib import Path
from typing import Any

import numpy as np

from ..support.checks import Array
from ..support.effort import Halted
from ..support.errors import InputError
from .cases import Case
from .pool import LostWorkers, Workers

_CONNECT_SECONDS = 10

# On a worker: the flags of the runs that have a task going, and the runs that were stopped lately.
_flags: "weakref.WeakValueDictionary[str, Array]" = weakref.WeakValueDictionary()
_stopped: deque[str] = deque(maxlen=1000)
_flagging = threading.Lock()


def _remote_task(run: str, packed: bytes) -> bytes:
    """Run a task on a worker. It is pickled here, since Dask would hand kernels read-only arrays."""
    import cloudpickle

    with _flagging:
        halt = _flags.setdefault(run, np.array([run in _stopped]))
    task, arguments = pickle.loads(packed)
    try:
        return cloudpickle.dumps(task(*arguments, halt), protocol=4)
    except Halted:
        return pickle.dumps(None)


def _halt_here(run: str) -> None:
    """Stop a run on this worker. Dask calls it beside the worker's tasks, and not behind them."""
    with _flagging:
        _stopped.append(run)
        if (halt := _flags.get(run)) is not None:
            halt[0] = True


def _send_code_of(case: Case) -> None:
    """Have a planner travel with its task, if it comes from a file that is not installed."""
    import cloudpickle

    for kind in type(case.planner).__mro__:
        module = sys.modules.get(kind.__module__)
        file = getattr(module, "__file__", None)
        if file and not kind.__module__.startswith("sopcc_core.") and not _is_installed(Path(file)):
            cloudpickle.register_pickle_by_value(module)


def _is_installed(file: Path) -> bool:
    return file.is_relative_to(Path(contextlib.__file__).parent) or any("-packages" in part for part in file.parts)


@contextlib.contextmanager
def open_cluster(address: str) -> Iterator[Workers]:
    try:
        import cloudpickle
        from distributed import Client
    except ImportError:
        raise InputError('A scheduler needs the dask extra: run pip install ".[dask]" in the clone.') from None
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot reach a Dask scheduler at {address}: {error}") from None
    run = secrets.token_hex(8)

    @contextlib.contextmanager
    def unless_lost() -> Iterator[None]:
        try:
            yield
        except Exception as error:
            if client.status == "running" and not isinstance(error, CancelledError | ConnectionError):
                raise
            raise LostWorkers(f"The connection to the Dask scheduler at {address} was lost.") from None

    def result(future: Any) -> Any:
        with unless_lost():
            return pickle.loads(future.result())

    def submit(task: Callable[..., Any], case: Case, *arguments: Any) -> Any:
        _send_code_of(case)
        packed = cloudpickle.dumps((task, (case, *arguments[:-1])), protocol=4)
        with unless_lost():
            return client.submit(_remote_task, run, packed, pure=False)

    def halt() -> None:
        with contextlib.suppress(OSError, LostWorkers), unless_lost():
            client.run(_halt_here, run, on_error="ignore")

    with client:
        try:
            client.wait_for_workers(1, timeout=_CONNECT_SECONDS)
        except TimeoutError:
            raise InputError(f"The scheduler at {address} has no workers. Start one with dask worker.") from None
        yield Workers(submit, 2 * sum(client.nthreads().values()), 0.4, result, halt)
