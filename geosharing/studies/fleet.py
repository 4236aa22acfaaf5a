"""fleet: platforms laid on a grid, or over an area."""

import numpy as np
import pandas as pd
import shapely
from shapely import Geometry

from geosharing.arrays import Floats
from geosharing.errors import InputError, suggestion
from geosharing.geometry import earth
from geosharing.geometry.plane import Plane
from geosharing.io.borders import read_borders
from geosharing.io.stations.layers import parse_stations
from geosharing.io.tables.table import read_table
from geosharing.messages.message import Message
from geosharing.options.base import warn_if_given
from geosharing.options.fleet import HAPS, Options
from geosharing.result import Result
from geosharing.runtime import journal
from geosharing.studies.layers.table import layer
from geosharing.studies.layers.territories import backdrop_layers
from geosharing.systems.stations import Haps

_MOST_PLATFORMS = 10_000
_WIDEST_M = 6_000_000.0


def run(options: Options) -> Result:
    spacing_m = 1000 * options.spacing_km
    if options.centre_lon is not None and options.centre_lat is not None:
        plane = Plane(options.centre_lon, options.centre_lat)
        lon, lat = _lattice(plane, options.columns, options.rows, spacing_m, _MOST_PLATFORMS)
    else:
        warn_if_given(options, "rows", "columns")
        lon, lat = _filling(_area(options), spacing_m)
    digits = len(str(len(lon)))
    names = [f"HAPS {number + 1:0{digits}}" for number in range(len(lon))]
    table = pd.DataFrame({"name": names, "lon": lon, "lat": lat, "preset": options.preset})
    stations = parse_stations(read_table(table, "haps"), "haps", Haps, options)
    rows = [each.model_dump(exclude_none=True, exclude={"lon", "lat"}) for each in stations]
    frame = pd.DataFrame(rows).assign(geometry=shapely.points(lon, lat))
    layers = {"haps": layer(frame, HAPS), **backdrop_layers(stations)}
    summary = Message(
        "fleet-laid-out",
        "{count} platforms, {spacing_km:g} km apart. Give this result as {--haps}.",
        count=len(lon),
        spacing_km=options.spacing_km,
    )
    return Result(layers, summary=[summary])


def _lattice(
    plane: Plane, columns: int, rows: int, spacing_m: float, most: int
) -> tuple[Floats, Floats]:
    """Row by row from the north-west."""
    if columns * rows > most or (max(columns, rows) - 1) * spacing_m > _WIDEST_M:
        raise InputError(
            "fleet-too-large",
            "A fleet has at most {most:,} platforms, within {width_km:g} km. Change "
            "{--spacing-km}, or lay it out in parts.",
            most=_MOST_PLATFORMS,
            width_km=_WIDEST_M / 1000,
        )
    x_m, y_m = ((np.arange(count) - (count - 1) / 2) * spacing_m for count in (columns, rows))
    lon, lat = plane.lonlat_deg(*np.meshgrid(x_m, y_m[::-1]))
    return lon.ravel(), lat.ravel()


def _area(options: Options) -> Geometry:
    if options.country:
        borders = read_borders(None)
        if (found := borders.named(options.country)) is None:
            known = (each.name.lower() for each in borders.administrations)
            raise InputError(
                "unknown-country",
                "{--country}: there is no {name!r}{suggestion}. Give its English name or its ISO "
                "code.",
                name=options.country,
                suggestion=suggestion(options.country, known),
            )
        return found.territory
    table = read_table(options.area, "area")
    if table.geometry is None or not (shapely.get_dimensions(table.geometry) == 2).all():
        raise InputError(
            "area-not-polygons", "{file}: the area must be a layer of polygons.", file=table.origin
        )
    journal.keep_input("area", table.geometry.to_frame("geometry"))
    return shapely.union_all(shapely.make_valid(table.geometry.to_numpy()))


def _filling(area: Geometry, spacing_m: float) -> tuple[Floats, Floats]:
    outline = shapely.get_coordinates(area).T
    plane = Plane(*earth.middle(*outline))
    columns, rows = (2 * int(abs(m).max() / spacing_m) + 1 for m in plane.xy_m(*outline))
    lon, lat = _lattice(plane, columns, rows, spacing_m, 100 * _MOST_PLATFORMS)
    inside = shapely.intersects_xy(area, lon, lat)
    if not 0 < inside.sum() <= _MOST_PLATFORMS:
        raise InputError(
            "fleet-count-in-area",
            "{count:,} platforms fall in the area, and a fleet has 1 to {most:,}. Change "
            "{--spacing-km}.",
            count=inside.sum(),
            most=_MOST_PLATFORMS,
        )
    return lon[inside], lat[inside]
