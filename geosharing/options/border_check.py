from typing import Any

from geosharing.options.base import option
from geosharing.options.common import PathOptions, SourceOptions


class BorderOptions(PathOptions, SourceOptions):
    borders: Any = option(
        None, "Administrations, as named polygons. Default: indicative world borders.", "polygons"
    )
    limit: list[Any] = option(
        [],
        "A limit's name, or a file with your own mask. Default: the usual ones for the band.",
        "limit",
    )
    neighbour: list[str] = option([], "Check only this administration. Default: all in view.")
    radius_km: float | None = option(
        None, "Search no farther from a station. Default: all that is in view.", gt=0, le=3000
    )


class Options(BorderOptions):
    """Check pfd limits at the worst point of each neighbour's territory.

    The worst point is searched for in all the territory in view, and refined, so the verdict does
    not depend on any resolution. Margin is limit minus pfd: negative means exceeded.
    """

    resolution_m: float | None = option(
        None, "Detail of the exceeded areas. Default: about 500 cells across.", ge=1, le=100_000
    )
    sample_step_m: float = option(
        1000, "Spacing of the samples reported along the border.", advanced=True, ge=10
    )
