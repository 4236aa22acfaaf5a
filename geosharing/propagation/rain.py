"""Rain fades on a terrestrial link, by the methods that ITU-R F.1669's Table 2 rests on."""

import math

import numpy as np

from geosharing.errors import InputError

# ITU-R P.838-1, Table 1: k and α at each frequency.
_FREQUENCIES_MHZ = (30_000, 35_000, 40_000, 45_000)
_COEFFICIENTS = {
    "horizontal": ((0.187, 0.263, 0.350, 0.442), (1.021, 0.979, 0.939, 0.903)),
    "vertical": ((0.167, 0.233, 0.310, 0.393), (1.000, 0.963, 0.929, 0.897)),
}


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
