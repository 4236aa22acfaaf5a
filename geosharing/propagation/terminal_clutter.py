"""The loss from buildings around a terminal (ITU-R SF.1486, Annex 1 §2.2)."""

import numpy as np

from geosharing.arrays import Floats, Values

_CLUTTER_HEIGHTS_M = {"urban": 20.0, "dense-urban": 25.0}
_CLUTTER_DISTANCE_KM = 0.02


def terminal_clutter_db(surroundings: str, height_m: Values) -> Floats:
    """Ah, eq. (4)."""
    if surroundings == "none":
        return np.zeros_like(height_m, float)
    cover = 1 - np.tanh(6 * (height_m / _CLUTTER_HEIGHTS_M[surroundings] - 0.625))
    return 10.25 * np.exp(-_CLUTTER_DISTANCE_KM) * cover - 0.33
