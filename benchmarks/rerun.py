"""The server's processor time for one rerun of each page, against that of release 0.1.0 in the same run."""

import asyncio
import contextlib
import subprocess
import tempfile
from pathlib import Path

import numpy as np
import psutil

from .common import geometric_mean, print_rows
from .dashboard import Server, serve
from .session import Session, connect_to

RELEASED = "4b4d57d"
PAGES = ("", "learn", "bandits", "problem", "watch", "compare", "sensitivity", "paper", "field")
_WITH_A_JOB = ("compare", "sensitivity", "paper")
_ROUNDS, _RERUNS = 5, 30


async def _milliseconds(session: Session, server: Server, page: str) -> float:
    process = psutil.Process(server.pid)
    began = sum(process.cpu_times()[:2])
    for _ in range(_RERUNS):
        await session.open(page)
    return 1000 * (sum(process.cpu_times()[:2]) - began) / _RERUNS


async def _page_times(servers: list[Server], page: str) -> list[float]:
    """The servers take turns, since the machine's speed drifts."""
    async with contextlib.AsyncExitStack() as stack:
        sessions = [Session(await stack.enter_async_context(connect_to(server))) for server in servers]
        for session in sessions:
            await session.open(page)
            if page in _WITH_A_JOB:
                await session.follow(page)
            await session.open(page)
        rounds = [
            [await _milliseconds(session, server, page) for session, server in zip(sessions, servers, strict=True)]
            for _ in range(_ROUNDS)
        ]
    return np.median(rounds, axis=0).tolist()


async def _measure(servers: list[Server]) -> None:
    for server in servers:
        while any(child.status() != psutil.STATUS_ZOMBIE for child in psutil.Process(server.pid).children()):
            await asyncio.sleep(1)  # it is still compiling
    times = {page or "home": await _page_times(servers, page) for page in PAGES}
    print_rows(
        [{"page": page, "ms": new, "ms at 0.1.0": old, "ratio": new / old} for page, (new, old) in times.items()]
    )
    new, old = np.transpose(list(times.values()))
    print(f"All pages together: {new.sum() / old.sum():.2f}; geometric mean: {geometric_mean(new / old):.2f}")


def run(_data: Path) -> None:
    with tempfile.TemporaryDirectory() as folder:
        archive = subprocess.check_output(["git", "archive", RELEASED], cwd=Path(__file__).parents[1])
        subprocess.run(["tar", "x"], input=archive, cwd=folder, check=True)
        with serve() as new, serve(folder=folder) as old:
            asyncio.run(_measure([new, old]))
