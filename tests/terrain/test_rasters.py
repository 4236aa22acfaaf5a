"""The same ground gives the same heights and losses, however and wherever it is stored."""

import tracemalloc

import numpy as np
import pytest
import rasterio
from pyproj import Transformer
from rasterio.transform import from_origin

from geosharing.errors import InputError
from geosharing.geometry.grid import Grid
from geosharing.geometry.plane import Plane, disc
from geosharing.propagation.clear_air.over_terrain import radial_losses
from geosharing.propagation.p452 import Conditions
from geosharing.terrain import rasters
from geosharing.terrain.landscape import Landscape, Site
from support.elevation import (
    hills_around,
    load,
    worst_error_m,
    write_around,
    write_ground,
    write_raster,
)
from support.journal import warnings_in

HOME, RADIUS_M, FOOT_M = (16.5, 50.5), 7000, 0.3048
HILLS = hills_around(*HOME)


def losses_db(paths, lon, lat, flip=1, **options):
    """At the median time, when the latitude's climate plays no part."""
    heights, notes = load(paths, lon, lat, RADIUS_M, **options)
    assert not warnings_in(notes)
    assert worst_error_m(heights, hills_around(lon, lat, flip), lon, lat, RADIUS_M) < 6
    landscape = Landscape.over(Plane(lon, lat), disc(RADIUS_M), heights)
    azimuths, site = 90 + flip * np.arange(-90.0, 270, 15), Site(lon, lat, 30)
    return radial_losses(
        landscape, site, azimuths, RADIUS_M, 10, Conditions(3500, 50), 50
    ).loss_db()


@pytest.fixture(scope="module")
def expected_db(tmp_path_factory):
    return losses_db([write_around(tmp_path_factory.mktemp("home") / "a.tif", HILLS, *HOME)], *HOME)


def assert_alike(found_db, expected_db):
    assert np.ptp(expected_db) > 60
    assert np.median(abs(found_db - expected_db)) < 0.05
    assert np.percentile(abs(found_db - expected_db), 95) < 0.5


def write_projected(file, height_m, place, crs, step=60, **options):
    x, y = Transformer.from_crs(4326, crs, always_xy=True).transform(*place)
    corner = x - 200 * step, y + 200 * step
    return write_ground(file, height_m, *corner, (step, step), (401, 401), crs, **options)


def in_feet(lon, lat):
    return HILLS(lon, lat) / FOOT_M


@pytest.mark.parametrize(("crs", "step"), [(32633, 60), (3857, 90), (5514, 60), (4258, 1 / 1200)])
def test_any_coordinate_system(tmp_path, expected_db, crs, step):
    file = write_projected(tmp_path / "a.tif", HILLS, HOME, crs, step)
    assert_alike(losses_db([file], *HOME), expected_db)


@pytest.mark.parametrize(
    ("declared", "given"), [("ft", None), ("US survey foot", None), (None, "ft")]
)
def test_heights_in_feet(tmp_path, expected_db, declared, given):
    file = write_around(tmp_path / "a.tif", in_feet, *HOME, unit=declared)
    assert_alike(losses_db([file], *HOME, unit=given), expected_db)


def test_a_map_in_feet_must_say_what_its_heights_are_in(tmp_path, expected_db):
    crs = "+proj=utm +zone=33 +datum=WGS84 +units=us-ft"
    file = write_projected(tmp_path / "a.tif", in_feet, HOME, crs, 200)
    with pytest.raises(InputError) as caught:
        load([file], *HOME, RADIUS_M)
    assert caught.value.message.code == "terrain-unit-unknown"
    assert_alike(losses_db([file], *HOME, unit="ft"), expected_db)


def test_scaled_values_stored_south_up(tmp_path, expected_db):
    def packed(lon, lat):
        return ((HILLS(lon, lat) - 100) * 20).round()

    steps = 1 / 1200, -1 / 1200
    file = write_ground(tmp_path / "a.tif", packed, 16.35, 50.35, steps, (361, 361), dtype="int16")
    with rasterio.open(file, "r+") as raster:
        raster.scales, raster.offsets = [0.05], [100]
    assert_alike(losses_db([file], *HOME), expected_db)


@pytest.mark.parametrize("overlap", [0, 1])
@pytest.mark.parametrize(
    ("lon", "lat", "flip"),
    [(0, 45, 1), (20, 0, 1), (0, 0, 1), (180, 67, 1), (-180, -17, -1), (-68, -17, -1), (16, 78, 1)],
)
def test_the_same_hills_where_four_tiles_meet_anywhere(
    tmp_path, expected_db, lon, lat, flip, overlap
):
    steps = round(1 / np.cos(np.radians(lat))) / 1200, 1 / 1200
    for k, (left, up) in enumerate([(0, 0), (0, 1), (1, 0), (1, 1)]):
        west, north = (lon - left * 180 * steps[0] + 180) % 360 - 180, lat + up * 180 * steps[1]
        shape = (180 + overlap,) * 2
        write_ground(tmp_path / f"{k}.tif", hills_around(lon, lat, flip), west, north, steps, shape)
    assert_alike(losses_db([tmp_path], lon, lat, flip), expected_db)


def test_a_projected_tile_across_180(tmp_path, expected_db):
    place = 179.99, 67
    file = write_projected(tmp_path / "a.tif", hills_around(*place), place, 32660)
    assert_alike(losses_db([file], *place), expected_db)


def test_longitudes_counted_from_0_to_360(tmp_path, expected_db):
    file = write_around(tmp_path / "a.tif", hills_around(-100, 40), 260, 40)
    assert_alike(losses_db([file], -100, 40), expected_db)


def test_tiles_of_unequal_width_meet_without_a_gap_or_a_step(tmp_path, expected_db):
    """As in Copernicus, whose pixels widen from 3″ to 4.5″ at 50° N."""
    hills = hills_around(17, 50)
    for north, columns in ((50, 180), (50.15, 120)):
        for west in (16.85, 17):
            file, steps = tmp_path / f"{north}-{west}.tif", (0.15 / columns, 1 / 1200)
            write_ground(file, hills, west, north, steps, (180, columns))
    assert_alike(losses_db([tmp_path], 17, 50), expected_db)
    assert worst_error_m(load([tmp_path], 17, 50, 5000)[0], hills, 17, 50, 5000) < 1


def test_projected_tiles_meet_without_a_gap_or_a_step(tmp_path):
    x, y = Transformer.from_crs(4326, 32633, always_xy=True).transform(*HOME)
    for west in (x - 9000, x):
        for north in (y + 9000, y):
            file = tmp_path / f"{west}-{north}.tif"
            write_ground(file, HILLS, west, north, (60, 60), (150, 150), 32633)
    heights, notes = load([tmp_path], *HOME, 5000)
    assert not warnings_in(notes)
    assert worst_error_m(heights, HILLS, *HOME, 5000) < 1


def test_a_pixel_size_that_was_rounded_shifts_nothing(tmp_path):
    for west in (16.35, 16.5):
        steps = 0.000833333, 0.000833333
        write_ground(tmp_path / f"{west}.tif", HILLS, west, 50.65, steps, (361, 180))
    assert worst_error_m(load([tmp_path], *HOME, RADIUS_M)[0], HILLS, *HOME, RADIUS_M) < 0.5


def test_real_tiles_keep_their_own_heights_up_to_the_seam(shared_data):
    heights, _ = load([shared_data / "terrain"], 17, 50, 10_000)
    for name, columns in (("N50E016", np.arange(1150, 1200)), ("N50E017", np.arange(1, 50))):
        raw = np.fromfile(shared_data / "terrain" / f"{name}.hgt", ">i2").reshape(1201, 1201)
        found = heights.at(int(name[4:]) + columns / 1200, 51 - 1199 / 1200)
        assert found == pytest.approx(raw[1199, columns], abs=0.01)


def test_where_files_overlap_the_finer_one_counts(tmp_path):
    write_around(tmp_path / "a.tif", lambda lon, lat: 100, *HOME)
    write_projected(tmp_path / "b.tif", lambda lon, lat: 200, HOME, 32633, 10)
    heights, _ = load([tmp_path], *HOME, RADIUS_M)
    assert heights.at([16.5, 16.56], 50.5) == pytest.approx([200, 100])


@pytest.fixture
def one_metre_dem(tmp_path):
    """210 km across: 44 000 million pixels, made up on demand from a ramp that rises eastwards."""
    ramp = np.tile(np.arange(210, dtype="float32") + 100, (210, 1))
    write_raster(tmp_path / "ramp.tif", ramp, from_origin(395_000, 5_645_000, 1000, 1000), 32633)
    (tmp_path / "fine.vrt").write_text(
        """<VRTDataset rasterXSize="210000" rasterYSize="210000"><SRS>EPSG:32633</SRS>
        <GeoTransform>395000, 1, 0, 5645000, 0, -1</GeoTransform>
        <VRTRasterBand dataType="Float32" band="1"><SimpleSource>
        <SourceFilename relativeToVRT="1">ramp.tif</SourceFilename>
        <SrcRect xOff="0" yOff="0" xSize="210" ySize="210"/>
        <DstRect xOff="0" yOff="0" xSize="210000" ySize="210000"/>
        </SimpleSource></VRTRasterBand></VRTDataset>"""
    )
    return tmp_path / "fine.vrt"


def test_a_1_m_dem_is_read_at_the_spacing_needed(one_metre_dem):
    assert load([one_metre_dem], 15, 50, 5000)[0].spacing_m == pytest.approx(30, abs=1)


def test_a_1_m_dem_over_100_km_is_thinned_to_fit_and_says_so(one_metre_dem, monkeypatch):
    monkeypatch.setattr(rasters, "MOST_NODES", 2_000_000)
    tracemalloc.start()
    try:
        heights, notes = load([one_metre_dem], 15, 50, 100_000)
        peak_bytes = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak_bytes < 100 * rasters.MOST_NODES
    assert "to fit in memory" in warnings_in(notes)[0]
    assert heights.at(*Plane(15, 50).lonlat_deg(90_500, 0)) == pytest.approx(100 + 195, abs=0.5)
    with pytest.raises(InputError) as caught:
        Grid.covering(Plane(15, 50), 100_000, 100_000, 1)
    assert caught.value.message.code == "map-too-many-cells"
