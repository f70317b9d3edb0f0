"""From a boundary and a map to points, and from points to a plan that covers them."""

import io

import numpy as np
import pandas as pd
import pytest
import rasterio
import shapely
from scipy.spatial import KDTree

import sopcc_core as sc
from sopcc_core.field.day import Day
from sopcc_core.field.ground.land import Land
from sopcc_core.field.plan import DayPlan, adaptive_plan, fixed_plan
from sopcc_core.field.points import Points
from sopcc_core.field.sampling import PATTERNS, Design, sample_points
from sopcc_core.field.spread import mean_gap
from sopcc_core.files.parcels import parcels_in
from sopcc_core.files.points.read import read_points
from sopcc_core.files.raster import Raster, with_map
from sopcc_core.files.shapes.read import read_shapes
from sopcc_core.planners.order_policy import FixedRoute
from sopcc_core.problems.model import model_of
from sopcc_core.routing.single import shortest_order

FIELD = shapely.box(0, 0, 600, 300).difference(shapely.Point(200, 150).buffer(60))


@pytest.mark.parametrize("pattern", PATTERNS)
def test_points_keep_clear_and_leave_no_hole(pattern):
    points = sample_points(Land([FIELD]), False, Design(pattern, count=45, margin=12), lambda xy: xy[:, 0])
    assert len(points) == 45 and shapely.contains_xy(FIELD, *points.xy.T).all()
    assert FIELD.boundary.distance(shapely.MultiPoint(points.xy)) >= 12
    anywhere = np.random.default_rng(0).uniform(0, (600, 300), (4000, 2))
    gaps = KDTree(points.xy).query(anywhere[shapely.contains_xy(FIELD, *anywhere.T)])[0]
    assert gaps.mean() < 1.15 * 0.383 * np.sqrt(FIELD.area / 45), "near that of a perfect square grid"
    if pattern == "by zones":
        assert np.bincount(points.numbers["zone"].astype(int)).tolist() == [0, 15, 15, 15]
        assert (np.diff(points.numbers["zone"][points.xy[:, 0].argsort()]) >= 0).all()


@pytest.mark.slow
def test_sample_on_the_command_line(sopcc, shared, tmp_path):
    folder = shared / "ground" / "csiro"
    boundary, ndvi = folder / "area1_onebox_94mga54.shp", folder / "area1_onebox_NDVI_250cm.tif"
    sopcc("sample", boundary, "--count", 12, "--out", tmp_path / "p.csv")
    assert len(pd.read_csv(tmp_path / "p.csv")) == 12
    options = ("--boundary", boundary, "--priority-map", ndvi, "--budget", 240, "--speed", 3, "--service", 5, "--json")
    assert not sopcc("plan", tmp_path / "p.csv", *options)["skipped"]
    assert "no parcel" in sopcc("sample", boundary, "--count", 12, "--parcel", "Top", status=2)
    (tmp_path / "q.csv").write_text("name,x,y\nA,300318.75,6181453.75\nB,300320,6181455\n")
    assert Raster("n.tif", ndvi).values_at(read_points(tmp_path / "q.csv", "EPSG:28354").places)[0] == pytest.approx(
        0.2592, abs=1e-4
    )


def geotiff(path, values=None, **options):
    profile = {"width": 4, "height": 4, "count": 1, "dtype": "float32", "crs": "EPSG:4326", "nodata": -9}
    profile["transform"] = rasterio.Affine(0.001, 0, 5, 0, -0.001, 52)
    with rasterio.open(path, "w", "GTiff", **profile | options) as file:
        if values is not None:
            file.write(values, 1, window=((0, 4), (0, 4)))
    return Raster(path.name, path)


def test_a_map_gives_its_cells_and_names_the_points_without_one(tmp_path):
    values = np.arange(16, dtype="float32").reshape(4, 4)
    values[0, 0] = -9
    places = np.array([[5.0025, 51.9985], [5.0035, 51.9965], [5.0005, 51.9995], [5.01, 52]])
    notes, points = [], Points(("A", "B", "Wet", "Far"), places, True)
    for raster in (geotiff(tmp_path / "m.tif", values), Raster("m.tif", (tmp_path / "m.tif").read_bytes())):
        assert with_map(points, raster, notes).numbers["m (map)"].tolist() == [6, 15, 10.5, 10.5]
    assert notes[:2] == [
        f"These lie {where} m.tif, and take the median, 10.5: {name}."
        for where, name in (("off the map", "Far"), ("on a no-data cell of", "Wet"))
    ]
    (tmp_path / "m.tif.aux.xml").write_text("<PAMDataset><GeoTransform>0,1,0,0,0,1</GeoTransform></PAMDataset>")
    assert Raster("m.tif", tmp_path / "m.tif").values_at(places)[0] == 6, "no other file is opened"
    huge = {"width": 200_000, "height": 30_000, "tiled": True, "sparse_ok": True, "bigtiff": "yes"}
    assert geotiff(tmp_path / "huge.tif", values, **huge).values_at(places)[0] == 6


def test_only_a_real_geotiff_is_read(tmp_path):
    from PIL import Image

    Image.new("L", (4, 4)).save(plain := io.BytesIO(), "TIFF")
    one_strip = geotiff(
        tmp_path / "s.tif", width=20_000, height=20_000, blockysize=20_000, compress="lzw", sparse_ok=True
    )
    for content, cause in (
        (b'<VRTDataset rasterXSize="1" rasterYSize="1"/>', "not a GeoTIFF"),
        (b"II*\0" + bytes(40), "damaged"),
        (plain.getvalue(), "where on Earth"),
        (one_strip.content, "too large"),
    ):
        with pytest.raises(sc.InputError, match=cause):
            Raster("m.tif", content).values_at(np.array([[5.0, 52.0]]))


@pytest.mark.slow
def test_spreading_covers_the_field_and_keeps_pf():
    points = sample_points(Land([shapely.box(0, 0, 800, 500)]), False, Design("on a grid", count=160))
    day = Day.of(points, 240, 3, minutes=5, pace=0.12, must=(77,))
    clump, even = fixed_plan(day), fixed_plan(day.replace(spread="evenly"))
    assert mean_gap(day, even.order[1:-1]) < 0.5 * mean_gap(day, clump.order[1:-1]) and 77 in even.order
    adapted = adaptive_plan(even)
    assert max(even.policy.risk, adapted.policy.risk, adapted.fixed.risk) <= day.risk.pf
    assert adapted.forecast.stops > even.forecast.stops and adapted.fixed.route == even.order
    east = points.xy[:, 0] > 400
    weighted = fixed_plan(day.replace(spread="by priority", priority=1 + 7 * east))
    assert 0.58 < east[weighted.order[1:-1]].mean() < 0.9


def test_a_spread_day_adapts_and_keeps_stops_that_add_nothing_to_the_cover():
    xy = np.random.default_rng(0).uniform(0, 600, (150, 2))
    xy[2] = xy[1] + 0.001  # beside its twin, this stop adds nothing to the cover
    day = Day.of(Points(tuple(map(str, range(150))), xy, False), 150, 3, minutes=5, pace=0.12, spread="evenly")
    stops = [v for v in fixed_plan(day).order[1:-1] if v not in (1, 2)][:-5]
    fixed = DayPlan(day, FixedRoute(day.problem, shortest_order(model_of(day.problem), [*stops, 1, 2])))
    adapted = adaptive_plan(fixed)
    assert adapted.is_adaptive and adapted.fixed.route == fixed.order


@pytest.mark.slow
def test_a_spread_day_keeps_its_whole_fixed_route_for_devices(shared):
    points = read_points(shared / "field" / "cook_east" / "2017_08_29_CAF1998_surface_30cm.xlsx", "UTM 11N")
    fixed = fixed_plan(Day.of(points, 240, 3, minutes=5, pace=0.12, spread="evenly"))
    adapted = adaptive_plan(fixed)
    assert adapted.is_adaptive and adapted.fixed.route == fixed.order and set(fixed.order) < set(adapted.order)


def test_a_start_that_is_a_sample_point_is_sampled(sopcc, shared):
    options = (shared / "field" / "ucmerced" / "reza20.kml", "--budget", 240, "--speed", 3, "--service", 5, "--json")
    sampled, passed = sopcc("plan", *options), sopcc("plan", *options, "--no-sample-start")
    assert sampled["expected_cost"] - passed["expected_cost"] == pytest.approx(5, abs=0.05)


def test_a_table_of_sample_points_is_no_boundary():
    places = np.random.default_rng(0).uniform((52, 5), (52.01, 5.01), (40, 2))
    text = "lat,lon\n" + "".join(f"{lat:.6f},{lon:.6f}\n" for lat, lon in places)
    with pytest.raises(sc.InputError, match="crosses itself"):
        parcels_in(read_shapes({"points.csv": text.encode()}, None))
