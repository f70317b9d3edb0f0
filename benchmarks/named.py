"""Each planner's reward and failure rate on the lab's named graphs, such as berlin52."""

from pathlib import Path

from .common import print_rows, reference_rows
from .priced import figures_on

RUNS = {"adaptive": 300, "mcts-priced": 300, "mcts-bai": 300, "mcts": 60}


def run(data: Path) -> None:
    rows = []
    named = [(row, one) for row, one in reference_rows(data) if "graph_test" not in row.graph and row.pf == 0.05]
    for i, (row, problem) in enumerate(named):
        cells = {
            name: f"{own['reward_all']:,.4g}, {own['failure']:.1%}" + " ✕" * bool(own["breaks_pf"])
            for name, own in figures_on(problem, 100 + i, RUNS).iterrows()
        }
        rows.append({"graph": row.graph, "B": row.budget, "Pf": row.pf} | cells)
    print_rows(rows)
