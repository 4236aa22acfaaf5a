"""Impossible ground is caught, and real ground is left as it is."""

import numpy as np
import pytest
import rasterio
from pyproj import Transformer
from rasterio.transform import from_origin
from rasterio.windows import Window
from scipy import ndimage

from geosharing import bundled
from geosharing.errors import InputError
from geosharing.geometry.plane import Plane, disc
from geosharing.runtime import journal
from geosharing.terrain.checks.reading import HeightReader
from geosharing.terrain.clutter import Clutter
from geosharing.terrain.dem import Dem
from geosharing.terrain.pixels import read_window
from support.elevation import load, write_raster

INLAND, POLDER, LANDES = (16.5, 50.5), (5.6, 52.0), (-1.3, 44.2)
SIDE, STEP_DEG = 241, 1 / 1200
ROW, COLUMN = np.mgrid[:SIDE, :SIDE] - SIDE // 2
FROM_MIDDLE = np.hypot(ROW, COLUMN)
PLAIN = 200 + 5 * np.sin(ROW / 9) * np.cos(COLUMN / 7)


def raster(file, heights, place=INLAND, dtype="float32", utm_m=None, **options):
    """Centred on `place`, in 3″ pixels or in UTM."""
    step, (x, y) = utm_m or STEP_DEG, place
    if utm_m:
        x, y = Transformer.from_crs(4326, 32633, always_xy=True).transform(x, y)
    grid = from_origin(x - SIDE / 2 * step, y + SIDE / 2 * step, step, step)
    return write_raster(file, heights.astype(dtype), grid, 32633 if utm_m else 4326, **options)


def read(*files, place=INLAND, radius_m=3000, **options):
    heights, notes = load(files, *place, radius_m, **options)
    return heights, [each.code for each in notes.messages]


def mountains(seed):
    noise = ndimage.gaussian_filter(np.random.default_rng(seed).normal(size=(SIDE, SIDE)), 6)
    return 2000 + 350 * noise / noise.std()


@pytest.mark.parametrize("utm_m", [None, 60])
@pytest.mark.parametrize("seed", range(12))
def test_spikes_and_pits_of_any_shape_are_levelled(tmp_path, seed, utm_m):
    random, ground = np.random.default_rng(seed), mountains(seed) if seed % 3 else PLAIN
    rows, columns = random.integers(1, 5, 2)
    faulty = ground.copy()
    errors_m = (-1) ** seed * random.uniform(1000, 1900, (rows, columns))
    faulty[120 : 120 + rows, 120 : 120 + columns] += errors_m
    sound, codes = read(raster(tmp_path / "a.tif", ground, utm_m=utm_m))
    assert not codes
    mended, codes = read(raster(tmp_path / "b.tif", faulty, utm_m=utm_m))
    assert codes == ["terrain-spikes"]
    assert abs(mended.values - sound.values).max() < (50 if seed % 3 else 2)
    assert (mended.values != sound.values).sum() < 50


def test_spikes_on_an_edge_beside_a_void_and_in_a_crowd_are_all_counted(tmp_path):
    faulty = PLAIN.copy()
    faulty[50, 0] = faulty[50, 240] = faulty[200, 200] = 900
    faulty[199, 199:202] = np.nan
    faulty[100:140:2, 100:140:2] = 3000
    heights, notes = load([raster(tmp_path / "a.tif", faulty)], *INLAND, 6900, unit="m")
    assert "(403 in all)" in str(notes.messages[0])
    assert 194 < heights.values[heights.values > 0].min() < heights.values.max() < 206


def test_a_stripe_higher_than_any_cliff_is_warned_of(tmp_path):
    file = raster(tmp_path / "a.tif", np.where(COLUMN == 0, 3200, PLAIN))
    assert read(file)[1] == ["terrain-step-too-high"]


REAL = {
    "horn": (np.maximum(PLAIN, 1700 - 160 * FROM_MIDDLE), INLAND),
    "rock tower": (PLAIN + 265 * (FROM_MIDDLE < 1), INLAND),
    "butte": (PLAIN + 350 * (FROM_MIDDLE < 2), INLAND),
    "sinkhole": (PLAIN + 900 - 600 * (FROM_MIDDLE < 3), INLAND),
    "cliff": (PLAIN + 1000 * (COLUMN > ROW / 3), INLAND),
    "fin": (PLAIN + 500 * (COLUMN == 0), INLAND),
    "polder": (np.round(PLAIN / 3 - 67), POLDER),
    "polder with a dyke": (30.0 * (abs(COLUMN) < 2), POLDER),
    "polder below a terrace": (np.where(COLUMN > 0, 15, np.where(ROW > 0, 0, -2)), POLDER),
    "hill on land at 0 m": (np.maximum(0, 900 - 60 * FROM_MIDDLE), INLAND),
    "fjord": (np.clip(90 * (abs(COLUMN) - 4), 0, 1200), INLAND),
    "estuary in forest": (25.0 * (abs(COLUMN) > 9), INLAND),
    "sea cliff": (120.0 * (COLUMN > 0), LANDES),
}


@pytest.mark.parametrize("name", REAL)
def test_real_ground_stays(tmp_path, name):
    ground, place = REAL[name]
    heights, codes = read(raster(tmp_path / "a.tif", ground, place), place=place)
    near = abs(ROW) + abs(COLUMN) < 25
    found = heights.at(place[0] + COLUMN[near] * STEP_DEG, place[1] - ROW[near] * STEP_DEG)
    assert found == pytest.approx(ground[near], abs=0.01)
    assert not codes


@pytest.mark.filterwarnings("ignore::rasterio.errors.NotGeoreferencedWarning")
def test_no_pixel_of_real_tiles_changes(shared_data):
    folders = shared_data / "terrain", shared_data / "terrain-odd", bundled.DEMO
    for tile in Dem.open(folders).rasters.tiles:
        whole = Window(0, 0, *tile.shape[::-1])
        np.testing.assert_array_equal(HeightReader()(tile, whole)[0], read_window(tile, whole)[0])


@pytest.mark.parametrize(
    ("ground", "fill", "utm_m"),
    [
        (PLAIN, 0, None),
        (PLAIN - 175, 0, None),
        (PLAIN, -500, None),
        (mountains(1), 0, None),
        (PLAIN, 0, 90),
    ],
)
@pytest.mark.parametrize("outside", [COLUMN > 10, ROW + 2 * COLUMN > 30, FROM_MIDDLE > 20])
def test_a_filled_collar_is_missing_terrain(tmp_path, ground, fill, utm_m, outside):
    file = raster(tmp_path / "a.tif", np.where(outside, fill, ground), utm_m=utm_m)
    with pytest.raises(InputError) as caught:
        read(file)
    assert caught.value.message.code == "terrain-missing-under-fill"


def test_faults_that_resampling_has_blurred_are_still_caught(tmp_path):
    def blurred(heights):
        return raster(
            tmp_path / "a.tif", ndimage.shift(heights, (0.3, 0.4), order=1, mode="nearest")
        )

    with pytest.raises(InputError, match="exactly 0 m"):
        read(blurred(np.where(COLUMN > 10, 0, PLAIN)))
    heights, codes = read(blurred(np.where(FROM_MIDDLE < 1, 3200, PLAIN)))
    assert (heights.values.max(), codes) == (pytest.approx(205, abs=1), ["terrain-spikes"])


def test_a_study_wholly_within_the_collar_has_no_terrain(tmp_path):
    file = raster(tmp_path / "a.tif", np.where(COLUMN < -100, PLAIN, 0))
    with pytest.raises(InputError, match="exactly 0 m"):
        read(file, radius_m=500)


def test_a_blank_tile_beside_a_sound_one_is_missing_terrain(tmp_path):
    raster(tmp_path / "a.tif", PLAIN)
    raster(tmp_path / "b.tif", 0 * PLAIN, (INLAND[0] + SIDE * STEP_DEG, INLAND[1]))
    with pytest.raises(InputError, match=r"b\.tif: inland pixels of exactly 0 m"):
        read(tmp_path, place=(16.6, 50.5))


@pytest.mark.parametrize("hole", [FROM_MIDDLE < 1, FROM_MIDDLE < 6, ROW == 0])
def test_small_holes_and_seams_of_zeros_are_filled(tmp_path, hole):
    heights, codes = read(raster(tmp_path / "a.tif", np.where(hole, 0, PLAIN)))
    assert heights.at(*INLAND) == pytest.approx(200, abs=3)
    assert codes == ["terrain-fill", "voids-filled"]


@pytest.mark.parametrize(
    ("ground", "unit", "code"),
    [
        (PLAIN, "cm", "terrain-heights-impossible"),
        (0 * PLAIN + 200, "cm", "terrain-heights-impossible"),
        (np.maximum(PLAIN, 950 - 5 * FROM_MIDDLE), "dm", "terrain-heights-impossible"),
        (mountains(2) + 2000, "ft", "terrain-heights-impossible"),
        (400 + 100 * np.sin(ROW / 3), "dm", "terrain-slopes-impossible"),
    ],
)
def test_impossible_units_are_refused_until_they_are_stated(tmp_path, ground, unit, code):
    stored = ground / {"cm": 0.01, "dm": 0.1, "ft": 0.3048}[unit]
    file = raster(tmp_path / "a.tif", stored)
    with pytest.raises(InputError) as caught:
        read(file)
    assert caught.value.message.code == code
    spelled = {"cm": "centimetre", "dm": "Decimeters", "ft": "feet"}[unit]
    for heights, codes in (
        read(file, unit=unit),
        read(raster(tmp_path / "b.tif", stored, unit=spelled)),
    ):
        assert (heights.at(*INLAND), codes) == (pytest.approx(ground[120, 120], abs=0.01), [])


def test_one_value_beyond_the_highest_ground_marks_voids(tmp_path):
    heights, codes = read(raster(tmp_path / "a.tif", np.where(FROM_MIDDLE < 6, 9999, PLAIN)))
    assert (heights.at(*INLAND), codes) == (pytest.approx(200, abs=3), ["voids-filled"])


@pytest.mark.parametrize(
    ("values", "options", "words"),
    [
        (180 + 60 * np.sin(ROW / 5), {"dtype": "uint8"}, "shaded relief"),
        (10 * (1 + (ROW // 9) % 5), {"dtype": "uint8"}, "land-cover classes"),
        (PLAIN, {"unit": "decibel"}, "gives its values in 'decibel'"),
    ],
)
def test_what_is_not_heights_is_refused_unless_vouched_for(tmp_path, values, options, words):
    file = raster(tmp_path / "a.tif", values, **options)
    with pytest.raises(InputError, match=words):
        read(file)
    assert read(file, unit="m")[1] == []


def test_low_ground_in_bytes_is_read_with_a_warning(tmp_path):
    heights, codes = read(raster(tmp_path / "a.tif", PLAIN - 150, dtype="uint8"))
    assert (heights.at(*INLAND), codes) == (pytest.approx(50), ["terrain-of-bytes"])


def test_a_place_called_slope_is_terrain_but_the_slope_of_a_model_is_not(tmp_path):
    raster(tmp_path / "north_slope.tif", PLAIN)
    assert read(tmp_path)[1] == []
    raster(tmp_path / "north_slope.aspect.tif", PLAIN - 190)
    assert read(tmp_path)[0].at(*INLAND) == pytest.approx(200)


@pytest.mark.parametrize("utm_m", [None, 40])
@pytest.mark.parametrize(
    ("other", "warned"),
    [(PLAIN + 15, False), (PLAIN + 45, True), (PLAIN + 250 * (COLUMN > 25), True)],
)
def test_sources_that_disagree_are_named(tmp_path, other, warned, utm_m):
    files = raster(tmp_path / "a.tif", PLAIN), raster(tmp_path / "b.tif", other, utm_m=utm_m)
    _, notes = load(files, *INLAND, 3000)
    assert [each.values["files"] for each in notes.messages] == [("a.tif", "b.tif")] * warned


def test_real_mountains_agree_with_their_own_coarser_copy(tmp_path):
    with rasterio.open(bundled.DEMO / "N44E005.hgt.zip") as fine:
        coarse = fine.read(1, out_shape=(240, 240), resampling=rasterio.enums.Resampling.average)
        grid = fine.transform * rasterio.Affine.scale(1201 / 240)
    file = write_raster(tmp_path / "coarse.tif", coarse, grid, nodata=-32768)
    codes = read(bundled.DEMO, file, place=(5.7, 44.75), radius_m=15_000)[1]
    assert "terrain-sources-disagree" not in codes


def clutter(tmp_path, values):
    with journal.recording() as notes:
        files = [raster(tmp_path / "canopy.tif", values)]
        heights = Clutter.open(files, "heights").load(Plane(*INLAND), disc(3000), 30)
    return heights.values.max(), [each.values["codes"] for each in notes.messages]


WOODS = 22.0 * (ROW > 0)
TOWERS = WOODS + 101 * ((ROW == -5) & (COLUMN == 0))
TOWERS[110, 110] = 140


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        (np.where(COLUMN == 0, 101, np.where(COLUMN == 9, 103, WOODS)), (22, [("101", "103")])),
        (np.where(COLUMN > 9, 255, WOODS), (22, [("255",)])),
        (np.where(COLUMN > 9, 120, WOODS), (22, [("120",)])),
        (np.where(COLUMN > 20, 255, TOWERS), (140, [("101", "255")])),
        (TOWERS, (140, [])),
    ],
)
def test_codes_in_a_canopy_model_are_open_ground_but_towers_stand(tmp_path, values, expected):
    assert clutter(tmp_path, values) == expected


def test_heights_above_sea_level_are_not_clutter(tmp_path):
    with pytest.raises(InputError, match="not heights above sea level"):
        clutter(tmp_path, PLAIN)
