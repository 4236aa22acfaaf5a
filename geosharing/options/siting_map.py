from typing import Any

from geosharing.options.base import REQUIRED, option
from geosharing.options.common import MapOptions, PathOptions, ShieldingOptions, SourceOptions


class Options(PathOptions, MapOptions, ShieldingOptions, SourceOptions):
    """Map where a receiver can stand among a network of transmitters or platforms.

    Each cell holds the summed I/N that the receiver would see there, in its worst channel, and
    the shielding that it would need.
    """

    receiver: Any = option(
        REQUIRED, "The receiver to place: a preset, or a file with one station.", "station"
    )
    candidates: Any = option(None, "Sites to rank, with an optional height_m.", "points")
    receiver_azimuth_deg: float | None = option(
        None, "Where it points, from true north. Default: at the worst source.", ge=-180, le=360
    )
    receiver_elevation_deg: float | None = option(
        None, "How high it points. Default: its own elevation_deg.", ge=-90, le=90
    )
    satellite_lon_deg: float | None = option(
        None, "Point it at the geostationary satellite at this longitude.", ge=-180, le=360
    )
