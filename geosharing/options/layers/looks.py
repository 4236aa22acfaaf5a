"""How a layer is drawn, alike in QGIS and on a report's map.

Red is an excess and blue is none, which colour-blind readers can tell apart. For print in grey,
what is worse is also darker, larger or hatched.
"""

from enum import IntEnum, auto
from typing import Literal, NamedTuple

from geosharing.messages import Message, phrase
from geosharing.options.layers.labels import Label

# Okabe and Ito's.
BLUE, SKY, GREEN, ORANGE, VERMILION = "#0072b2", "#56b4e9", "#009e73", "#e69f00", "#d55e00"
PURPLE, GREY, BLACK, WHITE = "#cc79a7", "#777777", "#1a1a1a", "#ffffff"
BORDER, PLACE_NAME = "#4d4d4d", "#555555"
# ColorBrewer's. An excess, from slight to great; and a level that no criterion judges.
EXCESS = ("#f4743f", "#d7301f", "#7f0000")
RED = "#b30000"
LEVELS = ("#f7fcfd", "#d3e1ee", "#9ebcda", "#8c96c6", "#8c6bb1", "#88419d", "#4d004b")
# For a margin below each of MARGINS_DB, and above the last.
BY_MARGIN, MARGINS_DB = (*EXCESS[::-1], "#a6d0ec", "#e6f1fa"), (-20, -10, 0, 10)
RASTER_OPACITY = 0.62  # the terrain shows through


class Depth(IntEnum):
    """From the top of the map down. At one depth, the study's first layer lies on top."""

    VERDICTS = auto()
    PLATFORMS = auto()
    PROPOSALS = auto()  # new powers and places
    STATIONS = auto()
    LINES = auto()
    BORDERS = auto()
    SAMPLES = auto()  # along a border, which they edge
    AREAS = auto()
    BACKGROUND = auto()


class Category(NamedTuple):
    """The features of one colour. Each belongs to the first category whose condition it meets."""

    label: Message
    colour: str
    condition: str = ""  # which both QGIS and `DataFrame.eval` read; none takes all the rest
    is_usual: bool = False  # so that a report's legend need not name it
    scale: float = 1.0  # of the look's size. The largest lies on top, and of equals the last
    rim: str = ""  # around a marker, if not white; around an area, if not its own colour
    is_cut_off: bool = False  # an area whose outline is partly the study's edge, and so is dashed

    @property
    def line_colour(self) -> str:
        """A marker's pale filling would be lost in a line."""
        return BLUE if self.rim == BLUE else self.colour


class Look(NamedTuple):
    depth: Depth
    colour: str = BLACK  # without categories
    size_mm: float = 0.5  # of a marker, or the width of a line or an outline
    marker: Literal["circle", "diamond", "square", "star", "triangle"] = "circle"
    fill_opacity: float = 0.3  # of the whole layer, so that its areas do not darken each other
    is_hatched: bool = False
    is_dashed: bool = False
    labels: tuple[Label, ...] = ()  # a feature takes the first that fits it
    most_labels: int = 5  # the worst features get them
    categories: tuple[Category, ...] = ()  # a feature in none of them is not drawn
    by_shielding: bool = False  # the categories are the layer's values of `shielding_db`
    title: Message | None = None  # in the legend, if not the layer's
    gives_way_to: str = ""  # layers or rasters that show the same, and are drawn in its stead
    sets_frame: bool = True  # the map is made large enough to hold it


# These go by the column `verdict`, or else by the margin's sign.
VERDICT_VALUES = "exceeded", "incomplete", "compliant"
BY_VERDICT = (
    Category(phrase("exceeded"), RED, scale=1.25),
    Category(phrase("incomplete"), "#ffc20a", scale=1.0, rim=BLACK),
    Category(phrase("compliant"), "#a6d0ec", scale=0.7, rim=BLUE),
)
# Ground where a limit is exceeded, or a station may not stand. It has no outline, since that
# would draw the edge of the study as if it were a border.
FORBIDDEN = Look(Depth.AREAS, EXCESS[0], 0.0, fill_opacity=0.42, is_hatched=True)


def judged(depth: Depth, size_mm: float, labels: tuple[Label, ...] = ()) -> Look:
    return Look(depth, size_mm=size_mm, labels=labels, categories=BY_VERDICT)
