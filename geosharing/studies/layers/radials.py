"""The layer `radials`."""

import pandas as pd

from geosharing.messages.message import Message, phrase
from geosharing.options.layers.shared import RADIALS
from geosharing.studies.layers.table import layer

_MISLEADING = 1.1  # times the longer of two neighbouring radials


def radial_layer(frames: list[pd.DataFrame]) -> pd.DataFrame:
    return layer(pd.concat(frames), RADIALS)


def farthest_distance(distance_km: float, clipped: bool) -> Message:
    """Of a contour or a zone, for its summary."""
    if clipped:
        return phrase("more than {distance_km:.1f} km", distance_km=distance_km)
    return phrase("{distance_km:.1f} km", distance_km=distance_km)


def beyond_the_radials(radials: pd.DataFrame) -> list[Message]:
    """For a summary, if a line through the radials' ends would leave out some excess."""
    ends_km = radials.distance_km.rolling(3, min_periods=1, center=True).max()
    missed_km = (radials.sector_max_km - ends_km).where(
        radials.sector_max_km > _MISLEADING * ends_km, 0
    )
    if not missed_km.any():
        return []
    worst = radials.iloc[missed_km.argmax()]
    return [
        Message(
            "excess-between-radials",
            "The excess reaches farther between the radials than on them: {sector_km:.1f} km "
            "beside azimuth {azimuth_deg:g}°, whose radial ends at {radial_km:.1f} km. Use the "
            "outline or sector_max_km, not a line through the radials' ends.",
            sector_km=worst.sector_max_km,
            azimuth_deg=worst.azimuth_deg,
            radial_km=worst.distance_km,
        )
    ]
