"""Setting up a border check: what each group of stations can see, and the ground under it."""

import math
import threading
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely
from shapely import Geometry

from geosharing.analysis.compliance import border_lines, unsearched
from geosharing.analysis.compliance.border_check import BorderCheck
from geosharing.analysis.compliance.distances import Distances
from geosharing.analysis.compliance.rule_checks import RuleChecks
from geosharing.analysis.compliance.station_groups import (
    Homes,
    Limits,
    StationGroup,
    sums,
    whole_stations,
)
from geosharing.analysis.compliance.territories import Territory, Visibility, country_label
from geosharing.analysis.compliance.unsearched import Unsearched
from geosharing.analysis.link.platform_source import possible_heights_m, view_radius_m
from geosharing.analysis.scenario.environment import Environment
from geosharing.analysis.scenario.extents import coordinates, plane_amid, points_in
from geosharing.analysis.scenario.terrestrial_paths import TerrestrialPaths
from geosharing.analysis.worst_point.distance_bound import DistanceBound
from geosharing.analysis.worst_point.from_ground import GroundSearch
from geosharing.analysis.worst_point.from_platforms import PlatformSearch
from geosharing.analysis.worst_point.search import Search
from geosharing.messages.message import phrase
from geosharing.rules.applicable import StationRules
from geosharing.rules.limits import Limit
from geosharing.rules.neighbours import Consents, protects
from geosharing.runtime import journal
from geosharing.systems.borders import Administration, Borders
from geosharing.systems.stations import Station
from geosharing.systems.transmitters import Emitter, Transmitter, platforms_in

_REGION_DEG = 4  # ground transmitters in such a square share one reading of the terrain
_MANY = 100  # stations: for more, it is quicker to treat them in bulk, or roughly
_Region = tuple[tuple[int, int], ...]  # the squares that a group stands in. No ITU Region.
_InView = tuple[Visibility, list[Territory]]
_reading = threading.Lock()  # stations are checked side by side


class Checks(NamedTuple):
    """One group's checks. A station has one or more under each of its limits."""

    searched: list[BorderCheck]
    unsearched: list[Unsearched]


def _square_of(station: Station) -> tuple[int, int]:
    return math.floor(station.lon / _REGION_DEG), math.floor(station.lat / _REGION_DEG)


@dataclass(eq=False)
class BorderStudy:
    """All the border checks of a run: every station group, neighbour and limit.

    It keeps the terrain of the latest region, so it is quickest when the groups are asked for in
    their order.
    """

    environment: Environment
    borders: Borders
    homes: Homes
    limits: Limits
    neighbours: Sequence[Administration]  # the only ones to check; none means all in view
    radius_m: float  # of the search; may be infinite
    rules: Mapping[Emitter, StationRules]  # those that are no pfd limits too
    consents: Consents
    _latest: dict[_Region, TerrestrialPaths] = field(default_factory=dict, init=False)
    _views_m: dict[tuple[object, ...], float] = field(default_factory=dict, init=False)

    @cached_property
    def groups(self) -> list[StationGroup]:
        """Each station, and their sums, region by region."""
        groups = whole_stations(self.homes, self.limits)
        return sorted(groups + sums(self.homes, self.limits, self._view_m), key=self._region_of)

    def of(self, number: int) -> Checks:
        """One group's checks: against each neighbour in view, under each of its limits."""
        group = self.groups[number]
        view, territories = self._in_view(group)
        search: Search
        if group.kind == "haps":
            ground = self.environment.plain()
            if self._has_terrain:
                needed = shapely.union_all([territory.searched for territory in territories])
                ground = self.environment.ground(view.plane, needed, also=view.search_area)
            platforms = platforms_in(group.emitters)
            search = PlatformSearch(
                view.plane, ground, platforms, view.view_radius_m, self.environment.atmosphere
            )
        else:
            terrestrial = self._terrestrial(self._region_of(group))
            transmitters = _transmitters(group.emitters)
            search = GroundSearch(view.plane, terrestrial.ground, transmitters, terrestrial)
        checks = [
            BorderCheck(
                group,
                search,
                _territory_under(limit, territory, view, group),
                limit,
                self._has_terrain,
                country_label(self.borders, territory.administration.name),
            )
            for territory in territories
            for limit in group.limits
            if protects(limit, territory.administration)
        ]
        no_line = [c for c in checks if c.limit.inside_km and c.territory.is_empty]
        checks = [check for check in checks if check not in no_line]
        if not self.neighbours:
            # A neighbour wholly beyond the search is listed only if it could be over the limit.
            relevant = [
                c for c in checks if not c.territory.searched.is_empty or c.margin_beyond_db < 0
            ]
            checks = relevant or sorted(checks, key=lambda check: check.margin_beyond_db)[:1]
        if group.is_sum:
            return Checks(checks, [])
        others = self._unsearched(group, search, view, checks + no_line)
        others += [unsearched.no_line(group, c.territory.administration, c.limit) for c in no_line]
        return Checks(checks, [each for each in others if each.is_protected])

    @cached_property
    def rule_checks(self) -> RuleChecks:
        abroad = Distances(self.neighbours or self.borders.administrations)
        return RuleChecks(self.environment, self.homes, self.rules, abroad, self.consents)

    def is_agreed(self, check: BorderCheck) -> bool:
        return self.consents.lift(check.limit, check.territory.administration)

    def _unsearched(
        self, group: StationGroup, search: Search, view: Visibility, checks: list[BorderCheck]
    ) -> list[Unsearched]:
        borders, view_m, found = self.borders, view.view_radius_m, []
        home_is_named = group.home in self.neighbours
        if (home_is_named or not self.neighbours) and any(map(borders.leave_doubt, group.stations)):
            found = unsearched.if_from_abroad(group, borders, search, view_m, self._has_terrain)
            found = [each for each in found if home_is_named or each.least_margin_db < 0]
        if not (abroad := self._abroad(group)):
            return found or unsearched.without_neighbour(group, borders, home_is_named)
        seen = {check.territory.administration for check in checks}
        if self.neighbours:
            return found + unsearched.out_of_view(
                group, [each for each in abroad if each not in seen], view_m
            )
        return found + unsearched.out_of_view(group, [] if seen else [None], view_m)

    @property
    def _has_terrain(self) -> bool:
        return self.environment.dem is not None

    def _abroad(self, group: StationGroup) -> list[Administration]:
        wanted = self.neighbours or self.borders.administrations
        return [each for each in wanted if each is not group.home]

    def _in_view(self, group: StationGroup, rough: bool = False) -> _InView:
        view_m = max(self._view_m(group.emitters, limit) for limit in group.limits)
        view = Visibility(group.stations, view_m, self.radius_m, rough)
        return view, view.territories(self._abroad(group))

    def _view_m(self, emitters: Sequence[Emitter], limit: Limit) -> float:
        """Farther than this from all of these emitters, their sum cannot exceed the limit."""
        environment = self.environment
        if platforms := platforms_in(emitters):
            top_m = possible_heights_m(self._has_terrain)[-1] + limit.height_m
            return max(view_radius_m(e.station, top_m, environment.refraction) for e in platforms)
        assert environment.terrestrial
        if (key := (limit.name, *emitters)) not in self._views_m:
            own = _transmitters(emitters), np.array([self._altitudes_m[each] for each in emitters])
            bound = DistanceBound(*own, environment.terrestrial, limit)
            self._views_m[key] = bound.view_m(self._has_terrain)
        return self._views_m[key]

    @cached_property
    def _altitudes_m(self) -> dict[Emitter, float]:
        """Of the ground transmitters' antennas."""
        squares, transmitters = defaultdict(list), _transmitters(list(self.homes))
        for each in transmitters:
            place, are_few = (each.station.lon, each.station.lat), len(transmitters) <= _MANY
            squares[place if are_few else _square_of(each.station)].append(each)
        return {
            each: ground_m + each.station.height_m
            for own in squares.values()
            for each, ground_m in zip(
                own, self.environment.heights_m(*coordinates([e.station for e in own])), strict=True
            )
        }

    @cached_property
    def _regions(self) -> dict[_Region, list[int]]:
        regions = defaultdict(list)
        for number, group in enumerate(self.groups):
            if group.kind == "ground":
                regions[self._region_of(group)].append(number)
        return regions

    def _region_of(self, group: StationGroup) -> _Region:
        """A wide sum reads its own terrain, so that it coarsens no station's."""
        if self._fits_one_square:
            return ()
        return tuple(sorted(set(map(_square_of, group.stations[: None if group.is_sum else 1]))))

    @cached_property
    def _fits_one_square(self) -> bool:
        places = coordinates([each.station for each in _transmitters(list(self.homes))])
        return all(not len(each) or np.ptp(each) <= _REGION_DEG for each in places)

    def _terrestrial(self, region: _Region) -> TerrestrialPaths:
        """Over the terrain under a region's paths."""
        with _reading:
            if region not in self._latest:
                self._latest.clear()  # before the next is read
                self._latest[region] = self._read([self.groups[n] for n in self._regions[region]])
            return self._latest[region]

    def _read(self, groups: list[StationGroup]) -> TerrestrialPaths:
        plane = plane_amid([station for group in groups for station in group.stations])

        def paths_of(group: StationGroup) -> list[Geometry]:
            view, territories = self._in_view(group, rough=len(groups) > _MANY)
            return [
                shapely.transform(
                    each.buffer(1, quad_segs=1),
                    lambda x, y: plane.xy_m(*view.plane.lonlat_deg(x, y)),
                    interleaved=False,
                ).buffer(0)
                for each in _needing_terrain(group, view, territories)
            ]

        groups_paths = map(paths_of, journal.track(groups, phrase("Finding the borders in view")))
        paths = shapely.union_all([each for own in groups_paths for each in own])
        return self.environment.terrestrial_over(plane, paths)


def _territory_under(
    limit: Limit, territory: Territory, view: Visibility, group: StationGroup
) -> Territory:
    if not limit.inside_km:
        return territory
    if territory.administration.is_line:
        return border_lines.behind(territory, 1000 * limit.inside_km, view)
    return territory.inside(1000 * limit.inside_km, view.plane, group.home)


def _needing_terrain(
    group: StationGroup, view: Visibility, territories: list[Territory]
) -> list[Geometry]:
    """The paths from a station to all that it searches.

    A sum needs only their ends. Its stations have asked for their own paths; between the ends of
    the others, terrain is used as far as it goes.
    """
    inland = any(limit.place == "territory" for limit in group.limits)
    own = points_in(view.plane, group.stations)
    targets = [own, *(each.searched if inland else each.border for each in territories)]
    for limit in (each for each in group.limits if each.inside_km):
        targets += [_territory_under(limit, each, view, group).border for each in territories]
    if group.is_sum:
        return targets
    return [shapely.GeometryCollection([target, own]).convex_hull for target in targets]


def _transmitters(emitters: Sequence[Emitter]) -> list[Transmitter]:
    return [each for each in emitters if isinstance(each, Transmitter)]
