"""Layers and columns that several studies share."""

from geosharing.messages import phrase
from geosharing.options.layers.columns import integer, number, text, yes_no
from geosharing.options.layers.labels import NAME
from geosharing.options.layers.layer import Layer
from geosharing.options.layers.looks import BORDER, Depth, Look

RECEIVER_NAME = text("name", phrase("Name"), "The receiver.")
LINK = text("link", phrase("Link"), "The link that it ends, if that was given as a line.")
VERDICT = text("verdict", phrase("Verdict"), "`compliant`, `exceeded` or `incomplete`.")
COMPLIANT = yes_no("compliant", phrase("Compliant"), "The limit or criterion is shown to hold.")
CLIPPED = yes_no("clipped", phrase("Clipped"), "The search radius cut something off.")
I_OVER_N = number("i_over_n_db", phrase("I/N"), "Summed interference over the receiver's noise.")
CRITERION = number("criterion_db", phrase("Criterion"), "The highest I/N allowed.")
I_OVER_N_MARGIN = number("margin_db", phrase("Margin"), "Criterion minus I/N.")
ARRIVAL_ANGLE = number("arrival_angle_deg", phrase("Angle of arrival"), "Above the horizontal.")
AREA = number("area_km2", phrase("Area"), "The polygon's area.")
SIMULATED = (
    number("duration_days", phrase("Duration"), "The time simulated."),
    number("time_step_s", phrase("Time step"), "The simulation's step."),
)
ATTENUATION_COLUMNS = (
    number("attenuation_needed_db", phrase("Attenuation needed"), "Out of band, to just comply."),
    number("attenuation_db", phrase("Attenuation"), "What the platform has, out of band."),
    number("margin_db", phrase("Margin"), "The limit minus the emission after that attenuation."),
)

BUDGET = Layer(
    "budget",
    None,
    phrase("Budget"),
    "The sums behind the study's main finding, line by line.",
    text("case", phrase("Case"), "The station, place or path that the sums are for."),
    text("item", phrase("Item"), "What the line stands for."),
    number("value", phrase("Value"), "Its value, in `unit`."),
    text("unit", phrase("Unit"), "The unit of `value`."),
)

BEAMS = Layer(
    "beams",
    "Point",
    phrase("Beams"),
    "With platforms: every beam at its aim point, in the form that `--beams` takes.",
    text("haps", phrase("Platform"), "The platform that radiates the beam."),
    text("name", phrase("Name"), "The beam, within its platform."),
    integer("colour", phrase("Colour"), "Its place in the pattern of frequency reuse, from 1."),
    number("power_dbw", phrase("Power"), "The transmitter's power for this beam."),
    number("gain_dbi", phrase("Gain"), "Its peak gain."),
    number("frequency_mhz", phrase("Frequency"), "The centre of its channel."),
    number("aim_altitude_m", phrase("Aim altitude"), "Of the aim point, above sea level."),
)

PLATFORM_COVERAGE = Layer(
    "platform_coverage",
    "MultiPolygon",
    phrase("Platform's coverage"),
    "With platforms: the coverage radius of generated beams, or else the outline of the beams at "
    "3 dB. It shows where they point, and judges nothing.",
    text("name", phrase("Name"), "The platform."),
    look=Look(Depth.LINES, size_mm=0.35, fill_opacity=0.0, is_dashed=True),
)

BORDER_LINES = Layer(
    "border_lines",
    "MultiLineString",
    phrase("Borders and coasts"),
    "The outlines of `territories`, without the edges at which those are cut off.",
    text("name", phrase("Name"), "The administration."),
    look=Look(Depth.BORDERS, BORDER, 0.25, sets_frame=False),
)
TERRITORIES = Layer(
    "territories",
    "MultiPolygon",
    phrase("Territories"),
    "The borders around the study, so that the result makes a map on its own. "
    "They are the bundled ones, unless the study used the user's.",
    text("name", phrase("Name"), "The administration."),
    look=Look(
        Depth.BACKGROUND,
        size_mm=0,
        fill_opacity=0,
        labels=NAME,
        title=phrase("Names of territories"),
        sets_frame=False,
    ),
)

RADIALS = Layer(
    "radials",
    "Point",
    phrase("Radials"),
    "The farthest point on each azimuth where the criterion is exceeded.",
    text("station", phrase("Station"), "The station at the centre."),
    number("azimuth_deg", phrase("Azimuth"), "From the station."),
    number(
        "distance_km",
        phrase("Ground distance"),
        "On this very azimuth; beside it, it can be farther.",
    ),
    CLIPPED,
    number(
        "sector_max_km",
        phrase("Greatest ground distance"),
        "Within half a step of the azimuth: the distance to coordinate by.",
    ),
    number("shielding_db", phrase("Shielding"), "Of the receiver.", only="in `exclusion-zone`"),
)


BLOCKING_MARGIN = number(
    "blocking_margin_db",
    phrase("Blocking margin"),
    "`blocking_dbm` minus all the power in the front end's passband.",
)
LEAST_MARGIN = number(
    "least_margin_db", phrase("Least margin"), "By the mechanism that decides the verdict."
)
OBSTACLE_COLUMNS = (
    number(
        "obstacle_loss_db",
        phrase("Loss by obstacles"),
        "The part of the loss that is owed to terrain and clutter. Empty if not examined.",
    ),
    number(
        "obstacle_from_tx_km",
        phrase("Ground distance, transmitter to obstacle"),
        "To its horizon, or to the ridge.",
    ),
    number(
        "obstacle_from_rx_km",
        phrase("Ground distance, receiver to obstacle"),
        "To its horizon, or to the ridge.",
    ),
)
UNOBSTRUCTED_MARGIN = number(
    "unobstructed_margin_db",
    phrase("Margin without obstacles"),
    "The least margin, less the loss that the paths examined owe to terrain and clutter.",
)
MECHANISM_COLUMNS = (
    LEAST_MARGIN,
    text(
        "mechanism",
        phrase("Decided by"),
        "What leaves the least margin: `co-channel`, `neighbouring channel` or `blocking`.",
    ),
    BLOCKING_MARGIN,
    number(
        "assumed_margin_db",
        phrase("Margin, at the isolation assumed"),
        "With the least isolation wherever none is given. Empty if nothing is assumed.",
    ),
    number(
        "isolation_needed_db",
        phrase("Isolation needed"),
        "From other channels, beyond what was assumed, for the criterion to hold.",
    ),
    number(
        "acir_needed_db",
        phrase("ACIR needed"),
        "That isolation as an ACIR: against the whole power of each emission.",
    ),
)
