"""The worst node of the terrain in a territory.

The margin changes by tens of dB across a shadow's edge, so no sampling is safe: a lone summit may
be the only place in the clear. A ridge only ever adds loss, so every node is tried, except in
blocks that could not be the worst even without shadow.
"""

from dataclasses import dataclass

import numpy as np
from shapely import Geometry

from geosharing.analysis.link.pfd_margin import PfdMargin
from geosharing.analysis.scenario.places import Sites
from geosharing.analysis.worst_point.refinement import WorstPoint, inside, least, points_at
from geosharing.arrays import Floats, Ints, from_db, to_db
from geosharing.geometry import earth
from geosharing.geometry.plane import Plane
from geosharing.runtime.threads import chunks
from geosharing.systems.platforms import Platform
from geosharing.systems.transmitters import platforms_in
from geosharing.terrain.shadow import BLOCK_NODES, Ground

_BLOCKS_AT_ONCE = 128
_TOLERANCE_DB = 0.005
_CORNERS_AND_MIDDLE = np.array([[0, 0, 1, 1, 0.5], [0, 1, 0, 1, 0.5]]) * (BLOCK_NODES - 1)


@dataclass(frozen=True, eq=False)
class Summits:
    """Tries the terrain's nodes block by block, the blocks that could be worst first."""

    pfd_margin: PfdMargin
    unshadowed: PfdMargin  # the same sources, hidden by the sea's horizon alone
    ground: Ground
    plane: Plane

    def worst(self, area: Geometry, to_beat_db: float) -> WorstPoint:
        """The worst node, if it has less margin than `to_beat_db`."""
        row, column = self._blocks_touching(area)
        bound_db = self._bounds_db(row, column)
        order, worst = np.argsort(bound_db), WorstPoint()
        for batch in chunks(len(order), _BLOCKS_AT_ONCE):
            to_beat_db = min(to_beat_db, worst.margin_db)
            blocks = order[batch][bound_db[order[batch]] < to_beat_db - _TOLERANCE_DB]
            if not len(blocks):
                break
            worst = min(worst, self._worst_node(row[blocks], column[blocks], area, to_beat_db))
        return worst

    @property
    def _side_m(self) -> float:
        """No block is longer."""
        heights = self.ground.heights
        assert heights
        step_deg = max(heights.lon_step_deg, heights.lat_step_deg)
        return BLOCK_NODES * step_deg * earth.METRES_PER_DEGREE

    def _blocks_touching(self, area: Geometry) -> tuple[Ints, Ints]:
        heights = self.ground.heights
        assert heights
        row, column = np.indices(self.ground.block_tops_m.shape).reshape(2, -1)
        middle = heights.lonlat_deg((row + 0.5) * BLOCK_NODES, (column + 0.5) * BLOCK_NODES)
        side_m = self._side_m
        around = area.simplify(side_m / 10).buffer(side_m, quad_segs=2)
        near = inside(around, points_at(self.plane, middle[0], np.maximum(middle[1], -90)))
        return row[near], column[near]

    def _bounds_db(self, row: Ints, column: Ints) -> Floats:
        """A margin that no node of each block is below."""
        assert self.ground.heights
        down, right = _CORNERS_AND_MIDDLE[:, :, None]
        lon, lat = self.ground.heights.lonlat_deg(
            row * BLOCK_NODES + down, column * BLOCK_NODES + right
        )
        normal = earth.normals(lon.ravel(), lat.ravel())
        floor_m, top_m = (
            self.ground.block_floors_m[row, column],
            self.ground.block_tops_m[row, column],
        )
        # The extra 50 m keeps blocks that only just peep over the horizon between the samples.
        margin_db = np.concatenate(
            [
                self.unshadowed.margin_db(
                    Sites(normal, np.tile(level_m, 5), self.pfd_margin.limit.height_m)
                ).reshape(5, -1)
                for level_m in (floor_m, top_m + 50)
            ]
        )
        lowest_db = margin_db.min(axis=0)
        highest_db = np.where(np.isfinite(margin_db), margin_db, -np.inf).max(axis=0)
        # The margin may dip between the samples, by less than it varies among them.
        bound_db = lowest_db - np.maximum(highest_db - lowest_db, 0) / 2
        # But a narrow beam may pass between all of them.
        middle_m = earth.position_m(normal.reshape(3, 5, -1)[:, -1], top_m + 50)
        radius_m = np.hypot(self._side_m / np.sqrt(2), top_m + 50 - floor_m)
        rise_db = np.zeros(len(row))
        for platform in platforms_in([each.emitter for each in self.pfd_margin.sources]):
            rise_db = np.maximum(rise_db, _rise_to_beam_db(platform, middle_m, radius_m))
        return np.minimum(bound_db, margin_db[-1] - rise_db) - _TOLERANCE_DB

    def _worst_node(self, row: Ints, column: Ints, area: Geometry, to_beat_db: float) -> WorstPoint:
        heights = self.ground.heights
        assert heights
        down, right = np.indices((BLOCK_NODES, BLOCK_NODES)).reshape(2, -1)
        row = np.minimum(row[:, None] * BLOCK_NODES + down, heights.values.shape[0] - 1).ravel()
        column = np.minimum(
            column[:, None] * BLOCK_NODES + right, heights.values.shape[1] - 1
        ).ravel()
        lon, lat = heights.lonlat_deg(row, column)
        sites = Sites(
            earth.normals(lon, lat),
            heights.values[row, column].astype(float),
            self.pfd_margin.limit.height_m,
        )
        hopeful = np.flatnonzero(self.unshadowed.margin_db(sites) < to_beat_db)
        points = points_at(self.plane, lon[hopeful], lat[hopeful])
        within = inside(area, points)
        return least(points[within], self.pfd_margin.margin_db(sites.sites(hopeful[within])))


def _rise_to_beam_db(platform: Platform, middle_m: Floats, radius_m: Floats) -> Floats:
    """How much more e.i.r.p. than its middle a block could get from a beam narrower than itself."""
    from scipy.spatial import KDTree  # slow to import

    rays_m = middle_m - platform.position_m
    range_m = np.linalg.norm(rays_m, axis=0)
    rays, spread = rays_m / range_m, radius_m / range_m
    apart, beam = KDTree(platform.axes.T).query(rays.T)
    # The narrowest beam's width, scaled by each one's gain.
    half_width = np.radians(platform.finest_detail_deg) * from_db(
        (platform.gain_dbi.max() - platform.gain_dbi[beam]) / 2
    )
    near = (spread > half_width / 2) & (apart < spread + 3 * half_width)
    rays, share = rays[:, near], np.minimum(spread[near] / np.maximum(apart[near], 1e-12), 1)
    nearest = rays + (platform.axes[:, beam[near]] - rays) * share
    nearest /= np.linalg.norm(nearest, axis=0)
    rise_db = np.zeros(len(near))
    rise_db[near] = to_db((platform.eirp_w(nearest) / platform.eirp_w(rays)).max(axis=0))
    return rise_db
