"""How far a ground transmitter exceeds a victim's criterion."""

import math

import numpy as np

from geosharing.analysis.contours.contour import Contour, farthest_excess_m, following_peaks
from geosharing.analysis.link.ground_source import GroundSource
from geosharing.analysis.link.radio_paths import paths_to_area
from geosharing.analysis.link.receiver import Receiver
from geosharing.analysis.link.smooth_earth import separation_m
from geosharing.analysis.link.sums import i_over_n_db
from geosharing.analysis.scenario.environment import Environment
from geosharing.analysis.scenario.places import Rays
from geosharing.analysis.scenario.terrestrial_paths import TerrestrialPaths
from geosharing.arrays import Floats, to_db
from geosharing.geometry.plane import disc
from geosharing.radio.spectrum import isotropic_area_db_m2
from geosharing.runtime import journal
from geosharing.systems.transmitters import Transmitter

_RADIUS_ON_TERRAIN_KM = 100
_FEWEST_STEPS = 200
# On rough ground a zone breaks up into islands, so one that comes this near the edge may go on.
NEAR_THE_EDGE = 0.95


def smooth_radius_km(
    terrestrial: TerrestrialPaths, transmitter: Transmitter, receiver: Receiver
) -> float:
    """A round radius that holds all of the zone on the smooth Earth, however both ends point."""
    receiver, station = receiver.exposed_to(transmitter.bands), transmitter.station
    needed_db = (
        transmitter.peak_eirp_dbw + receiver.peak_gain_dbi + float(to_db(receiver.couplings.max()))
    )
    needed_db -= isotropic_area_db_m2(station.band.centre_mhz) + receiver.criterion_db
    apart_m = separation_m(terrestrial, station, receiver.station.height_m, needed_db)
    return float(f"{max(1.2 * apart_m, 100) / 1000:.2g}")


def warn_of_ground_beyond(radius_km: float) -> None:
    journal.warn(
        "ground-beyond-not-examined",
        "Ground more than {radius_km:g} km away was not examined. A summit there can exceed the "
        "criterion though nearer ground does not; a larger {--radius-km} would show it.",
        radius_km=radius_km,
    )


def transmitter_contour(
    transmitter: Transmitter,
    victim: Receiver,
    environment: Environment,
    radius_km: float | None,
    azimuth_deg: Floats,
) -> Contour:
    assert environment.terrestrial
    if radius_km is None:
        radius_km = (
            _RADIUS_ON_TERRAIN_KM
            if environment.dem
            else smooth_radius_km(environment.terrestrial, transmitter, victim)
        )
    if environment.dem:
        warn_of_ground_beyond(radius_km)
    radius_m, plane = 1000 * radius_km, transmitter.plane
    radio_paths = paths_to_area(environment, plane, disc(radius_m), [transmitter])
    assert radio_paths.terrestrial
    steps = max(math.ceil(radius_m / radio_paths.terrestrial.step_m), _FEWEST_STEPS)
    distance_m = np.arange(1, steps + 1) * (radius_m / steps)
    sources = [source := GroundSource(transmitter, radio_paths.terrestrial)]

    def distances_on(azimuth_deg: Floats) -> Floats:
        rays = Rays(plane, azimuth_deg, distance_m, radio_paths.ground, victim.given.height_m)
        return farthest_excess_m(
            lambda at: i_over_n_db(sources, at, victim) - victim.criterion_db, rays
        )

    axes_deg = np.ravel([] if source.aim.azimuth_deg is None else source.aim.azimuth_deg)
    azimuth_deg, found_m = following_peaks(distances_on, azimuth_deg, axes_deg)
    clipped = found_m >= radius_m * (NEAR_THE_EDGE if environment.dem else 1) - 1
    return Contour(transmitter.station.name, plane, azimuth_deg, found_m, clipped)
