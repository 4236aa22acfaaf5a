"""What arrives from a source, and the one loop that takes sources to places."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar, Protocol

import numpy as np

from geosharing.analysis.places import Places, Sites
from geosharing.arrays import Floats
from geosharing.kernels import in_threads
from geosharing.radio.spectrum import Band
from geosharing.systems.stations import Station


@dataclass(frozen=True, eq=False)
class Arrival:
    """One source's emission at some sites. Angles point back along the ray."""

    flux_w_m2: Floats  # (the source's bands, sites), over each whole band; 0 where hidden
    elevation_deg: Floats  # geometric: for off-axis angles
    arrival_deg: Floats  # refracted: for masks
    find_azimuth: Callable[[], Floats]  # only directional receivers need it

    @cached_property
    def azimuth_deg(self) -> Floats:
        return self.find_azimuth()


# The arrival at one batch of places, or None if nothing can reach them.
Field = Callable[[slice, Sites], Arrival | None]


class Source(Protocol):
    # Whether `field` works out all the places beforehand, and so holds a map's worth of memory.
    holds_a_map: ClassVar[bool]

    @property
    def station(self) -> Station: ...

    @property
    def bands(self) -> list[Band]: ...

    def field(self, places: Places) -> Field: ...


def all_bands(sources: Sequence[Source]) -> list[Band]:
    return [band for source in sources for band in source.bands]


def by_source(columns: Floats, sources: Sequence[Source]) -> list[Floats]:
    """Split an array with a column for each of `all_bands`."""
    return np.split(columns, np.cumsum([len(source.bands) for source in sources])[:-1], axis=-1)


def visit(
    sources: Sequence[Source],
    places: Places,
    take: Callable[[int, slice, Sites, Arrival], None],
    label: str | None = None,
) -> None:
    """Call `take(source number, batch, sites, arrival)` for every source and batch of places.

    Calls for different batches run in parallel; those for one batch never do.
    """
    light = [number for number, source in enumerate(sources) if not source.holds_a_map]
    heavy = [[number] for number, source in enumerate(sources) if source.holds_a_map]
    for numbers in filter(None, [light, *heavy]):
        fields = {number: sources[number].field(places) for number in numbers}

        def work(batch: slice, fields: dict[int, Field] = fields) -> None:
            sites = places.sites(batch)
            for number, field in fields.items():
                if (arrival := field(batch, sites)) is not None:
                    take(number, batch, sites, arrival)

        for _ in in_threads(work, places.batches(), label):
            pass
