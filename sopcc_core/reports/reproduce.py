"""Python lines, or a command, that run an experiment again."""

import shlex
import sys
from pathlib import Path
from typing import Any

import numpy as np

from ..costs.world import World
from ..experiments.cases import Case, Experiment
from ..experiments.paper import OWN_PLANNERS, SIZES, paper_graphs
from ..experiments.results import Results
from ..experiments.sweeps import column_of
from ..files.scenario import Scenario
from ..planners.base import Planner
from ..planners.registry import PLANNERS
from ..problems.generate import MOST_GRAPHS, random_family, recipe_of
from ..problems.problem import Problem


def recipe(results: Results, experiment: Experiment) -> str:
    if results.kind == "paper":
        return _paper_command(experiment)
    cases, first = experiment.cases, experiment.cases[0]
    lines = ["import sopcc_core as sc", "", *(f"sc.load_plugin({name!r})" for name in _plugin_files(experiment))]
    if results.kind in ("ranking", "audit"):
        return "\n".join([*lines, *_case_by_case(experiment), ""])
    planners = {label: next(case.planner for case in cases if case.label == label) for label in _labels(experiment)}
    lines += [*_problem_lines(experiment), "planners = {"]
    lines += [f"    {label!r}: {_planner(planner, results.varied)}," for label, planner in planners.items()] + ["}"]
    options = f"runs={experiment.runs}, seed={first.seed}{_world(first.world, results.varied)}"
    axes = {name: list(dict.fromkeys(columns[name] for columns in results.columns)) for name in results.varied}
    call = f"sweep(problem, planners, {axes!r}, {options})" if axes else f"compare(problem, planners, {options})"
    return "\n".join([*lines, f"table = sc.{call}", "print(sc.summarise(table))", ""])


def _labels(experiment: Experiment) -> list[str]:
    return list(dict.fromkeys(case.label for case in experiment.cases))


def _plugin_files(experiment: Experiment) -> list[str]:
    modules = dict.fromkeys(sys.modules.get(type(case.planner).__module__) for case in experiment.cases)
    files = [Path(getattr(module, "__file__", None) or "") for module in modules]
    return [file.name for file in files if file in PLANNERS.files]


def _planner(planner: Planner, swept: list[str]) -> str:
    changed = {name: value for name, value in planner.changed_settings().items() if column_of(name) not in swept}
    return f"sc.planner({', '.join([repr(planner.name), *(f'{name}={value!r}' for name, value in changed.items())])})"


def _world(world: World | None, swept: list[str]) -> str:
    if world is None:
        return ""
    given: dict[str, Any] = {"slower": None if world.slower == 1 or "slower" in swept else world.slower}
    given["pace"] = None if "world_pace" in swept else world.pace
    given["delay"] = world.delay.tolist() if isinstance(world.delay, np.ndarray) else world.delay
    return f", world=sc.World({', '.join(f'{name}={value!r}' for name, value in given.items() if value is not None)})"


def _written(problem: Problem) -> str:
    return f"sc.Scenario.from_json({Scenario(problem, 'greedy').to_json().replace(chr(10), '')!r}).problem"


def _problem_lines(experiment: Experiment) -> list[str]:
    """Return the lines that make the problems. The sweep sets swept values anew, so any version will do."""
    graphs: dict[Any, Problem] = {}
    for case in experiment.cases:
        graphs.setdefault(case.keys.get("graph"), case.problem)
    name, first = next(iter(graphs.items()))
    if name is None:
        return [f"problem = {_written(first)}"]
    if drawn := recipe_of(name):
        plain = (len(graphs), drawn[1], first.budget, first.pf, drawn[2] // MOST_GRAPHS)
        more: dict[str, Any] = {"layout": drawn[0], "alpha": first.mean_alpha, "pace": first.pace}
        more |= {"delay": first.delay.to_document()} if first.delay else {}
        if random_family(*plain, **more) == graphs:
            arguments = [*map(repr, plain), *(f"{key}={value!r}" for key, value in more.items())]
            return [f"problem = sc.random_family({', '.join(arguments)})"]
    return ["problem = {", *(f"    {name!r}: {_written(problem)}," for name, problem in graphs.items()), "}"]


def _case_by_case(experiment: Experiment) -> list[str]:
    """Return lines that run each case, as a change to the first problem of its size."""
    by_size: dict[int, Problem] = {}
    for case in experiment.cases:
        by_size.setdefault(case.problem.n, case.problem)

    def call(case: Case) -> str:
        own = {key: getattr(case.problem, key) for key in ("budget", "pf", "alpha", "pace")}
        values = ", ".join(f"{key}={value!r}" for key, value in own.items() if not np.ndim(value))
        given = (
            f"of_size[{case.problem.n}].replace({values}), {_planner(case.planner, [])}, {experiment.runs}, {case.seed}"
        )
        return f"sc.audit({given})" if experiment.audited else f"sc.simulate({given}{_world(case.world, [])})"

    lines = ["of_size = {", *(f"    {n}: {_written(problem)}," for n, problem in by_size.items()), "}", "tables = {"]
    lines += [f"    {' '.join(map(str, case.keys.values()))!r}: {call(case)}," for case in experiment.cases]
    return [
        *lines,
        "}",
        "for setting, table in tables.items():",
        "    print(setting, table.mean(numeric_only=True).to_dict())",
    ]


def _paper_command(experiment: Experiment) -> str:
    first = experiment.cases[0]
    limits = [getattr(case.planner, "time_limit", 0) for case in experiment.cases if case.label == "milp"]
    words = ["sopcc", "paper", "--runs", experiment.runs, "--seed", first.seed, "--pace", first.problem.pace]
    words += ["--milp-seconds", limits[0] if limits else 0]
    graphs = {case.keys.get("graph", case.problem.n): case.problem for case in experiment.cases}
    drawn = paper_graphs(None, first.seed, max(len(graphs) // len(SIZES), 1)).values()
    if len(drawn) == len(graphs) and all(
        np.array_equal(a.xy, b.xy) for a, b in zip(drawn, graphs.values(), strict=True)
    ):
        words += ["--each", len(graphs) // len(SIZES)]
    else:
        words += ["--graphs", "THE-FOLDER-OF-GRAPHS"]
    if guests := [label for label in _labels(experiment) if label not in OWN_PLANNERS]:
        words += ["--planners", ",".join(guests)]
    words += [word for name in _plugin_files(experiment) for word in ("--plugin", name)]
    return shlex.join(map(str, words)) + "\n"
