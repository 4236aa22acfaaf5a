"""Omnidirectional and sector patterns. Angles are in the antenna's own frame, gains in dBi."""

import math
from collections.abc import Callable

import numpy as np

from geosharing.arrays import Floats, Values


def omni_beamwidth_deg(peak_dbi: float) -> float:
    """The 3 dB beamwidth in elevation (ITU-R F.1336-5, eq. 1b)."""
    return 107.6 * 10 ** (-0.1 * peak_dbi)


def sector_beamwidth_deg(peak_dbi: float, azimuth_beamwidth_deg: float) -> float:
    """The 3 dB beamwidth in elevation (ITU-R F.1336-5, recommends 3.3)."""
    return 31_000 * 10 ** (-0.1 * peak_dbi) / azimuth_beamwidth_deg


def in_antenna_frame(
    azimuth_deg: Values, elevation_deg: Values, axis_elevation_deg: Values
) -> tuple[Floats, Floats]:
    """ITU-R F.1336-5, eqs. (3b) and (3c)."""
    phi, theta, beta = (np.radians(a) for a in (azimuth_deg, elevation_deg, axis_elevation_deg))
    level, up = np.cos(theta), np.sin(theta)
    ahead, right = level * np.cos(phi), level * np.sin(phi)
    ahead, up = ahead * np.cos(beta) + up * np.sin(beta), up * np.cos(beta) - ahead * np.sin(beta)
    return np.degrees(np.arctan2(right, ahead)), np.degrees(np.arcsin(np.clip(up, -1, 1)))


def electrically_tilted_deg(elevation_deg: Floats, down_tilt_deg: Floats | float) -> Floats:
    """The elevation to look up in an untilted pattern (ITU-R F.1336-5, eq. 1e)."""
    shifted = elevation_deg + down_tilt_deg
    return 90 * shifted / np.maximum(90 + np.sign(shifted) * down_tilt_deg, 1e-9)


def f1336_omni(elevation_deg: Floats, peak_dbi: float, beamwidth_deg: float, k: float) -> Floats:
    """Peak side lobes of an omnidirectional antenna (ITU-R F.1336-5, eq. 1a)."""
    x = np.abs(elevation_deg) / beamwidth_deg
    return peak_dbi + np.maximum(-12 * x**2, -12 + 10 * np.log10(np.maximum(x, 1) ** -1.5 + k))


def is1143_beamwidth_deg(peak_dbi: float) -> float:
    """The 3 dB beamwidth in elevation (ITU-R IS.1143, Annex 2, eq. 4)."""
    alpha = (10 ** (0.1 * peak_dbi) + 172.4) / 191
    return 1 / (alpha**2 - 0.818)


def is1143_omni(elevation_deg: Floats, peak_dbi: float, beamwidth_deg: float) -> Floats:
    """The central station of a point-to-multipoint system (ITU-R IS.1143, Annex 2, eq. 3)."""
    x = np.abs(elevation_deg) / beamwidth_deg
    return peak_dbi - np.where(x < 1, 12 * x**2, 12 + 10 * np.log10(np.maximum(x, 1)))


def is1143_mds(elevation_deg: Floats, peak_dbi: float) -> Floats:
    """The most that a main station of 1 kW e.i.r.p. may radiate (ITU-R IS.1143, Annex 2, Table 5).

    The limits fall linearly in watts. The last slope is printed as ending at 10°, for 20°.
    """
    watts = np.interp(elevation_deg, [5, 10, 15, 20], [100, 31.6, 31.6, 10], left=1000)
    return peak_dbi + 10 * np.log10(watts / 1000)


def f1336_sector_below_6_ghz(
    azimuth_deg: Floats,
    elevation_deg: Floats,
    peak_dbi: float,
    azimuth_beamwidth_deg: float,
    elevation_beamwidth_deg: float,
) -> Floats:
    """Peak side lobes of a typical sector antenna (ITU-R F.1336-5, recommends 3.1.1)."""
    kp, kh, kv = 0.7, 0.8, 0.7
    back_db = -12 + 10 * math.log10(1 + 8 * kp) - 15 * math.log10(180 / elevation_beamwidth_deg)

    def horizontal_db(x: Floats) -> Floats:
        beyond = -12 * x ** (2 - kh) - 3 * (1 - 0.5**-kh)
        return np.maximum(np.where(x <= 0.5, -12 * x**2, beyond), back_db)

    x = np.maximum(np.abs(elevation_deg) / elevation_beamwidth_deg, 1e-9)
    vertical_db = np.where(
        x < math.sqrt(1 - 0.36 * kv), -12 * x**2, -12 + 10 * np.log10(x**-1.5 + kv)
    )
    if elevation_beamwidth_deg < 22.5:
        # C and λkv of the text amount to a straight line in log x, from x = 4 to the zenith.
        at_4_db = -12 + 10 * math.log10(4**-1.5 + kv)
        way = np.log(x / 4) / math.log(22.5 / elevation_beamwidth_deg)
        vertical_db = np.where(x < 4, vertical_db, at_4_db + way * (back_db - at_4_db))
    across_db = horizontal_db(np.abs(azimuth_deg) / azimuth_beamwidth_deg)
    behind_db = horizontal_db(np.array(180 / azimuth_beamwidth_deg))
    return peak_dbi + across_db + (1 - across_db / behind_db) * vertical_db


def f1336_sector_above_6_ghz(
    azimuth_deg: Floats,
    elevation_deg: Floats,
    peak_dbi: float,
    azimuth_beamwidth_deg: float,
    elevation_beamwidth_deg: float,
) -> Floats:
    """Peak side lobes of a sector antenna (ITU-R F.1336-5, recommends 3.2.1)."""

    def elliptical(angle: Floats, width_deg: Floats | float) -> Floats:
        return 1 / np.hypot(np.cos(angle) / width_deg, np.sin(angle) / elevation_beamwidth_deg)

    phi, theta = np.radians(azimuth_deg), np.radians(elevation_deg)
    psi_deg = np.degrees(np.arccos(np.cos(phi) * np.cos(theta)))
    behind = np.maximum(np.abs(azimuth_deg) - azimuth_beamwidth_deg, 0)
    u = np.pi / 2 * behind / max(180 - azimuth_beamwidth_deg, 1e-9)
    width_deg = np.where(
        psi_deg <= 90,
        elliptical(np.arctan2(np.tan(theta), np.sin(phi)), azimuth_beamwidth_deg),
        elliptical(theta, elliptical(u, azimuth_beamwidth_deg)),
    )
    x = psi_deg / width_deg
    return peak_dbi - np.where(x < 1, 12 * x**2, 12 + 15 * np.log10(np.maximum(x, 1)))


def cosecant_squared(
    azimuth_deg: Floats,
    elevation_deg: Floats,
    sector: Callable[[Floats, Floats], Floats],
    beamwidth_deg: float,
) -> Floats:
    """A sector shaped to light its cell evenly: below the beam's 3 dB edge it falls as cosec².

    It stands in for case (c) of ITU-R F.1609, whose pattern is given only as a figure.
    """
    edge_deg = min(beamwidth_deg / 2, 90)
    down = np.radians(np.maximum(-elevation_deg, edge_deg))
    at_edge_dbi = sector(azimuth_deg, np.full(np.shape(elevation_deg), -edge_deg))
    shaped_dbi = at_edge_dbi + 20 * np.log10(math.sin(math.radians(edge_deg)) / np.sin(down))
    return np.where(elevation_deg < -edge_deg, shaped_dbi, sector(azimuth_deg, elevation_deg))
