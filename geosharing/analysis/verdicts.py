"""Border verdicts: stations, and administrations' sums, against each neighbour and limit."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
import shapely

from geosharing import journal
from geosharing.analysis.margins import out_of_band_attenuation_db
from geosharing.analysis.scene import Scene, neighbourhoods
from geosharing.analysis.slant import possible_heights_m, view_radius_m
from geosharing.analysis.slant_search import SlantSearch
from geosharing.analysis.territories import Territory, View
from geosharing.analysis.worst import Worst
from geosharing.geometry import earth
from geosharing.result import layer
from geosharing.systems.borders import Administration, Borders
from geosharing.systems.limits import Limit
from geosharing.systems.platforms import Platform

VERDICT_COLUMNS = ["station", "administration", "limit", "verdict", "margin_db", "pfd_dbw_m2"]
VERDICT_COLUMNS += ["distance_km", "attenuation_needed_db"]


@dataclass(frozen=True, eq=False)
class Party:
    """A station, or several of one administration that are summed."""

    name: str
    platforms: Sequence[Platform]
    home: Administration | None


def parties(platforms: Sequence[Platform], borders: Borders) -> tuple[list[Party], list[Party]]:
    """Each station alone, and the groups of one administration that can see the same ground."""
    singles = [
        Party(each.station.name, [each], borders.home_of(each.station)) for each in platforms
    ]
    by_home, sums = defaultdict(list), []
    for single in singles:
        by_home[single.home].append(single.platforms[0])
    for home, own in by_home.items():
        reach_m = max(view_radius_m(each.station, 3000, True) for each in own)
        for group in neighbourhoods([each.station for each in own], reach_m):
            if len(group) > 1:
                names = journal.some((own[number].station.name for number in group), most=3)
                sums.append(Party(f"sum of {names}", [own[number] for number in group], home))
    return singles, sums


@dataclass(frozen=True, eq=False)
class Case:
    """One party, one neighbour, one limit."""

    party: Party
    search: SlantSearch
    territory: Territory
    limit: Limit
    has_terrain: bool

    @cached_property
    def worst(self) -> Worst:
        if self.limit.place == "border":
            return self.search.worst_on(self.territory.border, self.limit)
        return self.search.worst_in(self.territory.searched, self.limit)

    @cached_property
    def beyond(self) -> Worst:
        """The worst that the territory outside the search radius could be, whatever its height."""
        levels_m = possible_heights_m(self.has_terrain)
        return min(
            self.search.on_plain(m).worst_in(self.territory.beyond, self.limit) for m in levels_m
        )

    @property
    def verdict(self) -> str:
        if self.worst.margin_db < 0:
            return "exceeded"
        return "incomplete" if self.beyond.margin_db < 0 else "compliant"

    @property
    def names(self) -> dict[str, str]:
        administration = self.territory.administration.name
        return {
            "station": self.party.name,
            "administration": administration,
            "limit": self.limit.name,
        }

    def attenuation_needed_db(self, margin_db: float) -> float:
        """For an out-of-band limit, the attenuation at which this margin would be zero."""
        if self.limit.protected_mhz is None:
            return np.nan
        sources = self.search.gauge(self.limit).sources
        return max(0, max(out_of_band_attenuation_db(s, self.limit) for s in sources) - margin_db)

    def row(self) -> dict[str, Any]:
        row: dict[str, Any] = self.names | {
            "verdict": self.verdict,
            "compliant": self.verdict == "compliant",
            "clipped": np.isfinite(self.beyond.margin_db),
            "margin_beyond_db": self.beyond.margin_db,
            "bandwidth_khz": self.limit.bandwidth_khz,
            "limit_applies": all(self.limit.covers("haps", p.bands) for p in self.party.platforms),
        }
        if not np.isfinite(self.worst.margin_db):
            area = self.territory.searched | self.territory.beyond
            nearest = shapely.shortest_line(area, shapely.Point(0, 0)).coords[0]
            return row | {"geometry": shapely.Point(*self.search.plane.lonlat_deg(*nearest))}
        sites = self.search.sites(np.array([self.worst.point]), self.limit)
        reading, (lon, lat) = self.search.gauge(self.limit).read(sites), sites.lonlat_deg
        azimuth_deg, distance_m = min(
            (
                earth.bearing(p.station.lon, p.station.lat, lon[0], lat[0])
                for p in self.party.platforms
            ),
            key=lambda bearing: float(bearing[1]),
        )
        pfd_dbw_m2, margin_db = reading.pfd_dbw_m2[0], self.worst.margin_db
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


def cases(
    party: Party, borders: Borders, limits: Sequence[Limit], scene: Scene, radius_km: float | None
) -> Iterator[Case]:
    stations = [each.station for each in party.platforms]
    top_m = possible_heights_m(scene.dem is not None)[-1] + max(limit.height_m for limit in limits)
    view_m = max(view_radius_m(station, top_m, scene.refraction) for station in stations)
    view = View(stations, view_m, 1000 * radius_km if radius_km else view_m)
    territories = view.territories(borders, party.home)
    needed = shapely.union_all([territory.searched for territory in territories])
    ground = scene.ground(view.plane, needed, also=view.search_area)
    search = SlantSearch(party.platforms, view.plane, ground, view_m)
    for territory in territories:
        for limit in limits:
            yield Case(party, search, territory, limit, scene.dem is not None)


def verdict_layer(rows: list[dict[str, Any]]) -> pd.DataFrame:
    """The worst first."""
    numbers = (
        "bandwidth_khz attenuation_needed_db arrival_angle_deg distance_km azimuth_deg ground_m "
        "margin_beyond_db"
    )
    return layer(
        sorted(rows, key=lambda row: (row["compliant"], row.get("margin_db", np.inf))),
        "Point",
        **dict.fromkeys(("station", "administration", "limit", "verdict"), str),
        **dict.fromkeys(("pfd_dbw_m2", "limit_dbw_m2", "margin_db"), float),
        **dict.fromkeys(("compliant", "clipped", "limit_applies"), bool),
        **dict.fromkeys(numbers.split(), float),
    )


def verdict_sentences(verdicts: pd.DataFrame) -> list[str]:
    if verdicts.empty:
        return ["No neighbour's territory is in view, so no limit was checked."]
    counts, first = verdicts.verdict.value_counts(), verdicts.iloc[0]
    where = f"{first.station} in {first.administration}, under {first.limit}"
    if exceeded := counts.get("exceeded"):
        return [
            f"Exceeded in {exceeded} of {len(verdicts)} checks; "
            f"the worst is {where}, by {-first.margin_db:.1f} dB."
        ]
    if incomplete := counts.get("incomplete"):
        return [
            f"Not shown to comply in {incomplete} of {len(verdicts)} checks: territory beyond the "
            "search radius may be over the limit."
        ]
    least = f"; the least margin is {first.margin_db:.1f} dB, for {where}"
    return [f"Compliant in all {len(verdicts)} checks{least if first.margin_db >= 0 else ''}."]
