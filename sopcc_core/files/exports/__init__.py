"""A fixed route, in the forms that field devices take. None of them can skip a stop."""

from collections.abc import Callable, Sequence

from ...field.day import Day
from .maps import to_csv, to_geojson, to_gpx, to_kml
from .missions import to_plan, to_waypoints

# Each takes the day, the route, and spare stops to mark without visiting them.
EXPORTS: dict[str, Callable[[Day, list[int], Sequence[int]], str]] = {
    ".csv": to_csv,
    ".gpx": to_gpx,
    ".kml": to_kml,
    ".geojson": to_geojson,
    ".plan": to_plan,
    ".waypoints": to_waypoints,
}
