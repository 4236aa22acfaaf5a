from typing import Literal, Self

from pydantic import model_validator

from geosharing.errors import InputError
from geosharing.messages import phrase
from geosharing.options.base import REQUIRED, StudyOptions, option
from geosharing.options.layers import Layer, Listing, number, text
from geosharing.options.layers.shared import BUDGET
from geosharing.options.satellites import refuse_together


class Options(StudyOptions):
    """Derive the I/N mask towards the GSO arc for your own link's length and fade margin.

    A rain cell is moved over the link as in ITU-R F.1669, Annex 1. Interference that fades along
    with the signal may be stronger than steady interference. gso-arc takes the result as --mask.
    """

    asks_first = (
        "length_km",
        "frequency_mhz",
        ("fade_margin_db", "rain_rate_mm_h latitude_deg"),
        "cell",
    )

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
    cell_radius_km: float = option(0.2, "Of the cylindrical cell.", rare=True, ge=0.01, le=20)
    cell_attenuation_db_km: float = option(
        50, "Inside the cylindrical cell.", rare=True, gt=0, le=500
    )
    peak_rain_mm_h: float = option(
        200, "At the centre of the exponential cell.", rare=True, gt=5, le=500
    )
    widest_offset_deg: float = option(
        15, "Beyond this the mask is −10 dB, whatever the cell.", rare=True, ge=1, le=90
    )

    @model_validator(mode="after")
    def _one_margin(self) -> Self:
        refuse_together(self, "fade_margin_db", "rain_rate_mm_h")
        if self.fade_margin_db is None and None in (self.rain_rate_mm_h, self.latitude_deg):
            raise InputError(
                "fade-margin-missing",
                "Give {--fade-margin-db}, or {--rain-rate-mm-h} with {--latitude-deg}",
            )
        return self


MASK = Layer(
    "mask",
    None,
    phrase("I/N allowed near the arc"),
    "The link's own I/N mask, in the form that `gso-arc --mask` takes.",
    number("offset_deg", phrase("Azimuth off the arc"), "From where the axis meets the arc."),
    number("i_over_n_db", phrase("I/N"), "The I/N allowed, with N = kTBF + 1 dB."),
    number("i0_over_n0_db", phrase("I0/N0"), "The same against kTBF alone, as F.1669 states it."),
    number(
        "correlated_fraction",
        phrase("Correlated fraction"),
        "The part of the interference that must fade with the signal (F.1669, eq. 12).",
    ),
    number("general_db", phrase("F.1669, general mask"), "The I/N of recommends 1.1."),
    number("bwa_db", phrase("F.1669, mask for broadband wireless access"), "Of recommends 1.2."),
)
FADE_MARGINS = Layer(
    "fade_margins",
    None,
    phrase("Fade margins"),
    "The link's fade margin for each performance objective.",
    text("objective", phrase("Objective"), "`ES`, `BER 1e-6`, `SES` or `BER 1e-3`."),
    number("fade_margin_db", phrase("Fade margin"), "Net of power control."),
    report=Listing(),
)
LAYERS = (MASK, FADE_MARGINS, BUDGET)
