from typing import Any, Literal, Self

from pydantic import model_validator

from geosharing.errors import InputError
from geosharing.messages import phrase
from geosharing.options.base import REQUIRED, option
from geosharing.options.common import PathOptions, PlatformOptions, ShieldingOptions
from geosharing.options.layers import Depth, Layer, Listing, number, text
from geosharing.options.layers.labels import MARGIN
from geosharing.options.layers.looks import judged
from geosharing.options.layers.shared import (
    ARRIVAL_ANGLE,
    BUDGET,
    I_OVER_N,
    I_OVER_N_MARGIN,
    MECHANISM_COLUMNS,
    OBSTACLE_COLUMNS,
    UNOBSTRUCTED_MARGIN,
    VERDICT,
)


class Options(PathOptions, ShieldingOptions, PlatformOptions):
    """Show one path: its profile, horizons, loss by mechanism and budget.

    Where the criterion is exceeded, it gives the height of a screen beside the receiver that would
    make up the difference (SF.1486, Appendix 1). One platform can stand in for the transmitter.
    """

    asks_first = (("transmitter", "haps"), "receiver", "terrain")

    transmitter: Any = option(
        None, "A file with one station, or a preset to place.", "station", offers="transmitter"
    )
    receiver: Any = option(
        REQUIRED, "A file with one station, or a preset to place.", "station", offers="protected"
    )
    transmitter_lon: float | None = option(None, "Transmitter's longitude.", ge=-180, le=180)
    transmitter_lat: float | None = option(None, "Transmitter's latitude.", ge=-90, le=90)
    receiver_lon: float | None = option(None, "Receiver's longitude.", ge=-180, le=180)
    receiver_lat: float | None = option(None, "Receiver's latitude.", ge=-90, le=90)
    transmitter_azimuth_deg: float | None = option(
        None, "From true north. Default: its own, or else towards the other end.", ge=-180, le=360
    )
    transmitter_elevation_deg: float | None = option(
        None, "How high it points. Default: its own elevation_deg.", ge=-90, le=90
    )
    receiver_azimuth_deg: float | None = option(
        None, "From true north. Default: its own, or else towards the other end.", ge=-180, le=360
    )
    receiver_elevation_deg: float | None = option(
        None, "How high it points. Default: its own elevation_deg.", ge=-90, le=90
    )
    satellite_lon_deg: float | None = option(
        None,
        "Point the receiver at the geostationary satellite at this longitude.",
        ge=-180,
        le=360,
    )
    retune: Literal["transmitter", "receiver"] | None = option(
        None,
        "This end leaves its preset's frequency for the other's, as the station that a map "
        "moves about does.",
    )
    screen_distance_m: float = option(10, "From the receiver to the screen.", ge=1, le=1000)

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        if (self.haps is None) == (self.transmitter is None):
            raise InputError(
                "path-needs-one-source",
                "A path has one source; give either {--transmitter} or {--haps}",
            )
        if self.haps is None and self.beams is not None:
            raise InputError(
                "beams-without-platforms", "{--beams} needs their platforms; give {--haps}"
            )
        if self.haps is not None and (self.transmitter_lon, self.transmitter_lat) != (None, None):
            raise InputError(
                "platform-not-placed",
                "A platform stays where {--haps} has it; drop {--transmitter-lon} and "
                "{--transmitter-lat}",
            )
        return self


PATH = Layer(
    "path",
    "LineString",
    phrase("Path"),
    "The path, with its result and the screen that would make up an excess.",
    text("transmitter", phrase("Transmitter"), "The ground station or platform."),
    text("receiver", phrase("Receiver"), "The receiver."),
    number("distance_km", phrase("Ground distance"), "Along the ground."),
    number("loss_db", phrase("Loss"), "The path loss, between isotropic antennas."),
    I_OVER_N,
    I_OVER_N_MARGIN,
    ARRIVAL_ANGLE,
    number("isolation_needed_db", phrase("Isolation needed"), "The loss that is missing, or 0."),
    number("screen_distance_m", phrase("Screen distance"), "From the receiver to the screen."),
    number("screen_above_antenna_m", phrase("Screen above the antenna"), "To its top edge."),
    number("screen_height_m", phrase("Screen height"), "Of its top edge, above the ground."),
    VERDICT,
    *(each for each in MECHANISM_COLUMNS if each.name != "isolation_needed_db"),
    *OBSTACLE_COLUMNS,
    UNOBSTRUCTED_MARGIN,
    more_columns="The propagation model's intermediate values, such as the horizons of P.452.",
    report=Listing(
        "transmitter receiver distance_km loss_db i_over_n_db margin_db blocking_margin_db "
        "mechanism arrival_angle_deg obstacle_loss_db obstacle_from_rx_km "
        "isolation_needed_db screen_distance_m screen_height_m",
        sideways=True,
    ),
    look=judged(Depth.LINES, 0.8, MARGIN),
)
PROFILE = Layer(
    "profile",
    "Point",
    phrase("Path profile"),
    "The ground along the path.",
    number("distance_km", phrase("Ground distance"), "From the transmitter."),
    number("height_m", phrase("Ground"), "The ground's height above sea level."),
    number("clutter_m", phrase("Clutter"), "The height of trees and buildings on it."),
    number("ray_m", phrase("Ray"), "The ray's height above sea level."),
    text("zone", phrase("Zone"), "The radio-climatic zone of P.452, if the model uses it."),
)
MECHANISMS = Layer(
    "mechanisms",
    None,
    phrase("Loss by mechanism"),
    "The loss by each of the model's mechanisms, and overall.",
    text("mechanism", phrase("Mechanism"), "Such as `diffraction`. The last row is `overall`."),
    number("loss_db", phrase("Loss"), "The path loss, if that mechanism were the only one."),
    report=Listing(),
)
LAYERS = (PATH, PROFILE, MECHANISMS, BUDGET)
