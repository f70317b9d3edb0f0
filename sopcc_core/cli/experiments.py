"""`sopcc compare`, `sopcc sweep` and `sopcc paper`."""

import contextlib
import itertools
import re
import signal
import time
from pathlib import Path
from typing import NamedTuple

import typer

from ..costs.world import World
from ..experiments.cases import Experiment, Problems, comparison, graphs_of, labelled
from ..experiments.paper import paper_experiment, paper_graphs
from ..experiments.recover import find_problems
from ..experiments.results_file import results_csv, resume
from ..experiments.run import Run
from ..experiments.sweeps import grid, own_value, parse_axis
from ..experiments.workers import open_workers
from ..files.delays import delay_named
from ..files.read import problem_paths
from ..files.scenario import Scenario
from ..files.text import check_writable, save
from ..planners.base import Planner
from ..problems.generate import random_family
from ..problems.problem import Problem
from ..reports.report import ENDINGS, report_file, sections_of
from ..reports.section import Analysis
from ..routing.feasibility import safe_route
from ..support import checks
from ..support.errors import InputError
from .changes import Changes
from .console import print_table, progress_bar, warn
from .load import changed_scenario, load

_SAVE_EVERY = 1.0
_MOST_NOTES = 20


class Bench(NamedTuple):
    problems: Problems
    planners: dict[str, Planner]
    seed: int


class Running(NamedTuple):
    workers: int | None
    scheduler: str | None
    out: Path | None
    report: Path | None


def bench_of(file: Path | None, family: str | None, changes: Changes, planners: str) -> Bench:
    if (file is None) == (family is None):
        raise InputError("Give either a FILE or a folder, or --family such as 30x20.")
    if file and not file.is_dir():
        scenario, notes = load(file, changes)
        warn(notes)
        return Bench(
            scenario.problem, labelled(scenario.configured(name) for name in planners.split(",")), scenario.seed
        )
    problems = _folder(file, changes) if file else _family(family or "", changes)
    return Bench(problems, labelled(planners.split(",")), changes.seed or 0)


def _folder(folder: Path, changes: Changes) -> dict[str, Problem]:
    problems, said = {}, dict[str, None]()
    for path in problem_paths(folder):
        try:
            scenario, notes = load(path, changes)
        except InputError as error:
            raise InputError(str(error) if path.name in str(error) else f"{path.name}: {error}") from None
        problems[path.name] = scenario.problem
        said |= dict.fromkeys(notes)
    warn(said)
    return problems


def _family(text: str, changes: Changes) -> dict[str, Problem]:
    if not (found := re.fullmatch(r"(\d{1,9})[x×](\d{1,9})(?::(\w+))?", text.strip())):
        raise InputError(f"Write --family as graphs x vertices, such as 30x20 or 30x20:clusters; not {text!r}.")
    budget, layout = 2.0 if changes.budget is None else changes.budget, found[3] or "uniform"
    drawn = random_family(int(found[1]), int(found[2]), budget, seed=changes.seed or 0, layout=layout)
    return {name: changed_scenario(Scenario(problem), changes, []).problem for name, problem in drawn.items()}


def world_of(slower: float, pace: float | None, delay: str | None) -> World:
    return World(slower, pace, delay and delay_named(delay))


def run_compare(bench: Bench, runs: int, plans: int, world: World, how: Running) -> None:
    if isinstance(bench.problems, Problem):
        for planner in bench.planners.values():
            planner.check_size(bench.problems)
        safe_route(bench.problems)
    _check_report(how.report)
    _finish(_run(Run(comparison(bench.problems, bench.planners, runs, bench.seed, world, plans)), how), how.report)


def run_sweep(bench: Bench, vary: list[str], runs: int, plans: int, world: World, how: Running) -> None:
    written = [axis.partition("=") for axis in vary]
    axes = {name.strip(): parse_axis(name.strip(), values, bench.planners.values()) for name, _, values in written}
    if len(axes) < len(vary):
        raise InputError("Name each parameter in --vary once, with all its values.")
    _check_report(how.report)
    run = _run(_resumed(grid(bench.problems, bench.planners, axes, runs, bench.seed, world, plans), how.out), how)
    _finish(run, how.report, own_value(run.varied[0], graphs_of(bench.problems, 0)[0][0], bench.planners.values()))


def run_paper(
    folder: Path | None, each: int, guests: str, runs: int, milp_seconds: float, seed: int, pace: float, how: Running
) -> None:
    graphs = {name: graph.replace(pace=pace) for name, graph in paper_graphs(folder, seed, each).items()}
    check_writable(how.report or "")
    experiment = paper_experiment(graphs, runs, seed, milp_seconds, labelled(filter(None, guests.split(","))))
    _finish(_run(_resumed(experiment, how.out), how), how.report)


def _check_report(path: Path | None) -> None:
    if path:
        checks.choice("The ending of --report", path.suffix.lower(), ENDINGS)
        check_writable(path)


def _resumed(experiment: Experiment, out: Path | None) -> Run:
    run = Run(experiment)
    if out and out.is_file():
        resume(run, out)
        warn([f"Resuming after the {run.missions_done:,} missions in {out}."])
    return run


def _run(run: Run, how: Running) -> Run:
    workers, scheduler, out, _ = how
    due = time.monotonic() + _SAVE_EVERY

    def tick(_run: Run) -> None:
        nonlocal due
        report(run.progress)
        if out and run.missions_done and (began := time.monotonic()) > due:
            with contextlib.suppress(InputError):  # as while Excel has the file open; the last save reports it
                save(out, results_csv(run))
            due = time.monotonic() + max(_SAVE_EVERY, 20 * (time.monotonic() - began))

    if out:
        check_writable(out)
    with (
        open_workers(workers, scheduler) as opened,
        progress_bar("Running missions (a first run also compiles)") as report,
    ):
        if (estimate := run.experiment.rough_seconds(opened.slots) * (1 - run.progress)) > 5:
            warn([f"This should take roughly {estimate:,.0f} s. Ctrl+C stops it and keeps what is done."])
        before = {sign: signal.signal(sign, lambda *_: run.stop()) for sign in (signal.SIGINT, signal.SIGTERM)}
        try:
            run.execute(opened, tick)
        finally:
            for sign, handler in before.items():
                signal.signal(sign, handler)
            if out and run.missions_done:
                _save_somewhere(out, results_csv(run))
    return run


def _save_somewhere(out: Path, text: str) -> None:
    """Save the results, under a free name beside `out` if that file cannot be written."""
    try:
        save(out, text)
    except InputError as error:
        names = (out.with_stem(f"{out.stem}-{number}") for number in itertools.count(2))
        save(spare := next(name for name in names if not name.exists()), text)
        warn([f"{error} It may be open in another program, so the results are in {spare}."])


def _finish(run: Run, report: Path | None, base: object = None) -> None:
    notes = run.notes()
    warn([*notes[:_MOST_NOTES], *[f"And {len(notes) - _MOST_NOTES:,} more notes."] * (len(notes) > _MOST_NOTES)])
    if run.missions_done:
        analysis = Analysis(run, find_problems(run, run.experiment.problems))
        table, sections = analysis.numbers, sections_of(analysis, base)
        print_table(table.head, table.rows)
        headlines = [next(iter(sections.values())), *filter(None, [sections.get("Who wins how often")])]
        warn(line for section in headlines for line in section.finding.splitlines())
        if report:
            ending = report.suffix if report.suffix.lower() in ENDINGS else ".html"
            save(report, report_file(ending, analysis, run.experiment, base))
            warn([f"Saved {report}."])
    if run.stopped:
        warn([f"Stopped after {run.missions_done:,} missions."])
        raise typer.Exit(130)
    if not run.missions_done:
        raise InputError("No setting could be run.")
