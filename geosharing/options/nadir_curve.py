from typing import Any

from geosharing.messages import phrase
from geosharing.options.base import REQUIRED, option
from geosharing.options.common import FleetOptions, GasOptions, ShieldingOptions
from geosharing.options.layers import Depth, Layer, Listing, Look, number
from geosharing.options.layers.looks import BLUE
from geosharing.options.layers.shared import BUDGET, CRITERION, PLATFORM_COVERAGE


class Options(GasOptions, ShieldingOptions, FleetOptions):
    """Tabulate a receiver's I/N against its distance from a platform's nadir.

    These are the curves of F.1609, for your own stations on the smooth Earth. All platforms are
    summed, with the receiver facing the nadir, side-on to it, with its back to it, and at its worst
    pointing.
    """

    asks_first = ("haps", "receiver", "pointing", "azimuth_deg", "radius_km")

    receiver: Any = option(
        REQUIRED, "A preset, or a file with one station.", "station", offers="protected"
    )
    platform: str | None = option(
        None, "The platform to start from. Default: the one nearest the middle."
    )
    azimuth_deg: float = option(90, "The way to go from its nadir.", ge=-180, le=360)
    radius_km: float = option(600, "How far to go.", gt=0, le=3000)
    step_km: float = option(1, "Spacing of the distances.", ge=0.01, le=100)
    no_refraction: bool = option(False, "Use geometric elevations.", rare=True)


CURVE = Layer(
    "curve",
    "Point",
    phrase("Points of the curve"),
    "The summed I/N at each distance, for three pointings of the receiver and the worst.",
    number("distance_km", phrase("Ground distance"), "From the nadir."),
    number("elevation_deg", phrase("Elevation"), "Of the platform, seen from the receiver."),
    number("front_db", phrase("I/N, facing"), "I/N with the receiver facing the nadir."),
    number("side_db", phrase("I/N, sideways"), "I/N with it side-on to the nadir."),
    number("back_db", phrase("I/N, facing away"), "I/N with its back to the nadir."),
    CRITERION,
    number("worst_db", phrase("I/N, worst pointing"), "The highest I/N however it is turned."),
    report=Listing(rows="evenly-spaced"),
    look=Look(Depth.LINES, BLUE, 1.0, title=phrase("Line of the curve")),
)
LAYERS = (CURVE, PLATFORM_COVERAGE, BUDGET)
