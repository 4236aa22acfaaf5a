"""ITU-R P.1812-8 as a study's propagation model."""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from geosharing.arrays import Floats, Values
from geosharing.errors import InputError
from geosharing.propagation.clear_air.model import ClearAirModel
from geosharing.propagation.free_space import free_space_loss_db
from geosharing.propagation.model import PathSetup
from geosharing.propagation.p1812.conditions import (
    HEIGHT_RANGE_M,
    HIGHEST_LATITUDE_DEG,
    Conditions,
    area_sigma_db,
)
from geosharing.propagation.worst_month import MONTHS
from geosharing.runtime import journal

# The square whose locations are counted. Were it a map's cell, a place's loss would depend on the
# resolution, and differ from that of a single path.
_AREA_WIDTH_M = 100.0
_FINEST_CLUTTER_STEP_M = 30.0
_ROUNDING_DB = 0.05  # eq. (8) takes 92.448 as 92.4


@dataclass(frozen=True)
class P1812(ClearAirModel):
    title = Conditions.title
    frequency_range_mhz = Conditions.frequency_range_mhz
    time_range_percent = Conditions.time_range_percent
    uses_locations = True

    any_receiver: bool = False

    def for_any_receiver(self) -> Self:
        return replace(self, location_percent=min(self.location_percent, 50), any_receiver=True)

    def least_loss_db(self, setup: PathSetup, distance_m: Values) -> Floats:
        """Eq. (69) keeps Lb above Lb0p of eq. (10), whatever the share of locations.

        The horizon distances in that add up to the path's length at the most, and no path turns
        a share of the worst month into less than a twelfth of it.
        """
        conditions, distance_m = self._conditions(setup), np.maximum(distance_m, 1.0)
        percent = conditions.time_percent / (MONTHS if conditions.worst_month else 1)
        focusing_db = 2.6 * (1 - np.exp(-0.1 * distance_m / 1000)) * math.log10(percent / 50)
        return free_space_loss_db(distance_m, setup.frequency_mhz) - _ROUNDING_DB + focusing_db

    def _conditions(self, setup: PathSetup) -> Conditions:
        conditions = Conditions(
            setup.frequency_mhz,
            setup.time_percent,
            setup.polarization,
            *self.atmosphere.refractivity_at(*setup.site[:2]),
            worst_month=self.atmosphere.worst_month,
            location_percent=self.location_percent,
            location_sigma_db=area_sigma_db(setup.frequency_mhz, _AREA_WIDTH_M),
            everywhere=self.any_receiver,
        )
        self._check_latitude(setup.site.lat_deg)
        self._check_month(setup)
        _warn_of_fine_clutter(setup)
        return conditions

    def _check_lowest_antenna(self, height_m: float) -> None:
        """No station is too high: their tables end at 2000 m."""
        if height_m < HEIGHT_RANGE_M[0]:
            raise InputError(
                "antenna-below-model",
                "An antenna is {height_m:g} m above the ground, but {model} holds from "
                "{least_m:g} m. Give its real height, or choose another {--propagation}.",
                height_m=float(height_m),
                model=self.title,
                least_m=HEIGHT_RANGE_M[0],
            )

    def _check_latitude(self, latitude_deg: float) -> None:
        if abs(latitude_deg) > HIGHEST_LATITUDE_DEG:
            raise InputError(
                "latitude-beyond-model",
                "A station is at {latitude_deg:.1f}° of latitude, but {model} ends at "
                "{most_deg:g}°. Choose another {--propagation}.",
                latitude_deg=latitude_deg,
                model=self.title,
                most_deg=HIGHEST_LATITUDE_DEG,
            )

    def _check_month(self, setup: PathSetup) -> None:
        """Refuse a share of the worst month that is out of range on every path."""
        if (annual := max(self._annual_percents(setup))) < self.time_range_percent[0]:
            raise InputError(
                "month-below-model",
                "{percent:g} % of the worst month is at most {annual:.2g} % of the year here, and "
                "{model} ends at {least:g} %. Raise the time percentage, or choose another "
                "{--propagation}.",
                percent=setup.time_percent,
                annual=annual,
                model=self.title,
                least=self.time_range_percent[0],
            )
        self._warn_if_too_rare(setup)


def _warn_of_fine_clutter(setup: PathSetup) -> None:
    if setup.landscape.cluttered and setup.profile_step_m < _FINEST_CLUTTER_STEP_M:
        journal.warn(
            "clutter-steps-too-short",
            "P.1812 counts the clutter from one profile step beside each antenna, so steps under "
            "{least_m:g} m give too much loss to antennas among it. Set {--profile-step-m} to "
            "{least_m:g} or more.",
            least_m=_FINEST_CLUTTER_STEP_M,
        )
