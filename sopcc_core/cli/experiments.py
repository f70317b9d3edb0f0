"""`sopcc compare`, `sopcc sweep` and `sopcc paper`."""

import signal
import time
from pathlib import Path
from typing import Annotated

import typer

from ..experiments.cases import Experiment, comparison, grid, labelled, parse_axis
from ..experiments.paper import CELL, control_finding, paper_experiment, paper_graphs
from ..experiments.results_file import results_csv, resume
from ..experiments.run import Run
from ..experiments.summary import readable, summarise
from ..experiments.workers import open_workers
from ..files.text import check_writable, save
from ..routing.feasibility import safe_route
from ..support.errors import InputError
from . import options as o
from .console import print_table, progress_bar, warn
from .load import Changes, load

_SAVE_EVERY = 1.0


def compare(
    file: o.File,
    planners: o.Planners = "mcts-bai,mcts,adaptive",
    runs: o.Runs = 100,
    budget: o.Budget = None,
    pf: o.Pf = None,
    alpha: o.Alpha = None,
    pace: o.Pace = None,
    seed: o.Seed = None,
    start: o.Start = None,
    goal: o.Goal = None,
    must: o.Must = None,
    speed: o.Speed = None,
    service: o.Service = None,
    service_alpha: o.ServiceAlpha = None,
    priority: o.Priority = None,
    crs: o.Crs = None,
    rows: o.Rows = False,
    workers: o.Workers = None,
    scheduler: o.Scheduler = None,
    out: o.Out = None,
) -> None:
    """Run planners on the same luck, and print means with 95% intervals."""
    changes = Changes(
        budget, pf, alpha, seed, start, goal, must, service, service_alpha, speed, priority, crs, rows, pace
    )
    scenario, notes = load(file, changes)
    chosen = labelled(scenario.configured(name) for name in planners.split(","))
    for planner in chosen.values():
        planner.check_size(scenario.problem)
    safe_route(scenario.problem)
    warn(notes)
    _run(Run(comparison(scenario.problem, chosen, runs, scenario.seed)), workers, scheduler, out, [])


def sweep(
    file: o.File,
    vary: Annotated[
        list[str], typer.Option(metavar="NAME=VALUES", help="Once or twice: budget=2,2.5,3 or pf=0.01:0.2:5.")
    ],
    planners: o.Planners = "mcts-bai",
    runs: o.Runs = 100,
    budget: o.Budget = None,
    pf: o.Pf = None,
    alpha: o.Alpha = None,
    pace: o.Pace = None,
    seed: o.Seed = None,
    workers: o.Workers = None,
    scheduler: o.Scheduler = None,
    out: o.Out = None,
) -> None:
    """Vary budget, pf, alpha, pace, n or a planner's setting. Run again, it resumes from --out."""
    scenario, notes = load(file, Changes(budget, pf, alpha, seed, pace=pace))
    axes = {name.strip(): parse_axis(name, values) for name, _, values in (axis.partition("=") for axis in vary)}
    if len(axes) < len(vary):
        raise InputError("Name each parameter in --vary once, with all its values.")
    chosen = labelled(scenario.configured(name) for name in planners.split(","))
    warn(notes)
    _run(
        _resumed(grid(scenario.problem, chosen, axes, runs, scenario.seed), out),
        workers,
        scheduler,
        out,
        list(axes),
    )


def paper(
    graphs: Annotated[Path | None, typer.Option(metavar="FOLDER", help="The lab's graph_test_N.mat files.")] = None,
    runs: o.Runs = 100,
    milp_seconds: Annotated[float, typer.Option(help="Time limit of each of the 16 MILPs; 0 leaves them out.")] = 10.0,
    seed: int = 0,
    pace: o.Pace = None,
    workers: o.Workers = None,
    scheduler: o.Scheduler = None,
    out: o.Out = None,
    figures: Annotated[Path, typer.Option(metavar="FILE", help="Figures 3 to 8, as HTML.")] = Path(
        "paper-figures.html"
    ),
) -> None:
    """Repeat the paper's experiment, on graphs drawn by its recipe or on the lab's."""
    from ..plots.paper import figures_page, graph_figures, result_figures

    problems = [graph.replace(pace=pace or 0.0) for graph in paper_graphs(graphs, seed)]
    check_writable(figures)
    run = _resumed(paper_experiment(problems, runs, seed, milp_seconds), out)
    _run(run, workers, scheduler, out, CELL)
    summary = summarise(run.table())
    save(figures, figures_page(graph_figures(problems) + result_figures(summary)))
    warn([control_finding(summary).replace("**", ""), f"The figures are in {figures}."])


def _resumed(experiment: Experiment, out: Path | None) -> Run:
    run = Run(experiment)
    if out and out.is_file():
        resume(run, out)
        warn([f"Resuming after the {run.missions_done:,} missions in {out}."])
    return run


def _run(run: Run, workers: int | None, scheduler: str | None, out: Path | None, keys: list[str]) -> None:
    due = time.monotonic() + _SAVE_EVERY

    def tick(_run: Run) -> None:
        nonlocal due
        report(run.progress)
        if out and run.missions_done and (began := time.monotonic()) > due:
            save(out, results_csv(run.table()))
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
            table = run.table()
            if out and len(table):
                save(out, results_csv(table))
    for case, state in zip(run.experiment.columns, run.states, strict=True):
        where = ", ".join([case["planner"], *(f"{key} = {case[key]}" for key in keys)])
        warn(f"{where}: {note}" for note in [*state.warnings, *([state.refusal] if state.refusal else [])])
    if len(table):
        print_table(readable(summarise(table), keys))
    if run.stopped:
        warn([f"Stopped after {len(table):,} missions."])
        raise typer.Exit(130)
    if table.empty:
        raise InputError("No setting could be run.")
