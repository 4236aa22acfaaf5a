import numpy as np
import pytest
import rasterio
from rasterio.transform import from_origin

import geosharing
from geosharing.errors import InputError
from geosharing.geometry.plane import Plane, disc
from geosharing.runtime import journal
from geosharing.terrain.clutter import Clutter
from geosharing.terrain.heights import sea_level
from geosharing.terrain.landscape import Landscape
from geosharing.terrain.profiles import cut_profile
from support.elevation import write_around
from support.journal import warnings_in

PLANE = Plane(15, 50)


def halves(folder, west, east, nodata=None):
    """A raster in UTM, 10 km across, whose value changes at 15° E."""
    values = np.tile(np.repeat([west, east], 100), (200, 1)).astype("int16")
    place = {"crs": 32633, "transform": from_origin(495_000, 5_543_600, 50, 50), "nodata": nodata}
    file = folder / "cover.tif"
    with rasterio.open(file, "w", "GTiff", 200, 200, 1, dtype="int16", **place) as raster:
        raster.write(values, 1)
    return [file]


def across(paths, kind, radius_m=3000):
    with journal.recording() as notes:
        clutter = Clutter.open(paths, kind).load(PLANE, disc(radius_m), 30)
    landscape = Landscape.over(PLANE, disc(radius_m), sea_level(), clutter)
    profile = cut_profile(landscape, (14.97, 50), (15.03, 50), 10)
    return list(profile.clutter_m.unique()), " ".join(warnings_in(notes))


@pytest.mark.parametrize(
    ("kind", "values", "heights_m"),
    [
        ("heights", (-2, 27), [0, 27]),
        ("worldcover", (10, 50), [15, 10]),
        ("corine", (312, 211), [15, 0]),
        ("corine", (2, 25), [10, 15]),
        ("p452", (1, 5), [0, 20]),
    ],
)
def test_classes_become_heights_and_are_never_blended(tmp_path, kind, values, heights_m):
    assert across(halves(tmp_path, *values), kind) == (heights_m, "")


@pytest.mark.parametrize(
    ("kind", "values", "message"),
    [("worldcover", (10, 312), "no class 312"), ("heights", (0, 1400), "not plausible")],
)
def test_a_raster_of_another_kind_is_refused(tmp_path, kind, values, message):
    with pytest.raises(InputError, match=message):
        across(halves(tmp_path, *values), kind)


def test_classes_read_as_heights_are_noticed(tmp_path):
    assert "look like land-cover" in across(halves(tmp_path, 10, 40), "heights")[1]


def test_gaps_have_no_clutter_and_are_reported(tmp_path):
    heights_m, warnings = across(halves(tmp_path, 10, 255, nodata=255), "worldcover")
    assert heights_m == [15, 0]
    assert "does not cover" in warnings
    assert "does not cover" in across(halves(tmp_path, 10, 10), "worldcover", 20_000)[1]


def test_a_raster_of_another_place_is_refused(tmp_path):
    with pytest.raises(InputError, match="no data in the study area"):
        Clutter.open(halves(tmp_path, 10, 10), "worldcover").load(Plane(5, 44), disc(3000), 30)


@pytest.mark.parametrize(("name", "warned"), [("dsm.tif", True), ("dtm.tif", False)])
def test_clutter_on_a_surface_model_is_said_to_count_twice(tmp_path, name, warned):
    receivers = tmp_path / "vsat.csv"
    receivers.write_text(
        "name,lon,lat,preset,azimuth_deg,elevation_deg\nA,15,50,sf1486-vsat-1.8m,180,20\n"
    )
    result = geosharing.exclusion_zone(
        receivers=receivers,
        interferer="sf1486-terminal",
        terrain=[write_around(tmp_path / name, lambda lon, lat: 300, 15, 50)],
        clutter=halves(tmp_path, 0, 12),
        radius_km=1,
        resolution_m=100,
    )
    assert any("count twice" in warning for warning in result.warnings) is warned
