"""One ground transmitter's flux at very many places, on shared rays with long steps."""

from typing import NamedTuple

import numpy as np

from geosharing.analysis.worst_point.gain_bound import beamwidths_deg, highest_gain_dbi
from geosharing.analysis.worst_point.patch_bound import PatchBound
from geosharing.arrays import Floats, from_db
from geosharing.geometry import earth
from geosharing.propagation.model import Losses
from geosharing.systems.pointing import Ray

_ALLOWANCE_DB = 3.0  # for the places of a disc that lose less than its raised antenna
_LEAST_RADII_AWAY = 8  # nearer to the transmitter, one antenna cannot stand for a disc
_FAR_OVER = 1e30  # infinity would spoil the windows in which it has no share


class Targets(NamedTuple):
    """The middles of discs, with the ground that an antenna is to stand on."""

    lon_deg: Floats
    lat_deg: Floats
    ground_m: Floats
    relief_m: Floats  # the disc's lowest ground is this much lower
    radius_m: float


def over_limit(bound: PatchBound, targets: Targets, from_above: bool) -> Floats:
    """The emission's flux over the limit's level; `from_above`, about its most in each disc."""
    station, aim, limit = bound.source.emitter.station, bound.source.aim, bound.limit
    azimuth_deg, distance_m = earth.quick_bearing(station.lon, station.lat, *targets[:2])
    distance_m = np.maximum(distance_m, 1)
    within_deg = np.degrees(targets.radius_m / distance_m)
    losses = _losses(bound, targets, (azimuth_deg, distance_m), from_above)
    up_deg = losses.elevation_deg.astype(float)
    if not from_above:
        # A beam that is narrower than the discs must not pass between their middles.
        is_narrow = within_deg > beamwidths_deg(station.antenna)[0] / 2
        ray = Ray(aim.nearest_azimuth_deg(azimuth_deg, within_deg * is_narrow), up_deg)
        gain_dbi = aim.radiated_gain_dbi(ray)
        flux = bound.flux_w_m2(gain_dbi - losses.loss_db(gain_dbi))
        return flux / from_db(limit.level_dbw_m2(losses.back_elevation_deg))
    swing_deg = within_deg * np.radians(abs(up_deg) + 1)  # between its near and far edges
    low_deg = up_deg - swing_deg - np.degrees(targets.relief_m / distance_m)
    gain_dbi = highest_gain_dbi(aim, azimuth_deg, within_deg, low_deg, up_deg + swing_deg)
    gain_dbi = np.minimum(gain_dbi, bound.peak_dbi)
    flux = bound.flux_w_m2(gain_dbi - losses.loss_db(gain_dbi) + _ALLOWANCE_DB)
    over = flux / from_db(limit.least_level_dbw_m2(losses.back_elevation_deg))
    return np.where(distance_m < _LEAST_RADII_AWAY * targets.radius_m, _FAR_OVER, over)


def _losses(
    bound: PatchBound, targets: Targets, bearings: tuple[Floats, Floats], or_lower: bool
) -> Losses:
    """On rays that pass within the radius of the farthest target, and nearer to the others."""
    station, terrestrial = bound.source.emitter.station, bound.source.terrestrial
    azimuth_deg, distance_m = bearings
    apart_deg = min(np.degrees(2 * targets.radius_m / distance_m.max()), 1.0)
    rays_deg = np.rint(azimuth_deg / apart_deg) * apart_deg
    # On its ray, an antenna keeps its altitude, unless the ground is higher there.
    aside_deg = np.radians(rays_deg - azimuth_deg) * distance_m / earth.METRES_PER_DEGREE
    lon_deg, lat_deg = _beside(targets, (station.lon, station.lat), aside_deg)
    raised_m = np.maximum(targets.ground_m - terrestrial.ground.height_m(lon_deg, lat_deg), 0)
    antennas = rays_deg % 360, distance_m, raised_m + bound.limit.height_m
    step_m = bound.profile_step_m(targets.radius_m / 2)
    return terrestrial.on_rays(station, antennas, step_m, or_lower)


def _beside(
    targets: Targets, site: tuple[float, float], aside_deg: Floats
) -> tuple[Floats, Floats]:
    """A little to the right of each target, as seen from the site. Geodesics would be slow."""
    normal = earth.normals(targets.lon_deg, targets.lat_deg)
    right = np.cross(normal, earth.normals(*site), axisa=0, axisc=0)
    right /= np.maximum(np.linalg.norm(right, axis=0), 1e-15)
    return earth.lonlat_deg(normal + right * np.radians(aside_deg))
