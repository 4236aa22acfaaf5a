"""Free space with gases and no horizon, as ITU-R SF.1486 and F.1609 take it."""

import numpy as np

from geosharing.arrays import Floats, Values
from geosharing.geometry import earth
from geosharing.messages import phrase
from geosharing.propagation.free_space import free_space_loss_db
from geosharing.propagation.gases import specific_attenuation_db_km
from geosharing.propagation.model import Losses, PathSetup, PropagationModel


class FreeSpace(PropagationModel):
    """As in those Recommendations the Earth is flat, so stations of one height look level."""

    title = phrase("Free space")
    uses_profile = False
    uses_climate = False

    def to_points(
        self, setup: PathSetup, lon_deg: Floats, lat_deg: Floats, height_m: Values
    ) -> Losses:
        site, heights = setup.site, setup.landscape.heights
        azimuth_deg, back_deg, distance_m = earth.both_bearings(*site[:2], lon_deg, lat_deg)
        rise_m = heights.at(lon_deg, lat_deg) + height_m - (heights.at(*site[:2]) + site.height_m)
        up_deg = np.degrees(np.arctan2(rise_m, distance_m))
        loss_db = self.least_loss_db(setup, np.hypot(distance_m, rise_m))
        return Losses(
            *np.array([distance_m, azimuth_deg, back_deg, up_deg, -up_deg, loss_db], np.float32)
        )

    def least_loss_db(self, setup: PathSetup, distance_m: Values) -> Floats:
        """Eq. (3) of SF.1486; Ls and Latm in eq. (3) of F.1609."""
        frequency_mhz, range_m = setup.frequency_mhz, np.maximum(distance_m, 1.0)
        air = self.atmosphere
        db_km = air.gases * specific_attenuation_db_km(frequency_mhz, vapour_g_m3=air.vapour_g_m3)
        return free_space_loss_db(range_m, frequency_mhz) + db_km * range_m / 1000
