from typing import Any

from geosharing.options.base import REQUIRED, option
from geosharing.options.common import PathOptions, ShieldingRangeOptions, map_radius
from geosharing.options.reading import ReadingOptions


class Options(PathOptions, ShieldingRangeOptions, ReadingOptions):
    """Draw, around each receiver, where one interferer may not stand.

    The interferer is put in every cell of a map, facing the receiver unless it has a pointing.
    The rasters hold the worst receiver, at the least shielding.
    """

    receivers: Any = option(REQUIRED, "The receivers to protect.", "points")
    interferer: Any = option(
        REQUIRED, "The transmitter to place: a preset, or a file with one station.", "station"
    )
    interferer_azimuth_deg: float | None = option(
        None, "Where it points, from true north. Default: at the receiver.", ge=-180, le=360
    )
    interferer_elevation_deg: float | None = option(
        None, "How high it points. Default: its own elevation_deg.", ge=-90, le=90
    )
    radius_km: float | None = map_radius("50 on terrain, else as far as the zone goes")
    resolution_m: float | None = option(
        None, "Side of a map cell. Default: about 1000 cells across.", ge=1, le=100_000
    )
    azimuth_step_deg: float = option(1, "Spacing of the radials.", advanced=True, ge=0.05, le=90)
