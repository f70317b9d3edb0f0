"""A problem and its routes as a small SVG map. It needs no script, so it shows wherever a notebook is read."""

import html
from collections.abc import Sequence

import numpy as np

from ..plots.style import ACCENT, BAD, NEUTRAL, SPARE
from ..problems.problem import Problem
from ..support.words import figure, window_words

_WIDTH, _HEIGHT, _MARGIN = 440, 300, 24
_MOST_NAMED = 40
_LOW_CHANCE = 0.5


def map_svg(problem: Problem, routes: Sequence[Sequence[int]] = (), chances: dict[int, float] | None = None) -> str:
    """Return the map. A stop whose chance of being made is under a half is hollow."""
    span = np.ptp(problem.xy, axis=0)
    scale = float(np.min((np.array([_WIDTH, _HEIGHT]) - 2 * _MARGIN) / np.where(span > 0, span, span.max() or 1)))
    places = (problem.xy - problem.xy.min(axis=0)) * scale + _MARGIN
    width, height = span * scale + 2 * _MARGIN
    places[:, 1] = height - places[:, 1]
    radii = (2.5 + 5.5 * np.sqrt(problem.rewards / (problem.rewards.max() or 1))) * min(1, (40 / problem.n) ** 0.3)
    colours = {v: (ACCENT, *SPARE)[k % (len(SPARE) + 1)] for k, route in enumerate(routes) for v in route}
    marks = []
    for k, route in enumerate(routes):
        points = " ".join(f"{x:.1f},{y:.1f}" for x, y in places[list(route)])
        stroke = f'stroke="{(ACCENT, *SPARE)[k % (len(SPARE) + 1)]}" stroke-width="2" stroke-linejoin="round"'
        marks.append(f'<polyline points="{points}" fill="none" {stroke}/>')
    ends = {problem.goal: "goal", problem.start: "start" if problem.start != problem.goal else "start and goal"}
    for v, ((x, y), radius) in enumerate(zip(places, radii, strict=True)):
        name, colour = html.escape(problem.names[v]), colours.get(v, NEUTRAL)
        fill = colour if (chances or {}).get(v, 1) >= _LOW_CHANCE else "transparent"
        look = f'fill="{fill}" stroke="{BAD if v in problem.must else colour}" stroke-width="2"'
        tip = f"<title>{name}: reward {problem.rewards[v]:.3g}</title>"
        if v in ends:
            marks.append(
                f'<rect x="{x - 6:.1f}" y="{y - 6:.1f}" width="12" height="12" fill="currentColor">{tip}</rect>'
            )
        else:
            marks.append(f'<circle cx="{x:.1f}" cy="{y:.1f}" r="{radius:.1f}" {look}>{tip}</circle>')
        if v in ends or problem.n <= _MOST_NAMED:
            role = ends.get(v, "must" * (v in problem.must))
            text = name + f" ({role})" * (role not in ("", problem.names[v].lower()))
            text += f", {window}" if (window := window_words(problem.earliest[v], problem.latest[v], figure)) else ""
            anchor = "start" if x < 2 * _MARGIN else "end" if x > width - 2 * _MARGIN else "middle"
            at = f'x="{x + {"start": -8, "end": 8, "middle": 0}[anchor]:.1f}" y="{y - max(radius, 6) - 4:.1f}"'
            marks.append(f'<text {at} text-anchor="{anchor}" font-size="11" fill="currentColor">{text}</text>')
    size = f'width="{width:.0f}" height="{height:.0f}" viewBox="0 0 {width:.0f} {height:.0f}"'
    return f'<svg {size} role="img" aria-label="The map" style="max-width:100%;overflow:visible">{"".join(marks)}</svg>'
