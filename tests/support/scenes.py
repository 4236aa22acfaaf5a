"""Stations, borders and ground for the studies' tests."""

import subprocess
import sys
from functools import cache
from pathlib import Path

import geopandas
import numpy as np
import pandas as pd
import shapely
from pyproj import Transformer
from scipy.ndimage import map_coordinates

import geosharing
from support import elevation
from support.plain import GEOD

EXAMPLES = Path(__file__).parents[2] / "examples"
COMMAND = [sys.executable, "-m", "geosharing"]
CLIMATE = {"delta_n": 45, "n0": 325}


def command(*words, **more):
    words = [*COMMAND, *map(str, words)]
    return subprocess.run(words, capture_output=True, encoding="utf-8", check=False, **more)


def table(*rows):
    return pd.DataFrame([{"name": f"s{number}"} | row for number, row in enumerate(rows)])


def at(lon, lat, preset=None, **columns):
    return {"lon": lon, "lat": lat} | ({"preset": preset} if preset else {}) | columns


def away(lon, lat, azimuth_deg, km):
    return GEOD.fwd(lon, lat, azimuth_deg, 1000 * km)[:2]


def boxes(**bounds):
    shapes = [shapely.box(*each).segmentize(0.05) for each in bounds.values()]
    return geopandas.GeoDataFrame({"name": list(bounds)}, geometry=shapes, crs=4326)


def write_ground(path, bounds, height_m, step_deg=1 / 600):
    """A GeoTIFF of `height_m(lon, lat)`."""
    west, south, east, north = bounds
    shape = round((north - south) / step_deg) + 1, round((east - west) / step_deg) + 1
    return elevation.write_ground(path, height_m, west, north, (step_deg, step_deg), shape)


def hill(lon, lat, top_m, radius_km, base_m=200):
    def height_m(x, y):
        km = 111.2 * np.hypot((x - lon) * np.cos(np.radians(lat)), y - lat)
        return base_m + (top_m - base_m) * np.maximum(1 - km / radius_km, 0)

    return height_m


def own_path_loss(height_m, start, end, step_m, loss=geosharing.p452_loss, **radio):
    """`loss` on an inland profile cut here. The ends are (lon, lat, antenna's height)."""
    length_m = GEOD.inv(*start[:2], *end[:2])[2]
    count = max(int(np.ceil(length_m / step_m)), 2) + 1
    lon, lat = np.transpose(GEOD.npts(*start[:2], *end[:2], count, initial_idx=0, terminus_idx=0))
    heights = np.broadcast_to(height_m(lon, lat), lon.shape)
    profile = {"distance_km": np.linspace(0, length_m / 1000, count), "height_m": heights}
    ends = {"tx_height_m": start[2], "rx_height_m": end[2], "latitude_deg": lat[count // 2]}
    return loss(profile, **ends, **{"frequency_mhz": 3500, "time_percent": 20} | radio)


def srtm(folder):
    """Bilinear heights from the .hgt tiles in a folder."""

    @cache
    def tile(west, south):
        return (
            np.fromfile(folder / f"N{south:02}E{west:03}.hgt", ">i2")
            .reshape(1201, 1201)
            .astype(float)
        )

    def height_m(lon, lat):
        heights = np.empty(len(lon))
        for west, south in set(zip(lon.astype(int), lat.astype(int), strict=True)):
            own = (lon.astype(int) == west) & (lat.astype(int) == south)
            place = (south + 1 - lat[own]) * 1200, (lon[own] - west) * 1200
            heights[own] = map_coordinates(tile(west, south), place, order=1)
        return heights

    return height_m


def warned(result, words):
    return any(words in warning for warning in result.warnings)


def cells(raster, count=300):
    """The longitude, latitude and value of some cells."""
    row, column = np.random.default_rng(0).integers(0, raster.values.shape, (count, 2)).T
    x, y = raster.transform * (column + 0.5, row + 0.5)
    lon, lat = Transformer.from_crs(raster.crs, 4326, always_xy=True).transform(x, y)
    return lon, lat, raster.values[row, column]
