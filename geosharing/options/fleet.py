from typing import Any, Self

from pydantic import model_validator

from geosharing.errors import InputError
from geosharing.messages import phrase
from geosharing.options.base import option
from geosharing.options.layers import Depth, Layer, Listing, Look, text
from geosharing.options.layers.labels import NAME
from geosharing.options.layers.shared import BORDER_LINES, TERRITORIES
from geosharing.options.reading import ReadingOptions


class Options(ReadingOptions):
    """Lay platforms on a grid, or over an area, as a layer for --haps.

    The defaults are the 11 × 21 platforms on 500 × 1000 km of F.1609.
    """

    asks_first = (("area", "country", "centre_lon centre_lat"), "spacing_km", "preset")

    area: Any = option(None, "Polygons to fill with platforms.", "polygons")
    country: str | None = option(None, "A bundled country to fill with platforms.")
    centre_lon: float | None = option(None, "Longitude of the grid's centre.", ge=-180, le=180)
    centre_lat: float | None = option(None, "Latitude of the grid's centre.", ge=-90, le=90)
    columns: int = option(11, "Platforms from west to east, in a grid.", ge=1, le=1000)
    rows: int = option(21, "Platforms from north to south, in a grid.", ge=1, le=1000)
    spacing_km: float = option(50, "Distance between neighbours.", ge=1, le=2000)
    preset: str = option("f1609-haps-28ghz", "The platforms' preset.", offers="platform")

    @model_validator(mode="after")
    def _has_one_place(self) -> Self:
        centre = [self.centre_lon is not None, self.centre_lat is not None]
        if sum([self.area is not None, bool(self.country), any(centre)]) != 1 or sum(centre) == 1:
            raise InputError(
                "fleet-needs-one-place",
                "Give one of {--area}, {--country}, or {--centre-lon} with {--centre-lat}",
            )
        return self


HAPS = Layer(
    "haps",
    "Point",
    phrase("Platforms"),
    "The platforms at their nadirs, in the form that `--haps` takes.",
    text("name", phrase("Name"), "The platform, numbered from the north-west."),
    more_columns="Those of a platform, from the preset.",
    report=Listing("name preset altitude_km lon lat"),
    look=Look(Depth.PROPOSALS, size_mm=3.0, marker="star", labels=NAME),
)
LAYERS = (HAPS, BORDER_LINES, TERRITORIES)
