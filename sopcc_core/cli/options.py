"""Options that several commands share."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from ..costs.presets import PRESETS

File = Annotated[Path, Argument(help="A scenario, a benchmark file or a file of points.", metavar="FILE")]
Budget = Annotated[
    float | None, Option(help="B. For a file of points: minutes with --speed, else the coordinates' unit.")
]
Pf = Annotated[float | None, Option(help="Accepted chance of running over; 0.05 unless the file says.")]
Alpha = Annotated[float | None, Option(help="Certain share of a leg's cost; 1 means no randomness.")]
Pace = Annotated[float | None, Option(help="How much whole days differ, such as 0.12; 0 unless the file says.")]
Seed = Annotated[int | None, Option(help="Fixes all randomness; 0 unless the scenario says.")]
Start = Annotated[str | None, Option(metavar="NAME")]
Goal = Annotated[str | None, Option(metavar="NAME")]
Must = Annotated[list[str] | None, Option(metavar="NAME", help="A must-visit; repeatable.")]
Service = Annotated[float | None, Option(metavar="MINUTES", help="Mean time at each stop.")]
ServiceAlpha = Annotated[float | None, Option(help="Certain share of the time at a stop.")]
Speed = Annotated[float | None, Option(metavar="KM/H", help="Makes the budget of a file of points minutes.")]
Priority = Annotated[str | None, Option(metavar="COLUMN", help="Take priorities from this column.")]
Crs = Annotated[str | None, Option(help="The points' coordinate system, such as EPSG:32611.")]
Rows = Annotated[bool, Option("--rows", help="The points stand in rows that are entered only from their ends.")]
AsJson = Annotated[bool, Option("--json", help="Print JSON.")]
Planners = Annotated[str, Option(help="Comma-separated. Settings follow a name: mcts-bai:delta=0.05:clusters=3.")]
Runs = Annotated[int, Option(help="Missions for each planner and setting.")]
Workers = Annotated[int | None, Option(help="Threads; one a core by default.")]
Scheduler = Annotated[str | None, Option(metavar="ADDRESS", help="Run on this Dask scheduler.")]
Out = Annotated[Path | None, Option(metavar="FILE", help="A CSV file with a row a mission.")]
Plugins = Annotated[
    list[Path] | None, Option("--plugin", metavar="FILE", help="Run this Python file, for its planners; repeatable.")
]
Graphs = Annotated[
    Path | None, Argument(help="A scenario, a benchmark file, a file of points, or a folder.", metavar="[FILE]")
]
Family = Annotated[
    str | None, Option(metavar="COUNTxN", help="In place of FILE, generated graphs: 30x20, or 30x20:clusters.")
]
Slower = Annotated[float, Option(help="The world takes this many times as long as the planners believe.")]
WorldPace = Annotated[float | None, Option(help="The world's pace, whatever the planners believe.")]
_KINDS = f"{', '.join(name.replace(' ', '-') for name in PRESETS)} or a file of samples"
Delay = Annotated[str | None, Option(metavar="KIND", help=f"The world's delays, unknown to the planners: {_KINDS}.")]
KnownDelay = Annotated[str | None, Option(metavar="KIND", help=f"The delays that the planners allow for: {_KINDS}.")]
PlannedDelay = Annotated[
    str | None, Option("--delay", "--known-delay", metavar="KIND", help=f"The delays to allow for: {_KINDS}.")
]
Report = Annotated[Path | None, Option(metavar="FILE", help="Save a report as .html, or the table as .tex or .md.")]
Sheet = Annotated[
    str | None, Option("--sheet", "--layer", metavar="NAME", help="Of a workbook, a GeoPackage or a zip.")
]
Encoding = Annotated[str | None, Option(metavar="NAME", help="The file's, such as cp1250.")]
East = Annotated[str | None, Option("--east", "--lon", metavar="COLUMN", help="The longitude or easting.")]
North = Annotated[str | None, Option("--north", "--lat", metavar="COLUMN", help="The latitude or northing.")]
Names = Annotated[str | None, Option(metavar="COLUMN", help="The points' names.")]
Roles = Annotated[
    list[str] | None,
    Option("--column", metavar="HEADER=ROLE", help="What a column holds, such as Due=latest or Crop=keep; repeatable."),
]
Parcels = Annotated[list[str] | None, Option("--parcel", metavar="NAME", help="Or its number in the file; repeatable.")]
Avoid = Annotated[
    list[Path] | None, Option(metavar="FILE", help="Ponds, fences and ditches, with their gates; repeatable.")
]
PriorityMap = Annotated[Path | None, Option(metavar="RASTER", help="Take priorities from this GeoTIFF.")]
LowFirst = Annotated[bool, Option("--low-first", help="Low values of the column or map come first.")]
Band = Annotated[int | None, Option(help="The map's band. By default it is one named like NDVI, or else the first.")]
NoData = Annotated[str | None, Option(metavar="NUMBER|none", help="What the map holds where it has no value.")]
MapHolds = Annotated[str | None, Option(metavar="values|classes|picture", help="What kind of map it is.")]
Shapes = Annotated[
    list[str] | None,
    Option(
        "--shape",
        metavar="NAME=USE",
        help="What a shape of the land is: boundary, obstacle, fence, gate, track, row or ignore; repeatable.",
    ),
]
Plans = Annotated[int, Option(help="With how many seeds a planner that plans once is planned, before it is ranked.")]
