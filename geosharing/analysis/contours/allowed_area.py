"""The part of a map on every place of which a receiver may stand."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from shapely import Geometry

from geosharing.analysis.contours.area_search import AreaSearch, search_grid
from geosharing.analysis.contours.cell_masks import FoundCells, area_of
from geosharing.analysis.contours.own_satellite import OwnSatellite
from geosharing.analysis.contours.patch_sums import receiver_search
from geosharing.analysis.contours.patches import Patches
from geosharing.analysis.link.radio_paths import RadioPaths
from geosharing.analysis.link.receiver import Receiver
from geosharing.analysis.link.sources import Source
from geosharing.analysis.scenario.places import Sites
from geosharing.arrays import Bools, Floats, Ints
from geosharing.geometry import earth
from geosharing.geometry.grid import Grid
from geosharing.geometry.shapes import area_above, polygons_of
from geosharing.runtime.threads import in_threads
from geosharing.terrain.shadow import Ground

# On the smooth Earth the outline is interpolated; only what that misses by this much is cut out.
_MISSED_DB = 0.5
_FOR_PLACES_BETWEEN = 0.8  # of its height: a lower antenna stands for those a few metres away


class Allowed(NamedTuple):
    area: Geometry  # in longitude and latitude
    share: float  # of the map
    hidden_share: float  # from which the receiver cannot see what it points at


@dataclass(frozen=True, eq=False)
class AllowedArea:
    grid: Grid
    radio_paths: RadioPaths
    sources: Sequence[Source]
    receiver: Receiver

    def found(self, excess_db: Floats) -> Allowed:
        """`excess_db` is that at the centres of the map's cells."""
        hidden = self._hidden()
        if self.radio_paths.is_rough:
            cells = self._search(0.0).within()
            on_map = self._on_map(cells.grid)
            allowed = on_map & ~cells.over() & ~hidden
            area, share = area_of(cells.grid, allowed), allowed.sum() / on_map.sum()
        else:
            grid, margin_db = self.grid, np.minimum(-excess_db, 100)
            area, share = area_above(grid.x_m, grid.y_m, margin_db, 0), (margin_db >= 0).mean()
            cells = self._missed(area, excess_db)
            missed = area_of(cells.grid, cells.over() | hidden)
            if area.intersects(missed):
                left = polygons_of(area - missed)
                area, share = left, share * left.area / area.area
        return Allowed(self.grid.plane.to_lonlat(area), float(share), float(np.mean(hidden)))

    @cached_property
    def _search_grid(self) -> Grid:
        detail_m = min(self.radio_paths.detail_m, self.grid.resolution_m)
        return search_grid(self.grid.plane, self.grid.outline, detail_m)

    def _search(self, level_db: float) -> AreaSearch:
        ground = self.radio_paths.ground
        return receiver_search(self._search_grid, ground, self.sources, self.receiver, level_db)

    def _missed(self, area: Geometry, excess_db: Floats) -> FoundCells:
        search = self._search(_MISSED_DB)
        # Only a beam along the ground is narrow enough to pass between the centres of a fine map.
        if search.grid == self.grid and self.radio_paths.terrestrial is None:
            return search.from_cells(np.where(excess_db > 2 * _MISSED_DB, np.nan, excess_db))
        return search.within(area)

    def _hidden(self) -> Bools | np.bool_:
        satellite, ground = OwnSatellite.of(self.receiver.given), self.radio_paths.ground
        if satellite is None or not (ground.heights or satellite.is_platform):
            return np.False_

        def excess_db(patches: Patches) -> Floats:
            def work(batch: slice) -> Bools:
                lowest = Sites(patches.normal, patches.relief.floor_m, patches.height_m)
                seen = satellite.seen_from(lowest.sites(batch), ground)
                # On a slope that antenna is underground, so real ones decide where it sees nothing.
                doubtful = np.flatnonzero(~seen)
                around = _all_over(patches, batch.start + doubtful, ground)
                seen[doubtful] = satellite.seen_from(around, ground).reshape(9, -1).all(axis=0)
                return seen

            seen = np.concatenate(list(in_threads(work, patches.batches())))
            return np.where(seen, -np.inf, np.inf)

        search = AreaSearch(excess_db, self._search_grid, ground, self.receiver.given.height_m)
        return search.in_cells(np.ones(search.grid.shape, bool)).over()

    def _on_map(self, fine: Grid) -> Bools:
        across, up = abs(fine.x_m) <= self.grid.x_m[-1], abs(fine.y_m) <= self.grid.y_m[0]
        return up[:, None] & across


def _all_over(patches: Patches, numbers: Ints, ground: Ground) -> Sites:
    """Antennas at the middle, the sides and the corners of these squares, place by place."""
    lon_deg, lat_deg = earth.lonlat_deg(patches.normal[:, numbers])
    east, north = np.mgrid[-1:2, -1:2].reshape(2, 9, 1) * patches.side_m / 2
    lon_deg = lon_deg + east / (earth.METRES_PER_DEGREE * np.cos(np.radians(lat_deg)))
    lat_deg = lat_deg + north / earth.METRES_PER_DEGREE
    height_m = patches.squares.height_m * _FOR_PLACES_BETWEEN
    return Sites.at(ground, lon_deg.ravel(), lat_deg.ravel(), height_m)
