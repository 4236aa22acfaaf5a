"""Where the beams of a generated layout point, and how wide they are."""

import math

import numpy as np

from geosharing.arrays import Floats, Values


def hexagonal_lattice(count: int) -> Floats:
    """The `count` lattice points (2, n) nearest the centre, scaled to reach a radius of 1."""
    reach = math.ceil(math.sqrt(count)) + 1
    i, j = np.mgrid[-reach : reach + 1, -reach : reach + 1].reshape(2, -1)
    radius_sq = i * i + i * j + j * j
    points = np.array([i + j / 2, j * math.sqrt(3) / 2])
    # An incomplete outer ring fills in opposite pairs, which keeps the layout balanced.
    angle = np.degrees(np.arctan2(*points)).round(6) % 360
    nearest = np.lexsort((angle, (angle % 180).round(6), radius_sq))[:count]
    return points[:, nearest] / math.sqrt(max(1, radius_sq[nearest].max()))


def even_in_direction_cosines(count: int, edge_tilt_deg: float) -> Floats:
    """Beam axes (east, north, up) as a flat array steers them, out to an angle from the nadir."""
    east, north = hexagonal_lattice(count) * math.sin(math.radians(edge_tilt_deg))
    return np.array([east, north, -np.sqrt(1 - east**2 - north**2)])


def tilted_gain_dbi(nadir_gain_dbi: float, widening: float, tilt_deg: Values) -> Floats:
    """The gain of a beam whose width grows as 1/cos(tilt)^widening."""
    return nadir_gain_dbi + 20 * widening * np.log10(np.cos(np.radians(tilt_deg)))
