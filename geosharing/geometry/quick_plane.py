"""A plane whose points are put on the Earth by a kernel, for searches that try very many."""

import math

import numpy as np

from geosharing.arrays import Floats, Values
from geosharing.geometry import earth
from geosharing.geometry.plane import Plane
from geosharing.runtime.inner_kernels import inlined, inner_kernel

_FLATTENING, _POLAR_RADIUS_M = earth.GEOD.f, earth.GEOD.b
_SECOND_ECCENTRICITY2 = (earth.GEOD.a / earth.GEOD.b) ** 2 - 1
# Within 1,300 km, each correction leaves a thirtieth of the error or less.
_NEAR_COSINE, _LAST_STEP_M = 0.98, 0.002


class QuickPlane(Plane):
    """The same places as a `Plane` gives, within 0.1 mm."""

    @classmethod
    def like(cls, plane: Plane) -> "QuickPlane":
        return cls(plane.lon_deg, plane.lat_deg)

    def normals(self, x_m: Values, y_m: Values) -> Floats:
        x_m, y_m = np.array(np.broadcast_arrays(x_m, y_m), float)
        normal = np.empty((3, np.size(x_m)))
        centre = math.radians(self.lon_deg), math.radians(self.lat_deg)
        _geodesic_ends(*centre, np.ravel(x_m), np.ravel(y_m), normal)
        return normal.reshape(3, *np.shape(x_m))

    def lonlat_deg(self, x_m: Values, y_m: Values) -> tuple[Floats, Floats]:
        return earth.lonlat_deg(self.normals(x_m, y_m))

    def xy_m(self, lon_deg: Values, lat_deg: Values) -> tuple[Floats, Floats]:
        """From the normals' parts along the plane's axes, corrected until they fit."""
        axes = earth.MEAN_RADIUS_M * earth.local_axes(self.lon_deg, self.lat_deg)
        east_m, north_m, up_m = np.tensordot(axes, earth.normals(lon_deg, lat_deg), 1)
        if not np.all(up_m > earth.MEAN_RADIUS_M * _NEAR_COSINE):
            return super().xy_m(lon_deg, lat_deg)
        wanted_m = np.array([east_m, north_m])
        xy_m = wanted_m * (4 - up_m / earth.MEAN_RADIUS_M) / 3  # about θ / sin θ
        while True:
            step_m = wanted_m - np.tensordot(axes[:2], self.normals(*xy_m), 1)
            xy_m += step_m
            if abs(step_m).max(initial=0) < _LAST_STEP_M:
                return xy_m[0], xy_m[1]


@inlined
def _turned(sine: float, cosine: float, by: float) -> tuple[float, float]:
    """The sine and cosine of an angle after a turn of no more than 0.01 rad."""
    square = by * by
    sin_by, cos_by = by * (1 - square * (1 / 6)), 1 - square * (0.5 - square * (1 / 24))
    return sine * cos_by + cosine * sin_by, cosine * cos_by - sine * sin_by


@inner_kernel
def _geodesic_ends(lon: float, lat: float, x_m: Floats, y_m: Floats, normal: Floats) -> None:
    """Vincenty's direct solution (Survey Review 23, 1975, eqs. 1-11), in sines and cosines."""
    f, sin_lon, cos_lon = _FLATTENING, math.sin(lon), math.cos(lon)
    reduced = math.atan2((1 - f) * math.sin(lat), math.cos(lat))
    sin_u, cos_u = math.sin(reduced), math.cos(reduced)
    for n in range(len(x_m)):
        length_m = math.sqrt(x_m[n] * x_m[n] + y_m[n] * y_m[n]) + 1e-100
        east, north = x_m[n] / length_m, y_m[n] / length_m
        sin_alpha = cos_u * east
        cos2_alpha = 1 - sin_alpha * sin_alpha
        # Of 2σ1, which is undefined along the equator. It has no weight there.
        node2 = sin_u * sin_u + cos_u * north * cos_u * north + 1e-100
        sin_start, cos_start = 2 * sin_u * cos_u * north / node2, 1 - 2 * sin_u * sin_u / node2
        u2 = cos2_alpha * _SECOND_ECCENTRICITY2
        a = 1 + u2 / 16384 * (4096 + u2 * (-768 + u2 * (320 - 175 * u2)))
        b = u2 / 1024 * (256 + u2 * (-128 + u2 * (74 - 47 * u2)))
        first = length_m / (_POLAR_RADIUS_M * a)
        sin_first, cos_first = math.sin(first), math.cos(first)
        sine, cosine, more, middle = sin_first, cos_first, 0.0, 0.0
        for _ in range(4):  # each round gains a factor of 600
            middle = cos_start * cosine - sin_start * sine  # cos 2σm
            last = b * (1 / 6) * middle * (4 * sine * sine - 3) * (4 * middle * middle - 3)
            more = b * sine * (middle + b / 4 * (cosine * (2 * middle * middle - 1) - last))
            sine, cosine = _turned(sin_first, cos_first, more)
        c = f / 16 * cos2_alpha * (4 + f * (4 - 3 * cos2_alpha))
        series = first + more + c * sine * (middle + c * cosine * (2 * middle * middle - 1))
        across, out = _turned(
            sine * east, cos_u * cosine - sin_u * sine * north, (c - 1) * f * sin_alpha * series
        )
        up = (sin_u * cosine + cos_u * sine * north) / (1 - f)
        scale = 1 / math.sqrt(across * across + out * out + up * up)
        normal[0, n] = (out * cos_lon - across * sin_lon) * scale
        normal[1, n] = (out * sin_lon + across * cos_lon) * scale
        normal[2, n] = up * scale
