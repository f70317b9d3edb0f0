"""What is guessed about a GeoTIFF and a column of values, and the options that overrule each guess."""

import io

import numpy as np
import pandas as pd
import pytest
import rasterio
import shapely

from sopcc_core.files.points.read import PointFiles
from sopcc_core.files.raster import Raster, packed_map, unpacked_map

NDVI = np.linspace(0.2, 0.8, 100).reshape(10, 10).round(3)
POINTS = "name,lat,lon\nA,40.9995,-95.9995\nB,40.9955,-95.9955\nC,40.9925,-95.9925\nD,40.9905,-95.9905\n"
AT_POINTS = NDVI[[0, 4, 7, 9], [0, 4, 7, 9]].tolist()
WITHOUT_A = [AT_POINTS[2], *AT_POINTS[1:]]  # A then takes the median of the others


def with_corner(value, values=NDVI):
    return np.where(np.arange(100).reshape(10, 10) < 2, value, values)


def geotiff(path, *bands, west=-96, titles=None, dtype="float32", **options):
    profile = {"width": 10, "height": 10, "count": len(bands), "dtype": dtype, "crs": "EPSG:4326"}
    with rasterio.open(
        path, "w", transform=rasterio.Affine(0.001, 0, west, 0, -0.001, 41), **profile, **options
    ) as file:
        file.descriptions = titles or [None] * len(bands)
        file.write(np.array(bands).astype(dtype))
    return path


@pytest.fixture
def inspect(sopcc, tmp_path):
    def run(*options, text=POINTS):
        (tmp_path / "p.csv").write_text(text)
        result = sopcc("inspect", tmp_path / "p.csv", "--json", *options)
        return pytest.approx([one["priority"] for one in result["points"]]), " ".join(result["warnings"])

    return run


@pytest.mark.parametrize("fill", [-9999, -32768, -999.9, 255, 65535])
def test_a_fill_value_that_the_file_does_not_declare(inspect, tmp_path, fill):
    path = geotiff(tmp_path / "m.tif", with_corner(fill))
    values, said = inspect("--priority-map", path)
    assert values == WITHOUT_A and f"{fill:g} is taken to mean that there is no value" in said
    assert "hardly count" in inspect("--priority-map", path, "--no-data", "none")[1]


def test_inspect_shows_the_priorities_that_low_first_gives(inspect, tmp_path):
    values, said = inspect("--priority-map", geotiff(tmp_path / "m.tif", NDVI), "--low-first")
    assert values == [min(AT_POINTS) + max(AT_POINTS) - one for one in AT_POINTS] and "low values first" in said


def test_a_value_that_could_be_real_is_kept(inspect, tmp_path):
    values, said = inspect("--priority-map", geotiff(tmp_path / "m.tif", with_corner(255, 300 * NDVI), dtype="uint8"))
    assert values.expected[0] == 255 and "no value" not in said


def test_zero_is_doubted_and_can_be_named(inspect, tmp_path):
    path = geotiff(tmp_path / "m.tif", with_corner(0))
    assert "exactly 0" in inspect("--priority-map", path)[1]
    assert inspect("--priority-map", path, "--no-data", 0)[0] == WITHOUT_A


def test_transparent_cells_named_bands_and_longitudes_up_to_360(inspect, tmp_path):
    clear = geotiff(tmp_path / "a.tif", with_corner(0), with_corner(0, np.full((10, 10), 255)), alpha="YES")
    assert inspect("--priority-map", clear)[0] == WITHOUT_A
    named = geotiff(tmp_path / "b.tif", 1 - NDVI, 2 * NDVI, NDVI, titles=["B4", "NDVI_stdDev", "NDVI"], west=264)
    values, said = inspect("--priority-map", named)
    assert values == AT_POINTS and "Left out bands 1 (B4) and 2 (NDVI_stdDev)" in said
    assert inspect("--priority-map", named, "--band", 2)[0] == [2 * one for one in AT_POINTS]


def test_a_colour_picture_gives_no_priorities_unless_the_user_says_so(inspect, tmp_path):
    path = geotiff(tmp_path / "m.tif", 250 - 250 * NDVI, 250 * NDVI, 0 * NDVI, dtype="uint8", photometric="RGB")
    values, said = inspect("--priority-map", path)
    assert values == [1] * 4 and "colour picture" in said
    assert inspect("--priority-map", path, "--band", 2)[0] == [int(250 * one) for one in AT_POINTS]
    assert inspect("--priority-map", path, "--map-holds", "values")[0].expected[0] == 200


@pytest.mark.parametrize(("widths", "counts"), [((1, 2, 7), [2, 4, 14]), ((2, 2, 2, 2, 2), [4] * 5)])
def test_each_class_of_a_map_is_a_zone_with_its_share(sopcc, tmp_path, widths, counts):
    path = geotiff(tmp_path / "m.tif", np.tile(np.repeat(range(1, len(widths) + 1), widths), (10, 1)), dtype="uint8")
    (tmp_path / "f.geojson").write_text(shapely.to_geojson(shapely.box(-96, 40.99, -95.99, 41)))
    command = ("sample", tmp_path / "f.geojson", "--count", 20, "--zones", path)
    assert pd.read_csv(io.StringIO(sopcc(*command)))["zone"].value_counts().sort_index().tolist() == counts
    assert pd.read_csv(io.StringIO(sopcc(*command, "--map-holds", "values", "--zone-count", 2)))["zone"].max() <= 2


def test_a_saved_day_keeps_what_was_said_of_its_map():
    raster, low_first = unpacked_map(packed_map(Raster("m.tif", b"II", 2, "0", "classes"), True))
    assert (raster.band, raster.no_data, raster.holds, low_first) == (2, "0", "classes", True)


def yields(*values):
    return "name,lat,lon,yield\n" + "".join(f"P{k},42.00{k},-93.5,{value}\n" for k, value in enumerate(values))


def test_a_column_with_a_fill_value_or_one_that_flattens_the_rest(inspect):
    values, said = inspect("--priority", "yield", text=yields(9.1, -9999, 7.5, 8.2))
    assert values == [9.1, 1, 7.5, 8.2] and "no yield, so each counts 1, which is Low: P1" in said
    values, said = inspect("--priority", "yield", text=yields(9.1, 9100, 7.5, 8.2))
    assert values == [9.1, 9100, 7.5, 8.2] and "P1 has 9100 in 'yield'" in said


def test_coordinates_that_could_be_misread():
    def points(text):
        return PointFiles.of({"p.csv": text.encode()}).points()

    split = points("latitude_a,latitude_b,longitude_a,longitude_b\n64,50.25,-147,-42.3\n64,50.3,-147,-42.35\n")
    assert split.places[0].tolist() == pytest.approx([-147.705, 64.8375])
    assert "whole degrees" in " ".join(points("lat,lon,a\n64,-147,x\n64,-147,y\n").notes)
    assert not points("zone,x,y\n2N,458591,4649897\n3S,458674,4649974\n").on_earth
    assert points("zone,x,y\n11S,458591,4427700\n11T,458674,4427900\n").on_earth
