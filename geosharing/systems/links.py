"""The receiving end of a fixed link."""

import math
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from geosharing.errors import InputError
from geosharing.systems.ground_stations import GroundStation

TELEPHONE_CHANNEL_KHZ = 4.0
FAR_END = ("far_lon", "far_lat", "far_height_m")
ArcCriterion = Annotated[Literal["general", "bwa"], BeforeValidator(lambda text: str(text).lower())]


class LinkEnd(GroundStation):
    """Aimed by its azimuth and elevation, or at the far end of its link."""

    link: str | None = None
    far_lon: float | None = Field(None, ge=-180, le=360)
    far_lat: float | None = Field(None, ge=-90, le=90)
    far_height_m: float | None = Field(None, ge=0, le=2000)
    criterion: ArcCriterion | None = None
    route: str | None = None
    received_dbw: float | None = Field(None, ge=-200, le=0)  # the unfaded carrier
    threshold_dbw: float | None = Field(None, ge=-200, le=0)
    fade_occurrence_percent: float | None = Field(None, gt=0, lt=2000)  # p0 of ITU-R P.530

    @model_validator(mode="after")
    def _is_aimed_like_a_link(self) -> Self:
        for column in ("satellite_lon_deg", "haps", "platform_lon"):
            if getattr(self, column) is not None:
                raise InputError(
                    "link-aimed-at-sky",
                    "{column} does not aim a fixed link; give azimuth_deg and elevation_deg",
                    column=column,
                )
        if self.sector_count > 1 or self.larger_dish_gain_dbi is not None:
            raise InputError(
                "link-with-several-antennas",
                "sector_count and larger_dish_gain_dbi do not apply here; give each antenna a row",
            )
        absent = [name for name in FAR_END if getattr(self, name) is None]
        if 0 < len(absent) < len(FAR_END):
            raise InputError(
                "far-end-incomplete",
                "{column} is missing; {columns:50} go together",
                column=absent[0],
                columns=FAR_END,
            )
        return self

    @property
    def is_unaimed(self) -> bool:
        return self.azimuth_deg is None and not self.far_end

    @property
    def reference_bandwidth_mhz(self) -> float:
        """The narrowest band in which interference harms it: the channel, or a part of that."""
        return min(self.needed("bandwidth_mhz"), (self.criterion_bandwidth_khz or math.inf) / 1000)

    def as_analogue(self) -> Self:
        """Judged in one telephone channel."""
        return self.replacing(criterion_bandwidth_khz=TELEPHONE_CHANNEL_KHZ)

    @property
    def far_end(self) -> tuple[float, float, float] | None:
        """Its longitude, latitude and height above ground."""
        if self.far_lon is None or self.far_lat is None or self.far_height_m is None:
            return None
        return self.far_lon, self.far_lat, self.far_height_m
