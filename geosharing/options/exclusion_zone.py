from typing import Any

from geosharing.messages import phrase
from geosharing.options.base import REQUIRED, option
from geosharing.options.common import PathOptions, ShieldingRangeOptions, map_radius
from geosharing.options.layers import Layer, Listing, RasterLayer, number, text
from geosharing.options.layers.looks import BAD_TO_GOOD, DISTANCE_LABEL, VIRIDIS, zone
from geosharing.options.layers.shared import AREA, BUDGET, CLIPPED, RADIALS
from geosharing.options.reading import ReadingOptions


class Options(PathOptions, ShieldingRangeOptions, ReadingOptions):
    """Draw, around each receiver, where one interferer may not stand.

    The interferer is put in every cell of a map, facing the receiver unless it has a pointing.
    The rasters hold the worst receiver, at the least shielding.
    """

    asks_first = ("receivers", "interferer", "shielding_db", "terrain", "radius_km")

    receivers: Any = option(REQUIRED, "The receivers to protect.", "points")
    interferer: Any = option(
        REQUIRED,
        "The transmitter to place: a preset, or a file with one station.",
        "station",
        offers="transmitter",
    )
    interferer_azimuth_deg: float | None = option(
        None, "Where it points, from true north. Default: at the receiver.", ge=-180, le=360
    )
    interferer_elevation_deg: float | None = option(
        None, "How high it points. Default: its own elevation_deg.", ge=-90, le=90
    )
    radius_km: float | None = map_radius("50 on terrain, else as far as the zone goes")
    resolution_m: float | None = option(
        None, "Side of a map cell. Default: about 1000 cells across.", ge=1, le=100_000
    )
    azimuth_step_deg: float = option(1, "Spacing of the radials.", rare=True, ge=0.05, le=90)


ZONES = Layer(
    "zones",
    "MultiPolygon",
    phrase("Exclusion zones"),
    "For each receiver and shielding, where the interferer may not stand, with islands and holes.",
    text("station", phrase("Station"), "The receiver that is protected."),
    text("interferer", phrase("Interferer"), "The transmitter that is placed."),
    number("shielding_db", phrase("Shielding"), "Of the receiver."),
    number(
        "max_distance_km", phrase("Greatest ground distance"), "From the receiver, within the zone."
    ),
    AREA,
    CLIPPED,
    report=Listing(),
    look=zone(f"shielding_db || ' dB shielding: ' || {DISTANCE_LABEL}"),
)
MARGIN = RasterLayer(
    "margin",
    phrase("Margin"),
    "dB",
    "With the interferer in the cell: the least margin of any receiver, at its least shielding.",
    worse="lower",
    colours=BAD_TO_GOOD,
    levels=(-30, -20, -10, 0, 10, 20, 30),
)
LOSS = RasterLayer(
    "loss",
    phrase("Path loss"),
    "dB",
    "The least path loss from the cell to any receiver.",
    worse="lower",
    colours=VIRIDIS[::-1],  # bright is where the signal is
)
LAYERS = (ZONES, MARGIN, LOSS, RADIALS, BUDGET)
