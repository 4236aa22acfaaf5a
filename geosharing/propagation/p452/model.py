"""ITU-R P.452-18 as a study's propagation model."""

from geosharing.arrays import Floats, Values
from geosharing.propagation.clear_air.model import ClearAirModel
from geosharing.propagation.model import PathSetup
from geosharing.propagation.p452.conditions import Conditions
from geosharing.propagation.p452.least_loss import least_loss_db
from geosharing.runtime import journal


class P452(ClearAirModel):
    title = Conditions.title
    frequency_range_mhz = Conditions.frequency_range_mhz
    time_range_percent = Conditions.time_range_percent

    def least_loss_db(self, setup: PathSetup, distance_m: Values) -> Floats:
        return least_loss_db(distance_m, self._conditions(setup))

    def _conditions(self, setup: PathSetup) -> Conditions:
        air = self.atmosphere
        self._warn_if_too_rare(setup)
        return Conditions(
            setup.frequency_mhz,
            setup.time_percent,
            setup.polarization,
            *air.refractivity_at(*setup.site[:2]),
            gases=air.gases,
            water_vapour_g_m3=air.vapour_g_m3,
            worst_month=air.worst_month,
        )

    def _check_lowest_antenna(self, height_m: float) -> None:
        if height_m < 1:
            journal.warn(
                "antenna-on-the-ground",
                "An antenna is less than 1 m above the ground, where P.452 gives far more loss "
                "than at a real height. If 0 stands for unknown, give the height.",
            )
