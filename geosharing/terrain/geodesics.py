"""Geodesics cheap enough to follow point by point in a kernel.

A geodesic is held as a quartic through five exact normals, which has no seam at 180° and strays
by centimetres in 1000 km. A kernel turns it into a track of longitudes and latitudes.
"""

import math

import numpy as np

from geosharing.arrays import Floats
from geosharing.geometry import earth
from geosharing.runtime.inner_kernels import inlined, inner_kernel

_FRACTIONS = np.linspace(0, 1, 5)
_FIT = np.linalg.inv(np.vander(_FRACTIONS))
_ECCENTRICITY2 = earth.GEOD.es
# Pieces straight in degrees stray from the geodesic by 1 cm at 50° of latitude, 5 cm at 78°.
_PIECE_KM = 0.75


def fit_curves(lon_deg: float, lat_deg: float, azimuth_deg: Floats, length_m: Floats) -> Floats:
    """Coefficients (ray, axis, power) in the fraction of the length, highest power first."""
    places = earth.travel(lon_deg, lat_deg, azimuth_deg, _FRACTIONS[1:, None] * length_m)
    start = earth.normals(lon_deg, lat_deg)
    offsets = earth.normals(*places) - start[:, None, None]
    curves = np.ascontiguousarray(np.einsum("pk,akr->rap", _FIT[:, 1:], offsets))
    curves[:, :, -1] = start
    return curves


def empty_track(length_km: float) -> Floats:
    return np.empty((int(length_km / _PIECE_KM) + 3, 2))


@inner_kernel
def _value_and_rate(curves: Floats, ray: int, axis: int, t: float) -> tuple[float, float]:
    value = rate = 0.0
    for power in range(5):
        rate = rate * t + value
        value = value * t + curves[ray, axis, power]
    return value, rate


@inner_kernel
def lay_track(curves: Floats, ray: int, length_km: float, track: Floats) -> None:
    for k in range(int(length_km * (1 / _PIECE_KM)) + 2):
        # Far beyond its end a very short curve is all rounding noise: go on in a straight line.
        t = k * _PIECE_KM / length_km
        beyond = max(t - 1, 0.0) if length_km < _PIECE_KM else 0.0
        x, u = _value_and_rate(curves, ray, 0, t - beyond)
        y, v = _value_and_rate(curves, ray, 1, t - beyond)
        z, w = _value_and_rate(curves, ray, 2, t - beyond)
        x, y, z = x + u * beyond, y + v * beyond, z + w * beyond
        lon = math.degrees(math.atan2(y, x))
        if k:
            lon -= 360 * math.floor((lon - track[k - 1, 0] + 180) / 360)
        track[k, 0], track[k, 1] = lon, math.degrees(math.atan2(z, math.sqrt(x * x + y * y)))


@inner_kernel
def place_at(curves: Floats, ray: int, t: float, near_lon_deg: float) -> tuple[float, float]:
    """The place at the fraction `t` of the length, with the longitude nearest to that given."""
    x, y = _value_and_rate(curves, ray, 0, t)[0], _value_and_rate(curves, ray, 1, t)[0]
    z, lon = _value_and_rate(curves, ray, 2, t)[0], math.degrees(math.atan2(y, x))
    lon -= 360 * math.floor((lon - near_lon_deg + 180) / 360)
    return lon, math.degrees(math.atan2(z, math.sqrt(x * x + y * y)))


@inlined
def place_on(track: Floats, distance_km: float) -> tuple[float, float]:
    along = distance_km * (1 / _PIECE_KM)
    piece = int(along)
    k, after, part = np.uint64(piece), np.uint64(piece + 1), along - piece
    return (
        track[k, 0] + (track[after, 0] - track[k, 0]) * part,
        track[k, 1] + (track[after, 1] - track[k, 1]) * part,
    )


@inner_kernel
def back_azimuth_deg(curves: Floats, ray: int, t: float) -> float:
    """The azimuth of the way back, at the fraction `t` of the length."""
    x, u = _value_and_rate(curves, ray, 0, t)
    y, v = _value_and_rate(curves, ray, 1, t)
    z, w = _value_and_rate(curves, ray, 2, t)
    radii = (1 - _ECCENTRICITY2 * z * z) / (1 - _ECCENTRICITY2)  # prime vertical over meridian
    return 180 + math.degrees(math.atan2((x * v - y * u) * radii, w))
