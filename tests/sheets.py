"""Lives days by the words of a printed sheet alone. It shares no code with the product's rule."""

import html
import re

import numpy as np

from sopcc_core.support.times import parse_clock


def sheet_lines(day, sheet):
    """Each line's vertex, whether it is a must-visit, its window, its cut-off and the line to read if it is skipped."""
    lines = []
    for number, text in enumerate(sheet.split('class="name">')[1:]):
        window = re.search(r"Begin (?:between (\S+) and (\S+)|at (\S+) or later|at (\S+)|by (\S+))\. ", text)
        first, last, opens, at, by = window.groups() if window else [None] * 5
        skip = re.search(r"Skip (?:this|#\d+ (?:and|to) #(\d+)) if you cannot set off (?:for it )?by (\d\d:\d\d)", text)
        times = [first or opens or at, last or at or by, skip and skip[2]]
        earliest, latest, cutoff = (parse_clock(time) - day.hours.begins if time else np.inf for time in times)
        vertex, instead = (
            day.points.index(html.unescape(text.partition("</b>")[0])),
            int((skip and skip[1]) or number) + 1,
        )
        lines.append((vertex, "(must)" in text, 0 if earliest == np.inf else earliest, latest, cutoff, instead))
    return [np.array(column) for column in zip(*lines, strict=True)]


def follow_sheet(day, sheet, days, slow=None, lag=0.0):
    """Returns each day's length, which is infinite where it was late for a must-visit."""
    stops, must, earliest, latest, cutoff, instead = sheet_lines(day, sheet)
    lunch, problem = re.search(r"Take your (\d+) minutes of lunch .* from (\d\d:\d\d) on", sheet), day.problem
    rng, at, spent, hungry = np.random.default_rng(0), np.zeros(days, int), np.zeros(days), np.full(days, bool(lunch))
    spread, alphas = np.sqrt(np.log(1 + day.risk.pace**2)), np.broadcast_to(problem.alpha, problem.distances.shape)
    factors = np.full(days, slow) if slow else rng.lognormal(-(spread**2) / 2, spread, days)
    missed = np.zeros(days, bool)

    def drawn(here, mean, alpha):
        return factors[here] * mean * (alpha + (1 - alpha) * rng.exponential(size=len(here)))

    for number in range(len(stops) - 1):
        here = np.flatnonzero(at == number)
        if lunch:
            eating = here[hungry[here] & (spent[here] >= parse_clock(lunch[2]) - day.hours.begins)]
            spent[eating], hungry[eating] = spent[eating] + int(lunch[1]), False
        at[here] = number + 1
        while len(behind := here[spent[here] - lag >= cutoff[at[here]]]):
            at[behind] = instead[at[behind]]
        line, heads = at[here], stops[at[here]]
        spent[here] += drawn(here, problem.distances[stops[number], heads], alphas[stops[number], heads])
        is_late = spent[here] > latest[line] + 1e-9
        missed[here] |= is_late & must[line]
        work = drawn(here, problem.stays[heads], problem.service_alpha[heads])
        spent[here] = np.where(is_late, spent[here], np.maximum(spent[here], earliest[line]) + work)
    return np.where(missed, np.inf, spent + hungry * (int(lunch[1]) if lunch else 0))
