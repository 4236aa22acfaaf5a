"""The Recommendations' formulas written out plainly, with nothing from geosharing, to check it."""

import numpy as np
from pyproj import Geod, Transformer

GEOD = Geod(ellps="WGS84")
_TO_ECEF = Transformer.from_crs(4979, 4978, always_xy=True)


def ecef(lon, lat, altitude_m):
    return np.stack(_TO_ECEF.transform(*np.broadcast_arrays(lon, lat, altitude_m)), axis=-1)


def unit(vectors):
    return vectors / np.linalg.norm(vectors, axis=-1, keepdims=True)


def look(lon, lat, altitude_m, target):
    """Azimuth, elevation and range of an Earth-centred position."""
    ray = target - ecef(lon, lat, altitude_m)
    lam, phi = np.radians(lon), np.radians(lat)
    x, y, z = np.moveaxis(ray, -1, 0)
    east, outward = -np.sin(lam) * x + np.cos(lam) * y, np.cos(lam) * x + np.sin(lam) * y
    north, up = -np.sin(phi) * outward + np.cos(phi) * z, np.cos(phi) * outward + np.sin(phi) * z
    azimuth, elevation = np.arctan2(east, north), np.arctan2(up, np.hypot(east, north))
    return np.degrees(azimuth) % 360, np.degrees(elevation), np.linalg.norm(ray, axis=-1)


def apparent_deg(t, h_km=0.0):
    by_height = h_km * (0.1815 + 0.06272 * t + 0.0138 * t**2) + h_km**2 * (0.01727 + 0.008288 * t)
    return t + 1 / (1.728 + 0.5411 * t + 0.03723 * t**2 + by_height)


def between_deg(azimuth_a, elevation_a, azimuth_b, elevation_b):
    a, b, turn = np.radians(elevation_a), np.radians(elevation_b), np.radians(azimuth_a - azimuth_b)
    cosine = np.sin(a) * np.sin(b) + np.cos(a) * np.cos(b) * np.cos(turn)
    return np.degrees(np.arccos(np.clip(cosine, -1, 1)))


def power_sum_db(levels_db, axis=None):
    return 10 * np.log10(np.sum(10 ** (np.asarray(levels_db) / 10), axis=axis))


def free_space_db(range_m, frequency_mhz):
    return 20 * np.log10(4 * np.pi * range_m * frequency_mhz / 299.792458)


def m1456_dbi(psi, peak, near_db):
    psi_b = np.sqrt(7442 / 10 ** (0.1 * peak))
    psi_1, psi_2, floor = psi_b * np.sqrt(-near_db / 3), 3.745 * psi_b, peak - 73
    x = peak + near_db + 60 * np.log10(psi_2)
    slope = np.maximum(x - 60 * np.log10(np.maximum(psi, 1e-9)), floor)
    return np.where(psi <= psi_1, peak - 3 * (psi / psi_b) ** 2, np.minimum(peak + near_db, slope))


def f699_dbi(phi, peak):
    """For D/λ up to 100."""
    size = 10 ** ((peak - 7.7) / 20)
    g1 = 2 + 15 * np.log10(size)
    return np.select(
        [phi < 20 / size * np.sqrt(peak - g1), phi < 100 / size, phi < 48],
        [
            peak - 2.5e-3 * (size * phi) ** 2,
            g1,
            52 - 10 * np.log10(size) - 25 * np.log10(phi + 1e-12),
        ],
        10 - 10 * np.log10(size),
    )


def f1245_dbi(phi, peak):
    """For D/λ up to 100."""
    size = 10 ** ((peak - 7.7) / 20)
    return np.select(
        [phi < 20 / size * np.sqrt(peak - 2 - 15 * np.log10(size)), phi < 48],
        [peak - 2.5e-3 * (size * phi) ** 2, 39 - 5 * np.log10(size) - 25 * np.log10(phi + 1e-12)],
        -3 - 5 * np.log10(size),
    )


def f1336_omni_dbi(elevation, peak, k=0.0):
    x = np.abs(elevation) / (107.6 * 10 ** (-0.1 * peak))
    return np.maximum(peak - 12 * x**2, peak - 12 + 10 * np.log10(np.maximum(x, 1) ** -1.5 + k))


def vsat_dbi(phi):
    return np.where(phi < 48, 32 - 25 * np.log10(phi), -10)


def beam_axes(platform, beams):
    return unit(ecef(beams.geometry.x, beams.geometry.y, beams.aim_altitude_m) - platform)


def m1456_eirp_dbw(platform, beams, places, near_db=-32):
    """`beams` is a result's layer; `platform` and `places` (n, 3) are Earth-centred."""
    cosine = unit(places - platform) @ beam_axes(platform, beams).T
    gain = m1456_dbi(
        np.degrees(np.arccos(np.clip(cosine, -1, 1))), beams.gain_dbi.to_numpy(), near_db
    )
    return power_sum_db(beams.power_dbw.to_numpy() + gain, axis=-1)


def s672_eirp_dbw(platform, up, beams, places, near_db=-20):
    """Each beam's (columns): elliptical, narrowest in the vertical plane."""
    axes, rays, peak = (
        beam_axes(platform, beams),
        unit(places - platform),
        beams.gain_dbi.to_numpy(),
    )
    across = unit(np.cross(axes, up) + np.array([1e-15, 0, 0]))
    psi = np.degrees(np.arccos(np.clip(rays @ axes.T, -1, 1)))
    turn = np.arctan2(rays @ across.T, rays @ np.cross(across, axes).T)
    round_deg, squash = np.sqrt(7442 / 10 ** (0.1 * peak)), np.sqrt(-axes @ up)
    x = psi / round_deg * np.hypot(np.cos(turn) / squash, np.sin(turn) * squash)
    side = peak + near_db + np.minimum(0, 20 - 25 * np.log10(x + 1e-12))
    return beams.power_dbw.to_numpy() + np.maximum(np.maximum(peak - 3 * x**2, side), 0)


def f1609_gas_db(band_ghz, latitude, t, h):
    t = np.maximum(t, 0)
    zone = "low" if abs(latitude) < 22.5 else "middle" if abs(latitude) < 45 else "high"
    return {
        (28, "low"): 21.28
        / (
            1
            + 0.9505 * t
            + 0.03065 * t**2
            + h * (0.3381 + 0.4466 * t)
            + h**2 * (0.2331 + 0.1169 * t)
        ),
        (28, "middle"): 11.63
        / (1 + 0.8167 * t + 0.02649 * t**2 + h * (0.2688 + 0.4486 * t) + 0.1394 * h**2),
        (28, "high"): 8.77 / (1 + 0.8259 * t + h * (0.2163 + 0.3037 * t) + 0.1067 * h**2),
        (31, "low"): 19.54
        / (
            1
            + 0.9323 * t
            + 0.02553 * t**2
            + h * (0.3416 + 0.4413 * t)
            + h**2 * (0.198 + 0.08016 * t)
        ),
        (31, "middle"): 11.76
        / (1 + 0.8137 * t + 0.02033 * t**2 + h * (0.274 + 0.3935 * t) + 0.1203 * h**2),
        (31, "high"): 9.52 / (1 + 0.816 * t + h * (0.2378 + 0.2722 * t) + 0.08949 * h**2),
    }[band_ghz, zone]


def annual_percent(worst_month, sea, latitude):
    """P.452, §3.2."""
    sign = 1 if abs(latitude) <= 45 else -1
    gl = (1.1 + sign * abs(np.cos(np.radians(2 * latitude))) ** 0.7) ** 0.5
    power = (np.log10(worst_month) + np.log10(gl) - 0.186 * sea - 0.444) / (0.816 + 0.078 * sea)
    return max(10**power, worst_month / 12)
