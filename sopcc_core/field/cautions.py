"""What the user should know about a day, and why each point is not in its plan."""

import numpy as np

from ..planners.reasons import skip_reasons
from ..support.notes import Kind, kind_of
from .day import Day
from .ground.mapped import OFF_TRACK

_MOST_NAMED = 12
_LONG_FLIGHT, _USUAL_CEILING = 60, 120  # minutes, metres


def _unreached(day: Day) -> str:
    if day.site.land.only_tracks:
        return f"over {OFF_TRACK:g} m from the tracks, or by a track that the start does not lead to"
    return "outside the boundary, inside an obstacle, or fenced off from the start"


def unreachable_text(day: Day) -> str:
    """Return the sentence that names the unreachable points, or nothing if there are none."""
    musts_first = sorted(day.unreachable, key=lambda v: v not in day.required)
    names = [day.points.names[v] + " (a must-visit)" * (v in day.required) for v in musts_first]
    more = f" and {len(names) - _MOST_NAMED:,} more" * (len(names) > _MOST_NAMED)
    return f"Cannot be reached, and left out: {', '.join(names[:_MOST_NAMED])}{more}." * bool(names)


def day_cautions(day: Day) -> list[str]:
    said = [f"{unreachable_text(day)} Each is {_unreached(day)}."] if day.unreachable else []
    said += [
        (
            f"The rows' direction is unsure: {rows.bearing:.1f}° and {rows.spacing:g} m apart is a guess, "
            f"from too few points in line."
        )
        for rows in day.site.blocks
        if not rows.sure
    ]
    if day.travel.mode == "Drone" and day.travel.speed and day.hours.budget > _LONG_FLIGHT:
        said.append(f"The battery is set to {day.hours.budget:g} minutes, and few drones fly more than {_LONG_FLIGHT}.")
    if day.travel.mode == "Drone" and (day.travel.altitude or 0) > _USUAL_CEILING:
        said.append(
            f"{day.travel.altitude:g} m is above the {_USUAL_CEILING} m that most countries allow without a permit."
        )
    across = float(np.linalg.norm(np.ptp(day.points.xy[~day.points.strays], axis=0)))
    is_said = day.points.notes_of(Kind.ALARM)
    if (
        day.travel.speed
        and day.points.on_earth
        and not is_said
        and across > max(reach := day.travel.speed * 1000 * day.work / 60, 2000)
    ):
        said.append(
            f"The points span {across / 1000:,.1f} km, more than the {reach / 1000:,.1f} km that this day could cover."
        )
    return [*said, *day.ground.notes]


def reasons_for(day: Day, route: list[int]) -> dict[int, str]:
    return in_field_terms(day, skip_reasons(day.problem, route))


def in_field_terms(day: Day, reasons: dict[int, str]) -> dict[int, str]:
    if day.tasks.spread:
        reasons = {
            v: "Others cover the field better for the time." if kind_of(why) == Kind.NO_ROOM else why
            for v, why in reasons.items()
        }
    return reasons | dict.fromkeys(day.unreachable, f"It cannot be reached: it is {_unreached(day)}.")
