from typing import Any, Self

from pydantic import model_validator

from geosharing.errors import InputError
from geosharing.messages import phrase
from geosharing.options.base import REQUIRED, option
from geosharing.options.common import PathOptions, SourceOptions
from geosharing.options.layers import Category, Depth, Layer, Listing, Look, number, text
from geosharing.options.layers.columns import yes_no
from geosharing.options.layers.labels import Label, with_margin
from geosharing.options.layers.looks import RED, SKY, judged
from geosharing.options.layers.shared import BLOCKING_MARGIN, BUDGET, COMPLIANT, I_OVER_N, VERDICT

USUAL_AVAILABILITY_PERCENT = 99.9


class Options(PathOptions, SourceOptions):
    """Find whether each VSAT sees its satellite, and how much of the time its link holds.

    The carrier is set against noise, interference and rain. Neighbouring channels and blocking
    count as in `interference`.
    """

    asks_first = (
        "receivers",
        "eirp_dbw",
        "required_db",
        "rain_rate_mm_h",
        "transmitters",
        "terrain",
    )

    receivers: Any = option(REQUIRED, "The earth stations, each with satellite_lon_deg.", "points")
    transmitters: Any = option(None, "Transmitters on the ground that may interfere.", "points")
    eirp_dbw: float | None = option(
        None,
        "The satellite's e.i.r.p. towards the stations, in the receiver's bandwidth. Default: "
        "each one's satellite_eirp_dbw.",
        ge=-50,
        le=100,
    )
    required_db: float | None = option(
        None, "The C/(N+I) that the service needs. A verdict needs it.", ge=-30, le=60
    )
    availability_percent: float | None = option(
        None,
        "Share of the time for which the link must hold in rain; P.618 covers 95 to 99.999. "
        f"Default: {USUAL_AVAILABILITY_PERCENT}, if the rain is known.",
        ge=95,
        le=99.999,
    )
    rain_rate_mm_h: float | None = option(
        None,
        "The rain rate exceeded for 0.01 % of the year. Default: from ITU's map, with the extra "
        "`rain`.",
        ge=0,
        le=300,
    )
    rain_height_km: float | None = option(
        None,
        "The top of the rain, above sea level. Default: from ITU's map, with the extra `rain`.",
        ge=0,
        le=8,
    )
    skew: bool = option(
        False,
        "Take a linear polarization as the satellite's, and tilt it by each station's skew.",
        rare=True,
    )
    skylines: int = option(
        3, "Trace the whole skyline for this many of the worst links.", rare=True, ge=1
    )

    @property
    def judges_the_year(self) -> bool:
        """A preset's criterion has no part in this study."""
        return False

    @model_validator(mode="after")
    def _has_sources(self) -> Self:
        """A link may have nothing to interfere with it."""
        if self.haps is None and self.beams is not None:
            raise InputError(
                "beams-without-platforms", "{--beams} needs their platforms; give {--haps}"
            )
        return self


_NAME = text("name", phrase("Name"), "The earth station.")
_SATELLITE = number("satellite_lon_deg", phrase("Satellite's longitude"), "East is positive.")
_AZIMUTH = number("azimuth_deg", phrase("Azimuth"), "From the station.")
_HORIZON = number("horizon_deg", phrase("Horizon"), "The skyline's elevation on that azimuth.")
_HORIZON_KM = number("horizon_km", phrase("Ground distance to the horizon"), "On that azimuth.")
_CLEARANCE = number(
    "clearance_deg",
    phrase("Clearance"),
    "The satellite's apparent elevation, with refraction, above the skyline. Negative if hidden.",
)

LINKS = Layer(
    "links",
    "Point",
    phrase("Links"),
    "Each earth station's link from its satellite. The worst comes first.",
    _NAME,
    VERDICT,
    text("reason", phrase("Reason"), "Why the link fails, or is not shown to hold."),
    COMPLIANT,
    number("margin_db", phrase("Margin"), "C/(N+I), in the rain if known, above what is required."),
    _SATELLITE,
    _AZIMUTH,
    number("elevation_deg", phrase("Elevation"), "The satellite's, without refraction."),
    _HORIZON,
    _HORIZON_KM,
    _CLEARANCE,
    number("skew_deg", phrase("Skew"), "Of the satellite's polarisation, 0 to 90°."),
    number(
        "skyline_loss_db", phrase("Loss at the skyline"), "Behind a ridge, the least it can be."
    ),
    number("gas_db", phrase("Gases"), "Their loss on the path."),
    number("carrier_dbw", phrase("Carrier"), "In a clear sky, at the amplifier's input."),
    number("noise_dbw", phrase("Noise"), "In a clear sky, in the receiver's bandwidth."),
    number("c_over_n_db", phrase("C/N"), "In a clear sky."),
    I_OVER_N,
    number("c_over_n_plus_i_db", phrase("C/(N+I)"), "In a clear sky."),
    BLOCKING_MARGIN,
    text("main_offenders", phrase("Main offenders"), "The three strongest, with their shares."),
    number("rain_rate_mm_h", phrase("Rain rate"), "Exceeded for 0.01 % of the year."),
    number("rain_height_km", phrase("Rain height"), "Above sea level."),
    number("rain_db", phrase("Rain fade"), "At the availability asked for."),
    number("noise_rise_db", phrase("Rise of the noise"), "In that rain."),
    number("c_over_n_plus_i_in_rain_db", phrase("C/(N+I) in rain"), "In that rain."),
    number("rain_margin_db", phrase("Rain margin"), "The deepest fade that the link survives."),
    number(
        "availability_percent",
        phrase("Availability"),
        "The share of the time for which C/(N+I) is as required. It is 0 for a link that is "
        "hidden, blocked, or too weak in a clear sky.",
    ),
    yes_no(
        "beyond_rain_model",
        phrase("Beyond the rain model"),
        "The outage is outside P.618's 0.001 to 5 % of the year. The availability is then a "
        "lower bound if high, and an extrapolation if low.",
    ),
    summary="name verdict elevation_deg horizon_deg c_over_n_db c_over_n_plus_i_db rain_db "
    "margin_db availability_percent reason",
    report=Listing(),
    look=judged(
        Depth.VERDICTS,
        3.0,
        (
            with_margin("name", condition="compliant or margin_db < 0"),
            Label(phrase("{name}: {reason}", name="name", reason="reason")),
        ),
    ),
)
SIGHT_LINES = Layer(
    "sight_lines",
    "LineString",
    phrase("Towards the satellite"),
    "From each earth station to its horizon, on the satellite's azimuth.",
    _NAME,
    _HORIZON_KM,
    _CLEARANCE,
    look=Look(
        Depth.LINES,
        categories=(
            Category(phrase("hidden"), RED, "clearance_deg < 0", scale=1.6),
            Category(phrase("in view"), SKY),
        ),
    ),
)
SKYLINE = Layer(
    "skyline",
    None,
    phrase("Skyline"),
    "The horizon all round the stations with the worst links.",
    _NAME,
    _AZIMUTH,
    _HORIZON,
    _HORIZON_KM,
)
ARC = Layer(
    "arc",
    None,
    phrase("GSO arc"),
    "Every degree of the arc that is above those stations' horizontal, to choose a satellite by.",
    _NAME,
    _SATELLITE,
    _AZIMUTH,
    number("elevation_deg", phrase("Elevation"), "The apparent one, with refraction."),
    _HORIZON,
    _CLEARANCE,
)
LAYERS = (LINKS, SIGHT_LINES, SKYLINE, ARC, BUDGET)
