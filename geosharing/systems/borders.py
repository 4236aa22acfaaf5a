"""Administrations, and whose a station is."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import shapely
from shapely import Geometry
from shapely.affinity import scale

from geosharing.errors import all_of
from geosharing.geometry.earth import METRES_PER_DEGREE
from geosharing.messages import Country
from geosharing.runtime import journal
from geosharing.systems.stations import Station

_INDICATIVE_ERROR_M = 2000.0


@dataclass(frozen=True, eq=False)
class Administration:
    name: str
    territory: Geometry  # or only its border line; in longitude and latitude, split at 180°
    codes: frozenset[str] = frozenset()  # other names, in lower case

    @property
    def is_line(self) -> bool:
        return bool(shapely.get_dimensions(self.territory) == 1)

    def is_called(self, name: str) -> bool:
        return name.casefold() in self.codes | {self.name.casefold()}


@dataclass(frozen=True)
class Borders:
    administrations: list[Administration]
    indicative: bool
    iso_code: Callable[[str], str | None]  # of the country that a name stands for

    def named(self, name: str) -> Administration | None:
        """By the layer's own name or code, or else by any other name of the same country."""
        return self._called(name) or self._called(self.iso_code(name) or name)

    def _called(self, name: str) -> Administration | None:
        return next((each for each in self.administrations if each.is_called(name)), None)

    def home_of(self, station: Station) -> Administration | None:
        """The station's own administration. Without one, everyone is a neighbour."""
        place = shapely.Point(station.lon, station.lat)
        around = [each for each in self.administrations if each.territory.intersects(place)]
        around = [each for each in around if not each.is_line]
        if station.administration:
            home = self.named(station.administration)
            if around and home not in around:
                journal.warn(
                    "station-abroad",
                    "{station} belongs to {home} but stands in {country}, which was checked as a "
                    "neighbour.",
                    station=station.name,
                    home=Country(station.administration),
                    country=Country(around[0].name),
                )
            return home
        if len(around) > 1:
            names = all_of(Country(each.name) for each in around)
            raise station.refuse(
                "station-in-two-territories",
                "it stands in both {countries}; fill the administration column",
                countries=names,
            )
        if not around:
            if all(each.is_line for each in self.administrations):
                return None
            journal.warn(
                "station-in-no-territory",
                "{station} stands in none of the territories, so all were checked as neighbours. "
                "An administration column says whose it is.",
                station=station.name,
            )
            return None
        if self.leave_doubt(station):
            journal.warn(
                "station-on-the-border",
                "{station} is so near a border that the bundled outlines may be wrong to put it in "
                "{country}. Fill the administration column, or give {--borders}.",
                station=station.name,
                country=Country(around[0].name),
            )
        return around[0]

    def leave_doubt(self, station: Station) -> bool:
        """Whether indicative outlines decide a station's home, and could be wrong about it."""
        if station.administration or not self.indicative:
            return False
        place = shapely.Point(station.lon, station.lat)
        near = place.buffer(_INDICATIVE_ERROR_M / METRES_PER_DEGREE)
        near = scale(near, xfact=1 / max(math.cos(math.radians(station.lat)), 0.01))
        nearby = len(self._index.query(near, "intersects"))
        return nearby > 1 and 0 < len(self._index.query(place, "intersects")) < nearby

    @cached_property
    def _index(self) -> shapely.STRtree:
        return shapely.STRtree([each.territory for each in self.administrations])
