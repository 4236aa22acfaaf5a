"""Elevation files of made-up ground, whose true height is known everywhere."""

import numpy as np
import rasterio
from pyproj import Geod, Transformer
from rasterio.transform import from_origin

from geosharing.geometry.plane import Plane, disc
from geosharing.runtime import journal
from geosharing.terrain.dem import Dem

GEOD = Geod(ellps="WGS84")


def hills_around(lon0, lat0, flip=1):
    """Heights by longitude and latitude: the same hills, from 200 to 600 m, around any place."""

    def height_m(lon, lat):
        azimuth, _, distance_m = GEOD.inv(*np.broadcast_arrays(lon0, lat0, lon, lat))
        x_m, y_m = (distance_m * f(np.radians(azimuth)) for f in (np.sin, np.cos))
        return 400 + 120 * np.sin(x_m / 1100 + 1) + 80 * np.sin((flip * y_m + 0.4 * x_m) / 900)

    return height_m


def write_raster(file, values, transform, crs=4326, nodata=None, unit=None, tags=None, **options):
    file.parent.mkdir(parents=True, exist_ok=True)
    options |= {"crs": crs, "transform": transform, "dtype": values.dtype, "nodata": nodata}
    with rasterio.open(file, "w", "GTiff", *values.shape[::-1], 1, **options) as raster:
        raster.write(values, 1)
        raster.update_tags(**tags or {})
        if unit:
            raster.units = [unit]
    return file


def write_ground(file, height_m, west, north, step, shape, crs=4326, dtype="float32", **options):
    """`west` and `north` are those of the first pixel's centre; `step` is across and down."""
    x, y = np.meshgrid(west + step[0] * np.arange(shape[1]), north - step[1] * np.arange(shape[0]))
    if crs != 4326:
        x, y = Transformer.from_crs(crs, 4326, always_xy=True).transform(x, y)
    transform = from_origin(west - step[0] / 2, north + step[1] / 2, *step)
    values = np.broadcast_to(height_m(x, y), shape).astype(dtype)
    return write_raster(file, values, transform, crs, **options)


def write_around(file, height_m, lon, lat, **options):
    """3″ pixels, 0.15° each way."""
    return write_ground(
        file, height_m, lon - 0.15, lat + 0.15, (1 / 1200,) * 2, (361, 361), **options
    )


def load(paths, lon, lat, radius_m, **options):
    """The heights around a place, and the journal of loading them."""
    with journal.recording() as notes:
        return Dem.open(paths, **options).load(Plane(lon, lat), disc(radius_m)), notes


def worst_error_m(heights, height_m, lon, lat, radius_m):
    random = np.random.default_rng(0)
    places = Plane(lon, lat).lonlat_deg(*random.uniform(-0.7, 0.7, (2, 20_000)) * radius_m)
    return abs(heights.at(*places) - height_m(*places)).max()
