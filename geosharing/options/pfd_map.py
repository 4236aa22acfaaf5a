from geosharing.messages import phrase
from geosharing.options.base import option
from geosharing.options.common import MapOptions, PathOptions, SourceOptions
from geosharing.options.layers import Depth, Layer, Look, RasterLayer, number
from geosharing.options.layers.shared import BEAMS, BUDGET


class Options(PathOptions, MapOptions, SourceOptions):
    """Map the power flux density on the ground, with its contours.

    Several stations are summed. Where their frequencies differ, a cell holds the reference
    bandwidth with the most power.
    """

    reference_bandwidth_khz: float = option(
        1000, "Bandwidth that the pfd is stated in.", gt=0, le=1e7
    )
    height_m: float | None = option(
        None, "Height above the ground. Default: 0, or 3 with ground transmitters.", ge=0, le=2000
    )
    contour_dbw_m2: list[float] = option([], "A pfd to draw a contour at. Default: every 10 dB.")


PFD = RasterLayer(
    "pfd",
    phrase("Power flux density"),
    "dB(W/m²)",
    "The summed pfd at each cell's centre, in the reference bandwidth.",
    worse="higher",
)
PFD_CONTOURS = Layer(
    "pfd_contours",
    "MultiLineString",
    phrase("pfd contours, dB(W/m²)"),
    "Lines of equal pfd.",
    number("pfd_dbw_m2", phrase("pfd"), "Along the line, in the reference bandwidth."),
    look=Look(Depth.LINES, size_mm=0.2, label="pfd_dbw_m2"),
)
LAYERS = (PFD, PFD_CONTOURS, BEAMS, BUDGET)
