"""Rough ground for the propagation models' tests."""

import numpy as np
from scipy.ndimage import gaussian_filter

from geosharing.geometry import earth
from geosharing.geometry.plane import Plane, disc
from geosharing.terrain.heights import Lattice
from geosharing.terrain.landscape import Landscape


def hills(site, relief_m=150, cluttered=False, flip=1):
    """The same hills, 30 km each way, around any site."""
    noise = gaussian_filter(np.random.default_rng(1).normal(size=(601, 601)), 6)[::flip]
    lat_step = 100 / earth.METRES_PER_DEGREE
    lon_step = lat_step / np.cos(np.radians(site.lat_deg))
    heights = Lattice(
        np.maximum(noise / noise.std() + 1, 0) * relief_m,
        site.lon_deg - 300 * lon_step,
        site.lat_deg + 300 * lat_step,
        lon_step,
        lat_step,
    )
    clutter = heights._replace(values=np.where(noise.T > 0, 15, 0)) if cluttered else None
    return Landscape.over(Plane(*site[:2]), disc(30_000), heights, clutter)
