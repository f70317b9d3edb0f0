"""Each planner's reward and failure rate on the lab's named graphs, such as berlin52."""

from pathlib import Path

from .common import print_rows, reference_rows
from .priced import figures_on


def run(data: Path) -> None:
    rows = []
    for i, (row, problem) in enumerate(one for one in reference_rows(data) if "graph_test" not in one[0].graph):
        cells = {
            name: f"{own['reward_all']:,.4g}, {own['failure']:.1%}" + " ✕" * bool(own["breaks_pf"])
            for name, own in figures_on(problem, 100 + i).iterrows()
        }
        rows.append({"graph": row.graph, "B": row.budget, "Pf": row.pf} | cells)
    print_rows(rows)
