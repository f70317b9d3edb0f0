"""The paper's claims, on the lab's graphs."""

from pathlib import Path

from sopcc_core.experiments.cases import Experiment
from sopcc_core.experiments.paper import paper_experiment, paper_graphs, ratios
from sopcc_core.experiments.run import Run
from sopcc_core.experiments.workers import open_workers
from sopcc_core.reports.paper import findings
from sopcc_core.reports.section import Analysis

from .common import geometric_mean, print_rows

MILP_SECONDS = 20


def _executed(experiment: Experiment) -> Run:
    run = Run(experiment)
    with open_workers() as workers:
        run.execute(workers)
    return run


def run(data: Path) -> None:
    graphs = paper_graphs(data / "graphs", 0)
    analysis = Analysis(_executed(paper_experiment(graphs, 100, 0, MILP_SECONDS)), {})
    rows = []
    for n, summary in analysis.summary.groupby("n"):
        cells = [sample for sample in analysis.samples if sample.row["n"] == n]
        lost, milp = 1 - 1 / ratios(cells, "mcts", "reward")["ratio"], ratios(cells, "milp", "reward")["ratio"]
        solves, bai = (summary[summary["planner"] == name] for name in ("milp", "mcts-bai"))
        rows.append(
            {"n": n, "reward lost": f"{lost.min():.1%} to {lost.max():.1%}"}
            | {
                f"fewer {name}": geometric_mean(ratios(cells, "mcts", name)["ratio"])
                for name in ("rollouts", "seconds")
            }
            | {
                "milp / bai reward": f"{milp.min():.2f} to {milp.max():.2f}",
                "milp breaks Pf": f"{solves['breaks_pf'].sum()} of 4",
            }
            | {"milp / bai time": geometric_mean(solves["plan_seconds"]) / geometric_mean(bai["seconds"])}
        )
    print_rows(rows)
    print(findings(analysis))
