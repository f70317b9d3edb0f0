"""Ways over mapped ground, against a slow twin and by the property that no leg crosses anything."""

import itertools
import json

import networkx as nx
import numpy as np
import pytest
import shapely

import sopcc_core as sc
from sopcc_core.field.cautions import day_cautions, reasons_for
from sopcc_core.field.day import Day
from sopcc_core.field.editing import with_found_rows, with_row_through, with_sampled_ends
from sopcc_core.field.ground.land import Land
from sopcc_core.field.ground.row_finding import find_rows
from sopcc_core.field.ground.rows import axes_of
from sopcc_core.field.map_edits import apply_edit
from sopcc_core.field.plan import adaptive_plan, fixed_plan
from sopcc_core.field.points import Points
from sopcc_core.field.sampling import Design, sample_points
from sopcc_core.field.sheet import day_sheet
from sopcc_core.files.exports import EXPORTS
from sopcc_core.files.parcels import parcels_in
from sopcc_core.files.pocket import whole_document
from sopcc_core.files.points.read import read_points
from sopcc_core.files.shapes.read import read_shapes

SQUARE, line = shapely.box(0, 0, 100, 100), shapely.LineString


def day_on(xy, **land):
    return Day.of(Points(tuple(f"P{i}" for i in range(len(xy))), np.array(xy, float), False), 240, 3, land=Land(**land))


def way(day, tail, head):
    return line([place for _, place in day.track([tail, head])])


def slow_distances(space, xy):
    """Every pair of corners and points is tried against the whole shape."""
    nodes = np.vstack([xy, np.unique(shapely.get_coordinates(space), axis=0)])
    graph, roomy = nx.empty_graph(len(nodes)), space.buffer(1e-6)
    for a, b in itertools.combinations(range(len(nodes)), 2):
        if roomy.covers(leg := line(nodes[[a, b]])):
            graph.add_edge(a, b, weight=leg.length)
    return nx.floyd_warshall_numpy(graph)[: len(xy), : len(xy)]


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(8))
def test_ways_are_those_of_a_slow_twin(seed):
    rng, angles = np.random.default_rng(seed), np.linspace(0, 2 * np.pi, 14, endpoint=False)
    parcel = shapely.Polygon(rng.uniform(80, 200, (14, 1)) * np.column_stack([np.cos(angles), np.sin(angles)]))
    ponds = [
        shapely.MultiPoint(centre + rng.normal(0, 12, (6, 2))).convex_hull for centre in rng.uniform(-70, 70, (5, 2))
    ]
    space = max(shapely.get_parts(parcel.difference(shapely.union_all(ponds))), key=lambda part: part.area)
    xy = rng.uniform(-200, 200, (300, 2))
    xy = xy[shapely.contains_xy(space.buffer(-0.5), *xy.T)][:14]
    day = day_on(xy, parcels=[parcel], obstacles=ponds)
    metres = day.ground.distances()
    assert metres == pytest.approx(slow_distances(space, xy), abs=0.4)
    for tail, head in itertools.permutations(range(len(xy)), 2):
        assert space.covers(way(day, tail, head)) and way(day, tail, head).length == pytest.approx(metres[tail, head])


@pytest.mark.slow
def test_no_leg_leaves_any_dutch_parcel_and_every_point_keeps_clear(shared):
    parcels = parcels_in(read_shapes(shared / "ground" / "netherlands" / "nl_brp_parcels.gpkg"))
    assert len(parcels) == 100
    for parcel in parcels:
        land = Land(parcel.areas)
        day = Day.of(sample_points(land, True, Design(count=9)), 240, 3, land=land)
        space = shapely.union_all(land.moved(day.points.to_xy).parcels)
        assert len(day.points) == 9 and not day.unreachable, parcel.label
        assert all(space.covers(way(day, *pair)) for pair in itertools.combinations(range(9), 2)), parcel.label


def test_a_fence_is_passed_at_its_gate_or_not_at_all():
    xy, fence = [(10, 10), (90, 10), (20, 20)], line([(50, 0.4), (50, 99.7)])
    shut = day_on(xy, parcels=[SQUARE], fences=[fence]).replace(must=(1,), minutes=1.0)
    plan = adaptive_plan(fixed_plan(shut))
    assert plan.order == [0, 2, 0] and "P1 (a must-visit)" in day_cautions(shut)[0]
    assert "cannot be reached" in reasons_for(shut, plan.order)[1]
    for text in (day_sheet(plan), json.dumps(whole_document(plan, "http://127.0.0.1/"), allow_nan=False)):
        assert "left out: P1 (a must-visit)" in text
    gated = day_on(xy, parcels=[SQUARE], fences=[fence], gates=[shapely.Point(51, 80)])
    assert gated.ground.distances()[0, 1] == pytest.approx(2 * np.hypot(40, 68.5), abs=0.5)


def test_a_track_is_taken_for_its_speed_or_because_nothing_else_is_allowed():
    xy, track = [(0, 0), (1000, 0), (500, 400)], line([(0, 0), (0, 10), (1000, 10), (1000, 0)])
    fast = day_on(xy, tracks=[track], track_speeds=[12])
    assert fast.problem.distances[0, 1] == pytest.approx(0.06 * 1020 / 12, rel=0.02)
    only = day_on(xy, tracks=[track], only_tracks=True)
    assert only.ground.distances()[0, 1] == pytest.approx(1020) and only.unreachable == [2]


def test_parcels_apart_are_joined_and_that_is_said():
    day = day_on([(50, 50), (250, 50)], parcels=[SQUARE, shapely.box(200, 0, 300, 100)])
    assert not day.unreachable and "up to 100 m" in day_cautions(day)[0]


def test_the_users_own_rows_are_entered_from_their_ends():
    day = day_on([(0, 40), (3, 40), (3, 70)], row_lines=[line([(x, 0), (x, 100)]) for x in (0, 3, 6)])
    assert day.ground.distances()[[0, 0, 1], [1, 2, 2]] == pytest.approx([83, 93, 30], abs=0.3)


def block(bearing, corner, rows=6, vines=20):
    return (
        np.array([(1.2 * vine, 2.5 * row) for row in range(rows) for vine in range(vines)]) @ axes_of(bearing) + corner
    )


def test_blocks_keep_their_own_directions_also_when_saved():
    day = with_found_rows(day_on(np.vstack([block(20, (0, 0)), block(110, (45, 20))])), 2.0)
    assert sorted((round(rows.bearing), rows.spacing, rows.sure) for rows in day.site.blocks) == [
        (20, 2.5, True),
        (110, 2.5, True),
    ]
    metres = day.ground.distances()
    assert metres[10, 30] > 20 and metres[130, 150] > 20 and np.isfinite(metres).all()
    day = day.replace(
        land=Land(obstacles=[shapely.box(30, 0, 35, 30)], tracks=[line([(0, -9), (60, -9)])], track_speeds=[9])
    )
    again = sc.Scenario.from_json(sc.Scenario(day.problem, day=day).to_json()).day
    assert again.plan_key == day.plan_key and np.array_equal(again.problem.distances, day.problem.distances)


@pytest.mark.slow
def test_rows_in_a_few_vines_are_right_or_said_to_be_unsure(shared):
    vines, rng = read_points(shared / "field" / "riseholme" / "vine_locations.csv"), np.random.default_rng(1)
    assert find_rows(vines.xy).sure
    answered = 0
    for _ in range(20):
        day = Day.of(vines.only(sorted(rng.choice(len(vines), 25, replace=False))), 240, 3)
        clicks = day.points.to_places(np.outer([-10, 10], axes_of(173.5)[0]))
        helped = with_row_through(day, *clicks, 2.0).site.blocks[0]
        assert helped.sure and (helped.bearing, helped.spacing) == (
            pytest.approx(171.6, abs=1),
            pytest.approx(2.5, abs=0.15),
        )
        try:
            found = with_found_rows(day, 2.0)
        except sc.InputError:
            continue
        answered += 1
        (rows,) = found.site.blocks
        assert "unsure" in " ".join(day_cautions(found)) or rows.bearing == pytest.approx(171.6, abs=2)
    assert answered >= 18


def test_every_file_shows_the_way_round():
    frame = Points((), np.array([[5.0, 52.0]]), True)
    points = Points(("Gate", "A"), frame.to_places(np.array([[0.0, 0], [100, 0]])), True)
    day = apply_edit(Day.of(points, 60, 3), frame, {"op": "obstacles", "corners": [[40, -50], [60, -50], [50, 20]]})
    plan, corner = fixed_plan(day), frame.to_places(np.array([[50.0, 20.05]]))[0]
    assert "108 m" in day_sheet(plan) and "↱" in day_sheet(plan)
    for suffix in EXPORTS.keys() - {".csv"}:
        assert f"{corner[1]:.9f}"[:8] in EXPORTS[suffix].write(plan), suffix


def test_edits_on_the_map():
    day = day_on([(10, 10), (90, 10), (20, 20)])

    def edit(op, *corners, **more):
        return apply_edit(day, day.points, {"op": op, "corners": corners} | more)

    assert edit("add", (5, 5)).points.names[-1] == "P3" and edit("delete", name="P1").points.names == ("P0", "P2")
    assert edit("move", (1, 2), name="P1").points.places[1].tolist() == [1, 2]
    for op, more in (("delete", {"name": "P0"}), ("obstacles", {})):
        with pytest.raises(sc.InputError):
            edit(op, (0, 0), (1, 1), (2, 2), **more)
    day = edit("start", (0, 0))
    assert edit("start", (1, 1)).points.names[day.site.start :] == ("Gate",)
    day = edit("tracks", (0, 0), (0, 50))
    assert edit("erase", (9, 25), reach=2).site.land.tracks and not edit("erase", (1, 25), reach=2).site.land


def test_a_sampled_start_outside_the_boundary_does_not_end_the_day():
    places = np.array([(-50.0, 50.0), (20.0, 20.0), (80.0, 80.0)])
    day = Day.of(
        Points(tuple("ABC"), places, False), 60, 3, minutes=2, land=Land(parcels=(shapely.box(0, 0, 100, 100),))
    )
    assert len(fixed_plan(with_sampled_ends(day)).numbers) == 3
