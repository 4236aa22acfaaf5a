"""Gaps, voids and water."""

import re
import zipfile
from concurrent.futures import ThreadPoolExecutor
from contextvars import copy_context

import numpy as np
import pytest
import shapely

from geosharing import bundled
from geosharing.errors import InputError
from geosharing.geometry.plane import Plane, disc
from geosharing.runtime import journal
from geosharing.terrain import land, pixels
from geosharing.terrain.dem import Dem
from support.elevation import hills_around, load, worst_error_m, write_around
from support.journal import credits_in, warnings_in

INLAND = 16.5, 50.5
HILLS = hills_around(*INLAND)


def holed(value, half_side_deg):
    def height_m(lon, lat):
        hole = np.maximum(abs(lon - INLAND[0]), abs(lat - INLAND[1])) < half_side_deg
        return np.where(hole, value, HILLS(lon, lat))

    return height_m


def test_missing_land_is_named_and_never_sea_level_unasked(tmp_path):
    file = write_around(tmp_path / "a.tif", HILLS, 16.85, 50.5)
    with pytest.raises(InputError) as caught:
        load([file], 16.95, 50.5, 5000)
    assert caught.value.message.code == "terrain-missing"
    assert caught.value.message.values["squares"] == ("N50E017",)
    heights, notes = load([file], 16.95, 50.5, 5000, missing_is_sea_level=True)
    assert heights.at(17.01, 50.5) == 0 < heights.at(16.99, 50.5)
    assert warnings_in(notes) == ["Land without heights was taken to be at sea level, in N50E017."]


@pytest.mark.parametrize(
    ("place", "square"), [((-3.5, 40.5), "N40W004"), ((-68.5, -16.5), "S17W069")]
)
def test_a_folder_of_another_region_is_an_error(place, square):
    with pytest.raises(InputError, match=square):
        load([bundled.DEMO], *place, 5000)


@pytest.mark.parametrize("shape", [shapely.Point(9, 9), shapely.LineString([(0, 0), (99, 99)])])
def test_points_and_lines_need_ground_too(tmp_path, shape):
    dem = Dem.open([write_around(tmp_path / "a.tif", HILLS, *INLAND)])
    assert dem.load(Plane(*INLAND), shape).at(*INLAND) == pytest.approx(HILLS(*INLAND), abs=0.01)
    with pytest.raises(InputError, match="N50E016"):
        dem.load(Plane(16.68, 50.5), shape)


def test_a_tile_missing_between_others_is_noticed(shared_data):
    files = [file for file in (shared_data / "terrain").iterdir() if file.stem != "N50E016"]
    with pytest.raises(InputError, match=r"in N50E016 \("):
        load(files, 16.5, 50.5, 70_000)


def test_what_is_only_wished_for_may_be_missing():
    heights = Dem.open([bundled.DEMO]).load(Plane(5.28, 44.17), disc(3000), also=disc(60_000))
    assert heights.at(5.2785, 44.174) == pytest.approx(1909, abs=25)  # Mont Ventoux


def test_tiles_missing_over_the_sea_are_fine(shared_data):
    heights, _ = load([shared_data / "terrain-odd"], 7.5, 43.2, 35_000)
    assert heights.at([7.5, 7.5], [43.1, 42.9]).tolist() == [0, 0]
    _, notes = load([bundled.DEMO], -30, 40, 50_000)
    assert "all sea" in warnings_in(notes)[0]


@pytest.mark.parametrize(
    ("value", "dtype", "nodata"),
    [
        (-32768, "int16", None),
        (-32767, "int16", None),
        (-9999, "float32", None),
        (np.nan, "float32", None),
        (-3.4e38, "float32", None),
        (-1.7e308, "float64", -1.7e308),
        (0, "uint16", 0),
    ],
)
def test_small_voids_are_filled_and_counted_and_large_ones_are_missing(
    tmp_path, value, dtype, nodata
):
    kind = {"dtype": dtype, "nodata": nodata}
    small = write_around(tmp_path / "small.tif", holed(value, 2.5 / 1200), *INLAND, **kind)
    heights, notes = load([small], *INLAND, 5000)
    assert worst_error_m(heights, HILLS, *INLAND, 1000) < 15
    assert warnings_in(notes) == ["25 void points in the terrain were filled from their rims."]
    large = write_around(tmp_path / "large.tif", holed(value, 0.04), *INLAND, **kind)
    with pytest.raises(InputError, match="N50E016"):
        load([large], *INLAND, 5000)


def test_a_nodata_collar_is_missing_unless_another_file_covers_it(tmp_path):
    def collared(lon, lat):
        return np.where(lon > 16.52, -9999, HILLS(lon, lat))

    first = write_around(tmp_path / "a.tif", collared, *INLAND, nodata=-9999)
    assert not warnings_in(load([first], 16.48, 50.5, 2000)[1])
    with pytest.raises(InputError, match="N50E016"):
        load([first], *INLAND, 2000)
    write_around(tmp_path / "b.tif", HILLS, 16.66, 50.5)
    heights, notes = load([tmp_path], *INLAND, 5000)
    assert worst_error_m(heights, HILLS, *INLAND, 5000) < 1
    assert not warnings_in(notes)


@pytest.mark.parametrize(
    ("name", "west", "south"), [("S17W069.hgt", -69, -17), ("N47E011.hgt.zip", 11, 47)]
)
def test_real_voids_are_filled_and_the_rest_is_untouched(shared_data, name, west, south):
    file = shared_data / "terrain-odd" / name
    packed = zipfile.Path(file, file.stem) if file.suffix == ".zip" else file
    raw = np.frombuffer(packed.read_bytes(), ">i2").reshape(1201, 1201)[300:901, 300:901]
    lon, lat = np.meshgrid(
        west + np.linspace(0.25, 0.75, 601), south + np.linspace(0.75, 0.25, 601)
    )
    plane = Plane(west + 0.5, south + 0.5)
    area = shapely.multipoints(
        np.column_stack(plane.xy_m(lon.flat[::5], lat.flat[::5]))
    ).convex_hull
    with journal.recording() as notes:
        found = Dem.open([file]).load(plane, area).at(lon, lat)
    known = raw != -32768
    assert abs(found - raw)[known].max() < 0.01
    assert raw[known].min() <= found.min() + 0.01 < found.max() <= raw[known].max() + 0.01
    (warning,) = warnings_in(notes)
    assert int(re.sub(r"\D", "", warning)) == pytest.approx((~known).sum(), rel=0.02)


def test_dted_with_its_own_void_mark(shared_data):
    heights, notes = load([shared_data / "terrain-odd"], 6.6, 0.25, 45_000)
    assert heights.values.min() == 0
    assert heights.values.max() == pytest.approx(2024, abs=60)  # Pico de São Tomé
    assert "void points" in warnings_in(notes)[0]


@pytest.mark.filterwarnings("ignore::rasterio.errors.NotGeoreferencedWarning")
def test_many_loads_in_threads_warn_once_and_count_each_void_once():
    dem, areas = (
        Dem.open([bundled.DEMO]),
        [disc(radius_m) for radius_m in range(5000, 30_001, 2500)],
    )
    with journal.recording() as once:
        dem.load(Plane(5.5, 44.5), areas[-1])
    with journal.recording() as often, ThreadPoolExecutor(4) as pool:
        loads = [pool.submit(copy_context().run, dem.load, Plane(5.5, 44.5), a) for a in areas * 2]
        for each in loads:
            each.result()
    assert len(warnings_in(once)) == 1
    assert (warnings_in(often), credits_in(often)) == (warnings_in(once), credits_in(once))


def test_a_tile_in_steady_use_is_not_read_again_until_it_changes(tmp_path, monkeypatch):
    file = write_around(tmp_path / "a.tif", holed(np.nan, 0.002), *INLAND)
    first, *later = (load([file], *INLAND, 3000)[0].values for _ in range(6))
    with monkeypatch.context() as patch:
        patch.setattr(pixels, "opened", None)
        heights, notes = load([file], *INLAND, 3000)
    assert all(np.array_equal(first, each) for each in [*later, heights.values])
    assert "25 void points" in warnings_in(notes)[0]
    write_around(file, lambda lon, lat: 7, *INLAND)
    assert load([file], *INLAND, 3000)[0].at(*INLAND) == 7


def test_the_seabed_is_sea_level_even_inside_the_simplified_coastline(tmp_path):
    coast_deg = (land.land_within(-2, 44, -1, 45) & shapely.box(-2, 44.2, -1, 44.201)).bounds[0]

    def landes(lon, lat):
        return np.where(lon < coast_deg + 0.01, -300, 20)

    heights, _ = load([write_around(tmp_path / "a.tif", landes, -1.3, 44.2)], -1.3, 44.2, 3000)
    found = heights.at(coast_deg + np.array([-0.03, 0.008, 0.012]), 44.2)
    assert found == pytest.approx([0, 0, 20])


@pytest.mark.parametrize(
    ("place", "stored_m", "expected_m"),
    [
        ((35.4, 31.5), -400, -400),  # the shore of the Dead Sea
        ((35.5, 31.5), -720, -440),  # its bed
        ((5.6, 52.5), -4, -4),  # a polder
        ((51, 39), -900, -28),  # the bed of the Caspian
        ((47.5, 46.5), -20, -20),  # the steppe beside it
    ],
)
def test_land_below_sea_level_stays_there(tmp_path, place, stored_m, expected_m):
    file = write_around(tmp_path / "a.tif", lambda lon, lat: stored_m, *place)
    assert load([file], *place, 3000)[0].at(*place) == pytest.approx(expected_m)
