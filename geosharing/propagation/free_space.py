"""Free-space propagation (ITU-R P.525)."""

import numpy as np

from geosharing.arrays import Floats, Values, to_db
from geosharing.radio.spectrum import isotropic_area_db_m2


def spreading_area_m2(range_m: Values) -> Floats:
    """The sphere over which an e.i.r.p. has spread: pfd = e.i.r.p. / area."""
    return 4 * np.pi * np.square(range_m)


def free_space_loss_db(range_m: Values, frequency_mhz: float) -> Floats:
    """Basic loss between isotropic antennas."""
    return to_db(spreading_area_m2(range_m)) - isotropic_area_db_m2(frequency_mhz)
