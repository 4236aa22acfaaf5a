"""The checks of a station that no search stands behind, each with its verdict and its reason."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely

from geosharing.analysis.compliance.station_groups import StationGroup
from geosharing.analysis.compliance.territories import country_label
from geosharing.analysis.link.smooth_earth import FARTHEST_M
from geosharing.analysis.worst_point.search import Search
from geosharing.messages.message import Message, phrase
from geosharing.rules.limits import Limit
from geosharing.rules.neighbours import protects
from geosharing.systems.borders import Administration, Borders


@dataclass(frozen=True, eq=False)
class Unsearched:
    """It is `compliant` where a bound shows that, and `incomplete` otherwise."""

    group: StationGroup
    administration: Administration | None  # None stands for every neighbour
    limit: Limit
    least_margin_db: float
    why_met: Message | None = None
    why_open: Message | None = None

    @property
    def is_protected(self) -> bool:
        """Whether the limit holds for this neighbour at all."""
        if self.administration is None:
            return not self.limit.protects or self.least_margin_db < 0
        return protects(self.limit, self.administration)

    def rows(self, back_off_db: float = 0.0) -> list[dict[str, Any]]:
        met, station = self.least_margin_db + back_off_db >= 0, self.group.stations[0]
        row = {
            "administration": self.administration.name if self.administration else "",
            "limit": self.limit.name,
            "verdict": "compliant" if met else "incomplete",
            "compliant": met,
            "clipped": False,
            "bandwidth_khz": self.limit.bandwidth_khz,
            "limit_applies": all(self.limit.covers(e.kind, e.bands) for e in self.group.emitters),
            "reason": self.why_met if met else self.why_open,
            "geometry": shapely.Point(station.lon, station.lat),
        }
        return [names | row for names in self.group.row_names]


def out_of_view(
    group: StationGroup, neighbours: Sequence[Administration | None], view_m: float
) -> list[Unsearched]:
    """The view reaches as far as the limit could be exceeded, unless that is beyond any search."""
    why_met = phrase(
        "Too far away: the limit cannot be exceeded beyond {distance_km:.0f} km.",
        distance_km=view_m / 1000,
    )
    why_open = phrase(
        "The search ends at {distance_km:.0f} km, and the limit may be exceeded beyond that.",
        distance_km=view_m / 1000,
    )
    margin_db = np.inf if view_m < FARTHEST_M else -np.inf
    return [
        Unsearched(group, each, limit, margin_db, why_met, why_open)
        for each in neighbours
        for limit in group.limits
    ]


def no_line(group: StationGroup, neighbour: Administration, limit: Limit) -> Unsearched:
    why = phrase("None of its land in view lies {depth_km:g} km inside.", depth_km=limit.inside_km)
    return Unsearched(group, neighbour, limit, np.inf, why)


def without_neighbour(group: StationGroup, borders: Borders, is_named: bool) -> list[Unsearched]:
    """For a station whose own administration is the only one named, or the only one there is."""
    assert group.home
    home = country_label(borders, group.home.name)
    why = phrase("The borders hold no administration but {home}, its own.", home=home)
    if is_named:
        why = phrase("It counts as a station of {home}, the only neighbour named.", home=home)
    return [Unsearched(group, group.home, each, -np.inf, None, why) for each in group.limits]


def if_from_abroad(
    group: StationGroup, borders: Borders, search: Search, view_m: float, has_terrain: bool
) -> list[Unsearched]:
    """For a station so near the line that the country taken as its home may be its neighbour."""
    assert group.home
    home = country_label(borders, group.home.name)
    why_met = phrase("It is too weak to exceed the limit, on either side of the border.")
    why_open = phrase(
        "The bundled outlines put it in {home}, but too near the border to be sure. If {home} is "
        "its neighbour, it may exceed the limit there.",
        home=home,
    )
    area = search.plane.project(group.home.territory, view_m)
    return [
        Unsearched(
            group,
            group.home,
            limit,
            search.least_margin_db(area, limit, has_terrain),
            why_met,
            why_open,
        )
        for limit in group.limits
    ]
