"""A loss that P.452-18 and free space stay above, whatever the ground between the stations."""

import math
from functools import cache
from statistics import NormalDist

import numpy as np

from geosharing.arrays import Floats, Values
from geosharing.propagation.clear_air.mechanisms import overall_loss_db, troposcatter_db
from geosharing.propagation.free_space import free_space_loss_db
from geosharing.propagation.p452 import Conditions
from geosharing.propagation.worst_month import MONTHS
from geosharing.runtime.inner_kernels import uncompiled

_LEAST_BETA0_PERCENT = 0.1  # eqs. (2)-(4) give 0.29 at the least
_ROUNDING_DB = 0.1  # P.452-18 takes 92.45 as 92.4, and approximates Fi


def least_loss_db(distance_m: Values, conditions: Conditions) -> Floats:
    """Term by term:

    - Diffraction only adds to the line-of-sight losses Lb0p and Lb0β, ducting enters through
      Lminbap, which is above Lb0p, and Lbam lies between these. So Lbam is above free space
      less the full enhancement at p, or the share Fi of that at β0.
    - Troposcatter is least with no scatter angle and no coupling loss.
    - Gases are least in the driest air that the method uses.
    - No path turns a share of the worst month into less than a twelfth of it.
    """
    radio, distance_m = conditions.radio, np.maximum(distance_m, 1.0)
    gas_db = min(radio.variant.scatter_gas_db_km, radio.variant.gas_db_km[-1]) * distance_m / 1000
    free_db = free_space_loss_db(distance_m, conditions.frequency_mhz) - _ROUNDING_DB
    percent = radio.p / MONTHS if radio.worst_month else radio.p
    scatter_db = _scatter_at_1_km_db(conditions, percent) + 20 * np.log10(distance_m / 1000)
    return overall_loss_db(scatter_db, free_db + _enhancement_db(percent), -np.inf) + gas_db


@cache
def _enhancement_db(percent: float) -> float:
    """The most that multipath and focusing take off the loss, whatever β0 is."""
    betas = np.geomspace(min(_LEAST_BETA0_PERCENT, percent), percent, 200).tolist()
    inverse = NormalDist().inv_cdf
    shares = [
        inverse(percent / 100) / inverse(beta / 100) if beta < percent else 1 for beta in betas
    ]
    return min(
        2.6 * share * math.log10(beta / 50) for share, beta in zip(shares, betas, strict=True)
    )


def _scatter_at_1_km_db(conditions: Conditions, percent: float) -> float:
    """With no scatter angle and no gases."""
    radio = conditions.radio
    with_gases_db = uncompiled(troposcatter_db)(1.0, 0.0, math.log10(percent / 50), radio)
    return with_gases_db - radio.variant.scatter_gas_db_km
