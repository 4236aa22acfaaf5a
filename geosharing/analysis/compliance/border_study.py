"""Setting up a border check: what each group of stations can see, and the ground under it."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import shapely

from geosharing.analysis.compliance.border_check import BorderCheck
from geosharing.analysis.compliance.station_groups import (
    StationGroup,
)
from geosharing.analysis.compliance.territories import Territory, Visibility, country_label
from geosharing.analysis.link.platform_source import possible_heights_m, view_radius_m
from geosharing.analysis.scenario.environment import Environment
from geosharing.analysis.scenario.extents import coordinates, plane_amid, points_in
from geosharing.analysis.scenario.terrestrial_paths import TerrestrialPaths
from geosharing.analysis.worst_point.distance_bound import DistanceBound
from geosharing.analysis.worst_point.from_ground import GroundSearch
from geosharing.analysis.worst_point.from_platforms import PlatformSearch
from geosharing.analysis.worst_point.search import Search
from geosharing.messages.message import phrase
from geosharing.rules.limits import Limit
from geosharing.runtime import journal
from geosharing.systems.borders import Administration, Borders
from geosharing.systems.transmitters import Emitter, Transmitter, platforms_in

_REGION_DEG = 4  # ground transmitters in such a square share one reading of the terrain
_InView = tuple[Visibility, list[Territory]]


def region_of(group: StationGroup) -> tuple[int, int]:
    """The square of the globe whose stations share one reading of the terrain. No ITU Region."""
    station = group.stations[0]
    return math.floor(station.lon / _REGION_DEG), math.floor(station.lat / _REGION_DEG)


@dataclass(eq=False)
class BorderStudy:
    """All the border checks of a run: every station group, neighbour and limit.

    It keeps the terrain of the latest region, so it is quickest when the groups of one region are
    asked for one after another.
    """

    environment: Environment
    borders: Borders
    groups: Sequence[StationGroup]
    limits: Mapping[Emitter, list[Limit]]
    neighbours: Sequence[Administration]  # the only ones to check; none means all in view
    radius_m: float  # of the search; may be infinite
    _latest: dict[tuple[int, int], tuple[TerrestrialPaths, dict[int, _InView]]] = field(
        default_factory=dict
    )

    def of(self, number: int) -> list[BorderCheck]:
        """One group's checks: against each neighbour in view, under each of its limits."""
        group, search = self.groups[number], None
        if group.kind == "haps":
            search, territories = self._slant_search(group)
        else:
            terrestrial, in_view = self._region(region_of(group))
            view, territories = in_view[number]
            search = GroundSearch(view.plane, terrestrial.ground, _transmitters(group), terrestrial)
        checks = [
            BorderCheck(
                group,
                search,
                territory,
                limit,
                self.environment.dem is not None,
                country_label(self.borders, territory.administration.name),
            )
            for territory in territories
            for limit in self._limits_of(group)
        ]
        if self.neighbours:
            return checks
        # A neighbour wholly beyond the search is listed only if it could be over the limit.
        relevant = [
            c for c in checks if not c.territory.searched.is_empty or c.margin_beyond_db < 0
        ]
        return relevant or sorted(checks, key=lambda check: check.margin_beyond_db)[:1]

    def _limits_of(self, group: StationGroup) -> list[Limit]:
        return list(
            {limit.name: limit for each in group.emitters for limit in self.limits[each]}.values()
        )

    def _in_view(self, group: StationGroup, view_m: float) -> _InView:
        view = Visibility(group.stations, view_m, self.radius_m)
        wanted = self.neighbours or self.borders.administrations
        return view, view.territories([each for each in wanted if each is not group.home])

    def _slant_search(self, group: StationGroup) -> tuple[Search, list[Territory]]:
        environment, platforms = self.environment, platforms_in(group.emitters)
        top_m = possible_heights_m(environment.dem is not None)[-1]
        top_m += max(limit.height_m for limit in self._limits_of(group))
        view_m = max(
            view_radius_m(each.station, top_m, environment.refraction) for each in platforms
        )
        view, territories = self._in_view(group, view_m)
        needed = shapely.union_all([territory.searched for territory in territories])
        ground = environment.ground(view.plane, needed, also=view.search_area)
        return PlatformSearch(view.plane, ground, platforms, view_m), territories

    @cached_property
    def _regions(self) -> dict[tuple[int, int], list[int]]:
        regions = defaultdict(list)
        for number, group in enumerate(self.groups):
            if group.kind == "ground":
                regions[region_of(group)].append(number)
        return regions

    def _region(self, region: tuple[int, int]) -> tuple[TerrestrialPaths, dict[int, _InView]]:
        """The terrain under a region's paths, and what each of its groups has in view."""
        if found := self._latest.get(region):
            return found
        groups = {number: self.groups[number] for number in self._regions[region]}
        stations = [station for group in groups.values() for station in group.stations]
        ground_m = iter(self.environment.heights_m(*coordinates(stations)))
        smooth, plane = self.environment.terrestrial, plane_amid(stations)
        assert smooth
        in_view, paths = {}, []
        for number in journal.track(groups, phrase("Finding the borders in view")):
            group, limits = groups[number], self._limits_of(groups[number])
            transmitters = _transmitters(group)
            altitudes_m = np.array(
                [next(ground_m) + each.station.height_m for each in transmitters]
            )
            bounds = [DistanceBound(transmitters, altitudes_m, smooth, limit) for limit in limits]
            view_m = max(each.view_m(self.environment.dem is not None) for each in bounds)
            view, territories = in_view[number] = self._in_view(group, view_m)
            inland = any(limit.place == "territory" for limit in limits)
            own = points_in(view.plane, group.stations)
            for target in [
                own,
                *(each.searched if inland else each.border for each in territories),
            ]:
                hull = shapely.transform(
                    (target | own).convex_hull.buffer(1, quad_segs=1),
                    lambda x, y, view=view: plane.xy_m(*view.plane.lonlat_deg(x, y)),
                    interleaved=False,
                )
                paths.append(hull.convex_hull)
        found = self.environment.terrestrial_over(plane, shapely.union_all(paths)), in_view
        self._latest = {region: found}
        return found


def _transmitters(group: StationGroup) -> list[Transmitter]:
    return [each for each in group.emitters if isinstance(each, Transmitter)]
