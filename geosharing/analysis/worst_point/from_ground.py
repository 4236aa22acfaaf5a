"""The search of a territory for the least pfd margin left by ground transmitters."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, reduce

import numpy as np
import shapely
from shapely import Geometry

from geosharing.analysis.link.ground_source import GroundSource
from geosharing.analysis.link.pfd_margin import PfdMargin, limit_shares
from geosharing.analysis.link.radio_paths import RadioPaths
from geosharing.analysis.scenario.extents import points_in
from geosharing.analysis.scenario.terrestrial_paths import TerrestrialPaths
from geosharing.analysis.worst_point import refinement
from geosharing.analysis.worst_point.distance_bound import DistanceBound
from geosharing.analysis.worst_point.excess_map import MARKED_FROM_DB, ExcessMap
from geosharing.analysis.worst_point.patch_bound import PatchBound, PatchGround, node_spacing_m
from geosharing.analysis.worst_point.patches import LARGEST_RADIUS_M, Patches, Squares, Stretches
from geosharing.analysis.worst_point.refinement import Points, WorstPoint
from geosharing.analysis.worst_point.search import Search
from geosharing.arrays import Bools, Floats, from_db, to_db
from geosharing.rules.limits import Limit
from geosharing.systems.transmitters import Transmitter

_TOLERANCE_DB = 0.005
_NEGLIGIBLE_SHARE = 0.02  # of the limit: sources that add less, all together, keep their bounds
_PROBES, _FIRST_BATCH = 32, 16
_RING_DB = 6.0
_SUSPECTS_ACROSS, _MOST_NODES, _MOST_PROFILES = 30, 60_000, 15_000


@dataclass(frozen=True, eq=False)
class GroundSearch(Search):
    """Branch and bound: a patch is split until a bound clears it, or tried point by point."""

    transmitters: Sequence[Transmitter]
    terrestrial: TerrestrialPaths

    def pfd_margin(self, limit: Limit) -> PfdMargin:
        return PfdMargin([each.source for each in self._bounds(limit)], limit)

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
        altitudes_m = np.array([each.source.site.altitude_m[0] for each in self._bounds(limit)])
        bound = DistanceBound(self.transmitters, altitudes_m, self.terrestrial, limit)
        return float(bound.estimate_db(np.maximum(distance_m, below_m)[:, None], has_terrain)[0])

    def suspects(self, area: Geometry, limit: Limit) -> tuple[Points, float]:
        squares = Squares.over(area)
        while len(squares := self._maybe_over(squares, limit)):
            across_m = max(np.ptp(squares.centres.real), np.ptp(squares.centres.imag))
            if squares.radius_m[0] <= max(across_m / _SUSPECTS_ACROSS, 1):
                break
            squares = squares.split()
        return squares.centres, squares.radius_m.max(initial=100)

    def exceeded_outside(self, drawn: ExcessMap, area: Geometry, limit: Limit) -> Points:
        """Where no bound clears the ground, its nodes are tried, or the highest of every few."""
        (centres, radius_m), heights = drawn.suspects, self.ground.heights
        squares, found = Squares(centres, np.full(len(centres), radius_m), area), [centres[:0]]
        while len(squares):
            is_small = self._are_small(squares, limit, coarser=4 if heights else 1)
            small, squares = squares[is_small], squares[~is_small].split()
            if heights and (small.radius_m**2).sum() > _MOST_NODES * heights.spacing_m**2 / 2:
                points = small.split().summits(self.plane, heights)
            else:
                points = small.samples(self.plane, heights)
            found.append(self._over(points[~drawn.holds(points)], area, limit))
            squares = squares[~drawn.holds_discs(squares.centres, squares.radius_m)]
            squares = self._maybe_over(squares, limit, MARKED_FROM_DB)
        return np.concatenate(found)

    def _over(self, points: Points, area: Geometry, limit: Limit) -> Points:
        """Many points share rays; a few can have a profile each."""
        if 0 < len(points) * len(self.transmitters) <= _MOST_PROFILES:
            return points[self.margin_at(limit)(points) < -MARKED_FROM_DB]
        spots = Squares(points, np.zeros(len(points)), area)
        return self._maybe_over(spots, limit, MARKED_FROM_DB).centres

    def _maybe_over(self, squares: Squares, limit: Limit, by_db: float = 0.0) -> Squares:
        return squares[self._floors_db(squares, limit, -by_db, sketch=True) < -by_db]

    def radio_paths(self, limit: Limit) -> RadioPaths:
        return RadioPaths(self.ground, self.terrestrial.at_time(limit.time_percent))

    def worth_trying_db(self, found: WorstPoint) -> float:
        """Patches that could have less margin than this are searched."""
        return found.margin_db - _TOLERANCE_DB

    def _worst(self, patches: Patches, limit: Limit, found: WorstPoint) -> WorstPoint:
        """From the nearest ground outwards, since what is found there may clear the rest."""
        while patches.radius_m.max(initial=0) > LARGEST_RADIUS_M:
            patches = patches.split()
        floor_db = self._floors_db(patches, limit, -np.inf)
        while (open_ := floor_db < self.worth_trying_db(found)).any():
            ring = open_ & (floor_db < floor_db.min() + _RING_DB)
            found = self._worst_among(patches[ring], limit, found)
            patches, floor_db = patches[open_ & ~ring], floor_db[open_ & ~ring]
        return found

    def _worst_among(self, patches: Patches, limit: Limit, found: WorstPoint) -> WorstPoint:
        margin_at, heights = self.margin_at(limit), self.ground.heights

        def probed(patches: Patches, floor_db: Floats) -> WorstPoint:
            points = patches[np.argsort(floor_db)[:_PROBES]].probes(self.plane, heights)
            return refinement.least(points, margin_at(points)) if len(points) else WorstPoint()

        if not np.isfinite(found.margin_db):
            found = probed(patches, self._floors_db(patches, limit, -np.inf))
        while len(patches):
            floor_db = self._floors_db(patches, limit, self.worth_trying_db(found))
            open_ = floor_db < self.worth_trying_db(found)
            patches, floor_db = patches[open_], floor_db[open_]
            found = min(found, probed(patches, floor_db))
            small = self._are_small(patches, limit)
            waiting, count = np.flatnonzero(small)[np.argsort(floor_db[small])], _FIRST_BATCH
            while len(waiting := waiting[floor_db[waiting] < self.worth_trying_db(found)]):
                found = min(found, patches[waiting[:count]].worst(margin_at, self.plane, heights))
                waiting, count = waiting[count:], 16 * count
            patches = patches[~small & (floor_db < self.worth_trying_db(found))].split()
        return found

    def _floors_db(
        self, patches: Patches, limit: Limit, wanted_db: float, sketch: bool = False
    ) -> Floats:
        """A margin that no point of each patch is below. Work on a patch ends at `wanted_db`."""
        ground = replace(self._ground_of(patches), sketch=sketch)
        bounds, shares = self._bounds(limit), self._shares(limit)
        used, strengths = np.zeros((len(shares), len(patches))), []
        for bound, share in zip(bounds, shares.T, strict=True):
            used += share[:, None] * (most := bound.by_distance(ground))
            strengths.append(share.max() * most.mean() if len(patches) else 0)
        allowed = from_db(-wanted_db)
        for number in np.argsort(strengths)[::-1]:
            if not (open_ := used.max(axis=0) > allowed).any():
                break
            bound, share = bounds[number], shares[:, number]
            most = bound.by_distance(ground)
            matters = share.max() * most > allowed * _NEGLIGIBLE_SHARE / len(bounds)
            if len(chosen := np.flatnonzero(open_ & matters & bound.can_look_at(ground))):
                spared = np.maximum(most[chosen] - bound.from_above(ground, chosen), 0)
                used[:, chosen] -= share[:, None] * spared
        return -to_db(np.maximum(used.max(axis=0), 0))

    def _are_small(self, patches: Patches, limit: Limit, coarser: float = 1) -> Bools:
        """Whether each patch is down to a few nodes, and a part of the narrowest beam."""
        ground = self._ground_of(patches)
        detail_m = reduce(np.minimum, (each.detail_m(ground) for each in self._bounds(limit)))
        detail_m = np.clip(detail_m, refinement.FINEST_M, node_spacing_m(self.terrestrial))
        return patches.radius_m <= coarser * patches.details_per_radius * detail_m

    def _ground_of(self, patches: Patches) -> PatchGround:
        places = refinement.lonlat_deg(self.plane, patches.centres)
        return PatchGround(*places, patches.radius_m, self.terrestrial)

    def _shares(self, limit: Limit) -> Floats:
        """How much of each transmitter (columns) counts in each window (rows)."""
        return np.hstack(limit_shares(self.transmitters, limit))

    def _bounds(self, limit: Limit) -> list[PatchBound]:
        if limit.name not in self._bounds_by_limit:
            terrestrial = self.terrestrial.at_time(limit.time_percent)
            self._bounds_by_limit[limit.name] = [
                PatchBound(GroundSource(each, terrestrial), limit) for each in self.transmitters
            ]
        return self._bounds_by_limit[limit.name]

    @cached_property
    def _bounds_by_limit(self) -> dict[str, list[PatchBound]]:
        return {}
