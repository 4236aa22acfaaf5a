"""The most that one ground transmitter could put on any point of a patch of ground.

By distance alone, the bound is its peak e.i.r.p. over the least loss that any ground gives. That
is blind to shadows, so a patch that passes it is judged from above: antennas are raised to the
patch's highest ground, at its near and far edges, on rays as close as the terrain's nodes. They
see more than any real point of the patch does, whichever node is its summit.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from geosharing.analysis.link.ground_source import GroundSource
from geosharing.analysis.scenario.terrestrial_paths import TerrestrialPaths, site_of
from geosharing.analysis.worst_point.distance_bound import flux_w_m2, least_smooth_loss_db
from geosharing.analysis.worst_point.patches import LARGEST_RADIUS_M
from geosharing.arrays import Bools, Floats, Ints, from_db
from geosharing.geometry import earth
from geosharing.propagation.model import Losses
from geosharing.rules.limits import Limit
from geosharing.systems.pointing import Ray
from geosharing.terrain.high_points import top_and_floor_m

_TABLE_M, _SMOOTH_TABLE_M = np.geomspace(1, 2e7, 2000), np.geomspace(20_000, 2e6, 40)
_LEAST_EARTH_RADIUS_M = 6_335_000.0  # of curvature
# A higher antenna does not always lose less: P.452's ducts favour a low one, by up to 6 dB at each
# coast, and its smooth-Earth heights jump. Hence an allowance on the loss to a raised antenna.
_BEYOND_HORIZON_DB = 12.0
_LEAST_ALLOWANCE_DB, _MOST_ALLOWANCE_DB = 0.2, 3.0
_RELIEF_M_PER_DB, _RADIUS_M_PER_DB = 10.0, 2000.0
_BETWEEN_RAYS_DB = 0.3  # of gain, with four rays across the 3 dB beamwidth
_LEAST_RADII_AWAY = 5
_CLOSEST_RAYS_DEG, _CLOSEST_SKETCH_RAYS_DEG = 0.03, 0.1
_NARROW_DETAIL_DEG, _COARSEST_DETAIL_DEG = 0.4, 0.5
_LONGEST_STEP_M = 200.0
_CLUTTER_NEARBY_M = 100.0


@dataclass(frozen=True, eq=False)
class PatchGround:
    """Where some patches lie, and how high their ground could be. A radius of 0 is a point."""

    lon_deg: Floats
    lat_deg: Floats
    radius_m: Floats
    terrestrial: TerrestrialPaths
    sketch: bool = False  # fewer rays will do: it is for a map, not a verdict

    @cached_property
    def normal(self) -> Floats:
        return earth.normals(self.lon_deg, self.lat_deg)

    @cached_property
    def _heights_m(self) -> Floats:
        return np.full((2, len(self.radius_m)), np.nan)

    def top_and_floor_m(self, chosen: Ints) -> Floats:
        """The top is raised by the clutter that a clearing would be free of."""
        new = chosen[np.isnan(self._heights_m[0, chosen])]
        landscape, radius_m = self.terrestrial.landscape, self.radius_m[new]
        place = self.lon_deg[new], self.lat_deg[new]
        if not radius_m.any():
            self._heights_m[:, new] = landscape.heights.at(*place)
            return self._heights_m[:, chosen]
        self._heights_m[:, new] = top_and_floor_m(landscape.heights, *place, radius_m)
        if landscape.cluttered:
            cover = top_and_floor_m(landscape.clutter, *place, radius_m + _CLUTTER_NEARBY_M)
            self._heights_m[0, new] += cover[0] - cover[1]
        return self._heights_m[:, chosen]


@dataclass(frozen=True, eq=False)
class PatchBound:
    """Bounds are the flux of the whole emission over the limit's level, as a ratio."""

    source: GroundSource
    limit: Limit

    def distance_m(self, patches: PatchGround) -> Floats:
        """No point of each patch is nearer."""
        chord = np.linalg.norm(patches.normal - self.source.site.normal, axis=0)
        return np.maximum(chord * _LEAST_EARTH_RADIUS_M - patches.radius_m, 1.0)

    def detail_m(self, patches: PatchGround) -> Floats:
        """On smooth ground the pfd changes little within this distance."""
        range_m = np.hypot(self.distance_m(patches), self.source.emitter.station.height_m)
        return range_m * np.radians(min(self._details_deg)) / 2

    def by_distance(self, patches: PatchGround) -> Floats:
        emitter, loss_db = self.source.emitter, self._least_loss_db(self.distance_m(patches))
        flux = flux_w_m2(emitter, self.source.terrestrial, emitter.peak_eirp_dbw - loss_db)
        return flux / from_db(min(self.limit.pfd_dbw_m2))

    def can_look_at(self, patches: PatchGround) -> Bools:
        far_enough = self.distance_m(patches) >= _LEAST_RADII_AWAY * patches.radius_m
        return far_enough & (patches.radius_m <= LARGEST_RADIUS_M)

    def from_above(self, patches: PatchGround, chosen: Ints) -> Floats:
        """For points, this is no bound but the value itself, on the nearest of the rays."""
        station, terrestrial = self.source.emitter.station, self.source.terrestrial
        radius_m, (top_m, floor_m) = patches.radius_m[chosen], patches.top_and_floor_m(chosen)
        there = patches.lon_deg[chosen], patches.lat_deg[chosen]
        azimuth_deg, distance_m = earth.bearing(station.lon, station.lat, *there)
        distance_m = np.maximum(distance_m, 1)
        patch, rays_deg, out_m = self._antennas(azimuth_deg, distance_m, radius_m, patches.sketch)
        raised_m = top_m[patch]
        if heights := terrestrial.ground.heights:
            ground_m = heights.at(*earth.travel(station.lon, station.lat, rays_deg, out_m))
            raised_m = np.maximum(raised_m - ground_m, 0)
        antennas = rays_deg, out_m, raised_m + self.limit.height_m
        step_m = self._profile_step_m(float(radius_m.max()), patches.sketch)
        losses = terrestrial.on_rays(station, antennas, step_m, or_lower=bool(radius_m.any()))
        if not radius_m.any():
            gain_dbi = self.source.aim.radiated_gain_dbi(Ray(azimuth_deg, losses.elevation_deg))
            level = self.limit.level_dbw_m2(losses.back_elevation_deg)
            return self._flux_w_m2(gain_dbi - losses.loss_db(gain_dbi)) / from_db(level)
        relief_m = top_m - floor_m
        allowance_db = relief_m / _RELIEF_M_PER_DB + radius_m / _RADIUS_M_PER_DB
        allowance_db = np.minimum(_LEAST_ALLOWANCE_DB + allowance_db, _MOST_ALLOWANCE_DB)
        gain_dbi = self._highest_gain_dbi(losses, patch, relief_m / (distance_m - radius_m))
        loss_db = np.maximum(
            losses.loss_db(gain_dbi) - allowance_db[patch],
            self._least_loss_db(distance_m - radius_m)[patch],
        )
        firsts = np.flatnonzero(np.diff(patch, prepend=-1))
        lowest_deg = np.minimum.reduceat(losses.back_elevation_deg, firsts)
        flux = self._flux_w_m2(np.maximum.reduceat(gain_dbi - loss_db, firsts))
        return flux / from_db(self.limit.least_level_dbw_m2(lowest_deg))

    def _flux_w_m2(self, gain_less_loss_db: Floats) -> Floats:
        emitter = self.source.emitter
        return flux_w_m2(emitter, self.source.terrestrial, emitter.fed_dbw + gain_less_loss_db)

    def _profile_step_m(self, radius_m: float, sketch: bool) -> float:
        """Longer steps pass over crests, which loosens the bound; large patches can afford that.

        They also lower the horizon, which a narrow beam would notice.
        """
        own_m = self.source.terrestrial.step_m
        if self._details_deg[1] < _NARROW_DETAIL_DEG:
            return own_m
        return max(own_m, min(radius_m / (2 if sketch else 8), _LONGEST_STEP_M))

    def _antennas(
        self, azimuth_deg: Floats, distance_m: Floats, radius_m: Floats, sketch: bool
    ) -> tuple[Ints, Floats, Floats]:
        """Each raised antenna's patch, azimuth and distance.

        Rays divide the circle by a power of two, so that near and far patches share them.
        """
        node_deg = np.degrees(node_spacing_m(self.source.terrestrial) / distance_m)
        closest_deg = _CLOSEST_SKETCH_RAYS_DEG if sketch else _CLOSEST_RAYS_DEG
        step_deg = np.minimum(np.maximum(1.4 * node_deg, closest_deg), self._details_deg[0])
        half_deg = np.degrees(np.arcsin(radius_m / distance_m))
        if radius_m.any():
            step_deg = np.minimum(step_deg, np.maximum(half_deg, 1e-4))
        step_deg = 360 / 2 ** np.ceil(np.log2(360 / step_deg))
        first, last = (np.rint((azimuth_deg + s * half_deg) / step_deg) for s in (-1, 1))
        counts = (last - first + 1).astype(int)
        patch = np.repeat(np.arange(len(counts)), counts)
        ray = first[patch] + np.arange(len(patch)) - (counts.cumsum() - counts)[patch]
        edges = np.array([-1, 1] if radius_m.any() else [0])
        out_m = distance_m[patch, None] + radius_m[patch, None] * edges
        rays_deg = ray * step_deg[patch] % 360
        return patch.repeat(len(edges)), rays_deg.repeat(len(edges)), out_m.ravel()

    def _highest_gain_dbi(self, losses: Losses, patch: Ints, relief_rad: Floats) -> Floats:
        """On each ray, at any elevation from its patch's floor to its top."""
        emitter = self.source.emitter
        firsts = np.flatnonzero(np.diff(patch, prepend=-1))
        high_deg = np.maximum.reduceat(losses.elevation_deg, firsts)[patch]
        low_deg = np.minimum.reduceat(losses.elevation_deg, firsts) - np.degrees(relief_rad)
        low_deg = np.maximum(low_deg, -90)[patch]
        gains_dbi = [
            self.source.aim.radiated_gain_dbi(Ray(losses.azimuth_deg, elevation_deg))
            for elevation_deg in np.linspace(low_deg, high_deg, 3)
        ]
        gain_dbi, peak_dbi = np.max(gains_dbi, axis=0), emitter.peak_eirp_dbw - emitter.fed_dbw
        sampled = high_deg - low_deg <= 2 * self._details_deg[1]
        return np.where(sampled, np.minimum(gain_dbi + _BETWEEN_RAYS_DB, peak_dbi), peak_dbi)

    @cached_property
    def _details_deg(self) -> tuple[float, float]:
        """A quarter of the antenna's 3 dB beamwidth, in azimuth and in elevation."""
        antenna, step_deg = self.source.emitter.station.antenna, 0.04
        around_deg, up_deg = np.arange(-180, 180, step_deg), np.arange(-90, 90, step_deg)
        vertical_dbi = antenna.gain_dbi(0.0, up_deg)
        level_dbi = antenna.gain_dbi(around_deg, up_deg[vertical_dbi.argmax()])
        across, up = (
            float((cut >= cut.max() - 3).sum()) * step_deg / 4 for cut in (level_dbi, vertical_dbi)
        )
        return min(across, _COARSEST_DETAIL_DEG), up

    def _least_loss_db(self, distance_m: Floats) -> Floats:
        return np.interp(np.log(distance_m), np.log(_TABLE_M), self._loss_table_db)

    @cached_property
    def _loss_table_db(self) -> Floats:
        """The model's own bound, until even the study's highest ground is below the horizon."""
        station, terrestrial = self.source.emitter.station, self.source.terrestrial
        top_m = terrestrial.ground.highest_m
        altitudes_m = top_m + station.height_m, top_m + self.limit.height_m
        smooth_db = least_smooth_loss_db(terrestrial, station, altitudes_m, _SMOOTH_TABLE_M)
        smooth_db = np.minimum.accumulate(smooth_db[::-1])[::-1] - _BEYOND_HORIZON_DB
        beyond_db = np.append(-np.inf, smooth_db)[np.searchsorted(_SMOOTH_TABLE_M, _TABLE_M)]
        return np.maximum(terrestrial.least_loss_db(station, site_of(station), _TABLE_M), beyond_db)


def node_spacing_m(terrestrial: TerrestrialPaths) -> float:
    """The size of the smallest feature of the ground; infinite on the smooth Earth."""
    heights, landscape = terrestrial.ground.heights, terrestrial.landscape
    spacing_m = heights.spacing_m if heights else np.inf
    return min(spacing_m, 2 * terrestrial.step_m) if landscape.cluttered else spacing_m
