"""The layer `forbidden`."""

import pandas as pd
import shapely

from geosharing.geometry.grid import Grid
from geosharing.geometry.shapes import polygons_of
from geosharing.options.siting_map import NOT_ALLOWED
from geosharing.studies.layers.table import layer


def forbidden_layer(grid: Grid, allowed: pd.DataFrame) -> pd.DataFrame:
    """The map without the layer `allowed`."""
    # That ends near the outermost cells' centres, and must leave no sliver along the map's edge.
    inner = grid.outline.buffer(-grid.resolution_m / 10)
    whole = grid.plane.to_lonlat(shapely.segmentize(inner, inner.length / 400))
    rest = [polygons_of(whole - shapely.make_valid(area)) for area in allowed.geometry]
    return layer(pd.DataFrame(allowed).assign(geometry=rest), NOT_ALLOWED)
