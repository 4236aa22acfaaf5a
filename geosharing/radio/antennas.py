"""A named pattern with its dimensions, pointed somewhere."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache, partial

import numpy as np

from geosharing.arrays import Floats, Values
from geosharing.errors import InputError
from geosharing.radio import base_stations, dishes
from geosharing.radio.active_arrays import ActiveArray, SteeredPattern
from geosharing.radio.spectrum import wavelength_m

# Gain in dBi from azimuth (±180°) and elevation in the antenna's own frame.
Pattern = Callable[[Floats, Floats], Floats]

DISHES = {"f699": dishes.f699, "f1245": dishes.f1245, "s465": dishes.s465, "s580": dishes.s580}
_OMNI = ("isotropic", "f1336-omni", "is1143-omni", "is1143-mds")
SECTORS = ("f1336-sector", "cosecant")
_USUAL_SECTORS_DEG = 65.0, 120.0
ACTIVE = "m2101"
PATTERN_NAMES = (*_OMNI, *SECTORS, ACTIVE, *DISHES)


@dataclass(frozen=True)
class Antenna:
    pattern: Pattern
    peak_dbi: float
    omnidirectional: bool = False
    electrical_tilt_deg: float = 0.0  # downwards
    by_angle: Callable[[Floats], Floats] | None = None  # a dish's gain by its off-axis angle
    measured: bool = False  # has side lobes and nulls, as a file does, in place of their envelope
    array: ActiveArray | None = None  # if it steers its beam

    @property
    def is_dish(self) -> bool:
        return self.by_angle is not None

    def gain_dbi(
        self, azimuth_off_deg: Values, elevation_deg: Values, axis_elevation_deg: Values = 0.0
    ) -> Floats:
        """The gain at an azimuth from the antenna's own and an elevation above the horizontal.

        Pointing tilts a directional antenna bodily, so its back rises as its front falls. An
        omnidirectional one tilts all round.
        """
        if self.by_angle and not self.electrical_tilt_deg:
            angle_deg = off_axis_deg(azimuth_off_deg, elevation_deg, axis_elevation_deg)
            return self.by_angle(angle_deg).astype(float)
        azimuth, elevation = np.broadcast_arrays(azimuth_off_deg, elevation_deg)
        tilt_deg: Values = self.electrical_tilt_deg
        if self.omnidirectional:
            tilt_deg = tilt_deg - axis_elevation_deg
        else:
            azimuth, elevation = base_stations.in_antenna_frame(
                azimuth, elevation, axis_elevation_deg
            )
        if np.any(tilt_deg):
            elevation = base_stations.electrically_tilted_deg(elevation, tilt_deg)
        return self.pattern(azimuth, elevation)


def off_axis_deg(
    azimuth_off_deg: Values, elevation_deg: Values, axis_elevation_deg: Values
) -> Floats:
    """The angle in space between an antenna's axis and a direction.

    Half angles stay exact near the axis and behind it, even in the far quicker 32-bit arithmetic.
    """
    up_deg = np.asarray(elevation_deg)
    turn, rise, both = (
        (np.asarray(angle_deg) * (math.pi / 360)).astype(np.float32)
        for angle_deg in (
            azimuth_off_deg,
            up_deg - axis_elevation_deg,
            up_deg + axis_elevation_deg,
        )
    )
    ahead, aside = np.cos(turn) ** 2, np.sin(turn) ** 2
    near = np.sin(rise) ** 2 * ahead + np.cos(both) ** 2 * aside
    far = np.cos(rise) ** 2 * ahead + np.sin(both) ** 2 * aside
    return np.arctan2(np.sqrt(near), np.sqrt(far)) * np.float32(360 / math.pi)


def dish_size(peak_dbi: float, frequency_mhz: float, diameter_m: float | None) -> float:
    """D/λ."""
    if diameter_m is None:
        return dishes.size_from_gain(peak_dbi)
    return diameter_m / wavelength_m(frequency_mhz)


@lru_cache(maxsize=4096)  # like stations share one antenna, and so its tables
def reference_antenna(
    name: str,
    peak_dbi: float,
    frequency_mhz: float,
    diameter_m: float | None = None,
    azimuth_beamwidth_deg: float | None = None,
    elevation_beamwidth_deg: float | None = None,
    electrical_tilt_deg: float = 0.0,
) -> Antenna:
    """A fixed one of `PATTERN_NAMES`. Raises ValueError if the dimensions do not suit it."""
    pattern: Pattern
    by_angle = None
    if name == "isotropic":
        pattern = partial(_constant, peak_dbi)
    elif name in DISHES:
        by_angle = _dish(name, peak_dbi, frequency_mhz, diameter_m)
        pattern = partial(around_axis, by_angle)
    elif name == "f1336-omni":
        width_deg = elevation_beamwidth_deg or base_stations.omni_beamwidth_deg(peak_dbi)
        k = 0.7 if frequency_mhz < 3000 else 0.0
        pattern = _all_round(lambda up: base_stations.f1336_omni(up, peak_dbi, width_deg, k))
    elif name == "is1143-omni":
        width_deg = elevation_beamwidth_deg or base_stations.is1143_beamwidth_deg(peak_dbi)
        pattern = _all_round(lambda up: base_stations.is1143_omni(up, peak_dbi, width_deg))
    elif name == "is1143-mds":
        pattern = _all_round(lambda up: base_stations.is1143_mds(up, peak_dbi))
    else:
        # Without a width, a pattern that encloses those of all the usual sectors.
        narrowest_deg, widest_deg = (azimuth_beamwidth_deg or usual for usual in _USUAL_SECTORS_DEG)
        width_deg = elevation_beamwidth_deg or base_stations.sector_beamwidth_deg(
            peak_dbi, narrowest_deg
        )
        pattern = partial(
            base_stations.f1336_sector_below_6_ghz
            if frequency_mhz <= 6000
            else base_stations.f1336_sector_above_6_ghz,
            peak_dbi=peak_dbi,
            azimuth_beamwidth_deg=widest_deg,
            elevation_beamwidth_deg=width_deg,
        )
        if name == "cosecant":
            pattern = partial(
                base_stations.cosecant_squared, sector=pattern, beamwidth_deg=width_deg
            )
    return Antenna(pattern, peak_dbi, name in _OMNI, electrical_tilt_deg, by_angle)


@lru_cache(maxsize=256)
def active_antenna(array: ActiveArray, panel_elevation_deg: float, average: bool) -> Antenna:
    pattern = SteeredPattern(array, panel_elevation_deg, average)
    return Antenna(pattern, pattern.peak_dbi, measured=True, array=array)


def _constant(gain_dbi: float, azimuth_deg: Floats, elevation_deg: Floats) -> Floats:
    return np.full(np.shape(elevation_deg), gain_dbi)


def _all_round(by_elevation: Callable[[Floats], Floats]) -> Pattern:
    return lambda azimuth_deg, elevation_deg: by_elevation(elevation_deg)


def _dish(
    name: str, peak_dbi: float, frequency_mhz: float, diameter_m: float | None
) -> Callable[[Floats], Floats]:
    size = dish_size(peak_dbi, frequency_mhz, diameter_m)
    if peak_dbi <= dishes.first_sidelobe_dbi(size):
        raise InputError(
            "gain-below-side-lobe",
            "gain_dbi is {gain_dbi:g}, below the first side lobe of a dish {wavelengths:.3g} "
            "wavelengths across; check gain_dbi, diameter_m and frequency_mhz",
            gain_dbi=peak_dbi,
            wavelengths=size,
        )
    return partial(DISHES[name], peak_dbi=peak_dbi, size=size, frequency_mhz=frequency_mhz)


def around_axis(
    by_angle: Callable[[Floats], Floats], azimuth_deg: Floats, elevation_deg: Floats
) -> Floats:
    return by_angle(off_axis_deg(azimuth_deg, elevation_deg, 0.0)).astype(float)
