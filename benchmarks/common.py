"""What the benchmarks share."""

import itertools
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
import pandas as pd

import sopcc_core as sc

Result = TypeVar("Result")
GO = np.zeros(1, np.bool_)


def reference_rows(data: Path, prefix: str = "") -> Iterator[tuple[Any, sc.Problem]]:
    for row in pd.read_csv(data / "graphs" / "reference.csv").itertuples():
        if row.graph.startswith(prefix):
            yield row, sc.read_problem(data / "graphs" / f"{row.graph}.mat", row.budget, row.pf)


def tree_problems(data: Path) -> dict[str, list[sc.Problem]]:
    """The lab's 16 cells, and 24 problems by the paper's recipe that played no part in choosing any default."""
    cells = itertools.product((10, 15, 20, 25, 30, 40), (2.0, 3.0), (0.05, 0.1))
    return {
        "16 cells": [problem for _, problem in reference_rows(data, "graph_test")],
        "24 generated": [sc.random_problem(*cell, seed=9100 + i) for i, cell in enumerate(cells)],
    }


def timed(work: Callable[..., Result], *arguments: Any, **options: Any) -> tuple[Result, float]:
    began = time.perf_counter()
    return work(*arguments, **options), time.perf_counter() - began


def geometric_mean(values: Any) -> float:
    return float(np.exp(np.log(values).mean()))


def print_rows(rows: list[dict[str, Any]]) -> None:
    def cell(value: Any) -> str:
        return str(value) if not isinstance(value, float) else f"{value:,.0f}" if value >= 1000 else f"{value:.4g}"

    for cells in (list(rows[0]), ["---"] * len(rows[0]), *(map(cell, row.values()) for row in rows)):
        print(f"| {' | '.join(cells)} |")
    print(flush=True)


def print_shares(shares: dict[str, list[float]]) -> None:
    """Of the best known scores, by solver."""
    print_rows(
        [
            {
                "solver": name,
                "mean": f"{np.mean(own):.2%}",
                "least": f"{min(own):.2%}",
                "best known reached": f"{np.sum(np.array(own) >= 1)} of {len(own)}",
            }
            for name, own in shares.items()
        ]
    )


def peak_megabytes() -> int:
    """On Linux. `ru_maxrss` would not do: a child process inherits its parent's."""
    return int(Path("/proc/self/status").read_text().partition("VmHWM:")[2].split()[0]) // 1024
