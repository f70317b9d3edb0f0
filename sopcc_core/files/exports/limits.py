"""What keeps a file from being made, and what its user should know before loading it on a device."""

import shapely

from ...field.day import Day
from ...field.parts import MACHINE_CLEARANCE
from ...field.plan import DayPlan
from . import MISSIONS
from .missions import item_count

_MOST_ITEMS = {"PX4": 500, "ArduPilot": 650}
_MOST_ON_SMALL_BOARDS = 300  # items, with ArduPilot
_MOST_ROUTE_POINTS = 250


def obstacle(day: Day, suffix: str) -> str:
    """Return why this day cannot be saved in that format, or nothing. It needs no plan."""
    if suffix != ".csv" and not day.points.on_earth:
        return "A GPS file needs to know where on Earth the points are. Give their CRS."
    if suffix in MISSIONS and (day.driving or any(day.details(v).earliest is not None for v in day.stops)):
        return "An autopilot's mission cannot drive between fields, or wait for a set time. Use GPX or the sheet."
    if suffix in MISSIONS and day.travel.mode == "Drone" and not day.travel.altitude:
        return "A drone's mission needs its altitude above home. Enter one that clears everything on the way."
    return ""


def datum_caution(day: Day) -> list[str]:
    doubt, spacing = day.points.datum_metres, day.row_spacing
    if spacing is None or doubt < spacing / 2:
        return []
    return [
        f"The shift from the file's datum to GPS is good to about {day.length(doubt)}, "
        f"and the rows are {day.length(spacing)} apart, so "
        "a device may take the wrong row. Check one known point in the field."
    ]


def _too_near(plan: DayPlan) -> list[str]:
    """Return a caution if the mission passes nearer to something than an autopilot may stray."""
    day, land = plan.day, plan.day.site.land.moved(plan.day.points.to_xy)
    if not (walls := [*land.obstacles, *land.fences, *shapely.boundary(land.parcels)]):
        return []
    way = shapely.LineString([xy for _, xy in day.track(plan.fixed.route)])
    if (gap := float(shapely.distance(way, walls).min())) >= 0.99 * MACHINE_CLEARANCE:
        return []
    near = f"within {day.length(gap)} of" if gap else "across"
    is_set = day.travel.kept_clear >= MACHINE_CLEARANCE
    return [
        f"An autopilot may cut a corner by {day.length(MACHINE_CLEARANCE)}, and the mission passes {near} an obstacle, "
        "a fence or the boundary. "
        + ("Check it at gates, on tracks, at rows' ends and at the stops." if is_set else "Set a larger clearance.")
    ]


def cautions(plan: DayPlan, suffix: str) -> list[str]:
    day, said = plan.day, []
    way = plan.fixed.route if day.driving or suffix != ".gpx" else day.track(plan.fixed.route)
    if suffix == ".gpx" and day.driving and any(kind != "track" for kind, _ in day.ground.lines):
        said.append("The GPX route joins the tasks by straight lines. Follow its track, which goes round things.")
    if suffix == ".gpx" and len(way) > _MOST_ROUTE_POINTS:
        said.append(
            f"The GPX route has {len(way):,} points, and older Garmin units take {_MOST_ROUTE_POINTS}. "
            "Follow its track on those."
        )
    if suffix in MISSIONS:
        count, firmware = item_count(plan), day.travel.firmware or "PX4"
        if count > _MOST_ITEMS[firmware]:
            said.append(
                f"The mission has {count:,} items, and {firmware} holds about {_MOST_ITEMS[firmware]}. "
                f"Plan a shorter one."
            )
        elif firmware == "ArduPilot" and count > _MOST_ON_SMALL_BOARDS:
            said.append(f"The mission has {count:,} items, and small boards hold only about {_MOST_ON_SMALL_BOARDS}.")
        if (
            day.travel.mode != "Drone"
            and day.travel.firmware != "ArduPilot"
            and day.problem.stays[plan.fixed.route].any()
        ):
            said.append(
                "A PX4 rover does not brake for a hold, so it may drive on past a stop. An ArduPilot rover stops there."
            )
        said += _too_near(plan)
        if day.travel.firmware is None and suffix == ".plan":
            said.append(
                "No autopilot is chosen, so QGroundControl will warn about the mission's firmware. "
                "Choose PX4 or ArduPilot."
            )
        if day.travel.speed is None:
            said.append("The budget is a distance, so the mission sets no speed.")
        elif (fastest := max(filter(None, day.site.land.track_speeds), default=0)) > day.travel.speed:
            said.append(
                f"On tracks the mission sets up to {fastest:.3g} km/h. Check that the machine may go that fast."
            )
        if day.hours.pause[1]:
            said.append("A mission does not pause for lunch.")
    return said
