"""The worst that ground transmitters could do at a distance, without reading the ground there."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from geosharing.analysis.link.smooth_earth import farthest_over_m, smooth_losses
from geosharing.analysis.scenario.terrestrial_paths import TerrestrialPaths, site_of
from geosharing.arrays import Floats, from_db, to_db
from geosharing.geometry.refraction import effective_radius_m
from geosharing.radio.spectrum import isotropic_area_db_m2
from geosharing.rules.limits import Limit
from geosharing.systems.transmitters import Transmitter
from geosharing.terrain.dem import HIGHEST_GROUND_M

_LEAST_VIEW_M = 200_000.0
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

    def floor_db(self, distance_m: Floats) -> Floats:
        """A margin that no ground could go below."""
        terrestrial = self.terrestrial.at_time(self.limit.time_percent)
        stations = [each.station for each in self.transmitters]
        return self._margin_db(
            [terrestrial.least_loss_db(s, site_of(s), distance_m) for s in stations]
        )

    def estimate_db(self, distance_m: Floats, has_terrain: bool) -> Floats:
        """The margin over smooth sea. With terrain, at the highest summit that there could be."""
        terrestrial = self.terrestrial.at_time(self.limit.time_percent)
        top_m = has_terrain * HIGHEST_GROUND_M + self.limit.height_m
        losses_db = [
            smooth_losses(terrestrial, each.station, (altitude_m, top_m), distance_m).loss_db()
            for each, altitude_m in zip(self.transmitters, self.altitudes_m, strict=True)
        ]
        margin_db = self._margin_db(losses_db) - has_terrain * _OBSTACLE_GAIN_DB
        return np.maximum(margin_db, self.floor_db(distance_m))

    def view_m(self, has_terrain: bool) -> float:
        """The radio horizon, or as far beyond it as the limit could be exceeded."""
        heights_m = np.array([max(0, self.altitudes_m.max()), has_terrain * HIGHEST_GROUND_M])
        horizon_m = np.sqrt(2 * effective_radius_m(True) * heights_m).sum()
        return max(
            horizon_m, _LEAST_VIEW_M, farthest_over_m(lambda d: -self.estimate_db(d, has_terrain))
        )

    def _margin_db(self, losses_db: list[Floats]) -> Floats:
        pfd_w_m2 = np.zeros(1)
        for each, loss_db in zip(self.transmitters, losses_db, strict=True):
            band, clutter_db = each.bands[0], self.terrestrial.clutter_db(each.station.height_m)
            pfd_db = (
                each.peak_eirp_dbw - loss_db - clutter_db - isotropic_area_db_m2(band.centre_mhz)
            )
            pfd_w_m2 = pfd_w_m2 + from_db(pfd_db) * band.densest_share(self.limit.bandwidth_mhz)
        return min(self.limit.pfd_dbw_m2) - to_db(pfd_w_m2)
