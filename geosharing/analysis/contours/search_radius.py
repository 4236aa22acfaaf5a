"""How far from ground transmitters a search must go, and what it leaves out."""

from collections.abc import Callable, Sequence

import numpy as np

from geosharing.analysis.contours.masts import carriers_of
from geosharing.analysis.link.receiver import Receiver
from geosharing.analysis.link.smooth_earth import farthest_over_m, smooth_losses
from geosharing.analysis.scenario.terrestrial_paths import TerrestrialPaths, site_of
from geosharing.arrays import Floats, from_db, to_db
from geosharing.radio.spectrum import isotropic_area_db_m2
from geosharing.runtime import journal
from geosharing.systems.ground_stations import GroundStation
from geosharing.systems.transmitters import Transmitter

# On rough ground a zone breaks up into islands, so one that comes this near the edge may go on.
NEAR_THE_EDGE = 0.95


def smooth_radius_km(
    terrestrial: TerrestrialPaths,
    transmitters: Sequence[Transmitter],
    receiver: Receiver,
    spare_db: float = 0.0,
) -> float:
    """A round radius beyond which their sum is `spare_db` below the criterion over smooth sea."""

    def loss_db(station: GroundStation, distance_m: Floats) -> Floats:
        heights_m = station.height_m, receiver.given.height_m
        return smooth_losses(terrestrial, station, heights_m, distance_m).loss_db()

    apart_m = _farthest_excess_m(terrestrial, transmitters, receiver, loss_db, spare_db)
    return float(f"{max(1.2 * apart_m, 100) / 1000:.2g}")


def any_ground_radius_m(
    terrestrial: TerrestrialPaths, transmitters: Sequence[Transmitter], receiver: Receiver
) -> float:
    """A distance beyond which no ground, however high, could have their sum over the criterion."""

    def loss_db(station: GroundStation, distance_m: Floats) -> Floats:
        return terrestrial.least_loss_db(station, site_of(station), distance_m)

    return _farthest_excess_m(terrestrial, transmitters, receiver, loss_db, 0.0)


def _farthest_excess_m(
    terrestrial: TerrestrialPaths,
    transmitters: Sequence[Transmitter],
    receiver: Receiver,
    loss_db: Callable[[GroundStation, Floats], Floats],
    spare_db: float,
) -> float:
    """With every antenna's peak gain, and all the transmitters equally far away."""
    groups = carriers_of(transmitters)
    receiver = receiver.exposed_to([band for each in groups for band in each.bands])

    def excess_db(distance_m: Floats) -> Floats:
        flux_w_m2 = []
        for each in groups:
            station = each.station
            spreading_db = loss_db(station, distance_m) + terrestrial.clutter_db(station.height_m)
            spreading_db = spreading_db + isotropic_area_db_m2(station.band.centre_mhz)
            flux_w_m2 += [
                from_db(row.peak_eirp_dbw - spreading_db.astype(float)) for row in each.rows
            ]
        i_over_n = np.einsum("rb,bd->rd", receiver.couplings, flux_w_m2).max(axis=0)
        return to_db(i_over_n) + receiver.peak_gain_dbi - receiver.criterion_db + spare_db

    return farthest_over_m(excess_db)


def warn_of_ground_beyond(radius_km: float, any_ground_m: float) -> None:
    if any_ground_m > 1000 * radius_km:
        journal.warn(
            "ground-beyond-not-examined",
            "Ground more than {radius_km:g} km away was not examined. A summit there can exceed "
            "the criterion though nearer ground does not; a larger {--radius-km} would show it.",
            radius_km=radius_km,
        )
