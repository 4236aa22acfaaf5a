from typing import Any, Literal, Self

from pydantic import model_validator

from geosharing.options.base import option
from geosharing.options.satellites import ConstellationOptions, refuse_together


class Options(ConstellationOptions):
    """Find whether a non-GSO constellation needs coordination with fixed links.

    The constellation is simulated after ITU-R IS.1143, Annex 1, for your own links or for reference
    stations across an administration. Digital links are judged by their fractional degradation in
    performance (FDP), analogue ones by the noise in a route of 51 stations.
    """

    receivers: Any = option(
        None, "Fixed links: points with a pointing, or lines from end to end.", "features"
    )
    administration: str | None = option(
        None, "In place of --receivers: test latitudes across this country's territory."
    )
    system: Literal["digital", "analogue"] = option(
        "digital", "Analogue makes each receiver the centre of the reference route."
    )
    frequency_mhz: float | None = option(
        None,
        "With --administration, the downlink's frequency. Default: the lowest of the limit's band.",
        ge=100,
        le=100_000,
    )
    receiver: Any = option(
        None,
        "With --administration, the station at each latitude. Default: that of Annex 2.",
        "station",
        advanced=True,
    )
    borders: Any = option(
        None,
        "Administrations, as named polygons. Default: indicative world borders.",
        "polygons",
        advanced=True,
    )
    latitude_step_deg: float = option(
        5, "Spacing of the latitudes across the territory.", advanced=True, ge=0.1, le=30
    )
    azimuth_step_deg: float | None = option(
        None,
        "Step of the search for the worst azimuth. Default: 1, or less for a narrow beam.",
        advanced=True,
        ge=0.1,
        le=30,
    )
    fdp_criterion_percent: float = option(
        25, "The FDP above which coordination is required.", advanced=True, gt=0, le=1000
    )
    long_term_pw0p: float = option(
        1000, "Analogue: the noise allowed for 20 % of the time.", advanced=True, gt=0
    )
    short_term_pw0p: float | None = option(
        None, "Analogue: the noise allowed briefly. Default: 50 000.", advanced=True, gt=0
    )
    short_term_percent: float = option(
        0.01, "Analogue: for how much of the time.", advanced=True, ge=0.0001, le=20
    )

    @model_validator(mode="after")
    def _one_kind_of_place(self) -> Self:
        if self.receivers is None and self.administration is None:
            raise ValueError("Say whom to protect: give --receivers or --administration")
        refuse_together(self, "receivers", "administration", "receiver", "frequency_mhz", "borders")
        refuse_together(self, "administration", "terrain")
        return self
