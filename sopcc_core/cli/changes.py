"""What the command line says about the problem."""

from pathlib import Path
from typing import Any, NamedTuple


class Corrections(NamedTuple):
    """To how a file of points is read."""

    sheet: str | None = None
    encoding: str | None = None
    east: str | None = None
    north: str | None = None
    names: str | None = None
    columns: list[str] | None = None


class GroundFiles(NamedTuple):
    boundary: Path | None = None
    parcels: list[str] | None = None
    avoid: list[Path] | None = None
    tracks: Path | None = None
    track_speed: float | None = None
    only_tracks: bool | None = None
    row_lines: Path | None = None
    row_bearing: float | None = None
    row_spacing: float | None = None
    shapes: list[str] | None = None
    clearance: float | None = None


class CrewOptions(NamedTuple):
    size: int | None = None
    days: str | None = None
    roster: list[str] | None = None
    ties: list[str] | None = None
    due: list[str] | None = None


class Changes(NamedTuple):
    budget: float | None = None
    pf: float | None = None
    alpha: float | None = None
    seed: int | None = None
    start: str | None = None
    goal: str | None = None
    must: list[str] | None = None
    service: float | None = None
    service_alpha: float | None = None
    speed: float | None = None
    priority: str | None = None
    crs: str | None = None
    rows: bool = False
    pace: float | None = None
    known_delay: str | None = None
    begin: str | None = None
    altitude: float | None = None
    firmware: str | None = None
    lunch: str | None = None
    lunch_minutes: int = 30
    name: str | None = None
    records: list[str] | None = None
    reading: Corrections = Corrections()
    ground: GroundFiles = GroundFiles()
    spread: str | None = None
    priority_map: Path | None = None
    band: int | None = None
    no_data: str | None = None
    map_holds: str | None = None
    low_first: bool = False
    sample_start: bool | None = None
    crew: CrewOptions = CrewOptions()
    drive: float | None = None
    back_by: str | None = None
    date: str | None = None
    units: str | None = None
    clock: int | None = None
    anyway: list[str] | None = None
    not_today: list[str] | None = None


def changes_among(options: dict[str, Any]) -> Changes:
    """Return the changes that a command's options ask for. An option has the name of its field."""

    def picked(kind: Any) -> Any:
        return kind(**{name: options[name] for name in kind._fields if options.get(name) not in (None, [])})

    return picked(Changes)._replace(reading=picked(Corrections), ground=picked(GroundFiles), crew=picked(CrewOptions))
