"""Thirty sessions at once, each watching and comparing, while one runs a long sweep."""

import asyncio
import time
from pathlib import Path

import numpy as np
import psutil

import sopcc_core as sc
from sopcc_core.files.link import link_token

from .dashboard import Server, serve, wait_until_idle
from .session import Session, connect_to

STUDENTS = 30
_THINKING = 6.0  # seconds between a student's actions, at most


async def _student(server: Server, number: int, waits: list[float], leaks: list[int]) -> None:
    rng = np.random.default_rng(number)
    problem = sc.random_problem(12, 2.2, seed=number, names=[f"own{number}x{v}" for v in range(12)])
    async with connect_to(server) as socket:
        session = Session(socket)
        for page in ("watch", "compare", "problem", "watch", "compare", "watch"):
            await asyncio.sleep(rng.uniform(0, _THINKING))
            waits.append(await session.open(page, f"s={link_token(sc.Scenario(problem))}"))
            seen = [other for other in range(STUDENTS + 1) if session.says(f"own{other}x")]
            leaks += [number] * (seen != [number] and page != "compare")
        await session.open("compare")
        await session.follow("compare")


async def _lesson(server: Server) -> None:
    process, leaks = psutil.Process(server.pid), list[int]()
    await _student(server, STUDENTS, [], leaks)
    wait_until_idle(server)
    sizes, waits = [process.memory_info().rss], list[float]()
    async with connect_to(server) as socket:
        sweeper = Session(socket)
        await sweeper.open("sensitivity")
        runs = {"id": sweeper.widget("number_input", "Missions each"), "double_value": 100_000}
        await sweeper.open("sensitivity", widgets=(runs,))
        await sweeper.open(
            "sensitivity", widgets=(runs, {"id": sweeper.widget("button", "Run"), "trigger_value": True})
        )
        watching = asyncio.create_task(sweeper.follow("sensitivity"))
        began = time.perf_counter()
        await asyncio.gather(*(_student(server, number, waits, leaks) for number in range(STUDENTS)))
        sizes.append(process.memory_info().rss)
        print(
            f"{STUDENTS} comparisons done after {time.perf_counter() - began:.0f} s; the sweep still runs: "
            f"{not watching.done()}"
        )
        watching.cancel()
    print(f"A page answers in {np.median(waits):.1f} s (median), {np.quantile(waits, 0.95):.1f} s (95th percentile)")
    print(f"Pages that showed another's data, or not their own: {len(leaks)}")
    await asyncio.sleep(13)
    print(f"Processor use 13 s after the sweep's tab closed: {process.cpu_percent(1):.0f}%")
    print(
        "Memory: {:.0f} MB before, {:.0f} MB with the class, {:.0f} MB".format(
            *np.array([*sizes, process.memory_info().rss]) / 2**20
        ),
        end=" ",
    )
    print("then", flush=True)
    await asyncio.sleep(135)
    print(f"Memory once the closed sessions have expired: {process.memory_info().rss / 2**20:.0f} MB")


def run(_data: Path) -> None:
    with serve() as server:
        asyncio.run(_lesson(server))
