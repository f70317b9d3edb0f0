"""Every command's options. Each imports its work only when it runs, so that `--help` is quick."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from . import options as o
from .changes import changes_among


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


def notebooks(folder: Annotated[Path, Argument(help="Where to put them. It is made if it is missing.")]) -> None:
    """Copy the three example notebooks into a folder."""
    from .examples import copy_notebooks

    copy_notebooks(folder)


def plan(
    file: o.File,
    budget: o.Budget = None,
    pf: o.Pf = None,
    alpha: o.Alpha = None,
    pace: o.Pace = None,
    known_delay: o.PlannedDelay = None,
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
    sheet: o.Sheet = None,
    encoding: o.Encoding = None,
    east: o.East = None,
    north: o.North = None,
    names: o.Names = None,
    columns: o.Roles = None,
    priority_map: o.PriorityMap = None,
    band: o.Band = None,
    no_data: o.NoData = None,
    map_holds: o.MapHolds = None,
    low_first: o.LowFirst = False,
    spread: Annotated[bool, Option("--spread", help="Cover the field, weighing places by their priority.")] = False,
    spread_evenly: Annotated[bool, Option("--spread-evenly", help="Cover the field, whatever the priorities.")] = False,
    sample_start: Annotated[
        bool | None, Option(help="By default, unless its name or priority says that it is a gate.")
    ] = None,
    boundary: Annotated[Path | None, Option(metavar="FILE", help="Legs stay inside its parcels.")] = None,
    parcels: o.Parcels = None,
    avoid: o.Avoid = None,
    shapes: o.Shapes = None,
    tracks: Annotated[Path | None, Option(metavar="FILE", help="Farm tracks, or a robot's paths.")] = None,
    track_speed: Annotated[float | None, Option(metavar="KM/H", help="The speed on the tracks.")] = None,
    only_tracks: Annotated[bool | None, Option(help="Whether the tracks are the only ways allowed.")] = None,
    clearance: Annotated[
        float | None, Option(metavar="METRES", help="From obstacles, fences and the boundary; 2 for a machine.")
    ] = None,
    row_lines: Annotated[Path | None, Option(metavar="FILE", help="The rows themselves, as lines.")] = None,
    row_bearing: Annotated[float | None, Option(metavar="DEGREES", help="The rows' direction from north.")] = None,
    row_spacing: Annotated[float | None, Option(metavar="METRES", help="Between rows.")] = None,
    size: Annotated[int | None, Option("--crew", metavar="N", help="Share the stops among so many workers.")] = None,
    days: Annotated[
        str | None, Option(metavar="N|all", help="So many days, or the fewest that make every stop.")
    ] = None,
    roster: Annotated[
        list[str] | None,
        Option(
            "--worker",
            metavar="NAME,KEY=VALUE",
            help="Such as Ann,speed=4. Keys: budget, speed, begin, mode, start, goal, and day for one day alone.",
        ),
    ] = None,
    ties: Annotated[list[str] | None, Option("--tie", metavar="STOP=WORKER", help="Nobody else makes it.")] = None,
    due: Annotated[list[str] | None, Option(metavar="STOP=DAY", help="It must be made by that day.")] = None,
    time_limit: Annotated[float | None, Option(metavar="SECONDS", help="For route, adaptive and milp.")] = None,
    begin: Annotated[str | None, Option(metavar="HH:MM", help="The day's start time; 08:00 by default.")] = None,
    back_by: Annotated[str | None, Option(metavar="HH:MM", help="When the day ends, in place of --budget.")] = None,
    date: Annotated[str | None, Option(metavar="YYYY-MM-DD", help="The day's date, for tasks that repeat.")] = None,
    drive: Annotated[float | None, Option(metavar="KM/H", help="Drive between fields, and walk within them.")] = None,
    anyway: Annotated[list[str] | None, Option(metavar="TASK", help="Do it anyway; repeatable.")] = None,
    not_today: Annotated[list[str] | None, Option(metavar="TASK", help="Leave it out; repeatable.")] = None,
    units: Annotated[str | None, Option(metavar="metric|us", help="How lengths and times are shown.")] = None,
    clock: Annotated[int | None, Option(metavar="24|12", help="By default, 12 with --units us.")] = None,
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
        Path | None, Option(metavar="FILE", help="Save as .html, .json, a field file such as .gpx, or a crew's .zip.")
    ] = None,
    as_json: o.AsJson = False,
    plugins: o.Plugins = None,
) -> None:
    """Plan one mission, one day, or a crew's days."""
    from .outputs import Outputs
    from .plan import run_plan

    _load_plugins(plugins)
    changes = changes_among(locals() | {"spread": "evenly" if spread_evenly else "by priority" if spread else None})
    run_plan(file, changes, planner, time_limit, Outputs(out, pocket, as_json))


def inspect(
    file: o.File,
    priority: o.Priority = None,
    priority_map: o.PriorityMap = None,
    band: o.Band = None,
    no_data: o.NoData = None,
    map_holds: o.MapHolds = None,
    crs: o.Crs = None,
    sheet: o.Sheet = None,
    encoding: o.Encoding = None,
    east: o.East = None,
    north: o.North = None,
    names: o.Names = None,
    columns: o.Roles = None,
    as_json: o.AsJson = False,
    low_first: o.LowFirst = False,
) -> None:
    """Show what is read from a file."""
    from .inspect import run_inspect

    run_inspect(file, changes_among(locals()), as_json)


def sample(
    boundary: Annotated[Path, Argument(help="A map of one or more parcels.", metavar="BOUNDARY")],
    count: Annotated[int | None, Option(help="So many points, spread evenly.")] = None,
    spacing: Annotated[float | None, Option(metavar="METRES", help="Points on a grid.")] = None,
    grid: Annotated[bool, Option("--grid", help="A grid for --count too.")] = False,
    zones_map: Annotated[
        Path | None, Option("--zones", "--priority-map", metavar="RASTER", help="By the zones of this GeoTIFF.")
    ] = None,
    zone_count: Annotated[int, Option(help="How many zones of equal area, unless the map holds classes.")] = 3,
    band: o.Band = None,
    no_data: o.NoData = None,
    map_holds: o.MapHolds = None,
    margin: Annotated[
        float | None, Option(metavar="METRES", help="From edges and holes; 10 where there is room.")
    ] = None,
    parcels: o.Parcels = None,
    avoid: o.Avoid = None,
    shapes: o.Shapes = None,
    sheet: o.Sheet = None,
    crs: o.Crs = None,
    seed: int = 0,
    out: Annotated[Path | None, Option(metavar="FILE", help="A CSV file that plan and inspect read.")] = None,
) -> None:
    """Make sample points inside a boundary."""
    from ..field.sampling import Design
    from .sample import run_sample

    pattern = "by zones" if zones_map else "on a grid" if grid or count is None else "spread evenly"
    changes = changes_among(locals() | {"priority_map": zones_map})
    run_sample(boundary, Design(pattern, count, spacing, margin, zone_count, seed), changes, out)


def learn(
    logs: Annotated[
        list[Path], Argument(help="Tables of stop times, timed GPX tracks or ticked days.", metavar="LOG...")
    ],
    crs: o.Crs = None,
    columns: Annotated[
        list[str] | None,
        Option(
            "--column",
            metavar="HEADER=ROLE",
            help="What a column holds: stop, person, day, time, leave, duration, event or ignore; repeatable.",
        ),
    ] = None,
    as_json: o.AsJson = False,
) -> None:
    """Estimate a day's settings from days gone by."""
    from .learn import run_learn

    run_learn(logs, crs, columns or [], as_json)


def compare(
    file: o.Graphs = None,
    planners: o.Planners = "mcts-bai,mcts,adaptive",
    runs: o.Runs = 100,
    budget: o.Budget = None,
    pf: o.Pf = None,
    alpha: o.Alpha = None,
    pace: o.Pace = None,
    known_delay: o.KnownDelay = None,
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
    sheet: o.Sheet = None,
    encoding: o.Encoding = None,
    east: o.East = None,
    north: o.North = None,
    names: o.Names = None,
    family: o.Family = None,
    slower: o.Slower = 1.0,
    world_pace: o.WorldPace = None,
    delay: o.Delay = None,
    workers: o.Workers = None,
    scheduler: o.Scheduler = None,
    out: o.Out = None,
    report: o.Report = None,
    plans: o.Plans = 5,
    plugins: o.Plugins = None,
) -> None:
    """Run planners on the same luck, and print means with 95% intervals."""
    from .experiments import Running, bench_of, run_compare, world_of

    _load_plugins(plugins)
    bench = bench_of(file, family, changes_among(locals()), planners)
    run_compare(bench, runs, plans, world_of(slower, world_pace, delay), Running(workers, scheduler, out, report))


def sweep(
    vary: Annotated[list[str], Option(metavar="NAME=VALUES", help="Once or twice: budget=2,2.5,3 or pf=0.01:0.2:5.")],
    file: o.Graphs = None,
    planners: o.Planners = "mcts-bai",
    runs: o.Runs = 100,
    budget: o.Budget = None,
    pf: o.Pf = None,
    alpha: o.Alpha = None,
    pace: o.Pace = None,
    known_delay: o.KnownDelay = None,
    seed: o.Seed = None,
    family: o.Family = None,
    slower: o.Slower = 1.0,
    world_pace: o.WorldPace = None,
    delay: o.Delay = None,
    workers: o.Workers = None,
    scheduler: o.Scheduler = None,
    out: o.Out = None,
    report: o.Report = None,
    plans: o.Plans = 5,
    plugins: o.Plugins = None,
) -> None:
    """Vary budget, pf, alpha, pace, n, effort, slower, world_pace or a planner's setting. It resumes from --out."""
    from .experiments import Running, bench_of, run_sweep, world_of

    _load_plugins(plugins)
    bench = bench_of(file, family, changes_among(locals()), planners)
    run_sweep(bench, vary, runs, plans, world_of(slower, world_pace, delay), Running(workers, scheduler, out, report))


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
