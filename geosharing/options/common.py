"""Groups of options that several studies share."""

from typing import Any, Literal

from geosharing.options.base import REQUIRED, StudyOptions, option
from geosharing.options.reading import ReadingOptions


class TerrainOptions(StudyOptions):
    terrain: list[Any] = option(
        [], "Elevation raster, or a folder of tiles. Without it the Earth is smooth.", "rasters"
    )
    missing_terrain: Literal["error", "sea-level"] = option(
        "error", "What to do where land has no heights.", advanced=True
    )
    terrain_unit: Literal["m", "ft"] | None = option(
        None, "Unit of the heights. Default: what the file declares, else metres.", advanced=True
    )
    profile_step_m: float | None = option(
        None,
        "Longest step along a terrain profile. Default: from the terrain's own spacing.",
        advanced=True,
        ge=1,
        le=5000,
    )
    no_refraction: bool = option(
        False, "Use geometric elevations for platforms and satellites.", advanced=True
    )


class SourceOptions(ReadingOptions):
    haps: Any = option(REQUIRED, "Platforms, as points at their nadirs.", "points")
    beams: Any = option(None, "Beams by aim point, in place of the generated layout.", "points")


def map_radius(default: str) -> Any:
    return option(
        None, f"How far the map reaches from the stations. Default: {default}.", gt=0, le=3000
    )


class MapOptions(StudyOptions):
    radius_km: float | None = map_radius("50, or twice the beams' reach")
    resolution_m: float | None = option(
        None, "Side of a map cell. Default: about 1000 cells across.", ge=1, le=100_000
    )
    centre_lon: float | None = option(
        None,
        "Centre the map on this longitude, not on the stations.",
        advanced=True,
        ge=-180,
        le=180,
    )
    centre_lat: float | None = option(
        None, "Centre the map on this latitude.", advanced=True, ge=-90, le=90
    )
