"""What the command line says about the problem."""

from typing import NamedTuple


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
    begin: str | None = None
    altitude: float | None = None
    firmware: str | None = None
    lunch: str | None = None
    lunch_minutes: int = 30
    name: str | None = None
    records: list[str] | None = None
