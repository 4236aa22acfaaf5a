from typing import Any

from geosharing.messages import phrase
from geosharing.options.base import REQUIRED, option
from geosharing.options.common import PathOptions, ShieldingRangeOptions, map_radius
from geosharing.options.layers import Layer, Listing, RasterLayer, number, text
from geosharing.options.layers.labels import Label
from geosharing.options.layers.looks import BY_MARGIN, LEVELS, MARGINS_DB, Depth, Look
from geosharing.options.layers.shared import (
    AREA,
    BORDER_LINES,
    BUDGET,
    CLIPPED,
    RADIALS,
    TERRITORIES,
)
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


_REACH = {"db": "shielding_db", "km": "max_distance_km"}
_ZONE_LABELS = (
    Label(phrase("{db:g} dB of shielding: over {km:.1f} km", **_REACH), "clipped"),
    Label(phrase("{db:g} dB of shielding: out to {km:.1f} km", **_REACH)),
)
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
    look=Look(
        Depth.AREAS,
        size_mm=0.2,
        fill_opacity=0.55,
        labels=_ZONE_LABELS,
        most_labels=3,
        by_shielding=True,
    ),
)
MARGIN = RasterLayer(
    "margin",
    phrase("Margin"),
    "dB",
    "With the interferer in the cell: the least margin of any receiver, at its least shielding.",
    worse="lower",
    colours=BY_MARGIN,
    levels=MARGINS_DB,
    failing=phrase("exceeded"),
    gives_way_to="zones",
)
LOSS = RasterLayer(
    "loss",
    phrase("Path loss"),
    "dB",
    "The least path loss from the cell to any receiver.",
    worse="lower",
    colours=LEVELS[::-1],  # dark is where the signal is
)
LAYERS = (ZONES, MARGIN, LOSS, RADIALS, BORDER_LINES, TERRITORIES, BUDGET)
