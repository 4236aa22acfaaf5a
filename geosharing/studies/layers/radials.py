"""The layer `radials`."""

import pandas as pd

from geosharing.messages.message import Message, phrase
from geosharing.result import layer


def radial_layer(frames: list[pd.DataFrame], **more_columns: type) -> pd.DataFrame:
    columns = {"station": str, "azimuth_deg": float, "distance_km": float, "clipped": bool}
    return layer(pd.concat(frames), "Point", **columns, sector_max_km=float, **more_columns)


def farthest_distance(distance_km: float, clipped: bool) -> Message:
    """Of a contour or a zone, for its summary."""
    if clipped:
        return phrase("more than {distance_km:.1f} km", distance_km=distance_km)
    return phrase("{distance_km:.1f} km", distance_km=distance_km)
