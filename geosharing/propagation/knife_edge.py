"""Diffraction over a single knife edge (ITU-R P.526 §4.1), as for a screen beside a dish."""

import math

from geosharing.runtime.kernels import kernel

CLEAR_NU = -0.78  # an edge lower than this costs nothing
_GRAZING_DB, _GRAZING_NU = 6.9, 0.1


@kernel
def knife_edge_loss_db(nu: float) -> float:
    """J(ν), eq. (31)."""
    if nu <= CLEAR_NU:
        return 0.0
    excess = nu - _GRAZING_NU
    return _GRAZING_DB + 20 * math.log10(math.sqrt(excess * excess + 1) + excess)


def edge_nu(height_m: float, near_m: float, far_m: float, frequency_mhz: float) -> float:
    """Eq. (26), for an edge `height_m` above the ray, `near_m` and `far_m` from its two ends."""
    wavelength_m = 299.792458 / frequency_mhz
    return height_m * math.sqrt(2 / wavelength_m * (1 / near_m + 1 / far_m))


def edge_height_m(loss_db: float, near_m: float, far_m: float, frequency_mhz: float) -> float:
    """How far above the ray an edge must reach to give `loss_db`; below it for less than 6 dB."""
    nu = _GRAZING_NU + math.sinh((max(loss_db, 0) - _GRAZING_DB) / 20 * math.log(10))
    return nu / edge_nu(1.0, near_m, far_m, frequency_mhz)
