"""The search of a territory for the least pfd margin left by ground transmitters."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import shapely
from shapely import Geometry

from geosharing.analysis.link.ground_source import GroundSource
from geosharing.analysis.link.pfd_margin import PfdMargin
from geosharing.analysis.link.radio_paths import RadioPaths
from geosharing.analysis.scenario.extents import points_in
from geosharing.analysis.scenario.terrestrial_paths import TerrestrialPaths
from geosharing.analysis.worst_point import refinement
from geosharing.analysis.worst_point.distance_bound import DistanceBound
from geosharing.analysis.worst_point.exceeded_ground import ExceededGround
from geosharing.analysis.worst_point.excess_map import ExcessMap
from geosharing.analysis.worst_point.patch_bound import PatchBound, PatchGround, node_spacing_m
from geosharing.analysis.worst_point.patches import (
    LARGEST_RADIUS_M,
    TOLERANCE_DB,
    Patches,
    Squares,
    Stretches,
)
from geosharing.analysis.worst_point.refinement import WorstPoint
from geosharing.analysis.worst_point.search import Search
from geosharing.analysis.worst_point.search_paths import SearchPaths
from geosharing.analysis.worst_point.sum_bound import NEGLIGIBLE_SHARE, Floors, SumBound
from geosharing.arrays import Bools, Floats, Ints, from_db
from geosharing.rules.limits import Limit
from geosharing.systems.transmitters import Transmitter

_FIRST_PATCHES, _FIRST_SMALL_PATCHES, _BATCH_GROWTH = 8, 16, 8
_LEFT_OUT_OF_AN_EXCESS = 0.01  # of a sum whose verdict is settled, while its points are tried
_PROBES, _PROBING_SOURCES = 16, 8
_BY_HORIZONS, _ALL_BOUNDS = (
    [PatchBound.by_horizons],
    [PatchBound.by_horizons, PatchBound.from_above],
)


@dataclass(frozen=True, eq=False)
class GroundSearch(Search):
    """Branch and bound: a patch is split until a bound clears it, or tried point by point."""

    transmitters: Sequence[Transmitter]
    terrestrial: TerrestrialPaths

    def pfd_margin(self, limit: Limit) -> PfdMargin:
        return self._bound(limit).pfd_margin

    def worst_on(self, lines: Geometry, limit: Limit) -> WorstPoint:
        if lines.is_empty:
            return WorstPoint()
        return self._worst(Stretches.along(lines), limit, WorstPoint())

    def worst_in(self, area: Geometry, limit: Limit) -> WorstPoint:
        if area.is_empty:
            return WorstPoint()
        return self._worst(Squares.over(area), limit, self.worst_on(area.boundary, limit))

    def least_margin_db(self, area: Geometry, limit: Limit, has_terrain: bool) -> float:
        if area.is_empty:
            return np.inf
        stations = [each.station for each in self.transmitters]
        distance_m = shapely.distance(area, shapely.get_parts(points_in(self.plane, stations)))
        # Under a mast, ground as steep as 60° is still half its height from the antenna.
        below_m = [(station.height_m - limit.height_m) / 2 for station in stations]
        altitudes_m = np.array(
            [each.source.site.altitude_m[0] for each in self._bound(limit).bounds]
        )
        bound = DistanceBound(self.transmitters, altitudes_m, self.terrestrial, limit)
        return float(bound.estimate_db(np.maximum(distance_m, below_m)[:, None], has_terrain)[0])

    def excess_map(
        self, area: Geometry, limit: Limit, worst: complex, resolution_m: float | None
    ) -> ExcessMap:
        return ExceededGround(self._bound(limit), self.plane, area).mapped(worst, resolution_m)

    def radio_paths(self, limit: Limit) -> RadioPaths:
        return RadioPaths(self.ground, self.terrestrial.at_time(limit.time_percent))

    def worth_trying_db(self, found: WorstPoint) -> float:
        """Patches that could have less margin than this are searched."""
        return found.margin_db - TOLERANCE_DB

    def _worst(self, patches: Patches, limit: Limit, found: WorstPoint) -> WorstPoint:
        """The likeliest ground first, since what is found there may clear the rest."""
        while patches.radius_m.max(initial=0) > LARGEST_RADIUS_M:
            patches = patches.split()
        floor_db = self._bound(limit).floors(self._ground_of(patches), np.inf, _BY_HORIZONS)[0]

        def among(batch: Ints, found: WorstPoint) -> WorstPoint:
            return self._worst_among(patches[batch], limit, found)

        worst = self._likeliest_first(among, floor_db, _FIRST_PATCHES, found)
        if len(self.transmitters) == 1 or worst is found:
            return worst
        point = np.array([worst.point])  # it may have been found without the weakest of them
        return refinement.least(point, self.margin_at(limit)(point))

    def _likeliest_first(
        self,
        among: Callable[[Ints, WorstPoint], WorstPoint],
        floor_db: Floats,
        count: int,
        found: WorstPoint,
    ) -> WorstPoint:
        """Search ever larger batches of those that could still beat what has been found."""
        waiting = np.argsort(floor_db)
        while len(waiting := waiting[floor_db[waiting] < self.worth_trying_db(found)]):
            found = min(found, among(waiting[:count], found))
            waiting, count = waiting[count:], _BATCH_GROWTH * count
        return found

    def _worst_among(self, patches: Patches, limit: Limit, found: WorstPoint) -> WorstPoint:
        if not len(patches):
            return found
        bound, ground = self._bound(limit), self._ground_of(patches)
        small, wanted_db = self._are_small(patches, ground, limit), self.worth_trying_db(found)
        if small.any() and not small.all():
            # Patches stay large beside a mast, and what is found there may clear the small ones.
            found = self._worst_among(patches[~small], limit, found)
            return self._worst_among(patches[small], limit, found)
        tighter = _ALL_BOUNDS if patches.are_many and np.isfinite(wanted_db) else _BY_HORIZONS
        floor_db, strengths = bound.floors(ground, wanted_db, tighter, thorough=bool(small.all()))
        if not (open_ := floor_db < wanted_db).any():
            return found
        patches, floor_db = patches[open_], floor_db[open_]
        if small.all():
            return self._tried(patches, Floors(floor_db, strengths), limit, found)
        points = patches[np.argsort(floor_db)[:_PROBES]].probes(self.plane, self.ground.heights)
        if len(points):  # some of a sum is no worse than all of it, and clears nearly as much
            some = self._with(bound.of_only(np.argsort(strengths)[-_PROBING_SOURCES:]))
            found = min(found, refinement.least(points, some.margin_at(limit)(points)))
        negligible = NEGLIGIBLE_SHARE * float(from_db(-found.margin_db))
        parts = patches[floor_db < self.worth_trying_db(found)].split()
        return self._with(bound.strongest(strengths, negligible))._worst_among(parts, limit, found)

    def _tried(self, small: Patches, floors: Floors, limit: Limit, found: WorstPoint) -> WorstPoint:
        """Point by point."""
        share = _LEFT_OUT_OF_AN_EXCESS if found.margin_db < -1 else NEGLIGIBLE_SHARE
        negligible = share * float(from_db(-found.margin_db))
        search = self._with(self._bound(limit).strongest(floors.strengths, negligible))
        margin_at, heights = search.margin_at(limit), self.ground.heights

        def among(batch: Ints, found: WorstPoint) -> WorstPoint:
            return small[batch].worst(margin_at, self.plane, heights, found.margin_db)

        return self._likeliest_first(among, floors.margin_db, _FIRST_SMALL_PATCHES, found)

    def _are_small(self, patches: Patches, ground: PatchGround, limit: Limit) -> Bools:
        """Whether each patch is down to a few nodes, and a part of the narrowest beam."""
        detail_m = self._bound(limit).detail_m(ground)
        detail_m = np.clip(detail_m, refinement.FINEST_M, node_spacing_m(self.terrestrial))
        return patches.radius_m <= patches.details_per_radius * detail_m

    def _ground_of(self, patches: Patches) -> PatchGround:
        places = refinement.lonlat_deg(self.plane, patches.centres)
        return PatchGround(*places, patches.radius_m, self.terrestrial)

    def _with(self, bound: SumBound) -> "GroundSearch":
        """The same search for some of the transmitters, under their one limit."""
        if len(bound.bounds) == len(self.transmitters):
            return self
        search = replace(self, transmitters=[each.source.emitter for each in bound.bounds])
        search._bounds_by_limit[bound.bounds[0].limit.name] = bound
        return search

    def _bound(self, limit: Limit) -> SumBound:
        if limit.name not in self._bounds_by_limit:
            paths = SearchPaths.of(self.terrestrial.at_time(limit.time_percent))
            self._bounds_by_limit[limit.name] = SumBound(
                [PatchBound(GroundSource(each, paths), limit) for each in self.transmitters]
            )
        return self._bounds_by_limit[limit.name]

    @cached_property
    def _bounds_by_limit(self) -> dict[str, SumBound]:
        return {}
