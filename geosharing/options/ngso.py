from typing import Any, Literal, Self

from pydantic import model_validator

from geosharing.errors import InputError
from geosharing.messages import phrase
from geosharing.options.base import option
from geosharing.options.layers import Depth, Layer, Listing, Look, integer, number, text, yes_no
from geosharing.options.layers.labels import NAME_AND_VERDICT
from geosharing.options.layers.looks import GREY, judged
from geosharing.options.layers.shared import (
    BORDER_LINES,
    BUDGET,
    LINK,
    RECEIVER_NAME,
    SIMULATED,
    TERRITORIES,
    VERDICT,
)
from geosharing.options.reading import BORDERS_FIELD_HELP
from geosharing.options.satellites import ConstellationOptions, refuse_together


class Options(ConstellationOptions):
    """Find whether a non-GSO constellation needs coordination with fixed links.

    The constellation is simulated after ITU-R IS.1143, Annex 1, for your own links or for reference
    stations across an administration. Digital links are judged by their fractional degradation in
    performance (FDP), analogue ones by the noise in a route of 51 stations.
    """

    asks_first = (
        "constellation",
        ("limit", "eirp_dbw beam_count"),
        ("receivers", "administration frequency_mhz"),
    )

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
        rare=True,
        offers="fixed",
    )
    borders: Any = option(
        None,
        "Administrations, as named polygons. Default: indicative world borders.",
        "polygons",
        rare=True,
    )
    borders_field: str | None = option(None, BORDERS_FIELD_HELP, rare=True)
    latitude_step_deg: float = option(
        5, "Spacing of the latitudes across the territory.", rare=True, ge=0.1, le=30
    )
    azimuth_step_deg: float | None = option(
        None,
        "Step of the search for the worst azimuth. Default: 1, or less for a narrow beam.",
        rare=True,
        ge=0.1,
        le=30,
    )
    fdp_criterion_percent: float = option(
        25, "The FDP above which coordination is required.", rare=True, gt=0, le=1000
    )
    long_term_pw0p: float = option(
        1000, "Analogue: the noise allowed for 20 % of the time.", rare=True, gt=0
    )
    short_term_pw0p: float | None = option(
        None, "Analogue: the noise allowed briefly. Default: 50 000.", rare=True, gt=0
    )
    short_term_percent: float = option(
        0.01, "Analogue: for how much of the time.", rare=True, ge=0.0001, le=20
    )

    @model_validator(mode="after")
    def _one_kind_of_place(self) -> Self:
        if self.receivers is None and self.administration is None:
            raise InputError(
                "nobody-to-protect", "Say whom to protect: give {--receivers} or {--administration}"
            )
        refuse_together(self, "receivers", "administration", "receiver", "frequency_mhz", "borders")
        refuse_together(self, "administration", "terrain")
        return self


_ANALOGUE = "with `--system analogue`"
_FDP = (
    number("fdp_percent", phrase("FDP"), "The fractional degradation in performance: mean I/N."),
    number("fdp_error_percent", phrase("Error of the FDP"), "From the simulation's finite length."),
)
_FINDINGS = (
    *_FDP,
    number("long_term_pw0p", phrase("Long-term noise"), "For 20 % of the time.", only=_ANALOGUE),
    number("short_term_pw0p", phrase("Short-term noise"), "For the brief time.", only=_ANALOGUE),
    number("margin_db", phrase("Margin"), "The criterion over the value, in dB."),
    yes_no("coordination_required", phrase("Coordination required"), "Unless `compliant`."),
    VERDICT,
)
_WORST_AZIMUTH = number("worst_azimuth_deg", phrase("Worst azimuth"), "That of the highest FDP.")
_SUMMARY = "name {} azimuth_deg worst_azimuth_deg margin_db coordination_required"
ANALOGUE_SUMMARY = _SUMMARY.format("long_term_pw0p short_term_pw0p")

RECEIVERS = Layer(
    "receivers",
    "Point",
    phrase("Receivers"),
    "Each receiver, or the reference station at each latitude.",
    RECEIVER_NAME,
    LINK,
    *_FINDINGS,
    number("azimuth_deg", phrase("Azimuth"), "The one judged: its own, or else the worst."),
    number("elevation_deg", phrase("Elevation"), "Of the antenna's axis."),
    _WORST_AZIMUTH,
    number("worst_fdp_percent", phrase("Highest FDP"), "At the worst azimuth."),
    number("peak_i_over_n_db", phrase("Peak I/N"), "The highest in the time simulated."),
    *SIMULATED,
    summary=_SUMMARY.format("fdp_percent fdp_error_percent"),
    report=Listing(),
    look=judged(Depth.VERDICTS, 3.0, NAME_AND_VERDICT),
)
REFERENCE_ROUTES = Layer(
    "reference_routes",
    "Point",
    phrase("Analogue reference routes"),
    "With `--system analogue`: the stations of the reference route around each receiver.",
    RECEIVER_NAME,
    integer("station", phrase("Station"), "Its number along the route, from 1."),
    number("azimuth_deg", phrase("Azimuth"), "Where its antenna points."),
    look=Look(Depth.LINES, GREY, 1.2),
)
LATITUDES = Layer(
    "latitudes",
    "MultiLineString",
    phrase("Latitudes tested"),
    "With `--administration`: each parallel tested, across the territory.",
    text("name", phrase("Name"), "The reference station on it."),
    number("latitude_deg", phrase("Latitude"), "Of the parallel."),
    _WORST_AZIMUTH,
    *_FINDINGS,
    look=judged(Depth.LINES, 0.8),
)
AZIMUTH_SCAN = Layer(
    "azimuth_scan",
    None,
    phrase("FDP by azimuth"),
    "The FDP of each receiver as its antenna turns.",
    RECEIVER_NAME,
    number("azimuth_deg", phrase("Azimuth"), "Of the antenna's axis."),
    *_FDP,
    number("criterion_percent", phrase("Criterion"), "The FDP allowed to a digital system."),
)
CDF = Layer(
    "cdf",
    None,
    phrase("Distribution of I/N"),
    "How often each level of interference is exceeded.",
    RECEIVER_NAME,
    number("i_over_n_db", phrase("I/N"), "For an analogue system, summed over its route."),
    number("exceeded_percent", phrase("Time exceeded"), "Of the time simulated."),
    number("noise_pw0p", phrase("Noise"), "That I/N as noise in a channel.", only=_ANALOGUE),
)
LAYERS = (
    RECEIVERS,
    REFERENCE_ROUTES,
    LATITUDES,
    AZIMUTH_SCAN,
    CDF,
    BORDER_LINES,
    TERRITORIES,
    BUDGET,
)
