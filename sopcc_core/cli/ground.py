"""The ground that the command line's options describe."""

import dataclasses

from ..field.day import Day
from ..field.editing import with_found_rows
from ..field.ground.row_finding import rows_near
from ..field.ground.rows import Rows
from ..files.land import (
    are_only_ways,
    boundary_for,
    shapes_for,
    with_avoided,
    with_parcels,
    with_row_lines,
    with_tracks,
)
from ..support import checks
from ..support.errors import InputError
from .changes import Changes


def with_land(day: Day, changes: Changes, notes: list[str]) -> Day:
    given, land, points = changes.ground, day.site.land, day.points
    if given.boundary:
        land = with_parcels(
            land, boundary_for(points, shapes_for(points, given.boundary, changes.crs), given.parcels or (), notes)
        )
    elif given.parcels:
        raise InputError("--parcel picks from a --boundary file.")
    for file in given.avoid or ():
        land = with_avoided(land, shapes_for(points, file, changes.crs), notes)
    if given.row_lines:
        land = with_row_lines(land, shapes_for(points, given.row_lines, changes.crs))
    if given.tracks:
        land = with_tracks(land, shapes_for(points, given.tracks, changes.crs))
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
