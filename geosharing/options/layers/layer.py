"""How a result's layer or raster is declared."""

from typing import Literal, NamedTuple

from geosharing.messages import Message
from geosharing.options.layers.columns import Column
from geosharing.options.layers.looks import LEVELS, Look

Geometry = Literal["Point", "LineString", "MultiLineString", "MultiPolygon"]


class Listing(NamedTuple):
    """A layer's table in the report."""

    columns: str = ""  # in order, with `lon` and `lat` for points. Default: the summary's, or all
    rows: Literal["worst-first", "as-stored", "evenly-spaced"] = "worst-first"
    where: str = ""  # a condition on the rows to list, such as `back_off_db > 0`
    sideways: bool = False  # for one row of many columns
    title: Message | None = None  # if not the layer's


class Layer:
    """A table of a result, with or without a `geometry` in longitude and latitude.

    - `more_columns` describes those that follow the declared ones, if the list is open-ended.
    - `summary` names, in order, the columns that the command prints when this is the study's
      main layer. Default: all.
    - Without a `report` the report has no table of it. Without a `look` it is not drawn there,
      and starts hidden in QGIS.
    """

    def __init__(
        self,
        name: str,
        geometry: Geometry | None,
        title: Message,
        meaning: str,
        *columns: Column,
        more_columns: str = "",
        summary: str = "",
        report: Listing | None = None,
        look: Look | None = None,
    ) -> None:
        self.name, self.geometry, self.title, self.meaning = name, geometry, title, meaning
        self.columns, self.more_columns = columns, more_columns
        self.summary, self.report, self.look = summary, report, look

    def __repr__(self) -> str:
        return f"<Layer {self.name}>"

    @property
    def legend(self) -> Message:
        """Its name on a map."""
        return (self.look and self.look.title) or self.title

    def column(self, name: str) -> Column | None:
        return next((each for each in self.columns if each.name == name), None)


class RasterLayer(NamedTuple):
    name: str
    title: Message
    unit: str  # for the docs; a result's own may add the bandwidth
    meaning: str
    worse: Literal["higher", "lower"]  # where cells are merged, the worst one is kept
    colours: tuple[str, ...] = LEVELS  # from the lowest value up
    # These part the colours in steps. Without them, the colours blend over the raster's values.
    levels: tuple[float, ...] = ()
    # The option, or else the receiver's column, that is the criterion from which `levels` count.
    breaks_at: str = ""
    failing: Message | None = None  # what the legend calls the steps beyond the criterion
    # With this layer's name, the values are its column `number`, and each has its own colour.
    numbers_of: str = ""
    gives_way_to: str = ""  # a layer that shows the same, and is drawn in its stead
