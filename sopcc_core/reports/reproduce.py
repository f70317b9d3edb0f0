"""Python lines, or a command, that run an experiment again."""

import shlex
import sys
from pathlib import Path
from typing import Any

import numpy as np

from ..costs.world import World
from ..experiments.cases import Experiment
from ..experiments.paper import OWN_PLANNERS, SIZES, paper_graphs
from ..experiments.results import CaseState, Results
from ..experiments.sweeps import EFFORT, column_of
from ..files.scenario import Scenario
from ..planners.base import Planner
from ..planners.registry import PLANNERS
from ..problems.generate import MOST_GRAPHS, random_family, recipe_of
from ..problems.problem import Problem

_ANY = {"budget": 1.0, "pf": 0.5, "alpha": 0.5, "pace": 0.0}


def is_a_command(results: Results) -> bool:
    return results.kind == "paper" and results.progress == 1


def recipe(results: Results, experiment: Experiment, base: Any = None) -> str:
    """Return lines that drive the very missions in `results`, and print the report's sentences and tables."""
    if is_a_command(results):
        return _paper_command(experiment)
    lines = ["import sopcc_core as sc", "", *(f"sc.load_plugin({name!r})" for name in _plugin_files(experiment))]
    redraws = "n" in results.varied and "graph" in results.columns[0]
    is_plain = results.kind in ("comparison", "sweep") and results.progress == 1 and not redraws
    lines += _in_one_call(results, experiment) if is_plain else _trial_by_trial(results, experiment)
    return "\n".join([*lines, f"print(sc.report(table{f', base={base!r}' * (base is not None)}))", ""])


def _in_one_call(results: Results, experiment: Experiment) -> list[str]:
    cases, first = experiment.cases, experiment.cases[0]
    # Every effort is a multiple of the planner's own, which only a case at effort 1 holds.
    plain = [case for case in cases if case.keys.get(EFFORT, 1) == 1]
    if not plain:
        return _trial_by_trial(results, experiment)
    planners = {label: next(case.planner for case in plain if case.label == label) for label in _labels(experiment)}
    lines = [*_problem_lines(experiment), "planners = {"]
    lines += [f"    {label!r}: {_planner(planner, results.varied)}," for label, planner in planners.items()] + ["}"]
    options = (
        f"runs={experiment.runs}, seed={first.seed}, plans={experiment.plans}{_world(first.world, results.varied)}"
    )
    axes = {name: list(dict.fromkeys(columns[name] for columns in results.columns)) for name in results.varied}
    call = f"sweep(problem, planners, {axes!r}, {options})" if axes else f"compare(problem, planners, {options})"
    return [*lines, f"table = sc.{call}"]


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


def _mission_numbers(state: CaseState) -> str:
    stretches: list[list[int]] = []
    for first, batch in sorted(state.batches.copy().items()):
        if not stretches or stretches[-1][1] != first:
            stretches.append([first, first])
        stretches[-1][1] += len(batch.route)
    ranges = [f"range({begin}, {end})" for begin, end in stretches]
    return ranges[0] if len(ranges) == 1 else f"[{', '.join(f'*{one}' for one in ranges)}]"


def _trial_by_trial(results: Results, experiment: Experiment) -> list[str]:
    """Return lines with a trial for each case. Problems that differ only in their numbers are written once."""
    shapes: dict[Problem, str] = {}
    written, trials = [], []
    for case, state in zip(experiment.cases, results.states, strict=True):
        own = {key: getattr(case.problem, key) for key in ("budget", "pf", "alpha", "pace")}
        own = {key: value for key, value in own.items() if not np.ndim(value)}
        if (shape := case.problem.replace(**{key: _ANY[key] for key in own})) not in shapes:
            shapes[shape] = f"problems[{len(shapes)}]"
            written.append(f"    {_written(case.problem)},")
        problem = f"{shapes[shape]}.replace({', '.join(f'{key}={value!r}' for key, value in own.items())})"
        columns = {key: case.keys.get(key, getattr(case.problem, key, None)) for key in results.varied} | case.keys
        missions = "range(1)" if state.refusal and not state.done else _mission_numbers(state)
        given = f"{problem}, {_planner(case.planner, [])}, {missions}, {case.seed}, {case.label!r}, {columns!r}"
        plans = f", plans={len(state.replans)}" * (len(state.replans) > 1)
        trials.append(f"    sc.Trial({given}{_world(case.world, [])}{plans}),")
    call = f"table = sc.run_trials(trials{', audited=True' * experiment.audited})"
    return ["problems = [", *written, "]", "trials = [", *trials, "]", call]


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
