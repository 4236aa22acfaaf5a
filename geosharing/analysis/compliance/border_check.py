"""One border check: a station, or a sum of stations, against one limit in one neighbour."""

from collections import defaultdict
from collections.abc import Sequence
from copy import copy
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import shapely
from shapely import Geometry

from geosharing.analysis.compliance.obstacles import no_obstacle_columns, obstacle_columns
from geosharing.analysis.compliance.station_groups import StationGroup
from geosharing.analysis.compliance.territories import Territory
from geosharing.analysis.link.budgets import BudgetLine, limit_lines
from geosharing.analysis.link.verdict import verdict_of
from geosharing.analysis.scenario.extents import points_in
from geosharing.analysis.worst_point.from_platforms import PlatformSearch
from geosharing.analysis.worst_point.refinement import WorstPoint
from geosharing.analysis.worst_point.search import Search
from geosharing.analysis.worst_point.shared_search import SharedSearch
from geosharing.geometry import earth
from geosharing.geometry.plane import disc
from geosharing.geometry.shapes import polygons_of
from geosharing.messages.message import Country, Message, phrase
from geosharing.rules.limits import Limit
from geosharing.rules.out_of_band import out_of_band_attenuation_db
from geosharing.runtime import journal


@dataclass(frozen=True, eq=False)
class BorderCheck:
    """The worst point, the margin and the verdict. The search runs when they are first needed."""

    group: StationGroup
    search: Search
    territory: Territory
    limit: Limit
    has_terrain: bool
    neighbour: str  # its name, for use in messages

    @property
    def worst(self) -> WorstPoint:
        """The point of least margin."""
        # Python 3.11's cached_property would let only one thread search at a time.
        if "worst" not in vars(self):
            vars(self)["worst"] = self._search()
        return vars(self)["worst"]

    def _search(self) -> WorstPoint:
        if self.is_on_line:
            return self.search.worst_on(self.territory.border, self.limit)
        return self.search.worst_in(self.area_with_terrain, self.limit)

    @property
    def is_on_line(self) -> bool:
        """A limit on the border line is checked along it, unless a station stands inside the
        neighbour: the line then protects nothing, and the territory is searched.
        """
        if self.limit.place != "border" and not self.lacks_territory:
            return False
        stations = points_in(self.search.plane, self.group.stations)
        return not self.territory.searched.intersects(stations)

    @cached_property
    def margin_beyond_db(self) -> float:
        """The least margin that territory beyond the search radius could have, at any height."""
        return self.search.least_margin_db(self.territory.beyond, self.limit, self.has_terrain)

    @property
    def lacks_territory(self) -> bool:
        """A border line can show that a limit on the territory fails, but not that it holds."""
        return self.territory.administration.is_line and self.limit.place != "border"

    @property
    def area_with_terrain(self) -> Geometry:
        """The searched territory. For a limit on the border line, only that between its parts."""
        if self.group.kind == "haps" or self.limit.place == "territory":
            return self.territory.searched
        stations = points_in(self.search.plane, self.group.stations)
        paths = (self.territory.border | stations.buffer(1000)).convex_hull.buffer(1)
        return polygons_of(self.territory.searched & paths)

    @property
    def source(self) -> Message:
        """The station and its own country, for use in messages."""
        return self.group.label_with_home(isinstance(self.neighbour, Country))

    def budget(self) -> tuple[Message, list[BudgetLine]]:
        """A title and the link budget at the worst point."""
        site = self.search.sites(np.array([self.worst.point]), self.limit)
        title = phrase(
            "From {group} to the territory of {neighbour}, under {limit}",
            group=self.source,
            neighbour=self.neighbour,
            limit=self.limit.name,
        )
        return title, limit_lines(self.search.pfd_margin(self.limit), site)

    @property
    def verdict(self) -> str:
        return verdict_of(self.worst.margin_db, self.margin_beyond_db < 0 or self.lacks_territory)

    @property
    def names(self) -> list[dict[str, str]]:
        """The columns that identify this check in a layer, for each row of its station."""
        names = {"administration": self.territory.administration.name, "limit": self.limit.name}
        return [own | names for own in self.group.row_names]

    def attenuation_needed_db(self, margin_db: float) -> float:
        """For an out-of-band limit, the attenuation at which this margin would be zero."""
        if self.limit.protected_mhz is None:
            return np.nan
        return max(
            0,
            max(
                out_of_band_attenuation_db(s, self.limit.protected_mhz) for s in self.group.emitters
            )
            - margin_db,
        )

    def rows(self, **more: float | None) -> list[dict[str, Any]]:
        row = self._row() | more
        return [names | row for names in self.names]

    def _row(self) -> dict[str, Any]:
        why_open = phrase("Territory beyond the search radius may be over the limit.")
        if self.lacks_territory:
            why_open = phrase(
                "The borders give only its border line, and this limit holds throughout its "
                "territory. Give its polygon."
            )
        row: dict[str, Any] = {
            "reason": why_open if self.verdict == "incomplete" else "",
            "verdict": self.verdict,
            "compliant": self.verdict == "compliant",
            "clipped": np.isfinite(self.margin_beyond_db) and not self.lacks_territory,
            "margin_beyond_db": self.margin_beyond_db,
            "bandwidth_khz": self.limit.bandwidth_khz,
            "limit_applies": all(self.limit.covers(e.kind, e.bands) for e in self.group.emitters),
        }
        if not np.isfinite(self.worst.margin_db):
            area = self.territory.searched | self.territory.beyond
            nearest = shapely.shortest_line(area, shapely.Point(0, 0)).coords[0]
            return row | {"geometry": shapely.Point(*self.search.plane.lonlat_deg(*nearest))}
        sites = self.search.sites(np.array([self.worst.point]), self.limit)
        reading, (lon, lat) = self.search.pfd_margin(self.limit).read(sites), sites.lonlat_deg
        azimuth_deg, distance_m = min(
            (earth.bearing(s.lon, s.lat, lon[0], lat[0]) for s in self.group.stations),
            key=lambda bearing: float(bearing[1]),
        )
        pfd_dbw_m2, margin_db = reading.pfd_dbw_m2[0], self.worst.margin_db
        if self.group.kind == "haps" and not self.search.ground.heights:
            row |= no_obstacle_columns(float(reading.margin_db[0]))
        else:
            paths = self.search.radio_paths(self.limit)
            row |= obstacle_columns(self.search.pfd_margin(self.limit), sites, paths)
        return row | {
            "pfd_dbw_m2": pfd_dbw_m2,
            "limit_dbw_m2": pfd_dbw_m2 + margin_db,
            "margin_db": margin_db,
            "attenuation_needed_db": self.attenuation_needed_db(margin_db),
            "arrival_angle_deg": reading.arrival_deg[0],
            "distance_km": float(distance_m) / 1000,
            "azimuth_deg": float(azimuth_deg),
            "ground_m": sites.ground_m[0],
            "geometry": shapely.Point(lon[0], lat[0]),
        }


def searched_together(checks: Sequence[BorderCheck]) -> list[BorderCheck]:
    """One group's checks. Those of platforms come back searched, all neighbours in step."""
    if not checks or not isinstance(checks[0].search, PlatformSearch):
        return list(checks)
    search, alike = SharedSearch.like(checks[0].search), defaultdict(list)
    shared = list(map(copy, checks))  # with what they have already worked out
    for check in shared:
        vars(check)["search"] = search
        alike[id(check.limit), check.is_on_line].append(check)
    for (_, is_on_line), own in journal.track(alike.items(), phrase("Searching the neighbours")):
        if is_on_line:
            found = search.worst_on_each([each.territory.border for each in own], own[0].limit)
        else:
            found = search.worst_in_each([each.area_with_terrain for each in own], own[0].limit)
        for check, worst in zip(own, found, strict=True):
            vars(check)["worst"] = worst
    return shared


def needed_anywhere_db(check: BorderCheck) -> float:
    """The out-of-band attenuation that a platform needs to meet the limit wherever it is in view.

    M.1456's out-of-band limits hold everywhere, in the platform's own country too. For other limits
    and stations it is NaN.
    """
    if check.limit.protected_mhz is None or not isinstance(check.search, PlatformSearch):
        return np.nan
    if check.limit.status == "in force":  # the Resolutions protect only the neighbours
        return np.nan
    found = check.search.worst_in(disc(check.search.radius_m), check.limit)
    needed_db = check.attenuation_needed_db(found.margin_db)
    if found.margin_db < 0:
        journal.warn(
            "attenuation-needed-anywhere",
            "{station}: to meet {limit} everywhere, its own territory included, it needs "
            "{needed_db:.1f} dB of out-of-band attenuation.",
            station=check.group.label,
            limit=check.limit.name,
            needed_db=needed_db,
        )
    return needed_db
