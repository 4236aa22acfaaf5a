"""The layer `territories`."""

from collections.abc import Sequence

import pandas as pd
import shapely

from geosharing.analysis.compliance.territories import Visibility
from geosharing.analysis.scenario.extents import clusters
from geosharing.geometry.shapes import polygons_of
from geosharing.options.layers.shared import TERRITORIES
from geosharing.studies.layers.table import layer
from geosharing.systems.borders import Administration, Borders
from geosharing.systems.stations import Station


def territory_layer(
    borders: Borders, stations: Sequence[Station], radius_m: float = 700_000
) -> pd.DataFrame:
    """The borders around the stations, so that a result makes a map on its own."""
    boxes = []
    for group in clusters(stations, radius_m):
        view = Visibility([stations[number] for number in group], radius_m, radius_m)
        boxes += [part.envelope for part in view.plane.to_lonlat(view.search_area).geoms]
    around = shapely.union_all(boxes)
    rows = [
        {"name": each.name, "geometry": polygons_of(_area(each) & around)}
        for each in borders.administrations
        if each.territory.intersects(around)
    ]
    return layer(rows, TERRITORIES)


def _area(administration: Administration) -> shapely.Geometry:
    """A border line is drawn as a ribbon, about 2 m wide."""
    shape = administration.territory
    return shape.buffer(1e-5, quad_segs=1) if administration.is_line else shape
