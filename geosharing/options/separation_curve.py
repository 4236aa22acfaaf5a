from typing import Any, Literal

from geosharing.messages import phrase
from geosharing.options.base import REQUIRED, option
from geosharing.options.common import PropagationOptions, ShieldingRangeOptions
from geosharing.options.layers import Layer, Listing, number, yes_no
from geosharing.options.reading import ReadingOptions
from geosharing.propagation.registry import model_names


class Options(PropagationOptions, ShieldingRangeOptions, ReadingOptions):
    """Tabulate the separation that two ground stations need, against an antenna's angle.

    These are the curves of SF.1486 and F.1609, for your own stations on level ground. They stand
    face to face, but for the angle that varies.
    """

    asks_first = ("interferer", "receiver", "shielding_db", "vary", "propagation")

    interferer: Any = option(
        REQUIRED, "A preset, or a file with one station.", "station", offers="transmitter"
    )
    receiver: Any = option(
        REQUIRED, "A preset, or a file with one station.", "station", offers="protected"
    )
    vary: Literal[
        "interferer-azimuth", "interferer-elevation", "receiver-azimuth", "receiver-elevation"
    ] = option("interferer-azimuth", "The angle to vary. Azimuths count from the other station.")
    angle_step_deg: float = option(1, "Spacing of the angles.", ge=0.05, le=45)
    propagation: str = option(
        "free-space",
        "Free space with gases, as in those texts, or P.452-18 or P.1812-8 over smooth land.",
        choices=model_names,
    )
    latitude_deg: float = option(45, "Latitude, for P.452 and P.1812.", rare=True, ge=-89, le=89)


CURVE = Layer(
    "curve",
    None,
    phrase("Points of the curve"),
    "The separation needed, for each shielding and angle.",
    number("shielding_db", phrase("Shielding"), "Of the receiver."),
    number("angle_deg", phrase("Angle"), "The angle that `--vary` names."),
    number("distance_km", phrase("Ground distance"), "Beyond this the criterion holds."),
    yes_no("clipped", phrase("Clipped"), "It is still exceeded at the farthest distance tried."),
    report=Listing(rows="evenly-spaced"),
)
LAYERS = (CURVE,)
