"""Who is held to a limit: each station, however many rows it has, and the sums of stations."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations, product

from geosharing.analysis.scenario.extents import clusters
from geosharing.messages.message import Country, Message, phrase, verbatim
from geosharing.radio.spectrum import Band
from geosharing.rules.limits import Limit
from geosharing.runtime import journal
from geosharing.systems.borders import Administration
from geosharing.systems.platforms import Platform
from geosharing.systems.stations import Station
from geosharing.systems.transmitters import Emitter

_MAST_RADIUS_M = 25.0
_TOUCHING_MHZ = 1e-6  # adjacent channels overlap by a rounding error

Homes = Mapping[Emitter, Administration | None]
Limits = Mapping[Emitter, Sequence[Limit]]


@dataclass(frozen=True, eq=False)
class StationGroup:
    """Rows of one kind and one administration, whose pfd is added up under some limits.

    They are one station, on one mast and channel, unless the group `is_sum`.
    """

    emitters: Sequence[Emitter]
    home: Administration | None
    limits: Sequence[Limit]
    is_sum: bool = False

    @property
    def stations(self) -> list[Station]:
        return [each.station for each in self.emitters]

    @cached_property
    def label(self) -> Message:
        """The name, for use in messages."""
        names = [station.name for station in self.stations]
        if self.is_sum:
            return phrase("sum of {stations:3}", stations=names)
        if len(names) == 1:
            return verbatim(names[0])
        if self.kind == "haps":
            return phrase("the platform of {stations:3}", stations=names)
        return phrase("the mast of {stations:3}", stations=names)

    def label_with_home(self, is_bundled: bool) -> Message:
        """For a message that also names a neighbour. `is_bundled` is said of the borders."""
        if self.home is None:
            return self.label
        home = Country(self.home.name) if is_bundled else self.home.name
        return phrase("{group} ({home})", group=self.label, home=home)

    @property
    def name(self) -> str:
        return journal.cell_text(self.label) if len(self.emitters) > 1 else str(self.label)

    @property
    def row_names(self) -> list[dict[str, str]]:
        """The columns `station` and `mast`: each row of a station carries the station's result."""
        if self.is_sum or len(self.emitters) == 1:
            return [{"station": self.name, "mast": ""}]
        return [{"station": station.name, "mast": self.name} for station in self.stations]

    @property
    def kind(self) -> str:
        return self.emitters[0].kind


def masts(emitters: Iterable[Emitter], homes: Homes) -> list[list[Emitter]]:
    """The rows that share a mast, or a platform, on whatever channels."""
    alike = defaultdict(list)
    for each in emitters:
        altitude_km = round(each.station.altitude_km, 1) if isinstance(each, Platform) else None
        alike[homes[each], altitude_km].append(each)
    return [mast for own in alike.values() for mast in _clustered(own, _MAST_RADIUS_M)]


def whole_stations(homes: Homes, limits: Limits) -> list[StationGroup]:
    """In the order of their first rows."""
    groups = [
        group
        for mast in masts(homes, homes)
        for group in _by_limit(mast, homes[mast[0]], limits, _on_one_channel, is_sum=False)
    ]
    place = {each: number for number, each in enumerate(homes)}
    return sorted(groups, key=lambda group: place[group.emitters[0]])


def sums(
    homes: Homes, limits: Limits, view_m: Callable[[list[Emitter], Limit], float]
) -> list[StationGroup]:
    """Two or more rows of one kind and administration whose views, of `view_m`, overlap."""

    def in_one_view(held: list[Emitter], limit: Limit) -> list[list[Emitter]]:
        together = _clustered(held, view_m(held, limit)) if len(held) > 1 else []
        return [rows for rows in together if len(rows) > 1]

    alike = defaultdict(list)
    for each, home in homes.items():
        alike[home, each.kind].append(each)
    return [
        group
        for (home, _), own in alike.items()
        for group in _by_limit(own, home, limits, in_one_view, is_sum=True)
    ]


def _by_limit(
    emitters: list[Emitter],
    home: Administration | None,
    limits: Limits,
    split: Callable[[list[Emitter], Limit], list[list[Emitter]]],
    is_sum: bool,
) -> list[StationGroup]:
    """Each limit splits the rows that it holds in its own way. Equal parts are one group."""
    named = {limit.name: limit for each in emitters for limit in limits[each]}
    parts = defaultdict(list)
    for name, limit in named.items():
        held = [each for each in emitters if any(own.name == name for own in limits[each])]
        for rows in split(held, limit):
            parts[tuple(rows)].append(limit)
    return [StationGroup(list(rows), home, own, is_sum) for rows, own in parts.items()]


def _clustered(emitters: list[Emitter], radius_m: float) -> list[list[Emitter]]:
    numbers = clusters([each.station for each in emitters], radius_m)
    return [[emitters[number] for number in cluster] for cluster in numbers]


def _on_one_channel(mast: list[Emitter], limit: Limit) -> list[list[Emitter]]:
    if len(mast) == 1 or limit.protected_mhz is not None:  # all spill into the protected band
        return [mast]
    from scipy.cluster.hierarchy import DisjointSet  # slow to import

    linked = DisjointSet(mast)
    for one, other in combinations(mast, 2):
        if any(_add_up(*pair, limit.bandwidth_mhz) for pair in product(one.bands, other.bands)):
            linked.merge(one, other)
    channels = defaultdict(list)
    for each in mast:
        channels[linked[each]].append(each)
    return list(channels.values())


def _add_up(one: Band, other: Band, window_mhz: float) -> bool:
    """Whether a reference bandwidth could hold more of two emissions than of either alone.

    A window across the edge between two wider ones only trades one for the other.
    """
    gap_mhz = max(one.low_mhz, other.low_mhz) - min(one.high_mhz, other.high_mhz)
    leaves_room = min(one.width_mhz, other.width_mhz) < window_mhz - _TOUCHING_MHZ
    return gap_mhz < window_mhz * leaves_room - _TOUCHING_MHZ
