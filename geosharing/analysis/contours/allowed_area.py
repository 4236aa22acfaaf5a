"""The part of a map on every place of which a receiver may stand."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from shapely import Geometry

from geosharing.analysis.contours.area_search import AreaSearch, quarters_of, search_grid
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
_LEVELS_AT_ONCE, _BELOW_CENTRES_DB = 40, 3


class Allowed(NamedTuple):
    area: Geometry  # in longitude and latitude
    share: float  # of the map
    hidden_share: float  # from which the receiver cannot see what it points at


class Opening(NamedTuple):
    """What more shielding does."""

    more_db: int
    share: float  # of the map that is then allowed


@dataclass(frozen=True, eq=False)
class AllowedArea:
    grid: Grid
    radio_paths: RadioPaths
    sources: Sequence[Source]
    receiver: Receiver
    satellite: OwnSatellite | None

    def found(self, excess_db: Floats) -> Allowed:
        """`excess_db` is that at the centres of the map's cells."""
        hidden = self._hidden
        if self.radio_paths.is_rough:
            cells = self._search(0.0).within()
            allowed = self._in_view & ~cells.over()
            area, share = area_of(cells.grid, allowed), allowed.sum() / self._on_map.sum()
        else:
            grid, margin_db = self.grid, np.minimum(-excess_db, 100)
            area, share = area_above(grid.x_m, grid.y_m, margin_db, 0), (margin_db >= 0).mean()
            cells = self._missed(area, excess_db)
            missed = area_of(cells.grid, cells.over() | hidden)
            if area.intersects(missed):
                left = polygons_of(area - missed)
                area, share = left, share * left.area / area.area
        return Allowed(self.grid.plane.to_lonlat(area), float(share), self.hidden_share)

    @property
    def hidden_share(self) -> float:
        return float(1 - self._in_view.sum() / self._on_map.sum())

    def sees_from_centres(self) -> Bools:
        """For each of the map's cells."""
        grid, fine = self.grid, quarters_of(self._search_grid)
        row = np.rint((fine.y_m[0] - grid.y_m) / fine.resolution_m).astype(int)
        column = np.rint((grid.x_m - fine.x_m[0]) / fine.resolution_m).astype(int)
        hidden = np.broadcast_to(self._hidden, fine.shape)
        return ~hidden[np.ix_(row.clip(0, fine.rows - 1), column.clip(0, fine.columns - 1))]

    def openings(self, excess_db: Floats, shares: Sequence[float], most_db: int) -> list[Opening]:
        """The whole dB, up to `most_db`, that allow each of these ascending shares of the map.

        The cells' centres only say where to begin: an allowed area must hold between them too.
        """
        seen_db = np.sort(excess_db[self.sees_from_centres()]).clip(0, most_db + 1)
        places = np.minimum(np.multiply(shares, excess_db.size).astype(int), len(seen_db) - 1)
        hoped_db = [max(math.ceil(each), 1) for each in seen_db[places]]
        if self.radio_paths.is_rough:
            tried = self._on_rough_ground(max(hoped_db[0] - _BELOW_CENTRES_DB, 1), most_db)
            trials = [tried] * len(shares)
        else:
            trials = [self._on_smooth_ground(excess_db, each, most_db) for each in hoped_db]
        found: list[Opening] = []
        for share, trial in zip(shares, trials, strict=True):
            if found and found[-1].share >= share:
                continue
            if opening := next((each for each in trial if each.share >= share), None):
                found.append(opening)
        return found

    def _on_rough_ground(self, from_db: int, to_db: int) -> Iterator[Opening]:
        """One search serves many levels, since shielding lowers every excess alike."""
        for first_db in range(from_db, to_db + 1, _LEVELS_AT_ONCE):
            levels_db = range(first_db, min(first_db + _LEVELS_AT_ONCE, to_db + 1))
            over = replace(self._search(0.0), levels_db=levels_db).within().levels[self._in_view]
            allowed = np.bincount(over, minlength=len(levels_db)).cumsum()
            yield from map(Opening, levels_db, (allowed / self._on_map.sum()).tolist())

    def _on_smooth_ground(self, excess_db: Floats, from_db: int, to_db: int) -> Iterator[Opening]:
        given = self.receiver.given
        for more_db in range(from_db, to_db + 1):
            shielded = given.replacing(shielding_db=given.shielding_db + more_db)
            trial = replace(self, receiver=replace(self.receiver, given=shielded))
            vars(trial)["_hidden"] = self._hidden
            yield Opening(more_db, trial.found(excess_db - more_db).share)

    @cached_property
    def _search_grid(self) -> Grid:
        detail_m = min(self.radio_paths.detail_m, self.grid.resolution_m)
        if self.satellite and self.satellite.clutter:
            detail_m = min(detail_m, self.satellite.clutter.heights.spacing_m)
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

    @cached_property
    def _hidden(self) -> Bools | np.bool_:
        own, ground = self.satellite, self.radio_paths.ground
        if own is None or not (ground.heights or own.is_platform or own.clutter):
            return np.False_
        satellite = own.from_within(self._search_grid.resolution_m / 2)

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

    @cached_property
    def _in_view(self) -> Bools:
        return self._on_map & ~self._hidden

    @cached_property
    def _on_map(self) -> Bools:
        fine = quarters_of(self._search_grid)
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
