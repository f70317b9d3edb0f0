"""The units and the clock in which a person reads a day. Everything is kept in metres and km/h."""

import re
from dataclasses import dataclass

from ..support import checks
from ..support.times import clock_text

SYSTEMS = ("metric", "us")
_METRIC = re.compile(r"(?:(\d[\d,]*(?:\.\d+)?) (by|to) )?(\d[\d,]*(?:\.\d+)?) (km/h|km|m|ha)\b")
FOOT, MILE, ACRE = 0.3048, 1609.344, 4046.8564224


@dataclass(frozen=True)
class Display:
    units: str = "metric"
    clock_hours: int = 24

    def __post_init__(self) -> None:
        checks.choice("The units", self.units, SYSTEMS)
        checks.choice("The hours of the clock", str(self.clock_hours), ("24", "12"))
        object.__setattr__(self, "clock_hours", int(self.clock_hours))

    @property
    def short(self) -> tuple[str, float]:
        """Return the unit of a short length, and its metres."""
        return ("ft", FOOT) if self.units == "us" else ("m", 1.0)

    @property
    def long(self) -> tuple[str, float]:
        return ("mi", MILE) if self.units == "us" else ("km", 1000.0)

    @property
    def fast(self) -> tuple[str, float]:
        """Return the unit of speed, and its km/h."""
        return ("mph", MILE / 1000) if self.units == "us" else ("km/h", 1.0)

    def length(self, metres: float) -> str:
        unit, size = self.short
        if metres / size < 2000:
            return f"{metres / size:,.0f} {unit}" if metres / size >= 10 else f"{metres / size:.2g} {unit}"
        return f"{metres / self.long[1]:,.1f} {self.long[0]}"

    def area(self, square_metres: float) -> str:
        return f"{square_metres / ACRE:,.1f} acres" if self.units == "us" else f"{square_metres / 1e4:,.1f} ha"

    def speed(self, kmh: float) -> str:
        return f"{kmh / self.fast[1]:.{2 if self.units == 'us' else 6}g} {self.fast[0]}"

    def converted(self, text: str) -> str:
        """Return one of our own sentences with its metric figures in these units."""

        def figure(found: re.Match[str]) -> str:
            first, last = (float(one.replace(",", "")) if one else None for one in found.group(1, 3))
            shown = {"m": self.length, "km": lambda km: self.length(1000 * km), "km/h": self.speed}
            show = shown.get(found[4], lambda hectares: self.area(1e4 * hectares))
            return (f"{show(first)} {found[2]} " if first is not None else "") + show(last or 0.0)

        return _METRIC.sub(figure, text) if self.units == "us" else text

    def clock(self, minutes_after_midnight: float) -> str:
        return clock_text(minutes_after_midnight, self.clock_hours)
