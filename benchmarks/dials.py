"""What δ and ε do to mcts-bai, and whether its safety calls are as sure as they claim."""

from pathlib import Path
from typing import Any

import pandas as pd

import sopcc_core as sc
from sopcc_core.support.intervals import mean_interval

from .common import geometric_mean, print_rows, tree_problems

RUNS, AUDITED_RUNS = 120, 8
SETTINGS = ("delta=0.5", "delta=0.1", "delta=0.001", "epsilon=0.5", "epsilon=0.001", "interval=wald")


def _measure(setting: str, problems: list[sc.Problem]) -> tuple[pd.DataFrame, dict[str, Any]]:
    planner = f"mcts-bai:{setting}"
    tables = [sc.compare(problem, [planner], RUNS, seed=100 + i) for i, problem in enumerate(problems)]
    audits = pd.concat(
        sc.audit(problem, planner, AUDITED_RUNS, seed=100 + i).assign(pf=problem.pf)
        for i, problem in enumerate(problems)
    )
    confident = audits[audits["stop"] == "confident"]
    passed = audits[audits["stop"].isin(["confident", "borderline"])]
    return pd.concat(map(sc.summarise, tables), ignore_index=True), {
        "regret a mission": audits["regret"].sum() / (AUDITED_RUNS * len(problems)),
        "confident": f"{len(confident) / len(audits):.0%}",
        "F above U": f"{(confident['f_true'] > confident['f_upper']).mean():.1%}",
        "passed with F above Pf": f"{(passed['f_true'] > passed['pf']).mean():.1%}",
    }


def run(data: Path) -> None:
    for title, problems in tree_problems(data).items():
        measured = {setting: _measure(setting, problems) for setting in SETTINGS}
        base, rows = measured["delta=0.5"][0], []
        for setting, (summary, audited) in measured.items():
            gain, _, high = mean_interval(summary["reward"] / base["reward"] - 1)
            rollouts = geometric_mean(summary["rollouts"] / base["rollouts"])
            rows.append(
                {"setting": setting, "rollouts": rollouts, "reward": f"{gain:+.1%} ± {high - gain:.1%}"} | audited
            )
        print(f"{title}, over δ = 0.5:\n")
        print_rows(rows)
