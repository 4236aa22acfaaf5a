"""A platform or a satellite behind a ridge is weakened, not absent."""

import numpy as np

from geosharing.arrays import Floats, Values
from geosharing.propagation.knife_edge import knife_edge_loss_db
from geosharing.radio.spectrum import SPEED_OF_LIGHT_M_S
from geosharing.runtime.kernels import kernel
from geosharing.terrain.shadow import Obstruction


def ridge_loss_db(ridge: Obstruction, frequency_mhz: Values) -> Floats:
    """0 in the clear, from 6 dB at grazing upwards behind a ridge, inf below the sea's horizon.

    One knife edge is the least loss that a real ridge has. The source is far beyond the ridge,
    so ν = θ·√(2·d1/λ) (ITU-R P.526, eq. 27). A clear ray gets no loss, however closely it passes.
    """
    loss_db = np.where(np.isinf(ridge.rise_deg), np.inf, 0.0)
    if (behind := np.flatnonzero(ridge.distance_m)).size:
        wavelength = SPEED_OF_LIGHT_M_S / (
            1e6 * np.broadcast_to(frequency_mhz, loss_db.shape)[behind]
        )
        nu = np.radians(ridge.rise_deg[behind]) * np.sqrt(2 * ridge.distance_m[behind] / wavelength)
        loss_db[behind] = _edge_losses_db(nu)
    return loss_db


@kernel
def _edge_losses_db(nu: Floats) -> Floats:
    return np.array([knife_edge_loss_db(each) for each in nu])
