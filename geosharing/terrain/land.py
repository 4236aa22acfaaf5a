"""Land and sea, from the bundled countries."""

from functools import cache

import geopandas
import numpy as np
import shapely
from rasterio.features import rasterize
from shapely import MultiPolygon

from geosharing import bundled
from geosharing.arrays import Bools
from geosharing.geometry.shapes import polygons_of, unwrapped_within
from geosharing.messages import Message
from geosharing.terrain.heights import Lattice

CREDIT = Message(
    "natural-earth-credit",
    "Countries and coastlines: Natural Earth 1:10m (public domain).",
    "credit",
)


@cache
def countries() -> geopandas.GeoDataFrame:
    """Columns `name`, `iso_a2` and `iso_a3`. Shared between callers: do not change it."""
    return geopandas.read_file(bundled.COUNTRIES)


def land_within(west: float, south: float, east: float, north: float) -> MultiPolygon:
    """The land in a box whose longitudes may run past ±180°."""
    boxes = [shapely.box(west + turn, south, east + turn, north) for turn in (-360, 0, 360)]
    near = np.unique(countries().sindex.query(boxes)[1])
    parts = [
        unwrapped_within(country, (west, south, east, north))
        for country in countries().geometry.iloc[near]
    ]
    return polygons_of(shapely.union_all(parts))


def area_mask(area: shapely.Geometry, lattice: Lattice, touched: bool = False) -> Bools:
    """Which nodes lie in an area, or have their pixel `touched` by it; in their own longitudes."""
    if area.is_empty:
        return np.zeros(lattice.values.shape, bool)
    burnt = rasterize(
        [area],
        lattice.values.shape,
        transform=lattice.transform,
        all_touched=touched,
        dtype="uint8",
    )
    return burnt.view(bool)


def land_mask(lattice: Lattice) -> Bools:
    west, south, east, north = lattice.bounds
    pad = max(lattice.lon_step_deg, lattice.lat_step_deg)
    return area_mask(land_within(west - pad, south - pad, east + pad, north + pad), lattice)
