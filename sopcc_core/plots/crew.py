"""A crew's shifts on one map, and what each further shift buys."""

from typing import NamedTuple

import numpy as np

from ..field.crew.plan import CrewPlan, PlannedShift, Sizing
from ..field.day import Day
from ..support.words import counted, share_text
from .field_map import HOLLOW, Trace, line_trace, numbered_trace, points_trace
from .style import ACCENT, NEUTRAL, Figure, figure, literal

_COLOURS = (
    *("#1674BC", "#D55E00", "#00926B", "#C2569B", "#7B5FD9", "#949410"),
    *("#1AA7C4", "#CC2F47", "#96653F", "#5DA131", "#5A6B8C", "#A229B8"),
)
_SHAPES = {"circle": "●", "diamond": "◆", "square": "■", "triangle-up": "▲"}
_MOST_NUMBERED = 160  # stops in view


class Look(NamedTuple):
    """Shapes tell the days apart, for those who cannot tell the colours."""

    colour: str
    shape: str

    @property
    def sign(self) -> str:
        return _SHAPES[self.shape]


def looks_of(plan: CrewPlan) -> list[Look]:
    days = sorted({shift.entry.day or 1 for shift in plan.shifts})
    return [
        Look(_COLOURS[number % len(_COLOURS)], list(_SHAPES)[days.index(shift.entry.day or 1) % len(_SHAPES)])
        for number, shift in enumerate(plan.shifts)
    ]


def _stops(day: Day, shift: PlannedShift, own: list[int], look: Look, is_spare: bool, size: float | None) -> Trace:
    """Return the stops' markers, which are numbered unless a `size` is given."""
    vertices, numbers = [shift.vertices[v] for v in own], [shift.plan.numbers[v] for v in own]
    if size is None:
        trace = numbered_trace(day, vertices, numbers, look.colour, 17, is_hollow=is_spare)
    else:
        fill, rim = HOLLOW if is_spare else look.colour, {"width": 1.2 * is_spare, "color": look.colour}
        trace = points_trace(day, vertices, {"size": size, "color": fill, "symbol": look.shape, "line": rim})
    notes = [
        f"{literal(shift.label)}, #{number}{' (some days)' * is_spare}<br>{note}"
        for number, note in zip(numbers, trace["hovertext"], strict=True)
    ]
    return trace | {"hovertext": notes}


def shift_traces(plan: CrewPlan, shown: list[int]) -> list[Trace]:
    """Return the traces of the shifts with these places in the plan. A line is an average day's way."""
    day, looks, lines, marks = plan.day, looks_of(plan), [], []
    count = sum(len(plan.shifts[k].plan.numbers) for k in shown)
    is_one_day = len({plan.shifts[k].entry.day for k in shown}) == 1
    size = None if is_one_day and count <= _MOST_NUMBERED else float(np.clip(150 / (count + 1) ** 0.5, 3.5, 10))
    for shift, look in ((plan.shifts[k], looks[k]) for k in shown):
        usual, order = shift.plan.usual_stops, shift.order
        way = day.track([order[0], *(shift.vertices[v] for v in usual), order[-1]])
        style = {"color": look.colour, "width": 2 if count < 800 else 1.2}
        lines.append(line_trace(np.array([place for _, place in way]), line=style, opacity=0.8))
        spare = sorted(set(shift.plan.numbers) - set(usual))
        marks += [_stops(day, shift, spare, look, True, size), _stops(day, shift, usual, look, False, size)]
    return [*lines, *marks]


def coverage_figure(sizing: Sizing, now: int | None, more: int | None) -> Figure:
    """Return the curve of cover against shifts. It marks the shifts there are `now`, and with one `more` person."""
    counts, shares = list(sizing.covered), list(sizing.covered.values())
    notes = [f"{counted(count, 'shift')}: {share_text(share)}" for count, share in sizing.covered.items()]
    curve = {"type": "scatter", "x": counts, "y": shares, "mode": "lines+markers", "line": {"color": ACCENT}}
    below = (75, 0) if (more or 0) < counts[-1] / 2 else (-20, 80)
    labels = [
        {"x": count, "y": sizing.covered_by(count), "text": text, "ax": across, "ay": down, "arrowcolor": NEUTRAL}
        for text, count, (across, down) in (("now", now, (-10, -26)), ("one more person", more, below))
        if count and count <= counts[-1]
    ]
    return figure(
        [curve | {"hovertext": notes, "hoverinfo": "text"}],
        "What each further shift buys",
        "Shifts, on fixed routes",
        "Priority covered",
        300,
        xaxis={"rangemode": "tozero"} | ({"dtick": 1} if counts[-1] < 16 else {}),
        yaxis={"tickformat": ".0%", "range": [0, 1.05]},
        annotations=labels,
    )
