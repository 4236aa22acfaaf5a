"""Finding elevation files, and refusing what is not one."""

import zipfile

import numpy as np
import pytest
import rasterio
from rasterio.transform import from_origin

from geosharing import bundled
from geosharing.errors import InputError
from geosharing.terrain import raster_files
from geosharing.terrain.dem import Dem
from support.elevation import load, write_around, write_ground, write_raster

PLACE = 16.5, 50.5


def plateau(file, height_m=300, **options):
    return write_around(file, lambda lon, lat: height_m, *PLACE, **options)


def test_a_wrong_folder_is_an_error(tmp_path):
    with pytest.raises(InputError, match="nowhere: there is no such file"):
        Dem.open([tmp_path / "nowhere"])
    (tmp_path / "notes.txt").write_text("N50E016")
    with pytest.raises(InputError, match="holds no raster"):
        Dem.open([tmp_path])
    with pytest.raises(InputError, match="did you mean copernicus-90"):
        Dem.open(["copernicus90"])


@pytest.mark.parametrize("name", ["N50E016.hgt", "a.tif", "a.zip", "a.asc", "a.vrt"])
@pytest.mark.parametrize("content", [b"", b"<html>Please sign in</html>"])
def test_a_file_that_is_no_raster_is_named(tmp_path, name, content):
    (tmp_path / name).write_bytes(content)
    with pytest.raises(InputError, match=name):
        Dem.open([tmp_path])


def test_a_file_cut_short_is_named(tmp_path):
    file = plateau(tmp_path / "a.tif")
    file.write_bytes(file.read_bytes()[:100_000])
    with pytest.raises(InputError, match=r"a\.tif: it cannot be read"):
        load([file], *PLACE, 5000)


@pytest.mark.parametrize(
    ("crs", "message"),
    [(None, "no coordinate system"), (4326, "do not fit"), ('LOCAL_CS["site"]', "on the Earth")],
)
def test_a_raster_that_cannot_be_placed_is_refused(tmp_path, crs, message):
    corner = from_origin(600_000, 5_600_000, 30, 30)
    with pytest.raises(InputError, match=message):
        Dem.open([write_raster(tmp_path / "a.tif", np.ones((9, 9), "int16"), corner, crs)])


def test_a_colour_picture_is_refused(tmp_path):
    place = {"crs": 4326, "transform": from_origin(16, 51, 0.1, 0.1), "dtype": "uint8"}
    rasterio.open(tmp_path / "a.tif", "w", "GTiff", 9, 9, 3, **place).close()
    with pytest.raises(InputError, match="colour picture"):
        Dem.open([tmp_path])


@pytest.mark.parametrize("zipped", [False, True])
def test_the_masks_in_a_product_are_not_taken_for_heights(tmp_path, zipped):
    product = tmp_path / "Kłodzko (2024) #1"
    files = [
        plateau(product / "AUXFILES" / "tile_WBM.tif", 1),
        plateau(product / "DEM" / "tile_DEM.TIF"),
    ]
    if zipped:
        with zipfile.ZipFile(product := product.with_suffix(".ZIP"), "w") as archive:
            for file in files:
                archive.write(file, file.relative_to(tmp_path))
            archive.writestr("__MACOSX/._tile_DEM.TIF", "resource fork")
    assert load([product], *PLACE, 1000)[0].at(*PLACE) == pytest.approx(300)


def test_a_zipped_raster_that_unpacks_too_far_is_refused_unread(monkeypatch):
    monkeypatch.setattr(raster_files, "LARGEST_UNPACKED_BYTES", 2_000_000)
    with pytest.raises(InputError, match=r"N44E005\.hgt unpacks to .* Unpack it"):
        Dem.open([bundled.DEMO])


@pytest.mark.parametrize(
    ("name", "tags", "expected"),
    [
        ("Copernicus_DSM_COG_10_N50_00_E016_00_DEM.tif", {}, True),
        ("city_dsm.tif", {}, True),
        ("srtm_40_02.tif", {}, True),
        ("a.tif", {"TIFFTAG_IMAGEDESCRIPTION": "Digital Surface Model"}, True),
        ("a_DTM.tif", {"SOURCE": "filtered from a DSM"}, False),
        ("windsmoor.tif", {}, False),
    ],
)
def test_surface_models_are_recognised(tmp_path, name, tags, expected):
    assert Dem.open([plateau(tmp_path / name, tags=tags)]).is_surface_model is expected


def test_srtm_and_downloads_are_surface_models():
    assert Dem.open([bundled.DEMO]).is_surface_model
    assert Dem.open(["copernicus-90"]).is_surface_model


def test_covering_follows_the_outline_of_a_turned_tile(tmp_path):
    # Far from its meridian this square is turned by 12°, so its box in degrees has empty corners.
    file = write_ground(
        tmp_path / "a.tif", lambda lon, lat: 1, 1_500_000, 5_700_000, (1000, 1000), (99, 99), 32633
    )
    dem = Dem.open([file, bundled.DEMO])
    west, south, east, north = dem.rasters.tiles[0].bounds
    lon, lat = (
        [(west + east) / 2, west + 0.01, 5.5, 4.9],
        [(south + north) / 2, south + 0.01, 44.5, 44],
    )
    assert dem.covers(lon, lat).tolist() == [True, False, True, False]
    assert Dem.open(["copernicus-30"]).covers(lon, lat).all()
