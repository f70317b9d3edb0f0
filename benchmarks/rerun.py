"""The server's processor time for one rerun of each page."""

import asyncio
from pathlib import Path

import numpy as np
import psutil

from .common import print_rows
from .dashboard import Server, serve, wait_until_idle
from .session import Session, connect_to

PAGES = ("", "learn", "bandits", "problem", "watch", "compare", "sensitivity", "paper", "field")
_WITH_A_JOB = ("compare", "sensitivity", "paper")
_ROUNDS, _RERUNS = 5, 30


async def _milliseconds(session: Session, server: Server, page: str) -> float:
    process = psutil.Process(server.pid)
    began = sum(process.cpu_times()[:2])
    for _ in range(_RERUNS):
        await session.open(page)
    return 1000 * (sum(process.cpu_times()[:2]) - began) / _RERUNS


async def _page_time(server: Server, page: str) -> float:
    async with connect_to(server) as connection:
        session = Session(connection)
        await session.open(page)
        if page in _WITH_A_JOB:
            await session.follow(page)
        await session.open(page)
        return float(np.median([await _milliseconds(session, server, page) for _ in range(_ROUNDS)]))


async def _measure(server: Server) -> None:
    async with connect_to(server) as connection:
        await Session(connection).open("")
    wait_until_idle(server)
    print_rows([{"page": page or "home", "ms": await _page_time(server, page)} for page in PAGES])


def run(_data: Path) -> None:
    with serve() as server:
        asyncio.run(_measure(server))
