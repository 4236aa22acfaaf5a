"""How a layer is drawn, alike in QGIS and on a report's map.

Colours are Okabe and Ito's, or viridis and its kin, which colour-blind readers can tell apart.
"""

from enum import IntEnum, auto
from typing import Literal, NamedTuple

from geosharing.messages import Message, phrase

BLUE, SKY, GREEN, ORANGE, VERMILION = "#0072b2", "#56b4e9", "#009e73", "#e69f00", "#d55e00"
PURPLE, GREY, BLACK, WHITE = "#cc79a7", "#777777", "#1a1a1a", "#ffffff"
VIRIDIS = ("#440154", "#443983", "#31688e", "#21918c", "#35b779", "#90d743", "#fde725")
BAD_TO_GOOD = ("#7f3b08", "#e08214", "#fee0b6", "#f7f7f7", "#d1e5f0", "#67a9cf", "#2166ac")


class Depth(IntEnum):
    """From the top of the map down. At one depth, the study's first layer lies on top."""

    VERDICTS = auto()
    PLATFORMS = auto()
    PROPOSALS = auto()  # new powers and places
    STATIONS = auto()
    LINES = auto()  # and rows of samples
    AREAS = auto()
    BACKGROUND = auto()


class Category(NamedTuple):
    """The features of one colour. Each belongs to the first category whose condition it meets."""

    label: Message
    colour: str
    condition: str = ""  # which both QGIS and `DataFrame.eval` read; none takes all the rest
    is_usual: bool = False  # so that a report's legend need not name it


class Look(NamedTuple):
    depth: Depth
    colour: str = BLACK  # without categories
    size_mm: float = 0.5  # of a marker, or a line's width
    marker: Literal["circle", "diamond", "square", "star", "triangle"] = "circle"
    fill_opacity: float = 0.3
    label: str = ""  # a QGIS expression
    categories: tuple[Category, ...] = ()  # a feature in none of them is not drawn
    title: Message | None = None  # in the legend, if not the layer's
    # On a report's map only:
    prefix: Message | None = None  # of its labels, to tell them from a like layer's
    gives_way_to: str = ""  # layers or rasters that show the same, and are drawn in its stead
    sets_frame: bool = True  # the map is made large enough to hold it


# These go by the column `verdict`, or else by the margin's sign.
VERDICT_VALUES = "exceeded", "incomplete", "compliant"
BY_VERDICT = (
    Category(phrase("exceeded"), VERMILION),
    Category(phrase("incomplete"), ORANGE),
    Category(phrase("compliant"), BLUE),
)
MARGIN_LABEL = "coalesce(format_number(margin_db, 1) || ' dB', 'nothing arrives')"
LEAST_MARGIN_LABEL = MARGIN_LABEL.replace("margin_db", "least_margin_db")
DISTANCE_LABEL = "if(clipped, 'over ', '') || format_number(max_distance_km, 1) || ' km'"


def judged(depth: Depth, size_mm: float, label: str = "") -> Look:
    return Look(depth, size_mm=size_mm, label=label, categories=BY_VERDICT)


def zone(label: str) -> Look:
    categories = (
        Category(phrase("complete"), PURPLE, "not clipped", is_usual=True),
        Category(phrase("cut off by the search radius"), GREY),
    )
    return Look(Depth.AREAS, size_mm=0.4, label=label, categories=categories)


JUDGED_RECEIVERS = judged(Depth.VERDICTS, 3.0, f"name || ': ' || {MARGIN_LABEL}")


JUDGED_BY_ALL_MECHANISMS = judged(Depth.VERDICTS, 3.0, f"name || ': ' || {LEAST_MARGIN_LABEL}")
