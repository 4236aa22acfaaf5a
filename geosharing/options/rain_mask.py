from typing import Literal, Self

from pydantic import model_validator

from geosharing.options.base import REQUIRED, StudyOptions, option
from geosharing.options.satellites import refuse_together


class Options(StudyOptions):
    """Derive the I/N mask towards the GSO arc for your own link's length and fade margin.

    A rain cell is moved over the link as in ITU-R F.1669, Annex 1. Interference that fades along
    with the signal may be stronger than steady interference. gso-arc takes the result as --mask.
    """

    length_km: float = option(REQUIRED, "The link's length.", ge=0.01, le=60)
    fade_margin_db: float | None = option(
        None, "Its margin for severely errored seconds, net of power control.", gt=0, le=100
    )
    rain_rate_mm_h: float | None = option(
        None, "Or the rain exceeded for 0.01 % of the year, to work the margin out.", gt=0, le=300
    )
    frequency_mhz: float = option(39_300, "The link's frequency.", ge=30_000, le=45_000)
    polarization: Literal["vertical", "horizontal"] = option("vertical", "Its polarisation.")
    latitude_deg: float | None = option(None, "Needed with the rain rate.", ge=-90, le=90)
    time_percent: float = option(
        0.001, "With the rain rate, the outage that the margin is for.", ge=0.001, le=1
    )
    cell: Literal["cylindrical", "exponential"] = option("cylindrical", "The rain cell's shape.")
    cell_radius_km: float = option(0.2, "Of the cylindrical cell.", advanced=True, ge=0.01, le=20)
    cell_attenuation_db_km: float = option(
        50, "Inside the cylindrical cell.", advanced=True, gt=0, le=500
    )
    peak_rain_mm_h: float = option(
        200, "At the centre of the exponential cell.", advanced=True, gt=5, le=500
    )
    widest_offset_deg: float = option(
        15, "Beyond this the mask is −10 dB, whatever the cell.", advanced=True, ge=1, le=90
    )

    @model_validator(mode="after")
    def _one_margin(self) -> Self:
        refuse_together(self, "fade_margin_db", "rain_rate_mm_h")
        if self.fade_margin_db is None and None in (self.rain_rate_mm_h, self.latitude_deg):
            raise ValueError("Give --fade-margin-db, or --rain-rate-mm-h with --latitude-deg")
        return self
