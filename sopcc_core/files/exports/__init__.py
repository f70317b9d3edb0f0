"""A plan's fixed route, in the forms that field devices take. Stops keep the numbers that the sheet gives them."""

from collections.abc import Callable
from typing import NamedTuple

from ...field.plan import DayPlan
from .maps import to_csv, to_geojson, to_gpx, to_kml
from .missions import to_plan, to_waypoints


class Export(NamedTuple):
    title: str
    media_type: str  # a phone adds .txt to a file that is served as plain text
    write: Callable[[DayPlan], str]


EXPORTS = {
    ".gpx": Export("GPX", "application/gpx+xml", to_gpx),
    ".kml": Export("KML", "application/vnd.google-earth.kml+xml", to_kml),
    ".geojson": Export("GeoJSON", "application/geo+json", to_geojson),
    ".csv": Export("CSV", "text/csv", to_csv),
    ".plan": Export("QGroundControl .plan", "application/octet-stream", to_plan),
    ".waypoints": Export(".waypoints", "application/octet-stream", to_waypoints),
}
MISSIONS = (".plan", ".waypoints")
