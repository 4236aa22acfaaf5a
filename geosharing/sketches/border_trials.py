"""One station, tried at a few thousand points of its neighbours."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import ClassVar, NamedTuple

import numpy as np
import shapely
from shapely import Geometry

from geosharing.analysis.compliance.station_groups import StationGroup
from geosharing.analysis.link.arc_source import in_line_deg, source_under
from geosharing.analysis.link.ground_source import GroundSource
from geosharing.analysis.link.pfd_margin import PfdMargin, Readings
from geosharing.analysis.link.platform_source import ring_distances_m
from geosharing.analysis.link.radio_paths import RadioPaths
from geosharing.analysis.link.sources import Arrival, Field, Source
from geosharing.analysis.scenario.environment import Environment
from geosharing.analysis.scenario.places import Places, Sites
from geosharing.analysis.worst_point.refinement import Points, lonlat_deg, points_at
from geosharing.arrays import Floats, Ints
from geosharing.geometry.grid import Grid
from geosharing.geometry.plane import Plane, disc, polar_to_xy
from geosharing.geometry.shapes import area_above
from geosharing.rules.limits import Limit
from geosharing.sketches.axes import ground_axes_deg
from geosharing.sketches.neighbours import Neighbour
from geosharing.systems.platforms import Platform
from geosharing.systems.transmitters import Emitter, platforms_in

_BORDER_STEP_DEG = 1.0
_AZIMUTH_STEP_DEG, _RING_STEP_DEG, _RING_STEP_M = 4.0, 1.5, 20_000.0
_GROUND_RINGS, _NEAREST_RING_M = 40, 200.0
_ARC_STEP_DEG = 0.5
_AREA_CELLS, _JUST_INSIDE = 3000, 0.995
_TERRAIN_PROBES = 100


@dataclass(frozen=True, eq=False)
class _Remembered:
    """A source whose arrivals at one set of sites serve several limits."""

    holds_a_map: ClassVar[bool] = False

    source: Source
    _arrivals: dict[tuple[Places, int], Arrival | None] = field(default_factory=dict)

    @property
    def emitter(self) -> Emitter:
        return self.source.emitter

    @property
    def position_m(self) -> Floats:
        return self.source.position_m

    def field(self, places: Places) -> Field:
        own = None if (places, 0) in self._arrivals else self.source.field(places)

        def arrival(batch: slice, sites: Sites) -> Arrival | None:
            if own:
                self._arrivals[places, batch.start] = own(batch, sites)
            return self._arrivals[places, batch.start]

        return arrival


def _as_shape(points: Points) -> Geometry:
    return shapely.multipoints(np.column_stack([points.real, points.imag]))


class Seeds(NamedTuple):
    """Points to try, and for each neighbour the numbers of its own."""

    points: Points
    own: dict[Neighbour, Ints]
    judged: dict[Neighbour, Ints]  # of those; for a limit on the border line, the ones on it


@dataclass(frozen=True, eq=False)
class Trials:
    """Points and shapes are in `plane`, around the station. Nothing beyond `reach_m` is tried."""

    group: StationGroup
    environment: Environment
    plane: Plane
    reach_m: float
    neighbours: list[Neighbour]
    _seeds: dict[object, Seeds] = field(default_factory=dict)
    _sites: dict[object, Sites] = field(default_factory=dict)
    _sources: dict[object, list[Source]] = field(default_factory=dict)

    def tried(self, limit: Limit) -> tuple[Seeds, Sites, Readings]:
        kind = limit.place, limit.inside_km, limit.against
        if kind not in self._seeds:
            self._seeds[kind] = self._seeds_for(limit)
        seeds, at = self._seeds[kind], (kind, limit.height_m)
        if at not in self._sites:
            places = lonlat_deg(self.plane, seeds.points)
            self._sites[at] = Sites.at(self._paths.ground, *places, limit.height_m)
        return seeds, self._sites[at], self._pfd_margin(limit).read(self._sites[at])

    def exceeded(self, limit: Limit, over: Points) -> Geometry:
        """Where the limit is exceeded, in and around the box that holds these points."""
        apart_m = np.hypot(abs(over), self._height_m)
        pad_m = np.maximum(apart_m * np.radians(2 * _AZIMUTH_STEP_DEG), _NEAREST_RING_M)
        low, high = (
            np.array([pick(over.real + way * pad_m), pick(over.imag + way * pad_m)])
            for pick, way in ((np.min, -1), (np.max, 1))
        )
        cell_m, middle = np.sqrt(np.prod(high - low) / _AREA_CELLS), (low + high) / 2
        grid = Grid.covering(self.plane, high[0] - middle[0], high[1] - middle[1], cell_m)
        x_m, y_m = grid.x_m + middle[0], grid.y_m + middle[1]
        # Cells beyond the reach take the value at its edge, so a horizon is drawn as a circle.
        points = x_m + 1j * y_m[:, None]
        points /= np.maximum(abs(points) / (_JUST_INSIDE * self.reach_m), 1)
        places = lonlat_deg(self.plane, points)
        sites = Sites.at(self._paths.ground, *places, limit.height_m)
        excess_db = -self._pfd_margin(limit).margin_db(sites).reshape(grid.shape)
        return area_above(x_m, y_m, excess_db, 0) & disc(self.reach_m)

    def drawn_part(self, neighbour: Neighbour, limit: Limit, judged: Points) -> Geometry:
        """As in the exact check: under a mast's limit on the line, the land between its parts."""
        if self.group.kind == "haps" or limit.place == "territory":
            return neighbour.area
        ends = np.append(judged, 0)
        return neighbour.area & _as_shape(ends).convex_hull

    @cached_property
    def _height_m(self) -> float:
        """Of its lowest antenna."""
        return min(
            1000 * each.station.altitude_km if isinstance(each, Platform) else each.station.height_m
            for each in self.group.emitters
        )

    @cached_property
    def _paths(self) -> RadioPaths:
        """Terrain must reach the borders. Elsewhere it is used as far as it goes."""
        corners = np.concatenate(list(self._borders.values()))
        needed = _as_shape(corners[:: len(corners) // _TERRAIN_PROBES + 1])
        around = disc(self.reach_m).envelope
        if self.group.kind == "haps":
            return RadioPaths(self.environment.ground(self.plane, needed, around))
        terrestrial = self.environment.terrestrial_over(self.plane, needed, around)
        return RadioPaths(terrestrial.ground, terrestrial)

    def _pfd_margin(self, limit: Limit) -> PfdMargin:
        if (kind := (limit.against, limit.gases, limit.time_percent)) not in self._sources:
            self._sources[kind] = [_Remembered(self._source(e, limit)) for e in self.group.emitters]
        return PfdMargin(self._sources[kind], limit)

    def _source(self, emitter: Emitter, limit: Limit) -> Source:
        if isinstance(emitter, Platform):
            return source_under(limit, emitter, self._paths.ground, self.environment.atmosphere)
        assert self._paths.terrestrial
        return GroundSource(emitter, self._paths.terrestrial.at_time(limit.time_percent))

    @cached_property
    def _axes_deg(self) -> Floats:
        return ground_axes_deg(self.group.emitters, self.environment)

    def _along_border(self, neighbour: Neighbour) -> Points:
        ends = zip(*polar_to_xy(self._axes_deg, self.reach_m), strict=True)
        axes = shapely.MultiLineString([[(0, 0), end] for end in ends])
        points = neighbour.along_border(self._height_m, _BORDER_STEP_DEG, axes)
        return points[abs(points) <= self.reach_m]

    @cached_property
    def _borders(self) -> dict[Neighbour, Points]:
        return {each: self._along_border(each) for each in self.neighbours}

    def _seeds_for(self, limit: Limit) -> Seeds:
        """As in the exact search, a border line protects nothing from a station that is inside."""
        borders = self._borders
        if limit.inside_km:
            inner = (each.inland(1000 * limit.inside_km, self.reach_m) for each in self.neighbours)
            borders = {each: self._along_border(each) for each in inner if not each.shape.is_empty}
        inland = np.concatenate(list(self._lattices(limit)))
        inland = inland[abs(inland) <= self.reach_m]
        own: dict[Neighbour, Ints] = {}
        judged: dict[Neighbour, Ints] = {}
        parts, first = [np.empty(0, complex)], 0
        for each, on_border in borders.items():
            parts.append(np.append(on_border, inland[each.holds(inland)]))
            own[each], first = first + np.arange(len(parts[-1])), first + len(parts[-1])
            whole = limit.place == "territory" or shapely.intersects_xy(each.shape, 0, 0)
            judged[each] = own[each] if whole else own[each][: len(on_border)]
        return Seeds(np.concatenate(parts), own, judged)

    def _lattices(self, limit: Limit) -> Iterator[Points]:
        """Rings around the station, the beams' aim points, and the trough of a mask by the arc."""
        east, north = polar_to_xy(
            np.append(np.arange(0, 360, _AZIMUTH_STEP_DEG), self._axes_deg), 1
        )
        turns: Points = east + 1j * north
        if not (platforms := platforms_in(self.group.emitters)):
            rings_m: Floats = np.geomspace(
                min(_NEAREST_RING_M, self.reach_m), self.reach_m, _GROUND_RINGS
            )
            yield (rings_m[:, None] * turns).ravel()
        for each in platforms:
            rings_m = ring_distances_m(each, self.reach_m, _RING_STEP_DEG, _RING_STEP_M)
            yield (rings_m[:, None] * turns).ravel()
            yield points_at(self.plane, *each.aims_lonlat_deg)
            if limit.against == "gso-arc":
                trough = in_line_deg(each, self._paths.ground, limit.height_m, _ARC_STEP_DEG)
                yield points_at(self.plane, *trough)
