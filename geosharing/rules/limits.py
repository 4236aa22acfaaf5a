"""Limits on power flux density."""

from collections.abc import Sequence
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import BaseModel, ConfigDict, Field, model_validator

from geosharing.arrays import Floats, Values
from geosharing.errors import InputError
from geosharing.radio.spectrum import Band


class Limit(BaseModel):
    """A pfd mask against the angle of arrival, linear in dB between its points."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    name: str
    description: str = ""
    source: str = "the user's own"
    confirmed: bool = True
    angle_deg: list[Annotated[float, Field(ge=-90, le=90)]] = Field(min_length=1)
    pfd_dbw_m2: list[Annotated[float, Field(ge=-300, le=50)]]
    bandwidth_khz: float = Field(gt=0)
    # For a satellite limit that is also stated in 4 kHz: that level less this mask's.
    downlink_4khz_db: float | None = Field(None, ge=-60, le=0)
    applies_to: Literal["haps", "ground", "satellite"] | None = None
    bands_mhz: list[Band] = []  # where the transmitter works; empty means anywhere
    protected_mhz: Band | None = None  # makes it a limit on out-of-band emissions
    default: bool = False  # checked when the user names no limit
    place: Literal["territory", "border"] = "territory"
    height_m: float = Field(0, ge=0, le=2000)
    time_percent: float | None = Field(None, ge=0.001, le=50)

    @model_validator(mode="after")
    def _is_a_mask(self) -> Self:
        if len(self.angle_deg) != len(self.pfd_dbw_m2):
            raise InputError(
                "mask-lengths-differ",
                "angle_deg and pfd_dbw_m2 differ in length; give one pfd per angle",
            )
        if self.angle_deg != sorted(self.angle_deg):
            raise InputError(
                "mask-out-of-order", "angle_deg is out of order; list the angles from low to high"
            )
        return self

    @property
    def bandwidth_mhz(self) -> float:
        return self.bandwidth_khz / 1000

    def level_dbw_m2(self, arrival_deg: Values) -> Floats:
        """The limit at these angles. Past the mask's ends its end values hold."""
        return np.asarray(np.interp(arrival_deg, self.angle_deg, self.pfd_dbw_m2))

    def least_level_dbw_m2(self, lowest_deg: Floats) -> Floats:
        """The strictest that the limit is at each of these angles or above it."""
        from_each = np.append(np.minimum.accumulate(self.pfd_dbw_m2[::-1])[::-1], np.inf)
        above = from_each[np.searchsorted(self.angle_deg, lowest_deg)]
        return np.minimum(self.level_dbw_m2(lowest_deg), above)

    def covers(self, kind: str, bands: Sequence[Band]) -> bool:
        """Whether the limit is meant for this kind of transmitter on these channels."""
        in_band = any(band.share_in(own) for band in bands for own in self.bands_mhz)
        return self.applies_to in (None, kind) and (in_band or not self.bands_mhz)
