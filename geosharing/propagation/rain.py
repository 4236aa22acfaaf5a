"""Rain fades: on a slant path (ITU-R P.618), and on a terrestrial link as ITU-R F.1669 has them."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from geosharing.arrays import Floats, Values
from geosharing.errors import InputError

SLANT_BAND_MHZ = 1000, 55_000
SLANT_TIME_PERCENT = 0.001, 5.0
_RAIN_K, _COSMIC_K = 275.0, 2.7  # ITU-R P.618-14, §3
_EFFECTIVE_RADIUS_KM = 8500.0

# ITU-R P.838-3, Tables 1 to 4: the rows a, b and c, then m and the constant.
_Fit = tuple[tuple[float, ...], tuple[float, ...], tuple[float, ...], float, float]
_LOG_K_H: _Fit = (
    (-5.33980, -0.35351, -0.23789, -0.94158),
    (-0.10008, 1.26970, 0.86036, 0.64552),
    (1.13098, 0.45400, 0.15354, 0.16817),
    -0.18961,
    0.71147,
)
_LOG_K_V: _Fit = (
    (-3.80595, -3.44965, -0.39902, 0.50167),
    (0.56934, -0.22911, 0.73042, 1.07319),
    (0.81061, 0.51059, 0.11899, 0.27195),
    -0.16398,
    0.63297,
)
_ALPHA_H: _Fit = (
    (-0.14318, 0.29591, 0.32177, -5.37610, 16.1721),
    (1.82442, 0.77564, 0.63773, -0.96230, -3.29980),
    (-0.55187, 0.19822, 0.13164, 1.47828, 3.43990),
    0.67849,
    -1.95537,
)
_ALPHA_V: _Fit = (
    (-0.07771, 0.56727, -0.20238, -48.2991, 48.5833),
    (2.33840, 0.95545, 1.14520, 0.791669, 0.791459),
    (-0.76284, 0.54039, 0.26809, 0.116226, 0.116479),
    -0.053739,
    0.83433,
)

# ITU-R P.838-1, Table 1: k and α at each frequency. F.1669's printed fades rest on this edition.
_FREQUENCIES_MHZ = (30_000, 35_000, 40_000, 45_000)
_COEFFICIENTS = {
    "horizontal": ((0.187, 0.263, 0.350, 0.442), (1.021, 0.979, 0.939, 0.903)),
    "vertical": ((0.167, 0.233, 0.310, 0.393), (1.000, 0.963, 0.929, 0.897)),
}


def _fitted(fit: _Fit, frequency_mhz: float) -> float:
    """ITU-R P.838-3, eqs. (2) and (3)."""
    *rows, slope, constant = fit
    a, b, c = np.array(rows)
    x = math.log10(frequency_mhz / 1000)
    return float(a @ np.exp(-(((x - b) / c) ** 2))) + slope * x + constant


def slant_coefficients(
    frequency_mhz: float, elevation_deg: float, tilt_deg: float
) -> tuple[float, float]:
    """k and α of γ = k·R^α in dB/km (ITU-R P.838-3, eqs. 4 and 5)."""
    k_h, k_v = (10 ** _fitted(fit, frequency_mhz) for fit in (_LOG_K_H, _LOG_K_V))
    alpha_h, alpha_v = (_fitted(fit, frequency_mhz) for fit in (_ALPHA_H, _ALPHA_V))
    level = math.cos(math.radians(elevation_deg)) ** 2 * math.cos(math.radians(2 * tilt_deg))
    horizontal, vertical = k_h * (1 + level) / 2, k_v * (1 - level) / 2
    k = horizontal + vertical
    return k, (horizontal * alpha_h + vertical * alpha_v) / k


@dataclass(frozen=True)
class SlantRain:
    """The rain between an earth station and its satellite (ITU-R P.618-14, §2.2.1.1)."""

    frequency_mhz: float
    elevation_deg: float
    tilt_deg: float  # of the polarisation, from the horizontal; 45 if it is circular
    latitude_deg: float
    rain_rate_mm_h: float  # exceeded for 0.01 % of the year
    depth_km: float  # from the station up to the rain height

    @cached_property
    def reference_db(self) -> float:
        """The fade that is exceeded for 0.01 % of the year: steps 2 to 9."""
        depth_km, elevation = self.depth_km, math.radians(self.elevation_deg)
        if depth_km <= 0 or self.rain_rate_mm_h == 0:
            return 0.0
        k, alpha = slant_coefficients(self.frequency_mhz, self.elevation_deg, self.tilt_deg)
        db_km, ghz = k * self.rain_rate_mm_h**alpha, self.frequency_mhz / 1000
        sine, cosine = math.sin(elevation), math.cos(elevation)
        curvature = 2 * depth_km / _EFFECTIVE_RADIUS_KM if self.elevation_deg < 5 else 0.0
        ground_km = cosine * 2 * depth_km / (math.sqrt(sine**2 + curvature) + sine)
        reduced_km = ground_km / (
            1 + 0.78 * math.sqrt(ground_km * db_km / ghz) - 0.38 * (1 - math.exp(-2 * ground_km))
        )
        leaves_by_the_side = math.atan2(depth_km, reduced_km) > elevation
        length_km = reduced_km / cosine if leaves_by_the_side else depth_km / sine
        steepness = 1 - math.exp(-self.elevation_deg / (1 + self._tropical_deg))
        adjustment = 31 * steepness * math.sqrt(length_km * db_km) / ghz**2 - 0.45
        return db_km * length_km / (1 + math.sqrt(sine) * adjustment)

    @property
    def _tropical_deg(self) -> float:
        """χ."""
        return max(36 - abs(self.latitude_deg), 0.0)

    def fade_db(self, time_percent: Values) -> Floats:
        """Exceeded for this share of the year: step 10, which is for `SLANT_TIME_PERCENT`."""
        p, sine = np.asarray(time_percent, float), math.sin(math.radians(self.elevation_deg))
        if not self.reference_db:
            return 0 * p
        beta = 0.005 * self._tropical_deg
        if beta and self.elevation_deg < 25:
            beta += 1.8 - 4.25 * sine
        exponent = 0.655 + 0.033 * np.log(p) - 0.045 * math.log(self.reference_db)
        return self.reference_db * (p / 0.01) ** -(exponent - beta * np.maximum(1 - p, 0) * sine)

    def exceeded_percent(self, fade_db: float) -> float:
        """The share of the year with a deeper fade: no less than 0.001 %, extrapolated past 5 %.

        In the tropics the curve turns back at its rare end, so the last crossing is taken.
        """
        p = np.geomspace(SLANT_TIME_PERCENT[0], 100, 2001)
        fades_db = self.fade_db(p)
        if not len(deeper := np.flatnonzero(fades_db > fade_db)):
            return SLANT_TIME_PERCENT[0]
        last = slice(deeper[-1], deeper[-1] + 2)
        return math.exp(np.interp(-fade_db, -fades_db[last], np.log(p[last])))


def opaque_sky_rise_k(gas_db: float) -> float:
    """How much warmer than the clear sky is a rain that lets nothing through (ITU-R P.618-14, §3).

    A rain that lets a share x of the signal through adds 1 − x of this.
    """
    return (_RAIN_K - _COSMIC_K) * 10 ** (-gas_db / 10)


def rain_percent_of_year(worst_month_percent: float) -> float:
    """For planning anywhere on Earth (ITU-R P.841)."""
    return 0.30 * worst_month_percent**1.15


def rain_percent_of_worst_month(year_percent: float) -> float:
    return min((year_percent / rain_percent_of_year(1)) ** (1 / 1.15), 100.0)


def rain_coefficients(frequency_mhz: float, polarization: str) -> tuple[float, float]:
    """k and α of γ = k·R^α in dB/km (ITU-R P.838-1)."""
    _check("frequency_mhz", frequency_mhz, _FREQUENCIES_MHZ[0], _FREQUENCIES_MHZ[-1])
    if polarization not in _COEFFICIENTS:
        raise InputError(
            "rain-polarization-unknown",
            "polarization is {polarization!r}; it must be horizontal or vertical.",
            polarization=polarization,
        )
    k, alpha = _COEFFICIENTS[polarization]
    place = math.log(frequency_mhz), np.log(_FREQUENCIES_MHZ)
    return math.exp(np.interp(*place, np.log(k))), float(np.interp(*place, alpha))


def rain_fade_db(
    length_km: float,
    rain_rate_mm_h: float,
    *,
    frequency_mhz: float = 39_300,
    polarization: str = "vertical",
    latitude_deg: float = 45,
    time_percent: float = 0.001,
) -> float:
    """The rain fade in dB on a terrestrial link, as in ITU-R F.1669, Annex 1, Table 2.

    The method is that of ITU-R P.530-10, §2.4.1, with the coefficients of ITU-R P.838-1.

    Parameters
    ----------
    length_km : km, up to 60
    rain_rate_mm_h : mm/h, up to 300
        The rain rate that is exceeded for 0.01 % of the year.
    frequency_mhz : MHz, 30,000 to 45,000
    polarization : "vertical" or "horizontal"
    latitude_deg : degrees north
        Within 30° of the equator, the fade scales differently with the time percentage.
    time_percent : %, 0.001 to 1
        The fade is the one exceeded for this share of the year.

    Examples
    --------
    >>> import geosharing
    >>> round(geosharing.rain_fade_db(0.5, 42, polarization="horizontal"), 1)
    12.0
    """
    _check("length_km", length_km, 0, 60)
    _check("rain_rate_mm_h", rain_rate_mm_h, 0, 300)
    _check("latitude_deg", latitude_deg, -90, 90)
    _check("time_percent", time_percent, 0.001, 1)
    k, alpha = rain_coefficients(frequency_mhz, polarization)
    reduction_km = 35 * math.exp(-0.015 * min(rain_rate_mm_h, 100))
    usual_db = k * rain_rate_mm_h**alpha * length_km / (1 + length_km / reduction_km)
    scale, slope, bend = (0.12, 0.546, 0.043) if abs(latitude_deg) >= 30 else (0.07, 0.855, 0.139)
    return usual_db * scale * time_percent ** -(slope + bend * math.log10(time_percent))


def _check(name: str, value: float, least: float, most: float) -> None:
    if not least <= value <= most:
        raise InputError(
            "rain-out-of-range",
            "{name} is {value:g}; it must be between {least:g} and {most:g}.",
            name=name,
            value=value,
            least=least,
            most=most,
        )
