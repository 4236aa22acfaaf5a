from typing import Any

from geosharing.options.base import REQUIRED, option
from geosharing.options.common import PathOptions, ShieldingOptions, SourceOptions


class Options(PathOptions, ShieldingOptions, SourceOptions):
    """Sum the interference into each receiver from all co-frequency sources.

    Every path comes with its budget, and every receiver with its main offenders.
    """

    receivers: Any = option(REQUIRED, "The receivers to protect.", "points")
    radius_km: float | None = option(
        None, "Leave out ground transmitters farther from a receiver. Default: none.", gt=0, le=3000
    )
    paths_per_receiver: int | None = option(
        None,
        "List only this many of the strongest paths; all count in the sum. Default: up to "
        "100,000 paths in all.",
        advanced=True,
        ge=1,
    )
