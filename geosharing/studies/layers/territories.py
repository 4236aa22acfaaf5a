"""The layers `territories` and `border_lines`."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd
import shapely

from geosharing.analysis.compliance.territories import Visibility
from geosharing.analysis.scenario.extents import clusters
from geosharing.geometry.shapes import lines_of, polygons_of
from geosharing.io.borders import read_borders
from geosharing.options.layers.shared import BORDER_LINES, TERRITORIES
from geosharing.runtime import journal
from geosharing.studies.layers.table import layer
from geosharing.systems.borders import Administration, Borders
from geosharing.systems.stations import Station

_WORLD = shapely.box(-180, -90, 180, 90)


def territory_layers(
    borders: Borders, stations: Sequence[Station], radius_m: float = 700_000
) -> dict[str, pd.DataFrame]:
    """The borders around the stations, so that a result makes a map on its own."""
    boxes = []
    for group in clusters(stations, radius_m):
        view = Visibility([stations[number] for number in group], radius_m, radius_m)
        boxes += [part.envelope for part in view.plane.to_lonlat(view.search_area).geoms]
    around = shapely.union_all(boxes)
    near = (each for each in borders.administrations if each.territory.intersects(around))
    return cut_territory_layers({each.name: _area(each) & around for each in near}, around)


def backdrop_layers(stations: Sequence[Station], borders: Any = None) -> dict[str, pd.DataFrame]:
    """The user's borders or the bundled ones, only to be drawn."""
    with journal.recording():  # the study says what it rests on
        return territory_layers(read_borders(borders), stations)


def cut_territory_layers(
    areas: Mapping[str, shapely.Geometry], cut_to: shapely.Geometry = _WORLD
) -> dict[str, pd.DataFrame]:
    """Of territories by name. Where they end at the edge of `cut_to`, they have no border."""
    rows: list[dict[str, Any]] = [
        {"name": name, "geometry": polygons_of(area)} for name, area in areas.items()
    ]
    lines = [
        row | {"geometry": lines_of(row["geometry"].boundary - cut_to.boundary)} for row in rows
    ]
    return {"border_lines": layer(lines, BORDER_LINES), "territories": layer(rows, TERRITORIES)}


def _area(administration: Administration) -> shapely.Geometry:
    """A border line is drawn as a ribbon, about 2 m wide."""
    shape = administration.territory
    return shape.buffer(1e-5, quad_segs=1) if administration.is_line else shape
