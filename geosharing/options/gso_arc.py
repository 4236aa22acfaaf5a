from typing import Any, Literal, Self

from pydantic import model_validator

from geosharing.options.base import REQUIRED, option
from geosharing.options.common import TerrainOptions
from geosharing.options.reading import ReadingOptions
from geosharing.options.satellites import refuse_together


class Options(TerrainOptions, ReadingOptions):
    """Check fixed links against the geostationary arc, and find the azimuths to avoid.

    Every satellite in view radiates at the pfd mask. Their summed I/N is held against the masks of
    ITU-R F.1669, with N = kTBF + 1 dB. Margin is criterion minus I/N: negative means exceeded.
    """

    receivers: Any = option(
        REQUIRED, "Fixed links: points with a pointing, or lines from end to end.", "features"
    )
    limit: list[Any] = option(
        [], "The pfd mask, by name or as a file. Default: Article 21's for each band.", "limit"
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
        advanced=True,
        ge=-180,
        le=360,
    )
    no_gases: bool = option(False, "Leave out absorption on the slant paths.", advanced=True)
    azimuth_step_deg: float = option(
        1, "Step of the scan, which is finer around each peak.", advanced=True, ge=0.05, le=10
    )
    scan_links: int = option(
        200, "Keep the scan of this many receivers, those with least margin.", advanced=True, ge=1
    )
    sector_radius_km: float = option(
        2, "Size of the sectors on the map.", advanced=True, gt=0, le=500
    )

    @model_validator(mode="after")
    def _one_arc(self) -> Self:
        refuse_together(self, "satellites", "spacing_deg", "arc_origin_deg")
        return self
