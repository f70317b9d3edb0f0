"""Edits to a problem, as the map editor and the table make them."""

import csv
import io
from typing import Any

import numpy as np
import pandas as pd

from ..support import checks
from ..support.errors import InputError
from .appointments import After, after_among
from .problem import Problem

_OPS = ("add", "move", "delete", "reward", "window", "must", "start", "goal")
_FIXED_COSTS = "This problem's costs come from a matrix, not from positions, so vertices cannot be added or moved."


def to_table(problem: Problem) -> pd.DataFrame:
    """Return a row for each vertex. The index says which vertex a row was."""
    vertices = np.arange(problem.n)
    return pd.DataFrame(
        {
            "name": problem.names,
            "x": problem.xy[:, 0],
            "y": problem.xy[:, 1],
            "reward": problem.rewards,
            "service": problem.service,
            "must": np.isin(vertices, problem.must),
            "earliest": np.where(problem.earliest > 0, problem.earliest, np.nan),
            "latest": np.where(np.isfinite(problem.latest), problem.latest, np.nan),
            "after": [_after_text(problem, v) for v in range(problem.n)],
        }
    )


def _after_text(problem: Problem, v: int) -> str:
    if v not in problem.after:
        return ""
    line = io.StringIO()
    csv.writer(line).writerow(problem.names[u] for u in problem.after[v])
    return line.getvalue().removesuffix("\r\n")


def _after_in(problem: Problem, table: pd.DataFrame, names: list[str]) -> After:
    """Return the order that the table asks for. An unchanged cell follows its vertices when they are renamed."""
    was = table.index.to_list()
    after, rows = after_among(problem.after, was), {name: row for row, name in enumerate(names)}
    for row, (v, cell) in enumerate(zip(was, table["after"], strict=True)):
        if (text := cell if isinstance(cell, str) else "") == _after_text(problem, v):
            continue
        cells = (
            [text] if text.strip() in rows else next(csv.reader([" ".join(text.splitlines())], skipinitialspace=True))
        )
        asked = [name.strip() for name in cells if name.strip()]
        for name in (name for name in asked if name not in rows):
            raise InputError(f"{names[row]} cannot come after {name!r}, since no vertex has that name.")
        after[row] = tuple(rows[name] for name in asked)
    return after


def from_table(problem: Problem, table: pd.DataFrame) -> Problem:
    """Return the problem with these rows. Rows with an index of n or more are new."""
    was = table.index.to_list()
    table = to_table(problem).reindex(was).assign(**{name: table[name] for name in table})
    for role, vertex in (("start", problem.start), ("goal", problem.goal)):
        if vertex not in was:
            raise InputError(f"Vertex {problem.names[vertex]} is the {role}. Make another one the {role} first.")
    xy = checks.floats("Coordinates", table[["x", "y"]].to_numpy(dtype=float, na_value=np.nan))
    matrix = problem.matrix
    if matrix is not None:
        if max(was) >= problem.n or not np.array_equal(xy, problem.xy[was]):
            raise InputError(_FIXED_COSTS)
        matrix = matrix if len(was) == problem.n else matrix[np.ix_(was, was)]
    if np.ndim(problem.alpha) and max(was) >= problem.n:
        raise InputError("Each leg of this problem has its own α, and the legs of a new vertex would have none.")
    names = [name.strip() if isinstance(name, str) else "" for name in table["name"]]
    for row, name in enumerate(names):
        names[row] = name or str(max((int(n) for n in names if n.isdecimal() and len(n) < 10), default=-1) + 1)
    return problem.replace(
        xy=xy,
        rewards=table["reward"].to_numpy(dtype=float, na_value=np.nan),
        service=table["service"].to_numpy(dtype=float, na_value=0.0),
        service_alpha=problem.service_alpha[np.minimum(was, problem.n - 1)],
        must=np.flatnonzero(table["must"].eq(True)).tolist(),
        start=was.index(problem.start),
        goal=was.index(problem.goal),
        alpha=problem.alpha_among(was),
        names=names,
        matrix=matrix,
        earliest=table["earliest"].to_numpy(dtype=float, na_value=0.0),
        latest=table["latest"].to_numpy(dtype=float, na_value=np.inf),
        after=_after_in(problem, table, names),
    )


def apply_edit(problem: Problem, edit: dict[str, Any]) -> Problem:
    """Return the edited problem. The edit's `op` is one of `_OPS`, and its `name` says which vertex."""
    op = checks.choice("An edit", edit.get("op"), _OPS)
    name, table = str(edit.get("name")), to_table(problem)
    vertex = problem.n if op == "add" else problem.index(name)
    if op in ("start", "goal"):
        return problem.replace(**{op: vertex})
    if op == "delete":
        return from_table(problem, table.drop(index=vertex))
    if op == "add":
        table.loc[vertex] = [name, 0.0, 0.0, 0.0, 0.0, False, np.nan, np.nan, ""]
    if op in ("add", "move"):
        table.loc[vertex, ["x", "y"]] = [checks.number(axis, edit.get(axis)) for axis in "xy"]
    if op in ("add", "reward"):
        table.loc[vertex, "reward"] = checks.number("A reward", edit.get("reward"))
    for end in ("earliest", "latest") if op == "window" else ():
        table.loc[vertex, end] = np.nan if edit.get(end) is None else checks.number(f"The {end} start", edit[end])
    if op == "must":
        table.loc[vertex, "must"] = bool(edit.get("must"))
    return from_table(problem, table)
