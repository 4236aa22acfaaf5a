"""Setting up a border check: what each party can see, and the ground to search it on."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Self

import numpy as np
import shapely

from geosharing import journal
from geosharing.analysis.applicable import limits_for
from geosharing.analysis.emitters import platforms_in
from geosharing.analysis.ground_search import GroundSearch, Outlook
from geosharing.analysis.medium import terrestrial_over
from geosharing.analysis.parties import Party, single_parties, summed_parties
from geosharing.analysis.scene import Scene, coordinates, plane_amid, points_in
from geosharing.analysis.search import Search
from geosharing.analysis.slant import possible_heights_m, view_radius_m
from geosharing.analysis.slant_search import SlantSearch
from geosharing.analysis.terrestrial import Terrestrial
from geosharing.analysis.territories import Territory, View
from geosharing.analysis.verdicts import Case
from geosharing.errors import InputError, suggestion
from geosharing.io.borders import read_borders
from geosharing.options.border_check import BorderOptions
from geosharing.systems.borders import Borders
from geosharing.systems.limits import Limit
from geosharing.systems.transmitters import Emitter, Transmitter

_REGION_DEG = 4  # ground transmitters in such a square share one reading of the terrain
_Sight = tuple[View, list[Territory]]


def region_of(party: Party) -> tuple[int, int]:
    station = party.stations[0]
    return math.floor(station.lon / _REGION_DEG), math.floor(station.lat / _REGION_DEG)


@dataclass(eq=False)
class Cases:
    """Quickest when the parties of one region are asked for one after another."""

    options: BorderOptions
    scene: Scene
    borders: Borders
    parties: Sequence[Party]
    _latest: dict[tuple[int, int], tuple[Terrestrial, dict[int, _Sight]]] = field(
        default_factory=dict
    )

    @classmethod
    def of_stations(cls, options: BorderOptions, scene: Scene, emitters: Sequence[Emitter]) -> Self:
        """Each station alone, and their sums, in the order of their regions."""
        borders = read_borders(options.borders)
        singles = single_parties(emitters, borders)
        parties = sorted(singles + summed_parties(singles), key=region_of)
        return cls(options, scene, borders, parties)

    def __post_init__(self) -> None:
        singles = list(dict.fromkeys(each for party in self.parties for each in party.emitters))
        self.limits = limits_for(singles, self.options)
        self.neighbours = [self.borders.named(name) for name in self.options.neighbour]
        for name, found in zip(self.options.neighbour, self.neighbours, strict=True):
            if found is None:
                known = (each.name.lower() for each in self.borders.administrations)
                raise InputError(
                    f"--neighbour: the borders have no {name!r}{suggestion(name, known)}. "
                    "Use a name or an ISO code from them."
                )
        if self.neighbours and all(set(self.neighbours) == {party.home} for party in self.parties):
            raise InputError("--neighbour names the stations' own administration. Name another.")

    def of(self, number: int) -> list[Case]:
        """A party against each neighbour in its view and each of its limits."""
        party, search = self.parties[number], None
        if party.kind == "haps":
            search, territories = self._slant_search(party)
        else:
            terrestrial, sights = self._region(region_of(party))
            view, territories = sights[number]
            search = GroundSearch(view.plane, terrestrial.ground, _transmitters(party), terrestrial)
        cases = [
            Case(party, search, territory, limit, self.scene.dem is not None)
            for territory in territories
            for limit in self._limits_of(party)
        ]
        if self.neighbours:
            return cases
        # A neighbour wholly beyond the search, where no ground could be over the limit, is noise.
        telling = [c for c in cases if not c.territory.searched.is_empty or c.margin_beyond_db < 0]
        return telling or sorted(cases, key=lambda case: case.margin_beyond_db)[:1]

    def _limits_of(self, party: Party) -> list[Limit]:
        return list(
            {limit.name: limit for each in party.emitters for limit in self.limits[each]}.values()
        )

    def _sight(self, party: Party, view_m: float) -> _Sight:
        view = View(party.stations, view_m, 1000 * (self.options.radius_km or math.inf))
        wanted = [each for each in self.neighbours if each] or self.borders.administrations
        return view, view.territories([each for each in wanted if each is not party.home])

    def _slant_search(self, party: Party) -> tuple[Search, list[Territory]]:
        scene, platforms = self.scene, platforms_in(party.emitters)
        top_m = possible_heights_m(scene.dem is not None)[-1]
        top_m += max(limit.height_m for limit in self._limits_of(party))
        view_m = max(view_radius_m(each.station, top_m, scene.refraction) for each in platforms)
        view, territories = self._sight(party, view_m)
        needed = shapely.union_all([territory.searched for territory in territories])
        ground = scene.ground(view.plane, needed, also=view.search_area)
        return SlantSearch(view.plane, ground, platforms, view_m), territories

    @cached_property
    def _regions(self) -> dict[tuple[int, int], list[int]]:
        regions = defaultdict(list)
        for number, party in enumerate(self.parties):
            if party.kind == "ground":
                regions[region_of(party)].append(number)
        return regions

    def _region(self, region: tuple[int, int]) -> tuple[Terrestrial, dict[int, _Sight]]:
        if found := self._latest.get(region):
            return found
        parties = {number: self.parties[number] for number in self._regions[region]}
        stations = [station for party in parties.values() for station in party.stations]
        ground_m = iter(self.scene.heights_m(*coordinates(stations)))
        method, plane = Terrestrial.of(self.options), plane_amid(stations)
        sights, paths = {}, []
        for number in journal.track(parties, "Finding the borders in view"):
            party, limits = parties[number], self._limits_of(parties[number])
            transmitters = _transmitters(party)
            altitudes_m = np.array(
                [next(ground_m) + each.station.height_m for each in transmitters]
            )
            outlooks = [Outlook(transmitters, altitudes_m, method, limit) for limit in limits]
            view_m = max(each.view_m(self.scene.dem is not None) for each in outlooks)
            view, territories = sights[number] = self._sight(party, view_m)
            inland = any(limit.place == "territory" for limit in limits)
            own = points_in(view.plane, party.stations)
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
        found = terrestrial_over(self.scene, plane, shapely.union_all(paths)), sights
        self._latest = {region: found}
        return found


def _transmitters(party: Party) -> list[Transmitter]:
    return [each for each in party.emitters if isinstance(each, Transmitter)]
