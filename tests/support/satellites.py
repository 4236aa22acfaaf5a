"""Plain calculations of satellite interference that share no code with the package."""

import numpy as np

A_M, FLATTENING, GSO_M = 6_378_137.0, 1 / 298.257223563, 42_164_170.0
LEO = {"altitude_km": 1414, "inclination_deg": 52, "planes": 8, "satellites_per_plane": 6}


def station_frame(lon_deg, lat_deg, altitude_m):
    """The position, and rows east, north and up."""
    lon, lat, e2 = np.radians(lon_deg), np.radians(lat_deg), FLATTENING * (2 - FLATTENING)
    up = np.array([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])
    east = np.array([-np.sin(lon), np.cos(lon), 0])
    n = A_M / np.sqrt(1 - e2 * np.sin(lat) ** 2)
    position = (n + altitude_m) * up - [0, 0, e2 * n * np.sin(lat)]
    return position, np.array([east, np.cross(up, east), up])


def look(lon_deg, lat_deg, altitude_m, satellites_m):
    """Azimuth, elevation and range of positions (..., 3)."""
    position, axes = station_frame(lon_deg, lat_deg, altitude_m)
    east, north, up = np.moveaxis((satellites_m - position) @ axes.T, -1, 0)
    range_m = np.sqrt(east**2 + north**2 + up**2)
    return np.degrees(np.arctan2(east, north)) % 360, np.degrees(np.arcsin(up / range_m)), range_m


def on_arc(lon_deg):
    lon = np.radians(lon_deg)
    return GSO_M * np.stack([np.cos(lon), np.sin(lon), 0 * lon], axis=-1)


def apparent(elevation_deg, altitude_m):
    t, h = np.maximum(elevation_deg, -2.5), altitude_m / 1000
    fit = 1.728 + 0.5411 * t + 0.03723 * t**2 + h * (0.1815 + 0.06272 * t + 0.0138 * t**2)
    return elevation_deg + 1 / (fit + h**2 * (0.01727 + 0.008288 * t))


def dip(altitude_m, k=4 / 3):
    return -np.degrees(np.arccos(k * 6371e3 / (k * 6371e3 + altitude_m)))


def between(azimuth_deg, elevation_deg, axis_azimuth_deg, axis_elevation_deg):
    a, b = np.radians(elevation_deg), np.radians(axis_elevation_deg)
    turn = np.radians(azimuth_deg - axis_azimuth_deg)
    cosine = np.sin(a) * np.sin(b) + np.cos(a) * np.cos(b) * np.cos(turn)
    return np.degrees(np.arccos(np.clip(cosine, -1, 1)))


def f1245(off_deg, peak_dbi):
    """For dishes up to 100 wavelengths across."""
    d = 10 ** ((peak_dbi - 7.7) / 20)
    main_end = 20 / d * np.sqrt(peak_dbi - 2 - 15 * np.log10(d))
    side = 39 - 5 * np.log10(d) - 25 * np.log10(np.maximum(off_deg, 1e-9))
    side = np.where(off_deg < 48, side, -3 - 5 * np.log10(d))
    return np.where(off_deg < main_end, peak_dbi - 0.0025 * (d * off_deg) ** 2, side)


def per_flux(frequency_mhz, noise_figure_db, feeder_loss_db=0):
    """I/N at 0 dBi for 1 W/m² in 1 MHz."""
    area = (299.792458 / frequency_mhz) ** 2 / (4 * np.pi)
    return area / (1.380649e-23 * 293 * 1e6) / 10 ** ((noise_figure_db + feeder_loss_db) / 10)


def on_circle(altitude_km, inclination_deg, node, from_node):
    i = np.radians(inclination_deg)
    x, y, z = np.cos(from_node), np.sin(from_node) * np.cos(i), np.sin(from_node) * np.sin(i)
    turned = x * np.cos(node) - y * np.sin(node), x * np.sin(node) + y * np.cos(node), z
    return (A_M + altitude_km * 1000) * np.stack(np.broadcast_arrays(*turned), axis=-1)


def density_fdp(walker, lat_deg, azimuth_deg, flux, gain_dbi=33, polarization_db=3):
    """FDP in per cent from the long-run density of a circular orbit, for IS.1143's digital link.

    That density is even in the node's longitude and in the angle from the node.
    `flux(arrival_deg, range_m)` is in W/m² and 1 MHz.
    """
    node, from_node = np.meshgrid(*[(np.arange(n) + 0.5) * 2 * np.pi / n for n in (1201, 1000)])
    satellites = on_circle(walker["altitude_km"], walker["inclination_deg"], node, from_node)
    azimuth, elevation, range_m = look(0, lat_deg, 30, satellites)
    seen = apparent(elevation, 30) >= dip(30)
    azimuth, elevation, range_m = azimuth[seen], elevation[seen], range_m[seen]
    gain = f1245(between(azimuth, elevation, np.reshape(azimuth_deg, (-1, 1)), 0), gain_dbi)
    gain -= polarization_db * (gain > gain_dbi - 3)
    mean = (flux(apparent(elevation, 30), range_m) * 10 ** (gain / 10)).sum(axis=1) / node.size
    return 100 * mean * walker["planes"] * walker["satellites_per_plane"] * per_flux(2185, 4, 2)


def walker_positions(walker, seconds):
    """(times, satellites, 3), with J2, for a pattern pinned by first_node_lon_deg = 0."""
    planes, each = walker["planes"], walker["satellites_per_plane"]
    a, i = A_M + walker["altitude_km"] * 1000, np.radians(walker["inclination_deg"])
    n = np.sqrt(3.986004418e14 / a**3)
    j = 1.5 * 1.08262668e-3 * (A_M / a) ** 2 * n
    plane, slot = np.repeat(np.arange(planes), each), np.tile(np.arange(each), planes)
    node = 2 * np.pi * plane / planes - (j * np.cos(i) + 7.2921158553e-5) * seconds[:, None]
    from_node = 2 * np.pi * (slot + plane / planes) / each
    from_node = from_node + (n + j * (3 - 4 * np.sin(i) ** 2)) * seconds[:, None]
    return on_circle(walker["altitude_km"], walker["inclination_deg"], node, from_node)


def plain_i_over_n(walker, beams, lon_deg, lat_deg, azimuths_deg, seconds, highest_only=False):
    """IS.1143's eq. (1) as (times, azimuths), for parabolic beams with a floor of −20 dB."""
    satellites = walker_positions(walker, seconds)
    azimuth, elevation, range_m = look(lon_deg, lat_deg, 30, satellites)
    seen = apparent(elevation, 30) >= dip(30)
    if highest_only:
        seen &= elevation == elevation.max(axis=1, keepdims=True)
    step, number = np.nonzero(seen)
    here = satellites[seen]
    a, i = A_M + walker["altitude_km"] * 1000, np.radians(walker["inclination_deg"])
    j = 1.5 * 1.08262668e-3 * (A_M / a) ** 2 * np.sqrt(3.986004418e14 / a**3)
    node = 2 * np.pi * (number // walker["satellites_per_plane"]) / walker["planes"]
    node = node - (j * np.cos(i) + 7.2921158553e-5) * seconds[step]
    pole = np.stack([np.sin(node) * np.sin(i), -np.cos(node) * np.sin(i), 0 * node + np.cos(i)], -1)
    down = -here / a
    ray = (station_frame(lon_deg, lat_deg, 30)[0] - here) / range_m[seen][:, None]
    ahead, right, below = ((ray * axis).sum(-1) for axis in (np.cross(down, pole), -pole, down))
    bearing, from_nadir = np.degrees(np.arctan2(right, ahead)), np.degrees(np.arccos(below))
    aims = beams["azimuth_deg"].to_numpy(), 90 - beams["off_nadir_deg"].to_numpy()
    off = between(bearing[:, None], 90 - from_nadir[:, None], *aims)
    shape_db = np.maximum(-12 * (off / beams["beamwidth_deg"].to_numpy()) ** 2, -20)
    eirp = (10 ** ((beams["eirp_dbw"].to_numpy() + shape_db) / 10)).sum(axis=1)
    gain = f1245(between(azimuth[seen][:, None], elevation[seen][:, None], azimuths_deg, 0), 33)
    gain -= 3 * (gain > 30)
    each = (eirp / (4 * np.pi * range_m[seen] ** 2))[:, None] * 10 ** (gain / 10)
    total = np.zeros((len(seconds), len(azimuths_deg)))
    starts = np.flatnonzero(np.diff(step, prepend=-1))
    total[step[starts]] = np.add.reduceat(each, starts)
    return total * per_flux(2185, 4, 2)
