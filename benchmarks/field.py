"""Reading, planning and replanning a field."""

from pathlib import Path

import numpy as np

import sopcc_core as sc
from sopcc_core.field.day import USUAL_PACE, Day, Tick
from sopcc_core.field.forecast import forecast
from sopcc_core.field.plan import fixed_plan, paper_plan, plan_rest, with_extra_time
from sopcc_core.files.points.read import points_from, read_points, read_tables

from .common import timed


def run(data: Path) -> None:
    sc.planner("adaptive").warm_up(paced=True)
    points, reading = timed(read_points, data / "field" / "cook_east" / "All_CookEast.shp")
    day = Day(points, 240, 3, minutes=5, pace=USUAL_PACE)
    fixed, planning = timed(fixed_plan, day)
    extras = timed(forecast, fixed)[1] + timed(with_extra_time, day, fixed.route)[1]
    paper, adapting = timed(paper_plan, day, fixed.route)
    print(
        f"Cook East, four hours: file to fixed plan {reading + planning + extras:.1f} s; "
        f"the paper rule {adapting:.1f} s more"
    )
    print(f"Stops to expect: fixed {forecast(fixed).stops:.1f}, on paper {forecast(paper).stops:.1f}")
    late = day.replace(ticks=(Tick(points.names[fixed.route[1]], True, 15),))
    print(f"Replanning: {timed(plan_rest, late, fixed.route)[1]:.1f} s")
    places = np.random.default_rng(0).uniform((46.7, -117.1), (46.8, -117.0), (5000, 2))
    files = {
        "a.csv": "name,lat,lon\n" + "".join(f"P{i},{lat:.7f},{lon:.7f}\n" for i, (lat, lon) in enumerate(places)),
        "a.kml": "<kml>"
        + "".join(
            f"<Placemark><Point><coordinates>{lon},{lat}</coordinates></Point></Placemark>" for lat, lon in places
        )
        + "</kml>",
    }
    for name, text in files.items():
        tables, parsing = timed(read_tables, {name: text.encode()})
        print(f"Reading 5,000 points from {name[1:]}: {parsing + timed(points_from, tables)[1]:.2f} s")
