"""The paper's experiment: 10 to 40 vertices, B of 2 and 3, Pf of 0.05 and 0.1."""

import itertools
from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pandas as pd

from ..files.read import read_problem, read_problems
from ..planners.base import Planner
from ..planners.matched import MatchedMcts
from ..planners.registry import planner
from ..problems.generate import MOST_GRAPHS, graph_name, random_problem
from ..problems.problem import Problem
from ..support import checks
from ..support.errors import InputError
from ..support.notes import Kind, kind_of
from .cases import Case, Experiment, graphs_of
from .results import Results
from .summary import Observations

SIZES, BUDGETS, RISKS = (10, 20, 30, 40), (2.0, 3.0), (0.05, 0.1)
CONTROL = MatchedMcts.name
OWN_PLANNERS = ("mcts", "mcts-bai", CONTROL, "milp")
CELL = ("n", "budget", "pf")
LAB_FILES = [f"graph_test_{n}.mat" for n in SIZES]


def paper_graphs(folder: Path | None, seed: int, each: int = 1) -> dict[str, Problem]:
    """Return the lab's four files, or all of a folder, or else `each` drawn graphs of every size."""
    if folder is None:
        rounds = range(checks.whole("The number of graphs of each size", each, 1, MOST_GRAPHS))
        recipes = [(n, checks.seed(seed) + n + 100_003 * turn) for turn in rounds for n in SIZES]
        return {graph_name("uniform", n, own): random_problem(n, seed=own) for n, own in recipes}
    if all((folder / name).is_file() for name in LAB_FILES):
        return {name: read_problem(folder / name, budget=2.0) for name in LAB_FILES}
    return read_problems(folder, budget=2.0)


def paper_experiment(
    graphs: Mapping[str, Problem],
    runs: int,
    seed: int,
    milp_seconds: float,
    guests: Mapping[str, Planner] | None = None,
) -> Experiment:
    """Return the paper's experiment. The MILP's cases come last, or are left out if `milp_seconds` is 0."""
    is_family = len({graph.n for graph in graphs.values()}) < len(graphs)
    listed = graphs_of(graphs, seed) if is_family else [graphs_of(graph, seed)[0] for graph in graphs.values()]
    cells = [
        (graph.replace(budget=budget, pf=pf), own_seed, keys)
        for (graph, own_seed, keys), budget, pf in itertools.product(listed, BUDGETS, RISKS)
    ]
    ours = [planner("mcts", rollout="lab"), planner("mcts-bai", rollout="lab"), MatchedMcts(rollout="lab")]
    planners = {one.name: one for one in ours}
    if taken := [label for label in guests or {} if label in OWN_PLANNERS]:
        raise InputError(f"{taken[0]} is part of the paper's experiment already.")
    planners |= guests or {}
    cases = [Case(cell, one, label, luck, keys) for cell, luck, keys in cells for label, one in planners.items()]
    if milp_seconds:
        cases += [
            Case(cell, planner("milp", time_limit=milp_seconds), "milp", luck, keys) for cell, luck, keys in cells
        ]
    return Experiment(cases, runs, CELL)


def ratios(samples: list[Observations], over: str, measure: str) -> pd.DataFrame:
    """Return `over` divided by mcts-bai in each cell, paired by mission or by graph, with its 95% interval."""
    cells = {(one.row["planner"], *(one.row[key] for key in CELL)): one for one in samples}
    rows = [
        (*cell, *(1 + np.array(sample.against(cells[("mcts-bai", *cell)], measure, relative=True)[:3])))
        for (label, *cell), sample in cells.items()
        if label == over and ("mcts-bai", *cell) in cells
    ]
    return pd.DataFrame(sorted(row for row in rows if row[3] > 0), columns=[*CELL, "ratio", "low", "high"])


def unsolved_cases(results: Results) -> set[str]:
    """Return the cases in which the MILP found no route, so that its missions followed the plain safe one."""
    return {
        columns["case"]
        for columns, state in zip(results.columns, results.states, strict=True)
        if columns["planner"] == "milp" and Kind.FALLBACK in map(kind_of, state.warnings)
    }
