"""mcts against the lab's figures, and mcts-bai against mcts, on the 16 cells."""

from pathlib import Path

import sopcc_core as sc

from .common import geometric_mean, print_rows, reference_rows

RUNS = 400


def run(data: Path) -> None:
    rows, clustered = [], []
    for row, problem in reference_rows(data, "graph_test"):
        table = sc.compare(problem, ["mcts", "mcts-bai", "mcts-bai:clusters=3:tolerance=0"], RUNS, workers=1)
        mcts, bai, papers = sc.summarise(table).to_dict("records")
        rows.append(
            {"n": problem.n, "B": row.budget, "Pf": row.pf, "mcts / lab": mcts["reward"] / row.authors_mcts}
            | {"bai / mcts": bai["reward"] / mcts["reward"]}
            | {"fewer rollouts": mcts["rollouts"] / bai["rollouts"], "faster": mcts["seconds"] / bai["seconds"]}
            | {
                f"{name} fails": f"{one['failure']:.1%}{' ✕' * one['breaks_pf']}"
                for name, one in (("mcts", mcts), ("bai", bai))
            }
        )
        clustered.append((papers["reward"] / mcts["reward"], mcts["rollouts"] / papers["rollouts"]))
    print_rows(rows)
    figures = {name: [row[name] for row in rows] for name in ("mcts / lab", "bai / mcts", "fewer rollouts", "faster")}
    figures |= {
        "three clusters: reward": [c[0] for c in clustered],
        "three clusters: fewer rollouts": [c[1] for c in clustered],
    }
    print_rows([{"figure": name, "least": min(v), "geometric mean": geometric_mean(v)} for name, v in figures.items()])
