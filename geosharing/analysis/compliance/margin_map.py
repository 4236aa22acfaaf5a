"""The least margin against pfd limits, in every cell of a map."""

from collections.abc import Sequence
from functools import cache, partial

import numpy as np
import shapely
from rasterio.features import rasterize
from shapely.affinity import affine_transform

from geosharing.analysis.compliance.station_groups import StationGroup
from geosharing.analysis.compliance.territories import Territory
from geosharing.analysis.link.arc_source import source_under
from geosharing.analysis.link.ground_source import GroundSource
from geosharing.analysis.link.pfd_margin import PfdMargin
from geosharing.analysis.link.radio_paths import RadioPaths
from geosharing.analysis.link.sources import Source
from geosharing.analysis.scenario.places import Cells
from geosharing.arrays import Bools, Floats
from geosharing.geometry.grid import Grid
from geosharing.messages.message import phrase
from geosharing.propagation.atmosphere import Atmosphere
from geosharing.rules.limits import Limit
from geosharing.rules.neighbours import protects
from geosharing.runtime import journal
from geosharing.systems.borders import Administration
from geosharing.systems.platforms import Platform
from geosharing.systems.transmitters import Emitter


def margins_db(
    groups: Sequence[StationGroup],
    administrations: Sequence[Administration],
    paths: RadioPaths,
    air: Atmosphere,
    grid: Grid,
) -> tuple[Floats, Floats]:
    """Of each station on its own: over the whole map, and over its neighbours' land alone.

    A limit that protects only some countries counts only in those, and one with `inside_km` only
    that far inside. Where a border line leaves that land unknown, the limit counts everywhere.
    """
    mapped = grid.plane.to_lonlat(grid.outline)
    on_map = [each for each in administrations if mapped.intersects(each.territory)]
    cells_of = cache(partial(_cells_of, grid))
    everywhere_db, abroad_db = np.full((2, grid.rows * grid.columns), np.inf)

    def source(emitter: Emitter, limit: Limit) -> Source:
        if isinstance(emitter, Platform):
            return source_under(limit, emitter, paths.ground, air)
        assert paths.terrestrial
        return GroundSource(emitter, paths.terrestrial.at_time(limit.time_percent))

    checks = [(group, limit) for group in groups for limit in group.limits]
    for group, limit in journal.track(checks, phrase("Mapping the margin")):
        abroad = np.zeros(len(abroad_db), bool)
        protected = [e for e in on_map if e is not group.home and protects(limit, e)]
        for each in protected:
            abroad |= cells_of(each, 1000 * limit.inside_km, group.home)
        everywhere = not (limit.protects or limit.inside_km) or any(e.is_line for e in protected)
        if not (everywhere or abroad.any()):
            continue
        pfd_margin = PfdMargin([source(each, limit) for each in group.emitters], limit)
        margin_db = pfd_margin.margin_db(Cells(grid, paths.ground, limit.height_m))
        np.minimum(abroad_db, margin_db, out=abroad_db, where=abroad)
        np.minimum(everywhere_db, margin_db, out=everywhere_db, where=abroad | everywhere)
    return everywhere_db, abroad_db


def _cells_of(
    grid: Grid, neighbour: Administration, depth_m: float, home: Administration | None
) -> Bools:
    radius_m = np.hypot(*shapely.get_coordinates(grid.outline).T).max()
    area = grid.plane.project(neighbour.territory, radius_m)
    if depth_m:
        whole = Territory(neighbour, area, area.boundary, shapely.MultiPolygon())
        area = whole.inside(depth_m, grid.plane, home).searched
    if area.is_empty:
        return np.zeros(grid.rows * grid.columns, bool)
    per_m = 1 / grid.resolution_m
    to_cells = [per_m, 0, 0, -per_m, 0.5 - grid.x_m[0] * per_m, 0.5 + grid.y_m[0] * per_m]
    return (
        rasterize([affine_transform(area, to_cells)], grid.shape, dtype="uint8").view(bool).ravel()
    )
