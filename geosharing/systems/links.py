"""The receiving end of a fixed link."""

from typing import Literal, Self

from pydantic import Field, model_validator

from geosharing.systems.stations import GroundStation

FAR_END = ("far_lon", "far_lat", "far_height_m")


class LinkEnd(GroundStation):
    """Aimed by its azimuth and elevation, or at the far end of its link."""

    link: str | None = None
    far_lon: float | None = Field(None, ge=-180, le=360)
    far_lat: float | None = Field(None, ge=-90, le=90)
    far_height_m: float | None = Field(None, ge=0, le=2000)
    criterion: Literal["general", "bwa"] | None = None  # of ITU-R F.1669
    route: str | None = None
    received_dbw: float | None = Field(None, ge=-200, le=0)  # the unfaded carrier
    threshold_dbw: float | None = Field(None, ge=-200, le=0)
    fade_occurrence_percent: float | None = Field(None, gt=0, lt=2000)  # p0 of ITU-R P.530

    @model_validator(mode="after")
    def _is_aimed_like_a_link(self) -> Self:
        if self.satellite_lon_deg is not None:
            raise ValueError(
                "satellite_lon_deg aims an earth station; give a fixed link azimuth_deg and "
                "elevation_deg"
            )
        absent = [name for name in FAR_END if getattr(self, name) is None]
        if 0 < len(absent) < len(FAR_END):
            raise ValueError(f"{absent[0]} is missing; {', '.join(FAR_END)} go together")
        return self

    @property
    def far_end(self) -> tuple[float, float, float] | None:
        """Its longitude, latitude and height above ground."""
        if self.far_lon is None or self.far_lat is None or self.far_height_m is None:
            return None
        return self.far_lon, self.far_lat, self.far_height_m
