"""Groups of options that several studies share."""

from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import Field, field_validator, model_validator

from geosharing.errors import InputError
from geosharing.options.base import REQUIRED, StudyOptions, option
from geosharing.options.reading import ReadingOptions
from geosharing.propagation.registry import model_class, model_names

TERRAIN_DOWNLOADS = ("copernicus-90", "copernicus-30")


class TerrainOptions(StudyOptions):
    terrain: list[Any] = option(
        [],
        f"Elevation raster, folder of tiles, or {' or '.join(TERRAIN_DOWNLOADS)} to download. "
        "Without it the Earth is smooth.",
        "rasters",
    )
    missing_terrain: Literal["error", "sea-level"] = option(
        "error", "What to do where land has no heights.", rare=True
    )
    terrain_unit: Literal["m", "ft", "dm", "cm"] | None = option(
        None, "Unit of the heights. Default: what the file declares, else metres.", rare=True
    )
    terrain_crs: str | None = option(
        None,
        "Coordinate system of terrain and clutter rasters that state none, such as EPSG:2180.",
        rare=True,
    )
    profile_step_m: float | None = option(
        None,
        "Longest step along a terrain profile. Default: from the terrain's own spacing.",
        rare=True,
        ge=1,
        le=5000,
    )
    no_refraction: bool = option(
        False, "Use geometric elevations for platforms and satellites.", rare=True
    )


def water_vapour(help: str) -> Any:
    return option(None, help, rare=True, ge=0, le=30)


class GasOptions(StudyOptions):
    no_gases: bool = option(False, "Leave out the absorption by gases.", rare=True)
    water_vapour_g_m3: float | None = water_vapour(
        "Water vapour at sea level; drier air absorbs less. Default: 7.5, and F.1609's own "
        "climates for platforms in its bands."
    )


class PropagationOptions(GasOptions):
    """The loss between two stations on the ground."""

    # Whether the loss is that of a wanted signal, for which more is the cautious side.
    predicts_service: ClassVar[bool] = False

    propagation: str = option(
        "p452",
        "Between ground stations: P.452-18 for interference, P.1812-8 for wanted signals and "
        "border agreements, or free space with gases and no horizon.",
        choices=model_names,
    )
    time_percent: float = option(
        20, "Share of the year for which interference may be stronger.", ge=0.001, le=50
    )
    location_percent: float = option(
        50,
        "With P.1812, the share of the locations around a receiver at which the signal is "
        "stronger. Above 50 is cautious for a wanted signal, and below 50 for interference.",
        rare=True,
        ge=1,
        le=99,
    )
    worst_month: bool = option(
        False, "Take time percentages, a limit's own too, as of the worst month and not the year."
    )
    delta_n: float | None = option(
        None, "Refractivity lapse rate ΔN, per km. Default: 45.", rare=True, ge=0, le=150
    )
    n0: float | None = option(
        None, "Sea-level refractivity N0. Default: 325.", rare=True, ge=200, le=500
    )
    terminal_clutter: Literal["none", "urban", "dense-urban"] = option(
        "none", "Buildings around each ground transmitter (SF.1486, eq. 4).", rare=True
    )

    @property
    def judges_the_year(self) -> bool:
        """Whether the study has terrestrial paths, whose loss is for a share of the year."""
        from_the_sky = isinstance(self, PlatformOptions) and self.haps is not None
        has_paths = not from_the_sky or getattr(self, "transmitters", None) is not None
        return has_paths and not self.worst_month and model_class(self.propagation).uses_climate

    @field_validator("propagation")
    @classmethod
    def _is_a_model(cls, name: str) -> str:
        if name not in model_names():
            raise InputError("unknown-model", "it must be one of {names}", names=model_names())
        return name


class PathOptions(PropagationOptions, TerrainOptions):
    """Paths over real ground."""

    refractivity_maps: Any = option(
        None, "A folder with P.452's DN50.TXT and N050.TXT.", "folder", rare=True
    )
    clutter: list[Any] = option(
        [], "Raster of tree and building heights, or of land cover.", "rasters", rare=True
    )
    clutter_kind: Literal["heights", "worldcover", "corine", "p452"] = option(
        "heights", "What the clutter raster holds: metres, or classes.", rare=True
    )


class PlatformOptions(ReadingOptions):
    haps: Any = option(None, "Platforms, as points at their nadirs.", "points")
    beams: Any = option(None, "Beams by aim point, in place of the generated layout.", "points")


class FleetOptions(PlatformOptions):
    """For studies of platforms alone."""

    haps: Any = option(REQUIRED, "Platforms, as points at their nadirs.", "points")


class SourceOptions(PlatformOptions):
    transmitters: Any = option(None, "Transmitters on the ground.", "points")

    @model_validator(mode="after")
    def _has_sources(self) -> Self:
        if self.haps is None and self.transmitters is None:
            raise InputError(
                "nothing-transmits", "Nothing transmits; give {--haps} or {--transmitters}"
            )
        if self.haps is None and self.beams is not None:
            raise InputError(
                "beams-without-platforms", "{--beams} needs their platforms; give {--haps}"
            )
        return self


class ReceptionOptions(StudyOptions):
    pointing: Literal["as-given", "worst-case"] = option(
        "as-given",
        "How receivers point. The worst case turns their main beam to where the interference is "
        "highest, and takes F.1609's larger dish at 5° and below.",
    )
    offset_factor_db: float | None = option(
        None,
        "Rejection F of SF.1486, in place of the frequency overlap.",
        rare=True,
        ge=0,
        le=200,
    )


class ShieldingOptions(ReceptionOptions):
    shielding_db: float | None = option(
        None, "Shielding of the receiver. Default: its own shielding_db.", ge=0, le=150
    )


class ShieldingRangeOptions(ReceptionOptions):
    shielding_db: list[Annotated[float, Field(ge=0, le=150)]] = option(
        [], "A shielding of the receiver to try. Default: its own shielding_db."
    )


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
        rare=True,
        ge=-180,
        le=180,
    )
    centre_lat: float | None = option(
        None, "Centre the map on this latitude.", rare=True, ge=-90, le=90
    )
