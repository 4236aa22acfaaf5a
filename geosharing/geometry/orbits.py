"""Where satellites are, in Earth-fixed coordinates, at seconds from the start of a run."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from sgp4.api import SGP4_ERRORS, Satrec, SatrecArray
from sgp4.propagation import gstime

from geosharing.arrays import Floats, Values
from geosharing.errors import InputError
from geosharing.geometry.earth import GEOD
from geosharing.runtime.kernels import kernel

GRAVITY_M3_S2 = 3.986004418e14
J2 = 1.08262668e-3
EARTH_RAD_S = 7.2921158553e-5
DAY_S = 86_400.0
UNIX_EPOCH_JD = 2_440_587.5


def sidereal_angle(julian_date: float) -> float:
    """Greenwich from the equinox, in radians. UTC stands for UT1, which costs at most 0.004°."""
    return float(gstime(julian_date))


def j2_rates(
    semi_major_axis_m: Values, eccentricity: Values, inclination: Values
) -> tuple[Floats, Floats, Floats]:
    """Secular rates in rad/s of the node (in space), the perigee and the mean anomaly."""
    motion = np.sqrt(GRAVITY_M3_S2 / np.power(semi_major_axis_m, 3.0))
    roundness, cosine = 1 - np.square(eccentricity), np.cos(inclination)
    drift = 0.75 * J2 * motion * (GEOD.a / (semi_major_axis_m * roundness)) ** 2
    anomaly = motion + drift * np.sqrt(roundness) * (3 * cosine**2 - 1)
    return -2 * drift * cosine, drift * (5 * cosine**2 - 1), anomaly


@dataclass(frozen=True, eq=False)
class Orbits:
    """The sizes and shapes of the orbits; a subclass moves satellites along them."""

    semi_major_axis_m: Floats
    eccentricity: Floats

    def __len__(self) -> int:
        return len(self.eccentricity)

    def positions_m(self, seconds: Floats) -> Floats:
        """Shaped (satellites, times, 3)."""
        raise NotImplementedError

    @cached_property
    def _perigees(self) -> tuple[Floats, Floats]:
        """Radius and speed."""
        radius_m = self.semi_major_axis_m * (1 - self.eccentricity)
        return radius_m, np.sqrt(GRAVITY_M3_S2 * (1 + self.eccentricity) / radius_m)

    @property
    def fastest_rad_s(self) -> float:
        """No satellite goes faster around the Earth's centre, seen from the turning Earth."""
        radius_m, speed_m_s = self._perigees
        return float((speed_m_s / radius_m).max()) + EARTH_RAD_S

    def sky_speed_deg_s(self, elevation_deg: float) -> float:
        """About the fastest that a satellite crosses the sky at this elevation."""
        radius_m, speed_m_s = self._perigees
        elevation = math.radians(max(elevation_deg, 0))
        closest_m = GEOD.a * math.cos(elevation)
        range_m = np.sqrt(radius_m**2 - closest_m**2) - GEOD.a * math.sin(elevation)
        return math.degrees((speed_m_s / range_m).max())


@dataclass(frozen=True, eq=False)
class KeplerOrbits(Orbits):
    """Ellipses that turn at steady rates."""

    inclination: Floats
    angles: Floats  # (3, satellites): the node's longitude, the perigee and the mean anomaly
    rates: Floats  # of those, in rad/s

    def positions_m(self, seconds: Floats) -> Floats:
        shape = self.semi_major_axis_m, self.eccentricity, self.inclination
        return _on_ellipses(*shape, self.angles, self.rates, seconds)


@kernel
def _on_ellipses(
    axis_m: Floats,
    eccentricity: Floats,
    inclination: Floats,
    angles: Floats,
    rates: Floats,
    seconds: Floats,
) -> Floats:
    positions_m = np.empty((len(axis_m), len(seconds), 3))
    for s in range(len(axis_m)):
        cos_i, sin_i = math.cos(inclination[s]), math.sin(inclination[s])
        for k, t in enumerate(seconds):
            node = angles[0, s] + rates[0, s] * t
            anomaly, radius = _true_anomaly(angles[2, s] + rates[2, s] * t, eccentricity[s])
            from_node = angles[1, s] + rates[1, s] * t + anomaly
            radius_m = axis_m[s] * radius
            x, y = radius_m * math.cos(from_node), radius_m * math.sin(from_node)
            positions_m[s, k, 0] = x * math.cos(node) - y * cos_i * math.sin(node)
            positions_m[s, k, 1] = x * math.sin(node) + y * cos_i * math.cos(node)
            positions_m[s, k, 2] = y * sin_i
    return positions_m


@kernel
def _true_anomaly(mean: float, e: float) -> tuple[float, float]:
    """With the radius over the semi-major axis. Newton's method from π always converges."""
    if e == 0:
        return mean, 1.0
    mean %= 2 * math.pi
    eccentric = mean if e < 0.5 else math.pi
    for _ in range(30):
        change = (eccentric - e * math.sin(eccentric) - mean) / (1 - e * math.cos(eccentric))
        eccentric -= change
        if abs(change) < 1e-7:
            break
    cosine = math.cos(eccentric)
    return math.atan2(math.sqrt(1 - e * e) * math.sin(eccentric), cosine - e), 1 - e * cosine


@dataclass(frozen=True, eq=False)
class Sgp4Orbits(Orbits):
    """Element sets, from the newest of their epochs on."""

    names: Sequence[str]
    records: Sequence[Satrec]

    @classmethod
    def of(cls, names: Sequence[str], records: Sequence[Satrec]) -> "Sgp4Orbits":
        axis_m = np.array([each.a * each.radiusearthkm * 1000 for each in records])
        return cls(axis_m, np.array([each.ecco for each in records]), names, records)

    @cached_property
    def epochs_jd(self) -> Floats:
        return np.array([each.jdsatepoch + each.jdsatepochF for each in self.records])

    def positions_m(self, seconds: Floats) -> Floats:
        start_jd = self.epochs_jd.max()
        dates = np.full(len(seconds), start_jd), seconds / DAY_S
        errors, teme_km, _ = SatrecArray(list(self.records)).sgp4(*dates)
        if errors.any():
            number, when = np.argwhere(errors)[0]
            raise InputError(
                "satellite-lost",
                "{--constellation}: {satellite} cannot be followed to day {day:.0f} ({reason}). "
                "Remove it, or give a shorter {--duration-days}.",
                satellite=self.names[number],
                day=max(seconds[when], 0) / DAY_S,
                reason=SGP4_ERRORS[errors[number, when]],
            )
        turned = sidereal_angle(start_jd) + EARTH_RAD_S * seconds
        cosine, sine = np.cos(turned), np.sin(turned)
        x, y, z = np.moveaxis(teme_km, -1, 0) * 1000
        return np.stack([x * cosine + y * sine, y * cosine - x * sine, z], axis=-1)
