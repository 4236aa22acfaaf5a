"""Options that the satellite studies share."""

from typing import Any, Literal, Self

from pydantic import model_validator

from geosharing.errors import InputError
from geosharing.messages import Keyword
from geosharing.options.base import REQUIRED, StudyOptions, option
from geosharing.options.common import TerrainOptions
from geosharing.options.reading import ReadingOptions


def refuse_together(options: StudyOptions, name: str, *others: str) -> None:
    def given(each: str) -> bool:
        value = getattr(options, each)
        return bool(value) if isinstance(value, list) else value is not None

    if given(name) and (clash := [other for other in others if given(other)]):
        raise InputError(
            "options-clash",
            "{first} and {second} do not go together; keep only one",
            first=Keyword(name),
            second=Keyword(clash[0]),
        )


class ConstellationOptions(TerrainOptions, ReadingOptions):
    constellation: Any = option(
        REQUIRED, "Walker parameters (TOML), a table of elements, or a TLE or OMM file.", "file"
    )
    limit: list[Any] = option(
        [],
        "A pfd mask that every satellite radiates at, in place of beams.",
        "limit",
        offers="satellite mask",
    )
    beams: Any = option(None, "A table of each satellite's spot beams.", "table")
    eirp_dbw: float | None = option(
        None, "Each beam's e.i.r.p. in the reference bandwidth, at full load.", ge=-100, le=100
    )
    reference_bandwidth_khz: float = option(
        1000, "The bandwidth that the e.i.r.p. is given in.", gt=0, le=1e6
    )
    beam_count: int | None = option(
        None, "Co-frequency beams to lay out over each satellite's footprint.", ge=1, le=5000
    )
    beam_pattern: Literal["parabolic", "s672", "s1528"] = option("s1528", "The beams' pattern.")
    loading: Literal["max", "mean", "random"] = option(
        "max", "Each beam at full load, at mean load, or drawn between the two."
    )
    selection: Literal["all", "highest", "random"] = option(
        "all", "The satellites in view that are on the frequency: all (CDMA) or one (TDMA)."
    )
    downlink_polarization: Literal["circular", "linear"] | None = option(
        None, "Circular earns 3 dB inside the 3 dB beamwidth of a linear fixed antenna."
    )
    polarization_db: float | None = option(
        None,
        "Your own advantage inside that beamwidth, for every receiver. Default: what is earned.",
        rare=True,
        ge=0,
        le=30,
    )
    mean_eirp_dbw: float | None = option(
        None, "Each beam's e.i.r.p. at mean load.", rare=True, ge=-100, le=100
    )
    beamwidth_deg: float | None = option(
        None,
        "The beams' 3 dB width. Default: generated beams just cover the footprint.",
        rare=True,
        ge=0.1,
        le=180,
    )
    sidelobe_db: float = option(
        -20, "Near side lobes, or the parabolic pattern's floor.", rare=True, ge=-40, le=-10
    )
    service_elevation_deg: float = option(
        10, "Elevation at the edge of the generated beams' footprint.", rare=True, ge=0, le=85
    )
    averaging_db: float = option(
        0, "Averaging factor, for voice activation or power control.", rare=True, ge=0, le=30
    )
    duration_days: float | None = option(
        None,
        "Time simulated. Default: until the mean is known within 3 %.",
        rare=True,
        ge=0.01,
        le=3660,
    )
    time_step_s: float | None = option(
        None,
        "Default: eight steps for a satellite to cross the narrowest beam.",
        rare=True,
        ge=0.01,
        le=3600,
    )
    seed: int = option(1, "Seed of the random draws.", rare=True, ge=0, lt=2**32)

    @model_validator(mode="after")
    def _one_downlink(self) -> Self:
        beam_options = "beams", "eirp_dbw", "mean_eirp_dbw", "beam_count", "beamwidth_deg"
        refuse_together(self, "limit", *beam_options)
        refuse_together(self, "beams", "beam_count")
        if self.limit and self.loading != "max":
            raise InputError(
                "loading-without-beams",
                "{--loading} applies to beams; with {--limit}, use {--averaging-db}",
            )
        if not self.limit and self.beams is None and None in (self.eirp_dbw, self.beam_count):
            raise InputError(
                "downlink-missing",
                "Say what the satellites radiate: give {--limit}, {--beams}, or {--eirp-dbw} with "
                "{--beam-count}",
            )
        return self
