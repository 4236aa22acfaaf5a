from typing import Any, Literal, Self

from pydantic import model_validator

from geosharing.messages import phrase
from geosharing.options.base import REQUIRED, option
from geosharing.options.common import GasOptions, TerrainOptions
from geosharing.options.layers import Depth, Layer, Listing, number, text
from geosharing.options.layers.labels import NAME_AND_VERDICT
from geosharing.options.layers.looks import FORBIDDEN, judged
from geosharing.options.layers.shared import (
    BUDGET,
    COMPLIANT,
    CRITERION,
    I_OVER_N,
    I_OVER_N_MARGIN,
    LINK,
    RECEIVER_NAME,
    VERDICT,
)
from geosharing.options.reading import ReadingOptions
from geosharing.options.satellites import refuse_together


class Options(GasOptions, TerrainOptions, ReadingOptions):
    """Check fixed links against the geostationary arc, and find the azimuths to avoid.

    Every satellite in view radiates at the pfd mask. Their summed I/N is held against the masks of
    ITU-R F.1669, with N = kTBF + 1 dB. Margin is criterion minus I/N: negative means exceeded.
    """

    asks_first = ("receivers", "limit", "criterion", "spacing_deg", "terrain")

    receivers: Any = option(
        REQUIRED, "Fixed links: points with a pointing, or lines from end to end.", "features"
    )
    limit: list[Any] = option(
        [],
        "The pfd mask, by name or as a file. Default: Article 21's for each band.",
        "limit",
        offers="satellite mask",
    )
    satellites: Any = option(
        None, "A table with satellite_lon_deg, in place of a filled arc.", "table"
    )
    mask: Any = option(
        None,
        "Your own criterion: a rain-mask result, or a table of offset_deg and i_over_n_db.",
        "table",
    )
    spacing_deg: float | None = option(
        None, "Spacing of the satellites on a filled arc. Default: 2.", ge=0.1, le=60
    )
    criterion: Literal["general", "bwa"] = option(
        "general", "The I/N mask of F.1669, for rows without a criterion column."
    )
    arc_origin_deg: float | None = option(
        None,
        "Longitude of one satellite of the filled arc. Default: the worst for each pointing.",
        rare=True,
        ge=-180,
        le=360,
    )
    azimuth_step_deg: float = option(
        1, "Step of the scan, which is finer around each peak.", rare=True, ge=0.05, le=10
    )
    scan_links: int = option(
        200, "Keep the scan of this many receivers, those with least margin.", rare=True, ge=1
    )
    sector_radius_km: float = option(2, "Size of the sectors on the map.", rare=True, gt=0, le=500)

    @model_validator(mode="after")
    def _one_arc(self) -> Self:
        refuse_together(self, "satellites", "spacing_deg", "arc_origin_deg")
        return self


RECEIVERS = Layer(
    "receivers",
    "Point",
    phrase("Receivers"),
    "Each receiver at its own azimuth, or at the worst one if it has none.",
    RECEIVER_NAME,
    LINK,
    number("azimuth_deg", phrase("Azimuth"), "The azimuth that was judged."),
    I_OVER_N,
    CRITERION,
    I_OVER_N_MARGIN,
    COMPLIANT,
    number("elevation_deg", phrase("Elevation"), "Of the antenna's axis."),
    number("altitude_m", phrase("Altitude"), "Of the antenna, above sea level."),
    number(
        "crossing_east_deg",
        phrase("Crossing, east"),
        "The azimuth at which its beam meets the arc.",
    ),
    number("crossing_west_deg", phrase("Crossing, west"), "The same, to the west."),
    number("worst_azimuth_deg", phrase("Worst azimuth"), "The azimuth with the least margin."),
    number("worst_margin_db", phrase("Least margin"), "At that azimuth."),
    text("criterion", phrase("Criterion"), "The name of the I/N mask."),
    text("limit", phrase("Limit"), "The pfd mask that the satellites radiate at."),
    VERDICT,
    summary="name azimuth_deg i_over_n_db criterion_db margin_db compliant criterion",
    report=Listing(),
    look=judged(Depth.VERDICTS, 3.0, NAME_AND_VERDICT),
)
AVOID_SECTORS = Layer(
    "avoid_sectors",
    "MultiPolygon",
    phrase("Azimuths to avoid"),
    "The spans of azimuth in which a receiver would exceed its criterion.",
    RECEIVER_NAME,
    number("from_azimuth_deg", phrase("From azimuth"), "Where the span starts, going clockwise."),
    number("to_azimuth_deg", phrase("To azimuth"), "Where it ends."),
    number("margin_db", phrase("Margin"), "The least margin within it."),
    report=Listing(),
    look=FORBIDDEN._replace(size_mm=0.3),
)
AZIMUTH_SCAN = Layer(
    "azimuth_scan",
    None,
    phrase("I/N by azimuth"),
    "I/N as the antenna turns, for the `--scan-links` receivers with the least margin.",
    RECEIVER_NAME,
    number("azimuth_deg", phrase("Azimuth"), "Of the antenna's axis."),
    I_OVER_N,
    CRITERION,
    I_OVER_N_MARGIN,
)
LAYERS = (RECEIVERS, AVOID_SECTORS, AZIMUTH_SCAN, BUDGET)
