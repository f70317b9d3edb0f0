"""What the user should know about a day, and why each point is not in its plan."""

import math
from collections.abc import Sequence

import numpy as np

from ..planners.reasons import skip_reasons
from ..routing.feasibility import safe_route
from ..support.errors import Infeasible
from ..support.notes import Kind, kind_of
from ..support.plausible import SPEED_ON_FOOT
from ..support.words import listed_up_to
from .day import Day
from .ground.driven import WINDING, far_groups
from .ground.mapped import OFF_TRACK

_MOST_NAMED = 12
_WIDEST_FIELD = 2500.0  # metres from corner to corner; a square mile measures 2,276
_LONG_FLIGHT, _USUAL_CEILING = 60, 120  # minutes, metres


def _unreached(day: Day) -> str:
    if day.site.land.only_tracks:
        return f"over {day.length(OFF_TRACK)} from the tracks, or by a track that the start does not lead to"
    clearance = day.travel.kept_clear
    narrow = f" It may also lie behind a gap that is too narrow for a clearance of {day.length(clearance)}" * bool(
        clearance
    )
    return "outside the boundary, inside an obstacle, or fenced off from the start" + "." * bool(narrow) + narrow


def unreachable_text(day: Day) -> str:
    """Return the sentence that names the unreachable points, or nothing if there are none."""
    musts_first = sorted(day.unreachable, key=lambda v: v not in day.required)
    names = [day.points.names[v] + " (a must-visit)" * (v in day.required) for v in musts_first]
    more = f" and {len(names) - _MOST_NAMED:,} more" * (len(names) > _MOST_NAMED)
    return f"These cannot be reached, and are left out: {', '.join(names[:_MOST_NAMED])}{more}." * bool(names)


def day_cautions(day: Day) -> list[str]:
    said = [f"{unreachable_text(day)} Each is {_unreached(day)}."] if day.unreachable else []
    said += [
        (
            f"The rows' direction is unsure: {rows.bearing:.1f}° and {day.length(rows.spacing)} apart is a guess, "
            f"from too few points in line."
        )
        for rows in day.site.blocks
        if not rows.sure
    ]
    if day.travel.mode == "Drone" and day.travel.speed and day.hours.budget > _LONG_FLIGHT:
        said.append(f"The battery is set to {day.hours.budget:g} minutes, and few drones fly more than {_LONG_FLIGHT}.")
    if day.travel.mode == "Drone" and (day.travel.altitude or 0) > _USUAL_CEILING:
        said.append(
            f"{day.length(day.travel.altitude or 0)} is above the {day.length(_USUAL_CEILING)} that most countries "
            "allow without a permit."
        )
    if day.travel.mode == "Walking" and day.travel.speed and not day.travel.drive and any(day.site.land.track_speeds):
        fastest, advice = max(filter(None, day.site.land.track_speeds)), "Unless you ride there, lower it."
        doubts = SPEED_ON_FOOT.doubts("You are on foot, but the tracks have a speed of", fastest, advice)
        said += map(day.display.converted, doubts * SPEED_ON_FOOT.holds(day.travel.speed))
    across = float(np.linalg.norm(np.ptp(day.points.xy[~day.points.strays], axis=0)))
    is_said = day.points.notes_of(Kind.ALARM)
    if (
        day.travel.speed
        and day.points.on_earth
        and not (is_said or day.driving)
        and across > max(reach := day.travel.speed * 1000 * day.work / 60, 2000)
    ):
        said.append(
            f"The points span {day.length(across)}, more than the {day.length(reach)} that this day could cover."
        )
    if not day.travel.speed and any(map(day.window, day.stops)):
        said.append(
            "The tasks' set times are not kept, since this day has no clock. Give a speed to count it in minutes."
        )
    return [*said, *_scattered_fields(day), *map(day.display.converted, day.ground.notes)]


def _scattered_fields(day: Day) -> list[str]:
    """Return a caution for each field whose tasks lie so far apart that it may be two fields of one name."""
    if not (driven := day.driven):
        return []
    places = (day.points.xy[members[~day.points.strays[members]]] for members in driven.members)
    return [
        f"The tasks in {field} lie {day.length(across)} apart, and the plan walks between them. "
        "If they are in different fields, give each field a name of its own."
        for field, xy in zip(driven.fields, places, strict=True)
        if len(xy) and (across := float(np.linalg.norm(np.ptp(xy, axis=0)))) > _WIDEST_FIELD and far_groups(xy).any()
    ]


def driving_note(day: Day) -> str:
    """Return how the drives are reckoned, or nothing for a day without any."""
    if not (driven := day.driven) or not day.travel.drive:
        return ""
    roads = "Where no road is known, a" if day.site.land.tracks else "A"
    guess = f" {roads} drive is taken to be {WINDING:g} times as long as the straight line." * driven.has_guessed_roads
    return f"You drive between fields at {day.display.speed(day.travel.drive)}, and walk within them.{guess}"


def check_feasible(day: Day) -> None:
    """Raise `Infeasible` if the tasks that must be done do not fit, in the words of a day."""
    try:
        safe_route(day.problem)
    except Infeasible as error:
        if not (day.tasks.details and day.travel.speed and day.problem.must):
            raise
        raise Infeasible(_why_infeasible(day, error), error.smallest_budget, error.stops) from None


def _why_infeasible(day: Day, error: Infeasible) -> str:
    def named(stops: Sequence[int]) -> str:
        names = [day.points.names[v] + f" ({day.window(v)})" * bool(day.window(v)) for v in stops]
        return listed_up_to(_MOST_NAMED, names)

    is_far = not day.driving and far_groups(day.points.xy[[day.site.start, *day.problem.must]]).any()
    advice = " The fields lie far apart, and the day is planned without driving." * bool(is_far)
    if len(error.stops) == 1:
        said = f"{named(error.stops)} must be done, and a day that starts at {day.clock(0)} is too likely to miss it."
        return f"{said}{advice} Start earlier, change its time, or put it off."
    if error.stops:
        said = f"These must be done, and cannot all be reached in time: {named(error.stops)}."
        return f"{said}{advice} Change a time or what comes after what, or put one off."
    said = f"The tasks that must be done do not fit between {day.clock(0)} and {day.clock(day.hours.budget)}."
    if error.smallest_budget and day.elapsed(error.smallest_budget) < 1440:
        said += f" They would if you could be back by {day.clock(math.ceil(day.elapsed(error.smallest_budget)))}."
    return f"{said}{advice} They are {named(sorted(day.problem.must, key=lambda v: -day.problem.earliest[v]))}."


def reasons_for(day: Day, route: list[int]) -> dict[int, str]:
    return in_field_terms(day, skip_reasons(day.problem, route, "Does not fit today", day.when))


def in_field_terms(day: Day, reasons: dict[int, str]) -> dict[int, str]:
    if day.tasks.spread:
        reasons = {
            v: "Others cover the field better for the time." if kind_of(why) == Kind.NO_ROOM else why
            for v, why in reasons.items()
        }
    astray = "It lies far from all the others. Check its position, and the signs of its coordinates."
    reasons |= {v: astray for v in reasons if day.driving and day.problem.distances[day.site.start, v] > 1440}
    return reasons | day.set_aside | dict.fromkeys(day.unreachable, f"It cannot be reached: it is {_unreached(day)}.")
