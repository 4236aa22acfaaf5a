"""An interferer tried in every cell of a map around one receiver."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from geosharing.analysis.contours.area_search import AreaSearch, search_grid
from geosharing.analysis.contours.cell_masks import FoundCells
from geosharing.analysis.contours.contour import Contour, even_azimuths_deg
from geosharing.analysis.contours.patches import HALF_DIAGONAL, Patches
from geosharing.analysis.contours.station_pair import StationPair
from geosharing.analysis.link.ground_source import back, outward
from geosharing.analysis.scenario.places import Cells, Sites
from geosharing.analysis.scenario.terrestrial_paths import site_of
from geosharing.arrays import Floats
from geosharing.geometry.grid import Grid
from geosharing.geometry.plane import polar_to_xy
from geosharing.propagation.model import Losses
from geosharing.runtime.threads import in_threads

_ALIKE_CELLS = 1.25  # a map this near in detail to the search does its first two stages


@dataclass(frozen=True, eq=False)
class ZoneMap:
    """The margin at one receiver, with the interferer put in each cell in turn.

    Margins are for the receiver's own shielding; `extra_db` is shielding on top of that.
    """

    pair: StationPair
    grid: Grid

    @cached_property
    def site(self) -> Sites:
        station = self.pair.receiver.given
        return Sites.at(self.pair.terrestrial.ground, *site_of(station)[:3])

    @cached_property
    def _cells(self) -> Cells:
        pair = self.pair
        return Cells(self.grid, pair.terrestrial.ground, pair.transmitter.station.height_m)

    @cached_property
    def _losses(self) -> Losses:
        pair = self.pair
        site = site_of(pair.receiver.given, receives=True)
        return pair.terrestrial.losses(pair.transmitter.station, site, self._cells)

    @cached_property
    def rasters_db(self) -> Floats:
        """The loss and the margin at each cell's centre, and the least margin across the cell.

        A dish's beam can pass between the centres of two cells.
        """
        pair, losses, cells = self.pair, self._losses, self._cells
        rasters_db = np.empty((3, cells.count), np.float32)

        def work(batch: slice) -> None:
            aims, own = pair.aims(lambda: cells.sites(batch), self.site), losses[batch]
            rasters_db[:2, batch] = pair.loss_and_margin_db(own, *aims)
            across_deg = np.degrees(
                np.arctan2(HALF_DIAGONAL * self.grid.resolution_m, own.distance_m)
            )
            nearest = replace(
                own,
                back_azimuth_deg=aims[0].nearest_azimuth_deg(own.back_azimuth_deg, across_deg),
                azimuth_deg=aims[1].nearest_azimuth_deg(own.azimuth_deg, across_deg),
            )
            least_db = pair.loss_and_margin_db(nearest, *aims)[1]
            rasters_db[2, batch] = np.minimum(least_db, rasters_db[1, batch])

        list(in_threads(work, cells.batches()))
        return rasters_db.reshape(3, *self.grid.shape)

    def searched(self, extras_db: list[float], detail_m: float) -> FoundCells:
        """On rough ground: the zone of each extra shielding, as fine as the ground's detail."""
        pair, own = self.pair, self.grid
        grid = search_grid(own.plane, own.outline, min(detail_m, own.resolution_m))
        alike = 1 / _ALIKE_CELLS < grid.resolution_m / own.resolution_m < _ALIKE_CELLS
        search = AreaSearch(
            self._excess_on_patches_db,
            own if alike else grid,
            pair.terrestrial.ground,
            pair.transmitter.station.height_m,
            extras_db,
            centred=True,
        )
        return search.from_cells(self.excess_db(0)) if alike else search.within()

    def _excess_on_patches_db(self, patches: Patches) -> Floats:
        pair = self.pair
        site = site_of(pair.receiver.given, receives=True)
        losses = patches.losses(pair.terrestrial, pair.transmitter.station, site)

        def work(batch: slice) -> Floats:
            aims, own = pair.aims(lambda: patches.sites(batch), self.site), losses[batch]
            out = patches.ray_to(aims[1], outward(own), own.distance_m, batch)
            home = patches.ray_from(aims[0], back(own), own.distance_m, batch)
            nearest = replace(
                own,
                azimuth_deg=np.asarray(out.azimuth_deg),
                elevation_deg=np.asarray(out.elevation_deg),
                back_azimuth_deg=np.asarray(home.azimuth_deg),
                back_elevation_deg=np.asarray(home.elevation_deg),
            )
            return -pair.loss_and_margin_db(nearest, *aims)[1]

        return np.concatenate(list(in_threads(work, patches.batches())))

    def farthest_centre(self) -> tuple[float, float]:
        """The azimuth and the distance of the farthest cell whose centre is over the criterion."""
        losses = self._losses
        cell = np.where(
            self.rasters_db[1].ravel() < 0, losses.distance_m, -losses.distance_m
        ).argmax()
        return float(losses.azimuth_deg[cell]), float(losses.distance_m[cell])

    def excess_db(self, extra_db: float) -> Floats:
        return -self.rasters_db[2] - extra_db

    def farthest_m(self, extra_db: float) -> float:
        """Of the cells in the zone."""
        return float(self._losses.distance_m[self.excess_db(extra_db).ravel() > 0].max(initial=0))

    def contour(self, extra_db: float, step_deg: float, edge_m: float) -> Contour:
        """On each azimuth, where the margin last rises through zero; and the cells between them."""
        azimuth_deg = even_azimuths_deg(step_deg)
        distance_m, margin_db = self._along_rays(azimuth_deg)
        over, ray = margin_db + extra_db < 0, np.arange(len(azimuth_deg))
        last = over.shape[1] - 1 - over[:, ::-1].argmax(axis=1)
        inside, outside = (ray, last), (ray, np.minimum(last + 1, over.shape[1] - 1))
        part = -(margin_db[inside] + extra_db) / np.maximum(
            margin_db[outside] - margin_db[inside], 1e-9
        )
        found_m = distance_m[inside] + np.clip(part, 0, 1) * (
            distance_m[outside] - distance_m[inside]
        )
        found_m = np.where(over[:, -1], edge_m, np.where(over.any(axis=1), found_m, 0))
        cells = self.excess_db(extra_db).ravel() > 0
        between = self._losses.azimuth_deg[cells], self._losses.distance_m[cells]
        name = self.pair.receiver.given.name
        return Contour(
            name, self.grid.plane, azimuth_deg, np.minimum(found_m, edge_m), over[:, -1], between
        )

    def _along_rays(self, azimuth_deg: Floats) -> tuple[Floats, Floats]:
        """Distances and margins (ray, step): the nearest cell's path, with the ray's own gains."""
        grid = self.grid
        x, y = polar_to_xy(azimuth_deg[:, None], np.arange(grid.columns // 2 + 1.0))
        row, column = np.rint([grid.rows // 2 - y, grid.columns // 2 + x]).astype(int)
        own = self._losses[(row * grid.columns + column).ravel()]
        turn_deg = np.repeat(azimuth_deg, x.shape[1]) - own.azimuth_deg
        own = replace(
            own,
            azimuth_deg=own.azimuth_deg + turn_deg,
            back_azimuth_deg=own.back_azimuth_deg + turn_deg,
        )

        def sites() -> Sites:
            lon, lat = grid.plane.lonlat_deg(x * grid.resolution_m, y * grid.resolution_m)
            return Sites.at(self._cells.ground, lon, lat, self._cells.height_m)

        margin_db = self.pair.loss_and_margin_db(own, *self.pair.aims(sites, self.site))[1]
        return own.distance_m.reshape(x.shape).astype(float), margin_db.reshape(x.shape)
