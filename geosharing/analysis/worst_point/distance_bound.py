"""The worst that ground transmitters could do at a distance, without reading the ground there."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from geosharing.analysis.link.pfd_margin import limit_shares
from geosharing.analysis.link.smooth_earth import farthest_over_m
from geosharing.analysis.scenario.terrestrial_paths import TerrestrialPaths, site_of
from geosharing.arrays import Floats, from_db, to_db
from geosharing.geometry.refraction import effective_radius_m
from geosharing.radio.spectrum import isotropic_area_db_m2
from geosharing.rules.limits import Limit
from geosharing.systems.ground_stations import GroundStation
from geosharing.systems.transmitters import Transmitter
from geosharing.terrain.dem import HIGHEST_GROUND_M
from geosharing.terrain.zones import INLAND, SEA

_LEAST_VIEW_M = 200_000.0
_MOST_STEPS = 1000  # on the smooth Earth, more change nothing
_OBSTACLE_GAIN_DB = 10.0  # allowed for a ridge carrying a signal better than the smooth Earth


@dataclass(frozen=True, eq=False)
class DistanceBound:
    """A bound on the pfd margin that ground transmitters leave, by distance alone.

    Every transmitter is taken at its peak gain. It tells how far a search must go, and what the
    territory beyond the search radius could receive.
    """

    transmitters: Sequence[Transmitter]
    altitudes_m: Floats  # of their antennas
    terrestrial: TerrestrialPaths
    limit: Limit

    def estimate_db(self, distance_m: Floats, has_terrain: bool) -> Floats:
        """The margin on the smooth Earth. With terrain, at the highest summit that there could be.

        The distances hold for all the transmitters, or there is a row of them for each.
        """
        terrestrial = self.terrestrial.at_time(self.limit.time_percent)
        top_m = has_terrain * HIGHEST_GROUND_M + self.limit.height_m
        distances_m = np.broadcast_to(distance_m, (len(self.transmitters), distance_m.shape[-1]))
        flux = []
        for each, altitude_m, own_m in zip(
            self.transmitters, self.altitudes_m, distances_m, strict=True
        ):
            station = each.station
            smooth_db = _least_smooth_loss_db(terrestrial, station, (altitude_m, top_m), own_m)
            least_db = terrestrial.least_loss_db(station, site_of(station), own_m)
            loss_db = np.maximum(smooth_db - has_terrain * _OBSTACLE_GAIN_DB, least_db)
            if has_terrain:  # lower ground is nearer than that summit
                loss_db = np.where(own_m < 2 * top_m, least_db, loss_db)
            flux.append(flux_w_m2(each, terrestrial, each.peak_eirp_dbw - loss_db))
        pfd_w_m2 = (np.hstack(limit_shares(self.transmitters, self.limit)) @ flux).max(axis=0)
        return min(self.limit.pfd_dbw_m2) - to_db(pfd_w_m2)

    def view_m(self, has_terrain: bool) -> float:
        """The radio horizon, or as far beyond it as the limit could be exceeded."""
        heights_m = np.array([max(0, self.altitudes_m.max()), has_terrain * HIGHEST_GROUND_M])
        horizon_m = np.sqrt(2 * effective_radius_m(True) * heights_m).sum()

        def excess_db(distance_m: Floats) -> Floats:
            found_db, far = np.full(len(distance_m), -np.inf), distance_m > 0.9 * _LEAST_VIEW_M
            found_db[far] = -self.estimate_db(distance_m[far], has_terrain)
            return found_db

        return max(horizon_m, _LEAST_VIEW_M, farthest_over_m(excess_db))


def _least_smooth_loss_db(
    terrestrial: TerrestrialPaths,
    station: GroundStation,
    altitudes_m: tuple[float, float],
    distance_m: Floats,
) -> Floats:
    """Eastwards over sea, which ducts best, or over land, whose drier air absorbs less."""
    raised = station.model_copy(update={"height_m": max(altitudes_m[0], station.height_m)})
    antennas = np.full(len(distance_m), 90.0), distance_m, np.full(len(distance_m), altitudes_m[1])
    sea, land = (
        smooth.on_rays(raised, antennas, max(smooth.step_m, distance_m.max() / _MOST_STEPS), False)
        for smooth in map(terrestrial.over_smooth, (SEA, INLAND))
    )
    return np.minimum(sea.loss_db(), land.loss_db())


def flux_w_m2(
    transmitter: Transmitter, terrestrial: TerrestrialPaths, eirp_less_loss_dbw: Floats
) -> Floats:
    """Of the whole emission, given its e.i.r.p. less the basic loss."""
    clutter_db = terrestrial.clutter_db(transmitter.station.height_m)
    area_db_m2 = isotropic_area_db_m2(transmitter.bands[0].centre_mhz)
    return from_db(np.asarray(eirp_less_loss_dbw, float) - clutter_db - area_db_m2)
