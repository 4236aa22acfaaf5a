"""Sources of a field, what arrives from them, and the loop over sources and places."""

import math
import operator
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, partial, reduce
from typing import ClassVar, Protocol

import numpy as np

from geosharing.analysis.scenario.places import Places, Sites
from geosharing.arrays import Floats, Values, from_db
from geosharing.messages.message import Message
from geosharing.radio.spectrum import Band
from geosharing.runtime.threads import chunks, in_threads
from geosharing.runtime.units import in_units
from geosharing.systems.transmitters import Emitter

_MOST_UNITS, _LIGHT_SOURCES_PER_UNIT = 32, 32


@dataclass(frozen=True, eq=False)
class Arrival:
    """One source's emission at some sites. Angles point back along the ray."""

    eirp_w: Floats  # (the source's bands, sites), over each whole band
    # The whole path loss, as the area that divides the e.i.r.p.; infinite if hidden.
    spreading_m2: Floats
    elevation_deg: Floats  # for off-axis angles
    arrival_deg: Floats  # refracted: for masks
    find_azimuth: Callable[[], Floats]  # only directional receivers need it
    # Troposcatter loses more into a receiver of high gain.
    spreading_into: Callable[[Floats], Floats] | None = None
    # Behind a ridge the wave comes from its top, which is this far above `elevation_deg`.
    ridge_rise_deg: Values = 0.0

    @cached_property
    def azimuth_deg(self) -> Floats:
        return self.find_azimuth()

    @cached_property
    def flux_w_m2(self) -> Floats:
        return self.eirp_w / self.spreading_m2

    def spreading_at_m2(self, gain_dbi: Floats) -> Floats:
        return self.spreading_into(gain_dbi) if self.spreading_into else self.spreading_m2

    def gathered_w_m2(self, gain_dbi: Floats) -> Floats:
        """The flux times a receiver's gain."""
        return self.eirp_w * (from_db(gain_dbi) / self.spreading_at_m2(gain_dbi))


# The arrival at one batch of places, or None if nothing can reach them.
Field = Callable[[slice, Sites], Arrival | None]
Take = Callable[[int, slice, Sites, Arrival], None]  # the first is the source's number


class Source(Protocol):
    """An emitter together with its paths: it gives what arrives at any places."""

    # Whether `field` works out all the places beforehand, and so holds a map's worth of memory.
    holds_a_map: ClassVar[bool]

    @property
    def emitter(self) -> Emitter: ...

    @property
    def position_m(self) -> Floats: ...

    def field(self, places: Places) -> Field: ...


def all_bands(sources: Sequence[Source]) -> list[Band]:
    return [band for source in sources for band in source.emitter.bands]


def by_source(columns: Floats, sources: Sequence[Source]) -> list[Floats]:
    """Split an array with a column for each of `all_bands`."""
    ends = np.cumsum([len(source.emitter.bands) for source in sources])
    return np.split(columns, ends[:-1], axis=-1)


def arrival_at(source: Source, site: Sites) -> Arrival | None:
    return source.field(site)(slice(None), site)


def visit(
    sources: Sequence[Source],
    places: Places,
    take: Take,
    label: Message | None = None,
    only: slice = slice(None),
) -> None:
    """Call `take` for every source and batch of places.

    Calls for different batches run in parallel; those for one batch never do.
    """
    chosen = range(len(sources))[only]
    light = [number for number in chosen if not sources[number].holds_a_map]
    heavy = [[number] for number in chosen if sources[number].holds_a_map]
    for numbers in filter(None, [light, *heavy]):
        fields = {number: sources[number].field(places) for number in numbers}

        def work(batch: slice, fields: dict[int, Field] = fields) -> None:
            sites = places.sites(batch)
            for number, field in fields.items():
                if (arrival := field(batch, sites)) is not None:
                    take(number, batch, sites, arrival)

        for _ in in_threads(work, places.batches(), label):
            pass


def gathered(
    sources: Sequence[Source],
    places: Places,
    rows: int,
    take: Callable[[Floats, int, slice, Sites, Arrival], None],
    label: Message | None = None,
    merge: Callable[[Floats, Floats], Floats] = operator.add,
) -> Floats:
    """A sum over the sources: an array (rows, places) that `take` builds up from zeros.

    The sources are split into units of work, whose arrays `merge` joins.
    """
    least = 1 if any(source.holds_a_map for source in sources) else _LIGHT_SOURCES_PER_UNIT
    groups = chunks(len(sources), max(least, math.ceil(len(sources) / _MOST_UNITS))) or [slice(0)]

    def unit(number: int) -> Floats:
        total = np.zeros((rows, places.count), np.float32)
        own_label = label if len(groups) == 1 else None
        visit(sources, places, partial(take, total), own_label, groups[number])
        return total

    return reduce(merge, in_units(unit, len(groups), label))
