"""The ground that the command line's options describe."""

import dataclasses

from ..field.day import Day
from ..field.editing import with_found_rows
from ..field.ground.land import Land
from ..field.ground.row_finding import rows_near
from ..field.ground.rows import Rows
from ..field.ground.uses import USES
from ..files.land import LandReading, are_only_ways, boundary_for, guessed, shapes_for
from ..files.shapes.guesses import as_row, as_track, to_avoid
from ..support import checks
from ..support.errors import InputError
from .changes import Changes
from .pairs import chosen_pairs


def with_readings(land: Land, readings: list[LandReading], said: list[str] | None, notes: list[str]) -> Land:
    """Return the land with the shapes of these files, used as guessed or as --shape has `said`."""
    if said and not readings:
        raise InputError("--shape names a shape in a file of land, and none was given.")
    labels = [one.label for reading in readings for one in reading.shapes.features]
    uses = chosen_pairs("--shape", said or (), "The land", "shape", labels, USES, "Pond=obstacle")
    for reading in (one.corrected(uses) for one in readings):
        land = reading.added_to(land)
        notes += reading.notes
    notes += ["To use a shape in another way, give --shape NAME=USE, as in --shape Pond=obstacle."] * (
        len(labels) > 1 and not said
    )
    return land


def with_land(day: Day, changes: Changes, notes: list[str]) -> Day:
    given, land, points, readings = changes.ground, day.site.land, day.points, []
    if given.boundary:
        land = land.replace(parcels=())
        readings.append(boundary_for(points, shapes_for(points, given.boundary, changes.crs), given.parcels or ()))
    elif given.parcels:
        raise InputError("--parcel picks from a --boundary file.")
    for file, guess in (
        *((one, to_avoid) for one in given.avoid or ()),
        (given.row_lines, as_row),
        (given.tracks, as_track),
    ):
        readings += [guessed(shapes_for(points, file, changes.crs), guess, points)] if file else []
    land = with_readings(land, readings, given.shapes, notes)
    day = day if given.clearance is None else day.replace(clearance=given.clearance)
    if (given.track_speed is not None or given.only_tracks) and not land.tracks:
        raise InputError("--track-speed and --only-tracks need --tracks.")
    if given.track_speed is not None:
        if not day.travel.speed:
            raise InputError("--track-speed needs --speed, the speed off the tracks.")
        land = land.replace(track_speeds=[given.track_speed] * len(land.tracks))
    if given.only_tracks is not None:
        land = land.replace(only_tracks=given.only_tracks)
    elif given.tracks and not day.travel.drive:
        land = land.replace(only_tracks=are_only_ways(land))
        how = "the only ways allowed; --no-only-tracks" if land.only_tracks else "ways that may be used; --only-tracks"
        notes.append(f"The tracks are taken as {how} says otherwise.")
    return day if land is day.site.land else day.replace(land=land)


def with_rows(day: Day, changes: Changes, notes: list[str]) -> Day:
    bearing, spacing = changes.ground.row_bearing, changes.ground.row_spacing
    if bearing is not None:
        own = day.points.xy[~day.points.strays]
        day = day.replace(blocks=[Rows(bearing, rows_near(own, checks.number("--row-bearing", bearing, -360, 360))[1])])
    elif (changes.rows or spacing is not None) and not day.site.blocks and not day.site.land.row_lines:
        day = with_found_rows(day, 0.0)
    else:
        return day
    day = day.replace(
        blocks=[
            dataclasses.replace(rows, spacing=rows.spacing if spacing is None else spacing) for rows in day.site.blocks
        ]
    )
    for number, rows in enumerate(day.site.blocks, 1):
        which = f"In block {number} of {len(day.site.blocks)}, rows" if len(day.site.blocks) > 1 else "Rows"
        advice = (
            "" if rows.sure else " Give their direction with --row-bearing, or the rows themselves with --row-lines."
        )
        notes.append(f"{which} run {rows.bearing:.1f}° clockwise from north, {rows.spacing:g} m apart.{advice}")
    return day
