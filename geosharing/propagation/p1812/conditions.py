"""What is P.1812-8's own in the clear-air method: its range and its location variability."""

from dataclasses import dataclass

from geosharing.arrays import Floats
from geosharing.propagation.clear_air import conditions
from geosharing.propagation.clear_air.conditions import Variant
from geosharing.propagation.clear_air.mechanisms import inverse_normal, overall_loss_db
from geosharing.propagation.model import Losses

# Table 1
SHORTEST_PATH_KM = 0.25
HEIGHT_RANGE_M = 1.0, 3000.0
HIGHEST_LATITUDE_DEG = 80.0


def area_sigma_db(frequency_mhz: float, width_m: float) -> float:
    """§4.7: σL, the spread of the loss over a square of this width, among the clutter."""
    return (0.52 + 0.024 * frequency_mhz / 1000) * width_m**0.28


@dataclass(frozen=True)
class Conditions(conditions.Conditions):
    """The loss is not exceeded at `location_percent` of the locations around the receiver.

    Their spread is `location_sigma_db` among the clutter, less above it, and none at sea; unless
    it holds `everywhere`.
    """

    title = "P.1812-8"
    frequency_range_mhz = (30.0, 6000.0)
    time_range_percent = (1.0, 50.0)
    longest_path_km = 3000.0

    location_percent: float = 50.0
    location_sigma_db: float = 0.0
    everywhere: bool = False

    def __post_init__(self) -> None:
        super().__post_init__()
        self.check("location_percent", self.location_percent, 1, 99)
        self.check("location_sigma_db", self.location_sigma_db, 0, 50)

    def variant(self) -> Variant:
        return Variant(
            clutter_free_km=1e-6,  # §3.2: it counts at every point but the two ends
            scatter_db=190.1,  # eq. (44)
            scatter_time_db=10.125,
            blends_by_angle=True,  # eq. (57)
            floored=True,  # eq. (69)
            short_path_km=SHORTEST_PATH_KM - 1e-6,  # rounding must not decide at 250 m
            location_db=self._location_db(),
            location_everywhere=self.everywhere,
        )

    def losses(self, table: Floats) -> Losses:
        """Eqs. (63) and (69). No mechanism depends on the antennas."""
        *geometry, lbam, lbs, floor_db = table
        return Losses(*geometry, overall_loss_db(lbs, lbam, floor_db))  # type: ignore[call-arg]

    def _location_db(self) -> float:
        """Eq. (69): −I(pL/100)·σ. To reach more of the locations takes more power."""
        share = float(self.location_percent) / 100
        if share == 0.5:  # where the approximation is not quite 0
            return 0.0
        deviations = inverse_normal(share) if share < 0.5 else -inverse_normal(1 - share)
        return deviations * float(self.location_sigma_db)
