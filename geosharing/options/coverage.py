from typing import ClassVar

from geosharing.options.base import option
from geosharing.options.common import MapOptions, PathOptions, SourceOptions, map_radius
from geosharing.options.layers.service import (
    BEST_SERVER_MAP,
    C_OVER_N_PLUS_I_MAP,
    COVERED,
    PREMISES,
    SERVERS,
    SIGNAL_MAP,
)
from geosharing.options.layers.shared import BORDER_LINES, PLATFORM_COVERAGE, TERRITORIES
from geosharing.options.service import ServiceOptions
from geosharing.propagation.registry import model_names


class Options(PathOptions, MapOptions, ServiceOptions, SourceOptions):
    """Map where a network of masts or platforms gives service, and check its premises.

    The terminal turns to the strongest signal and tunes to its channel. All other sectors, beams
    and interferers count against it.
    """

    asks_first = (("haps", "transmitters"), "receiver", "required_db", "premises", "terrain")

    predicts_service: ClassVar[bool] = True

    propagation: str | None = option(  # type: ignore[assignment]
        None,
        "Between ground stations. Default: P.1812-8 up to 6 GHz, and P.452-18 above.",
        choices=model_names,
    )
    time_percent: float = option(
        50,
        "Share of the year for which signals may be stronger. Below 50 flatters the coverage.",
        rare=True,
        ge=0.001,
        le=50,
    )
    interference_time_percent: float | None = option(
        None,
        "The same for interference from other masts, where less is cautious. Default: as for the "
        "signal.",
        rare=True,
        ge=0.001,
        le=50,
    )
    radius_km: float | None = map_radius("15, or a quarter beyond the farthest beam")


LAYERS = (
    C_OVER_N_PLUS_I_MAP,
    SIGNAL_MAP,
    BEST_SERVER_MAP,
    COVERED,
    PREMISES,
    SERVERS,
    PLATFORM_COVERAGE,
    BORDER_LINES,
    TERRITORIES,
)
