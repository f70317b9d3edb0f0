"""Starts the dashboard and Chromium, for the benchmarks and the browser tests."""

import contextlib
import os
import shutil
import socket
import subprocess
import sys
import time
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import psutil

_IDLE_PERCENT, _IDLE_SECONDS = 8, 4


class Server(NamedTuple):
    url: str
    port: int
    pid: int


@contextlib.contextmanager
def serve(
    environment: dict[str, str] | None = None, port: int = 0, options: Iterable[str] = (), folder: str | None = None
) -> Iterator[Server]:
    port = port or free_port()
    command = [sys.executable, "-m", "sopcc_core.cli", "app", "--no-browser", "--port", str(port), *options]
    # Streamlit prints a page's traceback to its standard output, and a failed test should show that.
    variables = os.environ | {"PYTHONUNBUFFERED": "1"} | (environment or {})
    with subprocess.Popen(command, cwd=folder, env=variables, stdout=sys.__stderr__) as process:
        try:
            wait_until_listening("The dashboard", process, port)
            yield Server(f"http://127.0.0.1:{port}", port, process.pid)
        finally:
            process.kill()


def wait_until_idle(server: Server) -> None:
    """Wait for the work that a first visit sets off: compiling the kernels, and planning Field's examples."""
    process = psutil.Process(server.pid)
    while process.cpu_percent(_IDLE_SECONDS) > _IDLE_PERCENT or any(
        child.status() != psutil.STATUS_ZOMBIE for child in process.children()
    ):
        pass


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return int(probe.getsockname()[1])


def wait_until_listening(name: str, process: subprocess.Popen[bytes], port: int) -> None:
    while not _listening(port):
        if process.poll() is not None:
            raise RuntimeError(f"{name} did not start.")
        time.sleep(0.05)


def _listening(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def chromium_path() -> str | None:
    return shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("chromium-headless-shell")


def launch_chromium(playwright: Any) -> Any:
    return playwright.chromium.launch(executable_path=chromium_path())
