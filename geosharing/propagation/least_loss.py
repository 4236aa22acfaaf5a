"""A loss that P.452-18 and free space stay above, whatever the ground between the stations."""

import math

import numpy as np

from geosharing.arrays import Floats, Values
from geosharing.propagation.free_space import free_space_loss_db
from geosharing.propagation.p452 import Conditions
from geosharing.propagation.p452.mechanisms import _troposcatter_db as troposcatter_db
from geosharing.propagation.p452.mechanisms import overall_loss_db
from geosharing.propagation.p452.profile import Path

_LEAST_BETA0_PERCENT = 0.1  # eqs. (2)-(4) give 0.29 at the least
_ROUNDING_DB = 0.1  # P.452-18 takes 92.45 as 92.4


def least_loss_db(distance_m: Values, conditions: Conditions) -> Floats:
    """Term by term:

    - Diffraction only adds to the line-of-sight losses Lb0p and Lb0β, ducting enters through
      Lminbap, which is above Lb0p, and Lbam lies between these. So Lbam is above free space
      less the full enhancement at the lower of p and β0.
    - Troposcatter is least with no scatter angle and no coupling loss.
    - Gases are least in the driest air that the method uses.
    """
    radio, distance_m = conditions.radio, np.maximum(distance_m, 1.0)
    gas_db = min(radio.scatter_gas_db_km, radio.gas_db_km[-1]) * distance_m / 1000
    free_db = free_space_loss_db(distance_m, conditions.frequency_mhz) - _ROUNDING_DB
    enhancement_db = 2.6 * math.log10(min(radio.p, _LEAST_BETA0_PERCENT) / 50)
    scatter_db = _scatter_at_1_km_db(conditions) + 20 * np.log10(distance_m / 1000)
    return overall_loss_db(scatter_db, free_db + enhancement_db, -np.inf) + gas_db


def _scatter_at_1_km_db(conditions: Conditions) -> float:
    """With no scatter angle and no gases."""
    path = Path(*[0.0] * len(Path._fields))._replace(d=1.0)  # type: ignore[arg-type]
    radio = conditions.radio._replace(scatter_gas_db_km=0.0)
    return troposcatter_db(path, math.log10(radio.p / 50), radio)
