"""The layers `territories` and `border_lines`."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd
import shapely

from geosharing.analysis.compliance.territories import Visibility
from geosharing.analysis.scenario.extents import clusters
from geosharing.geometry.shapes import lines_of, polygons_of
from geosharing.options.layers.shared import BORDER_LINES, TERRITORIES
from geosharing.studies.layers.table import layer
from geosharing.systems.borders import Administration, Borders
from geosharing.systems.stations import Station
from geosharing.terrain import land

_WORLD = shapely.box(-180, -90, 180, 90)
_AROUND_M = 700_000.0


def territory_layers(borders: Borders, stations: Sequence[Station]) -> dict[str, pd.DataFrame]:
    """The borders around the stations, so that a result makes a map on its own."""
    around = _around(stations)
    near = (each for each in borders.administrations if each.territory.intersects(around))
    return cut_territory_layers({each.name: _area(each) & around for each in near}, around)


def backdrop_layers(stations: Sequence[Station]) -> dict[str, pd.DataFrame]:
    """The same from the bundled countries, for a study whose answer does not rest on borders."""
    around, countries = _around(stations), land.countries()
    near = countries.iloc[sorted(countries.sindex.query(around, "intersects"))]
    areas = shapely.intersection(near.geometry.to_numpy(), around)
    return cut_territory_layers(dict(zip(near["name"], areas, strict=True)), around)


def _around(stations: Sequence[Station]) -> shapely.Geometry:
    boxes = []
    for group in clusters(stations, _AROUND_M):
        view = Visibility([stations[number] for number in group], _AROUND_M, _AROUND_M)
        boxes += [part.envelope for part in view.plane.to_lonlat(view.search_area).geoms]
    return shapely.union_all(boxes)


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
