"""How far the transmitters on one mast exceed a victim's criterion."""

import math
from collections.abc import Sequence

import numpy as np

from geosharing.analysis.contours.contour import Contour, farthest_excess_m, following_peaks
from geosharing.analysis.contours.masts import mast_sources
from geosharing.analysis.contours.patch_sums import widened
from geosharing.analysis.contours.search_radius import (
    NEAR_THE_EDGE,
    any_ground_radius_m,
    smooth_radius_km,
    warn_of_ground_beyond,
)
from geosharing.analysis.link.ground_source import GroundSource
from geosharing.analysis.link.radio_paths import paths_to_area
from geosharing.analysis.link.receiver import Receiver
from geosharing.analysis.link.sums import i_over_n_db
from geosharing.analysis.scenario.environment import Environment
from geosharing.analysis.scenario.places import Rays
from geosharing.arrays import Floats
from geosharing.geometry.plane import disc
from geosharing.systems.transmitters import Transmitter

RADIUS_ON_TERRAIN_KM = 100
_FEWEST_STEPS = 200


def mast_contour(
    rows: Sequence[Transmitter],
    victim: Receiver,
    environment: Environment,
    radius_km: float | None,
    azimuth_deg: Floats,
) -> Contour:
    """Of the sum of `rows`, which stand in one place."""
    assert environment.terrestrial
    if environment.dem:
        radius_km = radius_km or RADIUS_ON_TERRAIN_KM
        warn_of_ground_beyond(radius_km, any_ground_radius_m(environment.terrestrial, rows, victim))
    radius_m = 1000 * (radius_km or smooth_radius_km(environment.terrestrial, rows, victim))
    plane = rows[0].plane
    radio_paths = paths_to_area(environment, plane, disc(radius_m), rows)
    assert radio_paths.terrestrial
    steps = max(math.ceil(radius_m / radio_paths.terrestrial.step_m), _FEWEST_STEPS)
    distance_m = np.arange(1, steps + 1) * (radius_m / steps)
    sources = mast_sources(radio_paths, rows)

    def distances_on(azimuth_deg: Floats) -> Floats:
        rays = Rays(plane, azimuth_deg, distance_m, radio_paths.ground, victim.given.height_m)
        return farthest_excess_m(
            lambda at: i_over_n_db(sources, at, victim) - victim.criterion_db, rays
        )

    aims = [GroundSource(row, radio_paths.terrestrial).aim for row in rows]
    axes_deg = np.array(
        [np.ravel(a.azimuth_deg)[0] + a.beam.squint_deg for a in aims if a.azimuth_deg is not None]
    )
    azimuth_deg, found_m = following_peaks(distances_on, azimuth_deg, axes_deg)
    edge_m = radius_m * (NEAR_THE_EDGE if environment.dem else 1) - 1
    contour = Contour(rows[0].station.name, plane, azimuth_deg, found_m, found_m >= edge_m)
    if not radio_paths.is_rough:
        return contour
    return widened(contour, radio_paths, sources, victim, disc(radius_m), edge_m)
