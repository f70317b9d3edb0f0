"""mcts-priced beside adaptive and the other tree planners: reward, whole missions' failures, and time."""

from pathlib import Path
from typing import Any

import pandas as pd

import sopcc_core as sc
from sopcc_core.experiments.cases import comparison, labelled
from sopcc_core.experiments.run import Run
from sopcc_core.experiments.workers import open_workers
from sopcc_core.support.resources import ASSETS

from .common import geometric_mean, print_rows, tree_problems

RUNS = {"adaptive": 1000, "mcts-priced": 1000, "mcts-bai": 200, "mcts": 40}


def figures_on(problem: sc.Problem, seed: int, counts: dict[str, int] = RUNS) -> pd.DataFrame:
    """Return a row for each planner. `share` is its reward over adaptive's, on the missions that both drove."""
    tables = {}
    for name, runs in counts.items():
        run = Run(comparison(problem, labelled([name]), runs, seed))
        with open_workers() as workers:
            run.execute(workers)
        tables[name] = run.table()
    shares = [one["reward"].mean() / tables["adaptive"]["reward"][: len(one)].mean() for one in tables.values()]
    return pd.concat(map(sc.summarise, tables.values())).set_index("planner").assign(share=shares)


def _over_problems(name: str, figures: list[pd.DataFrame]) -> dict[str, Any]:
    own, plain = (pd.DataFrame([one.loc[label] for one in figures]) for label in (name, "mcts"))
    times = own["mission_seconds"].to_numpy() / plain["mission_seconds"].to_numpy()
    return {
        "planner": name,
        "reward over adaptive's": geometric_mean(own["share"]),
        "least": own["share"].min(),
        "failures over Pf": own["failure"].sum() / own["pf"].sum(),
        "breaks Pf": int(own["breaks_pf"].sum()),
        "a mission's time over mcts's": geometric_mean(times),
        "most": times.max(),
        "seconds to plan": own["plan_seconds"].mean(),
    }


def run(data: Path) -> None:
    groups = {"The opening example": [sc.read_problem(ASSETS / "examples" / "detour.json")]} | tree_problems(data)
    for title, problems in groups.items():
        figures = [figures_on(problem, 100 + i) for i, problem in enumerate(problems)]
        print(f"{title}:\n")
        print_rows([_over_problems(name, figures) for name in list(RUNS)[1:]])
