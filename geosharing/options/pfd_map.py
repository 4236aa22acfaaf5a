from typing import Any

from geosharing.messages import phrase
from geosharing.options.base import option
from geosharing.options.common import MapOptions, PathOptions, SourceOptions
from geosharing.options.layers import Depth, Layer, Look, RasterLayer, number
from geosharing.options.layers.labels import Label
from geosharing.options.layers.looks import BY_MARGIN, GREY, MARGINS_DB
from geosharing.options.layers.shared import (
    BEAMS,
    BORDER_LINES,
    BUDGET,
    PLATFORM_COVERAGE,
    TERRITORIES,
)


class Options(PathOptions, MapOptions, SourceOptions):
    """Map the power flux density on the ground, with its contours.

    Several stations are summed. Where their frequencies differ, a cell holds the reference
    bandwidth with the most power.
    """

    asks_first = (
        ("haps", "transmitters"),
        "terrain",
        "radius_km",
        "reference_bandwidth_khz",
        "limit",
    )

    reference_bandwidth_khz: float = option(
        1000, "Bandwidth that the pfd is stated in.", gt=0, le=1e7
    )
    height_m: float | None = option(
        None, "Height above the ground. Default: 0, or 3 with ground transmitters.", ge=0, le=2000
    )
    contour_dbw_m2: list[float] = option([], "A pfd to draw a contour at. Default: every 10 dB.")
    limit: list[Any] = option(
        [],
        "Also map the margin against a limit, by name or file, or against in-force.",
        "limit",
        offers="pfd rule",
    )
    borders: Any = option(
        None,
        "Administrations, for the margin. Default: indicative world borders.",
        "polygons",
        rare=True,
    )


PFD = RasterLayer(
    "pfd",
    phrase("Power flux density"),
    "dB(W/m²)",
    "The summed pfd at each cell's centre, in the reference bandwidth.",
    worse="higher",
)
MARGIN = RasterLayer(
    "margin",
    phrase("Margin"),
    "dB",
    "With `limit`: the least margin of any one station, at each limit's own height and time. A "
    "limit that protects only some countries counts only there.",
    worse="lower",
    colours=BY_MARGIN,
    levels=MARGINS_DB,
    failing=phrase("exceeded"),
)
PFD_CONTOURS = Layer(
    "pfd_contours",
    "MultiLineString",
    phrase("pfd contours, dB(W/m²)"),
    "Lines of equal pfd.",
    number("pfd_dbw_m2", phrase("pfd"), "Along the line, in the reference bandwidth."),
    look=Look(
        Depth.LINES, GREY, 0.15, labels=(Label(phrase("{pfd:g} dB(W/m²)", pfd="pfd_dbw_m2")),)
    ),
)
LAYERS = (MARGIN, PFD, PFD_CONTOURS, BEAMS, PLATFORM_COVERAGE, BORDER_LINES, TERRITORIES, BUDGET)
