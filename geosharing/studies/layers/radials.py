"""The layer `radials`."""

import pandas as pd

from geosharing.messages.message import Message, phrase
from geosharing.options.layers.shared import RADIALS
from geosharing.studies.layers.table import layer


def radial_layer(frames: list[pd.DataFrame]) -> pd.DataFrame:
    return layer(pd.concat(frames), RADIALS)


def farthest_distance(distance_km: float, clipped: bool) -> Message:
    """Of a contour or a zone, for its summary."""
    if clipped:
        return phrase("more than {distance_km:.1f} km", distance_km=distance_km)
    return phrase("{distance_km:.1f} km", distance_km=distance_km)
