from typing import Any, Self

from pydantic import model_validator

from geosharing.messages import phrase
from geosharing.options.base import REQUIRED, option
from geosharing.options.common import water_vapour
from geosharing.options.layers import Depth, Layer, Listing, number, text
from geosharing.options.layers.labels import NAME_AND_VERDICT
from geosharing.options.layers.looks import judged
from geosharing.options.layers.shared import BUDGET, LINK, RECEIVER_NAME, SIMULATED, VERDICT
from geosharing.options.satellites import ConstellationOptions, refuse_together


class Options(ConstellationOptions):
    """Check a real multi-hop route under a constellation, with multipath fading.

    After ITU-R IS.1143, Annex 3: noise and interference add along the route, each hop fades as in
    ITU-R P.530, and the distribution of C/(N+I) is held against objectives, in both directions.
    """

    asks_first = ("constellation", ("limit", "eirp_dbw beam_count"), "hops", "threshold_db")

    hops: Any = option(REQUIRED, "The route's links, as lines from end to end.", "features")
    objectives: Any = option(
        None, "A table of time_percent, with c_over_n_i_db or noise_pw0p.", "table"
    )
    threshold_db: float | None = option(
        None,
        "The C/(N+I) that the route needs. Default: from the hops' threshold_dbw.",
        ge=-30,
        le=100,
    )
    time_percent: float | None = option(
        None, "How much of the worst month it may be below that. Default: 0.015.", gt=0, le=100
    )
    dn1: float | None = option(
        None,
        "Refractivity gradient in the lowest 65 m, not exceeded for 1 % of a year. Default: −400.",
        ge=-2000,
        le=0,
    )
    water_vapour_g_m3: float | None = water_vapour(
        "Water vapour along the hops; humid air weakens their carriers. Default: 7.5."
    )

    @model_validator(mode="after")
    def _one_set_of_objectives(self) -> Self:
        refuse_together(self, "objectives", "threshold_db", "time_percent")
        return self


_ROUTE = text("name", phrase("Name"), "The route, in one direction.")
_TIME_BELOW = (
    number("c_over_n_i_db", phrase("C/(N+I)"), "A level, for the whole route."),
    number("below_percent", phrase("Time below"), "Of the worst month, below that level."),
    number(
        "below_percent_without",
        phrase("Time below, without the satellites"),
        "The same, from fading alone.",
        odd_unit="%",
    ),
)
_LENGTH = number("length_km", phrase("Length"), "Of the hop.")

OBJECTIVES = Layer(
    "objectives",
    None,
    phrase("Objectives"),
    "Each route, in each direction, against each objective.",
    _ROUTE,
    text("objective", phrase("Objective"), "The objective's name."),
    *_TIME_BELOW,
    number("time_percent", phrase("Time allowed"), "Of the worst month, below that level."),
    number("error_percent", phrase("Error"), "Of `below_percent`, from the simulation's length."),
    number("margin_db", phrase("Margin"), "The time allowed over the time found, in dB."),
    VERDICT,
    *SIMULATED,
    summary="name objective c_over_n_i_db margin_db verdict",
    report=Listing("name objective c_over_n_i_db below_percent time_percent margin_db verdict"),
)
RECEIVERS = Layer(
    "receivers",
    "Point",
    phrase("Receivers"),
    "Both ends of each hop, each with the verdict of the route that it receives.",
    RECEIVER_NAME,
    LINK,
    text("route", phrase("Route"), "The route and direction that it receives."),
    VERDICT,
    _LENGTH,
    number("azimuth_deg", phrase("Azimuth"), "Of the antenna's axis."),
    number("elevation_deg", phrase("Elevation"), "Of the antenna's axis."),
    number("received_dbw", phrase("Received power"), "The unfaded carrier."),
    number("c_over_n_db", phrase("C/N"), "Unfaded, on this hop."),
    number("fade_occurrence_percent", phrase("Fade occurrence"), "The factor p0 of P.530."),
    number("fdp_percent", phrase("FDP"), "The fractional degradation in performance: mean I/N."),
    number("margin_db", phrase("Margin"), "The least among its route's objectives."),
    look=judged(Depth.VERDICTS, 3.0, NAME_AND_VERDICT),
)
HOPS = Layer(
    "hops",
    "MultiLineString",
    phrase("Hops"),
    "Each hop, with the worse of its two directions.",
    text("name", phrase("Name"), "The link."),
    VERDICT,
    _LENGTH,
    number("fdp_percent", phrase("FDP"), "The higher of its two ends."),
    number("margin_db", phrase("Margin"), "The least among its route's objectives."),
    report=Listing(),
    look=judged(Depth.LINES, 0.8),
)
CDF = Layer(
    "cdf",
    None,
    phrase("Distribution of C/(N+I)"),
    "How long each route's C/(N+I) stays below each level.",
    _ROUTE,
    *_TIME_BELOW,
)
LAYERS = (OBJECTIVES, RECEIVERS, HOPS, CDF, BUDGET)
