from typing import Any, Literal

from geosharing.messages import phrase
from geosharing.options.base import option
from geosharing.options.common import PathOptions, ShieldingOptions, SourceOptions
from geosharing.options.layers import Depth, Layer, Listing, Look, number, text
from geosharing.options.layers.labels import with_reach
from geosharing.options.layers.looks import EXCESS, ORANGE, RED, Category
from geosharing.options.layers.shared import (
    AREA,
    BEAMS,
    BORDER_LINES,
    BUDGET,
    CLIPPED,
    PLATFORM_COVERAGE,
    RADIALS,
    TERRITORIES,
)


class Options(PathOptions, ShieldingOptions, SourceOptions):
    """Find, by azimuth, how far a victim's I/N criterion is exceeded.

    The distance on each azimuth is that of the farthest point where the criterion is exceeded.
    """

    asks_first = (("haps", "transmitters"), "victim", "victim_azimuth_deg", "terrain", "radius_km")

    victim: Any = option(
        "m1456-handset",
        "The receiver to protect: a preset, or a file with one station.",
        "station",
        offers="protected",
    )
    victim_azimuth_deg: float | None = option(
        None, "Where the victim points, from true north. Default: at the station.", ge=-180, le=360
    )
    victim_elevation_deg: float | None = option(
        None,
        "How high the victim points. Default: its own elevation_deg.",
        ge=-90,
        le=90,
    )
    method: Literal["explicit", "closed-form"] = option(
        "explicit", "Sum the beams on the real Earth, or use eqs. (10)-(26) of M.1456."
    )
    azimuth_step_deg: float = option(1, "Spacing of the azimuths.", ge=0.05, le=90)
    radius_km: float | None = option(
        None,
        "Search no farther from a station. Default: as far as matters, but 100 from a "
        "ground transmitter on terrain.",
        gt=0,
        le=3000,
    )
    resolution_m: float | None = option(
        None, "Detail of the summed zone. Default: about 1000 cells across.", rare=True, ge=1
    )


CONTOURS = Layer(
    "contours",
    "MultiPolygon",
    phrase("Coordination contours"),
    "Around each station, the area within which the victim's criterion may be exceeded.",
    text(
        "station",
        phrase("Station"),
        "The row that transmits. Rows in one place share the contour of their sum.",
    ),
    text("victim", phrase("Victim"), "The receiver that is protected."),
    text("method", phrase("Method"), "`explicit` or `closed-form`."),
    number(
        "max_distance_km", phrase("Greatest ground distance"), "From the station to the contour."
    ),
    number("min_distance_km", phrase("Least ground distance"), "From the station to the contour."),
    AREA,
    CLIPPED,
    report=Listing(),
    look=Look(
        Depth.AREAS,
        size_mm=0.5,
        fill_opacity=0.5,
        labels=with_reach("station"),
        categories=(
            Category(
                phrase("coordination needed"), EXCESS[0], "not clipped", is_usual=True, rim=RED
            ),
            Category(phrase("cut off by the search radius"), EXCESS[0], rim=RED, is_cut_off=True),
        ),
    ),
)
SUMMED_ZONE = Layer(
    "summed_zone",
    "MultiPolygon",
    phrase("Criterion exceeded by the sum"),
    "With several masts or platforms, by the explicit method: where their sum may be over.",
    text("stations", phrase("Stations"), "The stations that it lies around."),
    AREA,
    CLIPPED,
    report=Listing(),
    look=Look(Depth.AREAS, ORANGE, 0.3),
)
LAYERS = (
    CONTOURS,
    SUMMED_ZONE,
    RADIALS,
    BEAMS,
    PLATFORM_COVERAGE,
    BORDER_LINES,
    TERRITORIES,
    BUDGET,
)
