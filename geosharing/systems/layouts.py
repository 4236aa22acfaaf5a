"""Where the beams of a generated layout point, and how wide they are."""

import math

import numpy as np

from geosharing.arrays import Floats, Ints, Values
from geosharing.geometry.earth import MEAN_RADIUS_M

# For each reuse, the colour of lattice point (i, j), so that like colours lie farthest apart.
COLOURINGS = {
    1: lambda i, j: 0 * i,
    3: lambda i, j: (i - j) % 3,
    4: lambda i, j: i % 2 + 2 * (j % 2),
    7: lambda i, j: (i + 3 * j) % 7,
}


def _lattice(count: int) -> tuple[Ints, Floats]:
    """The `count` points of a hexagonal lattice nearest its centre.

    As (i, j), and as (east, north) scaled to reach a radius of 1.
    """
    reach = math.ceil(math.sqrt(count)) + 1
    i, j = indices = np.mgrid[-reach : reach + 1, -reach : reach + 1].reshape(2, -1)
    radius_sq = i * i + i * j + j * j
    points = np.array([i + j / 2, j * math.sqrt(3) / 2])
    # An incomplete outer ring fills in opposite pairs, which keeps the layout balanced.
    angle = np.degrees(np.arctan2(*points)).round(6) % 360
    nearest = np.lexsort((angle, (angle % 180).round(6), radius_sq))[:count]
    return indices[:, nearest], points[:, nearest] / math.sqrt(max(1, radius_sq[nearest].max()))


def colours(count: int, reuse: int) -> Ints:
    return COLOURINGS[reuse](*_lattice(count)[0])


def even_in_direction_cosines(count: int, edge_tilt_deg: float) -> Floats:
    """Beam axes (east, north, up) as a flat array steers them, out to an angle from the nadir."""
    east, north = _lattice(count)[1] * math.sin(math.radians(edge_tilt_deg))
    return np.array([east, north, -np.sqrt(1 - east**2 - north**2)])


def even_on_the_ground(count: int, radius_m: float, altitude_m: float) -> Floats:
    """Beam axes (east, north, up) whose footprints are evenly spaced.

    They are laid out on a sphere, so that like platforms have like beams at every latitude.
    """
    east, north = _lattice(count)[1] * radius_m / MEAN_RADIUS_M
    arc = np.hypot(east, north)
    level = np.sinc(arc / np.pi)
    axes = np.array([east * level, north * level, np.cos(arc) - 1 - altitude_m / MEAN_RADIUS_M])
    return axes / np.linalg.norm(axes, axis=0)


def radius_at_elevation_m(elevation_deg: float, altitude_m: float) -> float:
    """How far from its nadir a platform stands at this elevation."""
    elevation = math.radians(elevation_deg)
    arc = math.acos(math.cos(elevation) / (1 + altitude_m / MEAN_RADIUS_M)) - elevation
    return arc * MEAN_RADIUS_M


def tilted_gain_dbi(nadir_gain_dbi: float, widening: float, tilt_deg: Values) -> Floats:
    """The gain of a beam whose width grows as 1/cos(tilt)^widening."""
    return nadir_gain_dbi + 20 * widening * np.log10(np.cos(np.radians(tilt_deg)))
