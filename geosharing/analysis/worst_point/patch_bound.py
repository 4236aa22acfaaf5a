"""The most that one ground transmitter could put on any point of a patch of ground.

There are three bounds, each dearer than the last:

- By distance: its peak e.i.r.p. over the least loss that any ground gives.
- By horizons: its highest gain towards the patch, over the least loss that the model allows behind
  the ground in between.
- From above: antennas are raised to the patch's highest ground, at its near and far edges, on rays
  as close as the terrain's nodes. They see more than any real point of the patch does, whichever
  node is its summit. This one is tested, not proved.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from geosharing.analysis.link.ground_source import GroundSource
from geosharing.analysis.scenario.terrestrial_paths import TerrestrialPaths, site_of
from geosharing.analysis.worst_point.distance_bound import flux_w_m2
from geosharing.analysis.worst_point.gain_bound import beamwidths_deg, highest_gain_dbi
from geosharing.analysis.worst_point.patches import LARGEST_RADIUS_M
from geosharing.arrays import Floats, Ints, from_db
from geosharing.geometry import earth
from geosharing.propagation.model import DiscBounds, Discs, Losses
from geosharing.rules.limits import Limit
from geosharing.systems.pointing import Ray
from geosharing.terrain.high_points import top_and_floor_m

TABLE_M = np.geomspace(1, 2e7, 500)
LEAST_EARTH_RADIUS_M = 6_335_000.0  # of curvature
# A higher antenna does not always lose less: P.452's ducts favour a low one, by up to 6 dB at each
# coast, and its smooth-Earth heights jump. Hence an allowance on the loss to a raised antenna.
_LEAST_ALLOWANCE_DB, _MOST_ALLOWANCE_DB = 0.2, 3.0
_RELIEF_M_PER_DB, _RADIUS_M_PER_DB = 10.0, 2000.0
_BETWEEN_RAYS_DB = 0.3  # of gain, with four rays across the 3 dB beamwidth
_LEAST_RADII_AWAY = 5
_CLOSEST_RAYS_DEG = 0.03
_NARROW_DETAIL_DEG, _COARSEST_DETAIL_DEG = 0.4, 0.5
_LONGEST_STEP_M = 200.0
_CLUTTER_NEARBY_M = 100.0
_MERGED_M, _MERGED_FROM_M = 16.0, 2000.0
_TINY = 1e-37  # 32 bits would round less to nothing


@dataclass(frozen=True, eq=False)
class PatchGround:
    """Where some patches lie, and how high their ground could be."""

    lon_deg: Floats
    lat_deg: Floats
    radius_m: Floats
    terrestrial: TerrestrialPaths

    def part(self, own: slice) -> "PatchGround":
        if len(self.radius_m[own]) == len(self.radius_m):
            return self
        places = {"lon_deg": self.lon_deg[own], "lat_deg": self.lat_deg[own]}
        return replace(self, **places, radius_m=self.radius_m[own])  # type: ignore[arg-type]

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

    @cached_property
    def by_distance(self) -> Floats:
        """At each of `TABLE_M`, or beyond it."""
        emitter, loss_db = self.source.emitter, self._least_loss_db(TABLE_M)
        flux = flux_w_m2(emitter, self.source.terrestrial, emitter.peak_eirp_dbw - loss_db)
        return (flux / from_db(min(self.limit.pfd_dbw_m2))).clip(_TINY).astype(np.float32)

    @cached_property
    def details_deg(self) -> tuple[float, float]:
        """A quarter of the antenna's 3 dB beamwidth, in azimuth and in elevation."""
        across_deg, up_deg = beamwidths_deg(self.source.emitter.station.antenna)
        return min(across_deg / 4, _COARSEST_DETAIL_DEG), up_deg / 4

    def by_horizons(self, patches: PatchGround, chosen: Ints) -> Floats:
        discs = self._discs(patches, chosen)
        fewer, number = _merged(discs)
        found = self.source.terrestrial.to_discs(self.source.emitter.station, fewer)
        found = DiscBounds(*(each[number] for each in found))
        away_m = LEAST_EARTH_RADIUS_M * np.sin(discs.distance_m / LEAST_EARTH_RADIUS_M)
        sine = np.minimum(discs.radius_m / np.maximum(away_m, 1e-9), 1)
        within_deg = np.where(sine < 1, np.degrees(np.arcsin(sine)), 180)
        gain_dbi = highest_gain_dbi(
            self.source.aim, discs.azimuth_deg, within_deg, found.lowest_deg, found.highest_deg
        )
        flux = self.flux_w_m2(np.minimum(gain_dbi, self.peak_dbi) - found.least_loss_db)
        return flux / from_db(self.limit.least_level_dbw_m2(found.lowest_back_deg))

    def from_above(self, patches: PatchGround, chosen: Ints) -> Floats:
        """Infinite for a patch that is too large, or too near."""
        discs, most = self._discs(patches, chosen), np.full(len(chosen), np.inf)
        fit = discs.distance_m > (_LEAST_RADII_AWAY + 1) * discs.radius_m
        if (fit := fit & (discs.radius_m <= LARGEST_RADIUS_M)).any():
            most[fit] = self._from_above(patches, chosen[fit])
        return most

    def _discs(self, patches: PatchGround, chosen: Ints) -> Discs:
        station, there = self.source.emitter.station, (patches.lon_deg, patches.lat_deg)
        bearings = earth.bearing(station.lon, station.lat, *(each[chosen] for each in there))
        return Discs(*bearings, patches.radius_m[chosen], float(self.limit.height_m))

    def _from_above(self, patches: PatchGround, chosen: Ints) -> Floats:
        station, terrestrial = self.source.emitter.station, self.source.terrestrial
        azimuth_deg, distance_m, radius_m, _ = self._discs(patches, chosen)
        top_m, floor_m = patches.top_and_floor_m(chosen)
        patch, rays_deg, out_m = self._antennas(azimuth_deg, distance_m, radius_m)
        raised_m = top_m[patch]
        if heights := terrestrial.ground.heights:
            ground_m = heights.at(*earth.travel(station.lon, station.lat, rays_deg, out_m))
            raised_m = np.maximum(raised_m - ground_m, 0)
        antennas = rays_deg, out_m, raised_m + self.limit.height_m
        step_m = self.profile_step_m(float(radius_m.max()) / 8)
        losses = terrestrial.on_rays(station, antennas, step_m, or_lower=True)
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
        flux = self.flux_w_m2(np.maximum.reduceat(gain_dbi - loss_db, firsts))
        return flux / from_db(self.limit.least_level_dbw_m2(lowest_deg))

    def flux_w_m2(self, gain_less_loss_db: Floats) -> Floats:
        emitter = self.source.emitter
        return flux_w_m2(emitter, self.source.terrestrial, emitter.fed_dbw + gain_less_loss_db)

    def profile_step_m(self, wanted_m: float) -> float:
        """Longer steps pass over crests, which loosens the bound; large patches can afford that.

        They also lower the horizon, which a narrow beam would notice.
        """
        own_m = self.source.terrestrial.step_m
        if self.details_deg[1] < _NARROW_DETAIL_DEG:
            return own_m
        return max(own_m, min(wanted_m, _LONGEST_STEP_M))

    def _antennas(
        self, azimuth_deg: Floats, distance_m: Floats, radius_m: Floats
    ) -> tuple[Ints, Floats, Floats]:
        """Each raised antenna's patch, azimuth and distance.

        Rays divide the circle by a power of two, so that near and far patches share them.
        """
        node_deg = np.degrees(node_spacing_m(self.source.terrestrial) / distance_m)
        step_deg = np.minimum(np.maximum(1.4 * node_deg, _CLOSEST_RAYS_DEG), self.details_deg[0])
        half_deg = np.degrees(np.arcsin(radius_m / distance_m))
        step_deg = np.minimum(step_deg, np.maximum(half_deg, 1e-4))
        step_deg = 360 / 2 ** np.ceil(np.log2(360 / step_deg))
        first, last = (np.rint((azimuth_deg + s * half_deg) / step_deg) for s in (-1, 1))
        counts = (last - first + 1).astype(int)
        patch = np.repeat(np.arange(len(counts)), counts)
        ray = first[patch] + np.arange(len(patch)) - (counts.cumsum() - counts)[patch]
        edges = np.array([-1, 1])
        out_m = distance_m[patch, None] + radius_m[patch, None] * edges
        rays_deg = ray * step_deg[patch] % 360
        return patch.repeat(len(edges)), rays_deg.repeat(len(edges)), out_m.ravel()

    def _highest_gain_dbi(self, losses: Losses, patch: Ints, relief_rad: Floats) -> Floats:
        """On each ray, at any elevation from its patch's floor to its top."""
        firsts = np.flatnonzero(np.diff(patch, prepend=-1))
        high_deg = np.maximum.reduceat(losses.elevation_deg, firsts)[patch]
        low_deg = np.minimum.reduceat(losses.elevation_deg, firsts) - np.degrees(relief_rad)
        low_deg = np.maximum(low_deg, -90)[patch]
        gains_dbi = [
            self.source.aim.radiated_gain_dbi(Ray(losses.azimuth_deg, elevation_deg))
            for elevation_deg in np.linspace(low_deg, high_deg, 3)
        ]
        gain_dbi, peak_dbi = np.max(gains_dbi, axis=0), self.peak_dbi
        sampled = high_deg - low_deg <= 2 * self.details_deg[1]
        return np.where(sampled, np.minimum(gain_dbi + _BETWEEN_RAYS_DB, peak_dbi), peak_dbi)

    @property
    def peak_dbi(self) -> float:
        return self.source.emitter.peak_eirp_dbw - self.source.emitter.fed_dbw

    def _least_loss_db(self, distance_m: Floats) -> Floats:
        station = self.source.emitter.station
        return self.source.terrestrial.least_loss_db(station, site_of(station), distance_m)


def _merged(discs: Discs) -> tuple[Discs, Ints]:
    """Discs that hold these, and the number of each one's.

    Beside one mast of a sum the patches are tiny. For the others, one disc serves for many.
    """
    azimuth_deg, distance_m, radius_m, height_m = discs
    if radius_m.max() > _MERGED_M / 2 or distance_m.min() < _MERGED_FROM_M:
        return discs, np.arange(len(radius_m))
    cells = (distance_m * np.exp(1j * np.radians(azimuth_deg)) / _MERGED_M).round()
    middles, number = np.unique(cells * _MERGED_M, return_inverse=True)
    wider_m = np.full(len(middles), radius_m.max() + _MERGED_M / 2**0.5)
    return Discs(np.angle(middles, deg=True) % 360, abs(middles), wider_m, height_m), number


def node_spacing_m(terrestrial: TerrestrialPaths) -> float:
    """The size of the smallest feature of the ground; infinite on the smooth Earth."""
    heights, landscape = terrestrial.ground.heights, terrestrial.landscape
    spacing_m = heights.spacing_m if heights else np.inf
    return min(spacing_m, 2 * terrestrial.step_m) if landscape.cluttered else spacing_m
