"""Where a raster's cells really fall in QGIS, with and without the plugin."""

import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import numpy as np
import pytest
import rasterio
from pyproj import CRS
from rasterio import Affine

import geosharing
from support.plain import GEOD

FORMAT_1 = Path(__file__).parents[1] / "stored" / "format-1" / "pfd-map.gpkg"
FORMAT_1_CENTRE = 17.9, 50.7
WITHOUT_PLUGIN, WITH_PLUGIN = ("file", "table", "dragged"), ("plugin", "reopened")
PROVENCE, FIJI, BY_THE_POLE = (5.3, 44.2), (179.9, -17), (30, 89.9)


def places_around(centre, x_km, y_km):
    lon, lat = (np.full(len(x_km), float(each)) for each in centre)
    azimuth_deg, distance_m = np.degrees(np.arctan2(x_km, y_km)), 1000 * np.hypot(x_km, y_km)
    return np.transpose(GEOD.fwd(lon, lat, azimuth_deg, distance_m)[:2]).tolist()


def assert_nine_fields_are_seen(in_qgis, way, folder, centre, names):
    """Fields 20 km wide, numbered from the north-west, in a result with vector layers."""
    crs = CRS(proj="aeqd", lon_0=centre[0], lat_0=centre[1], datum="WGS84")
    fields = np.kron(np.arange(1, 10).reshape(3, 3), np.ones((20, 20)))
    corner = Affine(1000, 0, -30_000, 0, -1000, 30_000)
    result = geosharing.open_result(FORMAT_1)
    result.rasters = {
        name: geosharing.Raster(fields + 10 * k, corner, crs, "dB") for k, name in enumerate(names)
    }
    path = result.save(folder / "r.gpkg")
    # 1 km inside the middle field, 1 km outside it, and 1 km off the map.
    x_km, y_km = [-9, 9, -11, 11, -11, 11, 31, 0], [9, -9, 11, 11, -11, -11, 0, -31]
    for k, name in enumerate(names):
        values, painted = in_qgis(
            "rasters.seen", way, path, name, places_around(centre, x_km, y_km)
        )
        assert values == [field + 10 * k for field in (5, 5, 1, 3, 7, 9)] + [None] * 2
        assert painted == [True] * 6 + [False] * 2


@pytest.mark.parametrize("way", WITHOUT_PLUGIN + WITH_PLUGIN)
@pytest.mark.parametrize("centre", [PROVENCE, BY_THE_POLE], ids=["Provence", "pole"])
def test_a_new_map_lies_in_its_place(in_qgis, way, centre, folder):
    assert_nine_fields_are_seen(in_qgis, way, folder, centre, ["pfd"])


@pytest.mark.parametrize("way", ["table", "dragged", *WITH_PLUGIN])
@pytest.mark.parametrize("centre", [PROVENCE, FIJI], ids=["Provence", "Fiji"])
def test_each_of_two_new_maps_lies_in_its_place(in_qgis, way, centre, folder):
    assert_nine_fields_are_seen(in_qgis, way, folder, centre, ["margin", "loss"])


@pytest.mark.parametrize("way", WITHOUT_PLUGIN + WITH_PLUGIN)
def test_a_map_of_format_1_lies_in_its_place(in_qgis, way, folder):
    path = Path(shutil.copy(FORMAT_1, folder))
    x_km, y_km = np.array([0, -30, 24, 38]), np.array([0, 12, 36, -20])
    with rasterio.open(path) as stored:
        expected = [float(cell[0]) for cell in stored.sample(np.c_[x_km, y_km] * 1000)]
    if way in WITHOUT_PLUGIN and in_qgis("rasters.gdal_version") >= [3, 12]:
        # This GDAL misplaces the old file, so without the plugin it has to be saved again.
        geosharing.open_result(path).save(path, overwrite=True)
    places = places_around(FORMAT_1_CENTRE, [*x_km, 50], [*y_km, 0])
    values, painted = in_qgis("rasters.seen", way, path, "pfd", places)
    assert values == [*expected, None] and len(set(expected)) == 4
    assert painted == [True] * 4 + [False]


@pytest.mark.parametrize(
    ("change", "complaint"),
    [
        ("UPDATE study SET value = '3' WHERE key = 'format_version'", "a later geosharing"),
        ("DELETE FROM gpkg_tile_matrix_set", "pfd is missing or damaged"),
    ],
)
def test_a_result_that_cannot_be_placed_is_refused(in_qgis, change, complaint, folder):
    path = shutil.copy(FORMAT_1, folder)
    with closing(sqlite3.connect(path)) as database, database:
        database.execute(change)
    assert complaint in in_qgis("rasters.complaint_on_opening", path)
