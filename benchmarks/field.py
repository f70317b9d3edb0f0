"""Reading, planning and replanning a field."""

from pathlib import Path

import numpy as np

import sopcc_core as sc
from sopcc_core.field.day import Day
from sopcc_core.field.forecast import forecast
from sopcc_core.field.parts import USUAL_PACE, Tick
from sopcc_core.field.plan import adaptive_plan, fixed_plan
from sopcc_core.field.pocket.fresh import plan_rest
from sopcc_core.files.points.read import points_from, read_points, read_tables

from .common import timed


def run(data: Path) -> None:
    sc.planner("adaptive").warm_up(paced=True)
    points, reading = timed(read_points, data / "field" / "cook_east" / "All_CookEast.shp")
    day = Day.of(points, 240, 3, minutes=5, pace=USUAL_PACE)
    fixed, planning = timed(fixed_plan, day)
    extras = timed(forecast, fixed.policy)[1]
    paper, adapting = timed(adaptive_plan, fixed)
    print(
        f"Cook East, four hours: file to fixed plan {reading + planning + extras:.1f} s; "
        f"the paper rule {adapting:.1f} s more"
    )
    print(f"Stops to expect: fixed {fixed.forecast.stops:.1f}, on paper {paper.forecast.stops:.1f}")
    print(f"The paper order thinned to a fixed route: {paper.fixed.reward / fixed.policy.reward:.3f} of the best one")
    free = sc.planner("adaptive").policy(day.problem).reward
    print(f"The printed rule over an unprinted one: {paper.policy.reward / free:.3f}")
    late = day.replace(ticks=(Tick(points.names[paper.order[1]], True, 15),))
    print(f"A fresh plan: {timed(plan_rest, late, paper.order[2:-1], 15)[1]:.1f} s")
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
