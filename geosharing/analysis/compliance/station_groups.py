"""Who is held to a limit: each station alone, and the sums of one administration's stations."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from geosharing.analysis.link.platform_source import view_radius_m
from geosharing.analysis.scenario.extents import clusters
from geosharing.messages.message import Message, phrase, verbatim
from geosharing.runtime import journal
from geosharing.systems.borders import Administration, Borders
from geosharing.systems.platforms import Platform
from geosharing.systems.stations import Station
from geosharing.systems.transmitters import Emitter

# A larger network is summed only mast by mast: its limits are for each station anyway.
_MOST_SUMMED_ON_THE_GROUND = 12
_GROUND_RADIUS_M, _ONE_MAST_M = 100_000.0, 25.0


@dataclass(frozen=True, eq=False)
class StationGroup:
    """A station, or several of one kind and one administration that are summed."""

    emitters: Sequence[Emitter]
    home: Administration | None

    @property
    def stations(self) -> list[Station]:
        return [each.station for each in self.emitters]

    @cached_property
    def label(self) -> Message:
        """The name, for use in messages."""
        names = [station.name for station in self.stations]
        return phrase("sum of {stations:3}", stations=names) if self.is_sum else verbatim(names[0])

    @property
    def name(self) -> str:
        """As it stands in the column `station`."""
        return journal.cell_text(self.label) if self.is_sum else str(self.label)

    @property
    def is_sum(self) -> bool:
        return len(self.emitters) > 1

    @property
    def kind(self) -> str:
        return self.emitters[0].kind


def single_stations(emitters: Sequence[Emitter], borders: Borders) -> list[StationGroup]:
    return [StationGroup([each], borders.home_of(each.station)) for each in emitters]


def summed_groups(singles: Sequence[StationGroup]) -> list[StationGroup]:
    """Groups of two or more, of one kind and administration, whose signals can add up somewhere."""
    alike = defaultdict(list)
    for single in singles:
        alike[single.home, single.kind].append(single.emitters[0])
    return [
        StationGroup([own[number] for number in group], home)
        for (home, _), own in alike.items()
        for group in clusters([each.station for each in own], _summing_radius_m(own))
        if len(group) > 1
    ]


def _summing_radius_m(alike: Sequence[Emitter]) -> float:
    if platforms := [each for each in alike if isinstance(each, Platform)]:
        return max(view_radius_m(each.station, 3000, True) for each in platforms)
    return _GROUND_RADIUS_M if len(alike) <= _MOST_SUMMED_ON_THE_GROUND else _ONE_MAST_M
