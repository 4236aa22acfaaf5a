from typing import Any

from geosharing.messages import phrase
from geosharing.options.base import REQUIRED, option
from geosharing.options.common import PathOptions, ShieldingOptions, SourceOptions
from geosharing.options.layers import Category, Depth, Layer, Listing, Look, integer, number, text
from geosharing.options.layers.columns import yes_no
from geosharing.options.layers.labels import NAME_AND_VERDICT
from geosharing.options.layers.looks import ORANGE, judged
from geosharing.options.layers.shared import (
    BORDER_LINES,
    BUDGET,
    CLIPPED,
    COMPLIANT,
    CRITERION,
    I_OVER_N,
    I_OVER_N_MARGIN,
    MECHANISM_COLUMNS,
    OBSTACLE_COLUMNS,
    PLATFORM_COVERAGE,
    RECEIVER_NAME,
    TERRITORIES,
    UNOBSTRUCTED_MARGIN,
    VERDICT,
)


class Options(PathOptions, ShieldingOptions, SourceOptions):
    """Sum the interference into each receiver from all sources.

    Neighbouring channels count by their ACLR and ACS, and the front end is checked for blocking.
    Every path comes with its budget, and every receiver with its main offenders.
    """

    asks_first = (("haps", "transmitters"), "receivers", "shielding_db", "terrain")

    receivers: Any = option(REQUIRED, "The receivers to protect.", "points")
    radius_km: float | None = option(
        None, "Leave out ground transmitters farther from a receiver. Default: none.", gt=0, le=3000
    )
    paths_per_receiver: int | None = option(
        None,
        "List only this many of the strongest paths; all count in the sum. Default: up to "
        "100,000 paths in all.",
        rare=True,
        ge=1,
    )


_NOISE = number("noise_dbw", phrase("Noise"), "The receiver's noise, in its bandwidth.")

RECEIVERS = Layer(
    "receivers",
    "Point",
    phrase("Receivers"),
    "Each receiver against the sum of all sources. The worst comes first.",
    RECEIVER_NAME,
    VERDICT,
    I_OVER_N,
    I_OVER_N_MARGIN,
    text("main_offenders", phrase("Main offenders"), "The three strongest, with their shares."),
    COMPLIANT,
    CLIPPED,
    integer("path_count", phrase("Number of paths"), "The paths in the sum."),
    CRITERION,
    number("interference_dbw", phrase("Interference"), "The sum, in the receiver's bandwidth."),
    _NOISE,
    number("neglected_i_over_n_db", phrase("I/N left out"), "At most, from sources not summed."),
    *MECHANISM_COLUMNS,
    UNOBSTRUCTED_MARGIN,
    summary="name verdict i_over_n_db margin_db blocking_margin_db mechanism isolation_needed_db "
    "main_offenders",
    report=Listing(),
    look=judged(Depth.VERDICTS, 3.0, NAME_AND_VERDICT),
)
PATHS = Layer(
    "paths",
    "LineString",
    phrase("Paths"),
    "The strongest paths into each receiver, each with its budget.",
    text("transmitter", phrase("Transmitter"), "The platform or ground station."),
    text("receiver", phrase("Receiver"), "The receiver."),
    number("distance_km", phrase("Ground distance"), "Along the ground."),
    number("azimuth_deg", phrase("Azimuth"), "From which the signal reaches the receiver."),
    number("elevation_deg", phrase("Elevation"), "From which the signal reaches the receiver."),
    number("frequency_mhz", phrase("Frequency"), "The centre of the transmitter's channel."),
    number("power_dbw", phrase("Power"), "The transmitter's power on that channel."),
    number("tx_feeder_loss_db", phrase("Transmitter's feeder loss"), "Before its antenna."),
    number("tx_gain_dbi", phrase("Transmitter's gain"), "Along the path."),
    number("eirp_dbw", phrase("e.i.r.p."), "Along the path."),
    number("loss_db", phrase("Loss"), "The path loss, between isotropic antennas."),
    number("rx_gain_dbi", phrase("Receiver's gain"), "Along the path."),
    number("rx_feeder_loss_db", phrase("Receiver's feeder loss"), "After its antenna."),
    number("shielding_db", phrase("Shielding"), "Of the receiver."),
    number(
        "overlap_db",
        phrase("Overlap"),
        "The share of the power that enters the receiver's channel.",
    ),
    number("interference_dbw", phrase("Interference"), "From this path alone."),
    _NOISE,
    number("i_over_n_db", phrase("I/N"), "From this path alone."),
    number("share_percent", phrase("Share of the sum"), "Of the receiver's interference."),
    yes_no(
        "isolation_assumed",
        phrase("Isolation assumed"),
        "The channels differ, and neither station gives an isolation.",
    ),
    number(
        "isolation_needed_db",
        phrase("Isolation needed"),
        "For such a pair alone, beyond what was assumed.",
    ),
    *OBSTACLE_COLUMNS,
    report=Listing(
        "transmitter receiver distance_km eirp_dbw loss_db obstacle_loss_db rx_gain_dbi "
        "i_over_n_db share_percent",
        title=phrase("Strongest paths"),
    ),
    look=Look(
        Depth.LINES,
        size_mm=0.4,
        categories=(Category(phrase("a tenth of the sum or more"), ORANGE, "share_percent >= 10"),),
    ),
)
LAYERS = (RECEIVERS, PATHS, PLATFORM_COVERAGE, BORDER_LINES, TERRITORIES, BUDGET)
