"""Every command's options. Each imports its work only when it runs, so that `--help` is quick."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from . import options as o
from .changes import Changes


def _load_plugins(files: list[Path] | None) -> None:
    from ..planners.registry import load_plugin

    for file in files or ():
        load_plugin(file)


def app(
    port: Annotated[int | None, Option(min=1, max=65535, help="By default 8501, or the next free one.")] = None,
    address: Annotated[str, Option(help="Where to listen. The app has no log-in.")] = "127.0.0.1",
    browser: Annotated[bool, Option(help="Open a browser window.")] = True,
    scheduler: Annotated[str | None, Option(help="Run experiments on this Dask scheduler.")] = None,
    plugins: o.Plugins = None,
) -> None:
    """Open the dashboard."""
    from .app import run_app

    _load_plugins(plugins)
    run_app(port, address, browser, scheduler)


def planners(plugins: o.Plugins = None) -> None:
    """List the planners, with their settings."""
    from ..planners.registry import PLANNERS

    _load_plugins(plugins)
    for name, kind in PLANNERS.items():
        settings = " ".join(f"{key}={getattr(kind(), key)}" for key in kind.offered_settings())
        print(f"{name}: {kind.summary}" + f"\n    {settings}" * bool(settings))


def plan(
    file: o.File,
    budget: o.Budget = None,
    pf: o.Pf = None,
    alpha: o.Alpha = None,
    pace: o.Pace = None,
    planner: Annotated[str, Option(help="A planner; settings follow its name: route:time_limit=2.")] = "adaptive",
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
    time_limit: Annotated[float | None, Option(metavar="SECONDS", help="For route, adaptive and milp.")] = None,
    begin: Annotated[str | None, Option(metavar="HH:MM", help="The day's start time; 08:00 by default.")] = None,
    altitude: Annotated[float | None, Option(metavar="METRES", help="Makes a mission file a drone's.")] = None,
    firmware: Annotated[str | None, Option(metavar="px4|ardupilot", help="The mission's autopilot.")] = None,
    lunch: Annotated[str | None, Option(metavar="HH:MM", help="A break at this time, within the budget.")] = None,
    lunch_minutes: Annotated[int, Option(help="The length of that break.")] = 30,
    name: Annotated[str | None, Option(help="The field's; by default the file's.")] = None,
    records: Annotated[
        list[str] | None, Option("--record", metavar="VALUE", help="To note at each stop: pH, or 'Soil: sand, clay'.")
    ] = None,
    pocket: Annotated[
        Path | None, Option(metavar="FILE", help="Save the page for a phone, as .html or as a .zip to host.")
    ] = None,
    out: Annotated[
        Path | None, Option(metavar="FILE", help="Save as .html, .json or a field file such as .gpx.")
    ] = None,
    as_json: o.AsJson = False,
    plugins: o.Plugins = None,
) -> None:
    """Plan one mission or one day."""
    from .plan import Outputs, run_plan

    _load_plugins(plugins)
    changes = Changes(
        budget, pf, alpha, seed, start, goal, must, service, service_alpha, speed, priority, crs, rows, pace
    )
    changes = changes._replace(begin=begin, altitude=altitude, firmware=firmware, name=name, records=records or None)
    changes = changes._replace(lunch=lunch, lunch_minutes=lunch_minutes)
    run_plan(file, changes, planner, time_limit, Outputs(out, pocket, as_json))


def inspect(file: o.File, priority: o.Priority = None, crs: o.Crs = None, as_json: o.AsJson = False) -> None:
    """Show what is read from a file."""
    from .inspect import run_inspect

    run_inspect(file, priority, crs, as_json)


def learn(
    logs: Annotated[
        list[Path], Argument(help="Tables of stop times, timed GPX tracks or ticked days.", metavar="LOG...")
    ],
    crs: o.Crs = None,
    as_json: o.AsJson = False,
) -> None:
    """Estimate a day's settings from days gone by."""
    from .learn import run_learn

    run_learn(logs, crs, as_json)


def compare(
    file: o.Graphs = None,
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
    family: o.Family = None,
    slower: o.Slower = 1.0,
    world_pace: o.WorldPace = None,
    delay: o.Delay = None,
    workers: o.Workers = None,
    scheduler: o.Scheduler = None,
    out: o.Out = None,
    report: o.Report = None,
    plugins: o.Plugins = None,
) -> None:
    """Run planners on the same luck, and print means with 95% intervals."""
    from .experiments import Running, bench_of, run_compare, world_of

    _load_plugins(plugins)
    changes = Changes(
        budget, pf, alpha, seed, start, goal, must, service, service_alpha, speed, priority, crs, rows, pace
    )
    bench = bench_of(file, family, changes, planners)
    run_compare(bench, runs, world_of(slower, world_pace, delay), Running(workers, scheduler, out, report))


def sweep(
    vary: Annotated[list[str], Option(metavar="NAME=VALUES", help="Once or twice: budget=2,2.5,3 or pf=0.01:0.2:5.")],
    file: o.Graphs = None,
    planners: o.Planners = "mcts-bai",
    runs: o.Runs = 100,
    budget: o.Budget = None,
    pf: o.Pf = None,
    alpha: o.Alpha = None,
    pace: o.Pace = None,
    seed: o.Seed = None,
    family: o.Family = None,
    slower: o.Slower = 1.0,
    world_pace: o.WorldPace = None,
    delay: o.Delay = None,
    workers: o.Workers = None,
    scheduler: o.Scheduler = None,
    out: o.Out = None,
    report: o.Report = None,
    plugins: o.Plugins = None,
) -> None:
    """Vary budget, pf, alpha, pace, n, slower, world_pace or a planner's setting. Run again, it resumes from --out."""
    from .experiments import Running, bench_of, run_sweep, world_of

    _load_plugins(plugins)
    bench = bench_of(file, family, Changes(budget, pf, alpha, seed, pace=pace), planners)
    run_sweep(bench, vary, runs, world_of(slower, world_pace, delay), Running(workers, scheduler, out, report))


def paper(
    graphs: Annotated[
        Path | None, Option(metavar="FOLDER", help="The lab's graph_test_N.mat files, or others.")
    ] = None,
    each: Annotated[int, Option(help="Without --graphs: how many graphs of each size to draw.")] = 1,
    planners: Annotated[str, Option(help="Further planners to run, comma-separated.")] = "",
    runs: o.Runs = 100,
    milp_seconds: Annotated[float, Option(help="Time limit of each of the 16 MILPs; 0 leaves them out.")] = 10.0,
    seed: int = 0,
    pace: o.Pace = None,
    workers: o.Workers = None,
    scheduler: o.Scheduler = None,
    out: o.Out = None,
    figures: Annotated[Path, Option(metavar="FILE", help="Figures 3 to 8, as HTML.")] = Path("paper-figures.html"),
    plugins: o.Plugins = None,
) -> None:
    """Repeat the paper's experiment, on graphs drawn by its recipe or on the lab's."""
    from .experiments import Running, run_paper

    _load_plugins(plugins)
    run_paper(graphs, each, planners, runs, milp_seconds, seed, pace or 0.0, Running(workers, scheduler, out, figures))
