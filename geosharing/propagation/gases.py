"""Absorption by oxygen and water vapour, line by line (ITU-R P.676-11, Annex 1)."""

import math
from functools import cache, lru_cache

import numpy as np

from geosharing import bundled
from geosharing.arrays import Floats, Values
from geosharing.geometry.earth import MEAN_RADIUS_M
from geosharing.propagation.atmosphere import DEFAULT_VAPOUR_G_M3

ZERO_CELSIUS_K = 273.15
TOP_OF_ATMOSPHERE_M = 86_000.0
_LOWEST_GROUND_M = -500.0
_TABLE_ALTITUDES, _TABLE_ELEVATIONS = 96, 160
# P.835 Annex 1 §1.1: each layer's base in geopotential km, and its lapse rate in K/km.
_LAYERS = ((0, -6.5), (11, 0.0), (20, 1.0), (32, 2.8), (47, 0.0), (51, -2.8), (71, -2.0))


@cache
def _lines(gas: str) -> Floats:
    """The columns of Table 1 or 2: the frequency in GHz, and six coefficients."""
    table = bundled.DATA / f"p676_{gas}.csv"
    return np.loadtxt(table, delimiter=",", skiprows=1, unpack=True)


def specific_attenuation_db_km(
    frequency_mhz: Values,
    pressure_hpa: Values = 1013.25,
    temperature_c: Values = 15.0,
    vapour_g_m3: Values = DEFAULT_VAPOUR_G_M3,
) -> Floats:
    """Eq. (1). `pressure_hpa` is that of the dry air; the defaults are the standard atmosphere."""
    f, p, celsius, density = (
        np.asarray(each, float)[..., None]  # the last axis runs over the spectral lines
        for each in (frequency_mhz / 1000, pressure_hpa, temperature_c, vapour_g_m3)
    )
    kelvin = celsius + ZERO_CELSIUS_K
    air = f, p, _vapour_pressure_hpa(density, kelvin), 300 / kelvin
    refractivity = _oxygen(*air) + _water_vapour(*air) + _dry_continuum(*air)[..., 0]
    return 0.1820 * f[..., 0] * refractivity


def _vapour_pressure_hpa(density_g_m3: Floats, kelvin: Floats) -> Floats:
    return density_g_m3 * kelvin / 216.7  # eq. (4)


def _line_shape(f: Floats, line: Floats, width: Floats, overlap: Values) -> Floats:
    """Eq. (5)."""
    below, above = (
        (width - overlap * offset) / (offset**2 + width**2) for offset in (line - f, line + f)
    )
    return f / line * (below + above)


def _oxygen(f: Floats, p: Floats, e: Floats, theta: Floats) -> Floats:
    """Eqs. (3), (6) and (7), summed over the lines."""
    line, a1, a2, a3, a4, a5, a6 = _lines("oxygen")
    strength = a1 * 1e-7 * p * theta**3 * np.exp(a2 * (1 - theta))
    width = a3 * 1e-4 * (p * theta ** (0.8 - a4) + 1.1 * e * theta)
    overlap = (a5 + a6 * theta) * 1e-4 * (p + e) * theta**0.8
    return (strength * _line_shape(f, line, np.sqrt(width**2 + 2.25e-6), overlap)).sum(axis=-1)


def _water_vapour(f: Floats, p: Floats, e: Floats, theta: Floats) -> Floats:
    """Eqs. (3) and (6), summed over the lines."""
    line, b1, b2, b3, b4, b5, b6 = _lines("water_vapour")
    strength = b1 * 0.1 * e * theta**3.5 * np.exp(b2 * (1 - theta))
    width = b3 * 1e-4 * (p * theta**b4 + b5 * e * theta**b6)
    width = 0.535 * width + np.sqrt(0.217 * width**2 + 2.1316e-12 * line**2 / theta)
    return (strength * _line_shape(f, line, width, 0.0)).sum(axis=-1)


def _dry_continuum(f: Floats, p: Floats, e: Floats, theta: Floats) -> Floats:
    """Eqs. (8) and (9)."""
    width = 5.6e-4 * (p + e) * theta**0.8
    debye = 6.14e-5 / (width * (1 + (f / width) ** 2))
    nitrogen = 1.4e-12 * p * theta**1.5 / (1 + 1.9e-5 * f**1.5)
    return f * p * theta**2 * (debye + nitrogen)


def reference_atmosphere(altitude_m: Floats) -> tuple[Floats, Floats, Floats]:
    """Total pressure in hPa, kelvin, and vapour in g/m³ of P.835's mean global atmosphere."""
    km = altitude_m / 1000
    geopotential_km = 6356.766 * km / (6356.766 + km)
    pressure_hpa, kelvin = np.full_like(km, 1013.25), np.full_like(km, 288.15)
    tops = [base for base, _ in _LAYERS[1:]] + [math.inf]
    for (base, lapse), top in zip(_LAYERS, tops, strict=True):
        climb_km = np.clip(geopotential_km, base or -math.inf, top) - base
        warmed = kelvin + lapse * climb_km
        per_kelvin = np.log(warmed / kelvin) / lapse if lapse else climb_km / kelvin
        pressure_hpa, kelvin = pressure_hpa * np.exp(-34.1632 * per_kelvin), warmed
    # §1.2: the vapour thins out until its mixing ratio is 2 × 10⁻⁶.
    least_g_m3 = 2e-6 * pressure_hpa / _vapour_pressure_hpa(np.ones(1), kelvin)
    return pressure_hpa, kelvin, np.maximum(DEFAULT_VAPOUR_G_M3 * np.exp(-km / 2), least_g_m3)


def slant_path_db(
    frequency_mhz: float,
    elevation_deg: Values,
    station_altitude_m: Values = 0.0,
    top_altitude_m: float = math.inf,
    vapour_g_m3: float = DEFAULT_VAPOUR_G_M3,
) -> Floats:
    """The loss from a station up to `top_altitude_m`, through the reference atmosphere.

    `elevation_deg` is the apparent one; below 0° it is taken as 0°. `vapour_g_m3` is the density
    at sea level: it scales the vapour at every height, and leaves the dry air as it is.
    """
    from scipy.ndimage import map_coordinates  # slow to import, and terrestrial paths need none

    elevation, altitude_m = np.broadcast_arrays(elevation_deg, station_altitude_m)
    top_m = min(top_altitude_m, TOP_OF_ATMOSPHERE_M)
    row = np.sqrt(np.clip((altitude_m - _LOWEST_GROUND_M) / (top_m - _LOWEST_GROUND_M), 0, 1))
    column = np.sqrt(np.clip(elevation / 90, 0, 1))
    place = np.ravel(row * _TABLE_ALTITUDES), np.ravel(column * (_TABLE_ELEVATIONS - 1))
    table = _slant_table(float(frequency_mhz), float(top_m), float(vapour_g_m3))
    db_per_m = np.exp(map_coordinates(table, place, order=1, mode="nearest"))
    return db_per_m.reshape(row.shape) * np.maximum(top_m - altitude_m, 0)


@lru_cache(maxsize=64)
def _slant_table(frequency_mhz: float, top_m: float, vapour_g_m3: float) -> Floats:
    """ln of the loss per metre climbed. Both axes are squared, to crowd nodes where it bends."""
    levels_m = _LOWEST_GROUND_M + (top_m - _LOWEST_GROUND_M) * np.linspace(0, 1, 500) ** 2
    pressure_hpa, kelvin, vapour = reference_atmosphere(levels_m)
    dry_hpa = pressure_hpa - _vapour_pressure_hpa(vapour, kelvin)
    vapour = vapour * (vapour_g_m3 / DEFAULT_VAPOUR_G_M3)
    e = _vapour_pressure_hpa(vapour, kelvin)
    db_km = specific_attenuation_db_km(frequency_mhz, dry_hpa, kelvin - ZERO_CELSIUS_K, vapour)
    index = 1 + 1e-6 * (77.6 * dry_hpa + 72 * e + 3.75e5 * e / kelvin) / kelvin  # P.453
    cosine = np.cos(np.pi / 2 * np.linspace(0, 1, _TABLE_ELEVATIONS) ** 2)
    fractions = (np.arange(_TABLE_ALTITUDES) / _TABLE_ALTITUDES) ** 2
    rows = []
    for station_m in _LOWEST_GROUND_M + (top_m - _LOWEST_GROUND_M) * fractions:
        edges_m = _layer_edges_m(station_m, top_m)
        middle_m = (edges_m[1:] + edges_m[:-1]) / 2
        lengths_m = _ray_lengths_m(edges_m, np.interp(middle_m, levels_m, index), cosine)
        loss_db = (lengths_m * np.interp(middle_m, levels_m, db_km)).sum(axis=1) / 1000
        rows.append(np.log(loss_db / (top_m - station_m)))
    return np.array(rows)


def _layer_edges_m(bottom_m: float, top_m: float) -> Floats:
    """§2.2: 922 layers that thicken from 10 cm to 1 km."""
    edges_m = bottom_m + np.cumsum(0.1 * np.exp(np.arange(922) / 100))
    return np.concatenate([[bottom_m], edges_m[edges_m < top_m], [top_m]])


def _ray_lengths_m(edges_m: Floats, index: Floats, cos_elevation: Floats) -> Floats:
    """Each ray's length in each layer. By Snell's law n·r·cos(elevation) keeps its value."""
    radius_m = MEAN_RADIUS_M + edges_m
    closest_m = radius_m[0] * cos_elevation[:, None] * (index[0] / index)
    upper, lower = (np.sqrt(r**2 - closest_m**2) for r in (radius_m[1:], radius_m[:-1]))
    return upper - lower
