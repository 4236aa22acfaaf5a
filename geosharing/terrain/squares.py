"""The 1° squares by which terrain is tiled, as the longitude and latitude of their corner."""

import math
from typing import TypeAlias

import numpy as np
import shapely
from shapely import Geometry

from geosharing.arrays import Bools
from geosharing.terrain.heights import Lattice

Square: TypeAlias = tuple[int, int]  # west, from −180 to 179, and south


def _square(lon_deg: float, lat_deg: float) -> Square:
    return (math.floor(lon_deg) + 180) % 360 - 180, math.floor(lat_deg)


def squares_of_nodes(mask: Bools, lattice: Lattice) -> set[Square]:
    lon, lat = lattice.lonlat_deg(*map(np.arange, mask.shape))
    # Nodes on a whole degree belong to both neighbours, and name neither.
    west, south = (np.where(abs(x - x.round()) > 1e-6, np.floor(x), np.nan) for x in (lon, lat))
    squares = set()
    for band in np.unique(south[~np.isnan(south)]):
        hit = mask[south == band].any(axis=0) & ~np.isnan(west)
        squares |= {_square(each, band) for each in np.unique(west[hit])}
    return squares


def squares_of(area: Geometry) -> set[Square]:
    if area.is_empty:
        return set()
    west, south, east, north = map(math.floor, area.bounds)
    shapely.prepare(area)
    return {
        _square(lon, lat)
        for lon in range(west, east + 1)
        for lat in range(max(south, -90), min(north, 89) + 1)
        if area.intersects(shapely.box(lon + 1e-6, lat + 1e-6, lon + 1 - 1e-6, lat + 1 - 1e-6))
    }


def name_of(square: Square, after_each: str = "") -> str:
    """As in N50E016."""
    lon, lat = square
    return f"{'NS'[lat < 0]}{abs(lat):02d}{after_each}{'EW'[lon < 0]}{abs(lon):03d}{after_each}"


def names_of(squares: set[Square]) -> list[str]:
    return sorted(name_of(_square(*each)) for each in squares)
