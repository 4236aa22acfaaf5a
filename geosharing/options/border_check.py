from typing import Any

from geosharing.messages import phrase
from geosharing.options.base import option
from geosharing.options.common import PathOptions, SourceOptions
from geosharing.options.layers import Depth, Layer, number, yes_no
from geosharing.options.layers.looks import FORBIDDEN, judged
from geosharing.options.layers.shared import (
    AREA,
    ARRIVAL_ANGLE,
    BEAMS,
    BORDER_LINES,
    BUDGET,
    PLATFORM_COVERAGE,
    TERRITORIES,
)
from geosharing.options.layers.verdicts import (
    CHECK_NAMES,
    PFD_AGAINST_LIMIT,
    RULES,
    SUMMED_VERDICTS,
    VERDICTS,
)
from geosharing.options.reading import BORDERS_FIELD_HELP


class LimitOptions(PathOptions):
    borders: Any = option(
        None,
        "Administrations, as named polygons or border lines. Default: indicative world borders.",
        "polygons",
    )
    borders_field: str | None = option(None, BORDERS_FIELD_HELP, rare=True)
    limit: list[Any] = option(
        [],
        "A limit's name, or a file with your own mask. Default: in-force, the rules in force "
        "for each station.",
        "limit",
        offers="rule",
    )
    neighbour: list[str] = option([], "Check only this administration. Default: all in view.")
    agreed: list[str] = option(
        [], "A neighbour that has agreed to an excess: Spain, or for one rule Spain:res221-fixed."
    )
    radius_km: float | None = option(
        None, "Search no farther from a station. Default: all that is in view.", gt=0, le=3000
    )


class BorderOptions(LimitOptions, SourceOptions):
    """For stations that are given."""


class Options(BorderOptions):
    """Check pfd limits at the worst point of each neighbour's territory.

    The worst point is searched for in all the territory in view, and refined, so the verdict does
    not depend on any resolution. Margin is limit minus pfd: negative means exceeded.
    """

    asks_first = (("haps", "transmitters"), "terrain", "borders", "neighbour", "limit")

    verdicts_only: bool = option(
        False, "Give the same verdicts and margins, without the exceeded areas and the samples."
    )
    resolution_m: float | None = option(
        None, "Detail of the exceeded areas. Default: about 500 cells across.", ge=1, le=100_000
    )
    sample_step_m: float = option(
        1000, "Spacing of the samples reported along the border.", rare=True, ge=10
    )


EXCEEDANCES = Layer(
    "exceedances",
    "MultiPolygon",
    phrase("Limit exceeded"),
    "The parts of each neighbour's territory where a limit is exceeded.",
    *CHECK_NAMES,
    AREA,
    yes_no("summed", phrase("Summed"), "The excess is that of a sum of stations."),
    look=FORBIDDEN,
)
BORDER_SAMPLES = Layer(
    "border_samples",
    "Point",
    phrase("Samples along the border"),
    "Points along the part of the neighbour's outline that is in view.",
    *CHECK_NAMES,
    number(
        "along_km",
        phrase("Distance along the border"),
        "Along the outline, its pieces laid end to end.",
    ),
    *PFD_AGAINST_LIMIT,
    ARRIVAL_ANGLE,
    look=judged(Depth.SAMPLES, 0.75)._replace(sets_frame=False),
)
LAYERS = (
    VERDICTS,
    SUMMED_VERDICTS,
    RULES,
    EXCEEDANCES,
    BORDER_SAMPLES,
    BEAMS,
    PLATFORM_COVERAGE,
    BORDER_LINES,
    TERRITORIES,
    BUDGET,
)
