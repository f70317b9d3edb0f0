"""Edits to a problem, as the map editor and the table make them."""

from typing import Any

import numpy as np
import pandas as pd

from ..support import checks
from ..support.errors import InputError
from .problem import Problem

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
        }
    )


def from_table(problem: Problem, table: pd.DataFrame) -> Problem:
    """Return the problem with these rows. Rows with an index of n or more are new."""
    was = table.index.to_list()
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
    )


def apply_edit(problem: Problem, edit: dict[str, Any]) -> Problem:
    """Return the edited problem. `op` is add, move, delete, reward, must, start or goal; `name` says which vertex."""
    op = checks.choice("An edit", edit.get("op"), ("add", "move", "delete", "reward", "must", "start", "goal"))
    name, table = str(edit.get("name")), to_table(problem)
    vertex = problem.n if op == "add" else problem.index(name)
    if op in ("start", "goal"):
        return problem.replace(**{op: vertex})
    if op == "delete":
        return from_table(problem, table.drop(index=vertex))
    if op == "add":
        table.loc[vertex] = [name, 0.0, 0.0, 0.0, 0.0, False]
    if op in ("add", "move"):
        table.loc[vertex, ["x", "y"]] = [checks.number(axis, edit.get(axis)) for axis in "xy"]
    if op in ("add", "reward"):
        table.loc[vertex, "reward"] = checks.number("A reward", edit.get("reward"))
    if op == "must":
        table.loc[vertex, "must"] = bool(edit.get("must"))
    return from_table(problem, table)
