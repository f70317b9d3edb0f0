"""What a log teaches, in words, and as settings of a day."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ...support.errors import InputError
from ...support.notes import Kind, kind_of
from ...support.plausible import MINUTES_A_STOP, PACE_PERCENT, SPEED
from ...support.words import counted
from ..day import Day
from ..parts import USUAL_PACE
from ..units import Display
from .fit import Estimate, Fit, Start, fit_steps
from .steps import Log

_FEW_DAYS = 8
_LIKE_A_BREAK = 25  # minutes


@dataclass(frozen=True)
class Learned:
    fit: Fit
    notes: list[str]
    start: Start
    log: Log
    implausible: dict[str, str]  # why each figure that cannot be true is not to be planned with

    def report(self) -> dict[str, Any]:
        fit = self.fit
        minutes, speed, pace = (one and one.value for one in (fit.minutes, fit.speed, fit.pace))
        figures = {"minutes": minutes, "service_alpha": fit.service_alpha, "speed": speed, "alpha": fit.alpha}
        figures |= {"pace": pace, "days": len(fit.days) + fit.stints}
        return figures | {"warnings": self.notes, "columns": self.log.roles, "left_out": self.log.left_out}

    def usable(self) -> dict[str, float]:
        """Return the figures that are known and plausible, by the names that a day gives them."""
        figures, rests_on = self.report(), {"service_alpha": "minutes", "alpha": "speed"}
        names = ("minutes", "service_alpha", "speed", "alpha", "pace")
        return {
            one: figures[one]
            for one in names
            if figures[one] is not None and rests_on.get(one, one) not in self.implausible
        }

    def figures(self, display: Display | None = None) -> list[tuple[str, str, str]]:
        """Return each figure's title, its value and how sure it is, for a person to read."""
        fit, shown, (unit, kmh) = self.fit, [], (display or Display()).fast
        for title, estimate, form in (
            ("Minutes a stop, with the walk" if fit.with_walking else "Minutes a stop", fit.minutes, "{:.1f}"),
            (f"Speed, {unit}", fit.speed and [one / kmh for one in fit.speed], "{:.1f}"),
            ("Days differ by", fit.pace, "±{:.0%}"),
        ):
            value, low, high = map(form.format, estimate) if estimate else ("–", "", "")
            shown.append((title, value, f"likely {low} to {high}".replace("±", "") if estimate else "cannot tell"))
        for title, certain in (("Times at stops vary", fit.service_alpha), ("Travel times vary", fit.alpha)):
            shown.append((title, "–", "cannot tell") if certain is None else (title, f"±{1 - certain:.0%}", ""))
        return shown

    def settings_for(self, day: Day) -> dict[str, Any]:
        """Return the changes to `day`. Tasks keep their own minutes, and sample points keep their differences."""
        changes: dict[str, Any] = self.usable()
        if day.is_task_list:  # a log of other work says nothing of how long a meeting takes
            changes.pop("minutes", None)
        if self.fit.minutes and "minutes" in changes:
            whole = self.fit.minutes.value
            minutes = max(whole - self._walk_within(day), 0.25 * whole)
            if "service_alpha" in changes:
                changes["service_alpha"] = max(1 - (1 - changes["service_alpha"]) * whole / minutes, 0.0)
            usual, minutes = np.median(day.tasks.minutes), float(f"{minutes:.3g}")
            changes["minutes"] = minutes * day.tasks.minutes / usual if usual and np.ptp(day.tasks.minutes) else minutes
        return {name: value if name == "minutes" else round(value, 2) for name, value in changes.items()}

    def _walk_within(self, day: Day) -> float:
        """Return the part of the learned minutes that this day's plan counts as walking."""
        if self.fit.with_walking:
            return _usual_walk(day)
        if self.fit.speed or not day.travel.speed:
            return 0.0
        return float(
            self.fit.steps["metres"][self.fit.steps["kept"]].mean()
            * (0.06 / day.travel.speed - 0.06 / self.start.speed)
        )


def _usual_walk(day: Day) -> float:
    """Return the usual minutes from a point to its nearest neighbour."""
    costs = day.problem.distances[:: len(day.points) // 200 + 1]
    return float(np.median(np.partition(costs, 1, axis=1)[:, 1]))


def learn(log: Log, start: Start) -> Learned:
    try:
        fit = fit_steps(log.steps, start)
    except InputError as error:
        alarms = [note for note in log.notes if kind_of(note) == Kind.ALARM and not log.steps]
        raise InputError(" ".join(dict.fromkeys(alarms or [str(error), *log.notes, *_repeats(log)]))) from None
    implausible = _implausible(fit)
    notes = [*implausible.values(), *dict.fromkeys(log.notes), *_repeats(log), *_set_aside(fit), *_doubts(fit, start)]
    return Learned(fit, notes, start, log, implausible)


def _implausible(fit: Fit) -> dict[str, str]:
    advice = "It will not be used. Check what each column was taken to hold. A header can name its unit, "
    advice += "as in duration (mm:ss)."
    checked = (
        ("minutes", MINUTES_A_STOP, "By this log a stop takes", fit.minutes, 1),
        ("speed", SPEED, "By this log you move at", fit.speed, 1),
        ("pace", PACE_PERCENT, "By this log days differ by", fit.pace, 100),
    )
    return {
        name: said
        for name, allowed, subject, estimate, scale in checked
        for said in (allowed.doubts(subject, scale * estimate.value, advice) if estimate else ())
    }


def _repeats(log: Log) -> list[str]:
    said = f"Set aside {counted(log.repeats, 'repeat reading')}: of several at one stop, the first counts."
    advice = " If those were different stops, check which columns name the stop." * (log.repeats > len(log.steps))
    return [said + advice] * bool(log.repeats)


def _set_aside(fit: Fit) -> list[str]:
    notes, breaks = [], fit.steps["minutes"][~fit.steps["kept"]]
    if len(breaks):
        span = " to ".join(dict.fromkeys(f"{one:.0f}" for one in (breaks.min(), breaks.max())))
        notes.append(f"Set aside {counted(len(breaks), 'break')} of {span} minutes. Leave time for your own breaks.")
    longest = fit.steps["minutes"][fit.steps["kept"]].max()
    if longest >= _LIKE_A_BREAK:
        notes.append(
            f"Gaps of up to {longest:.0f} minutes were kept as work. If some were breaks, the figures are too slow."
        )
    if fit.stints:
        notes.append(f"How much days differ is judged without {counted(fit.stints, 'short day')}.")
    return notes


def _doubts(fit: Fit, start: Start) -> list[str]:
    def span(estimate: Estimate, form: str) -> str:
        return f"{estimate.low:{form}} to {estimate.high:{form}}"

    notes, days = [], len(fit.days)
    if fit.with_walking:
        notes.append("With no positions to go by, the minutes at a stop include the way to the next one.")
    elif fit.speed is None and fit.steps["metres"].any():
        notes.append(
            f"The legs are too few or too alike to tell the speed, which is taken as about {start.speed:g} km/h."
        )
    if fit.minutes is None:
        notes.append("No stop was found in the log, so it tells only about travel.")
    if fit.pace is None:
        notes.append(f"One day cannot tell how much days differ. Until there are more, assume {USUAL_PACE:.0%}.")
    if days < _FEW_DAYS:
        ranges = [f"{span(fit.minutes, '.1f')} minutes a stop"] if fit.minutes else []
        ranges += [f"{span(fit.speed, '.1f')} km/h"] if fit.speed else []
        ranges += [f"days that differ by {span(fit.pace, '.0%')}"] if fit.pace else []
        few = counted(days, "whole day" if fit.stints else "day")
        notes.append(
            f"With only {few} the estimates are unsure, and lean on the starting values. "
            f"With 90% confidence: {'; '.join(ranges)}."
        )
    return notes
