"""A receiver's worst pointing at many places, which needs all the sources at each place at once."""

import math
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import numpy as np

from geosharing.analysis.link.receiver import Receiver
from geosharing.analysis.link.sources import Arrival, Source, visit
from geosharing.analysis.link.worst_pointing import (
    GEOMETRY_ROWS,
    PointingSearch,
    Worst,
    packed,
    sparse,
)
from geosharing.analysis.scenario.places import Places, Sites
from geosharing.arrays import Floats
from geosharing.errors import InputError
from geosharing.messages.message import Message, phrase
from geosharing.radio.path_gains import OUT_OF_VIEW_DEG
from geosharing.radio.pointing_climb import FOR_A_MAP, FOR_A_STATION
from geosharing.runtime.threads import chunks, in_threads
from geosharing.runtime.units import in_units

_MOST_UNITS, _BATCHES_PER_UNIT = 32, 16
_VALUES_PER_THREAD, _VALUES_IN_MEMORY = 30_000_000, 60_000_000  # of four bytes
_FEW_SITES = 5000


def are_few(places: Places) -> bool:
    """Whether each place gets the care of a listed receiver."""
    return isinstance(places, Sites) and places.count <= _FEW_SITES


def worst_pointings(
    sources: Sequence[Source],
    couplings: list[Floats],
    places: Places,
    receiver: Receiver,
    label: Message | None,
) -> Worst:
    """`couplings` has each source's columns. Platforms are worked out as they are needed."""
    bands = [each.shape[1] for each in couplings]
    firsts, owners = np.cumsum([0, *bands]), np.repeat(np.arange(len(sources)), bands)
    effort = FOR_A_STATION if are_few(places) else FOR_A_MAP
    search = PointingSearch(sparse(np.hstack(couplings), owners), effort)
    swept = [number for number, source in enumerate(sources) if source.holds_a_map]
    most_places = max(1, _VALUES_PER_THREAD // (GEOMETRY_ROWS * len(sources) + sum(bands)))
    batches = places.batches()

    def in_batches(own: list[slice], sweeps: dict[int, Floats], shown: Message | None) -> Floats:
        fields = {n: source.field(places) for n, source in enumerate(sources) if n not in sweeps}

        def in_part(part: slice, sites: Sites) -> Floats:
            aim = receiver.aim(sites)
            geometry = np.zeros((GEOMETRY_ROWS, len(sources), sites.count), np.float32)
            geometry[1], flux_w_m2 = (
                OUT_OF_VIEW_DEG,
                np.zeros((sum(bands), sites.count), np.float32),
            )
            for number in range(len(sources)):
                if number in sweeps:
                    rows = sweeps[number][:, part]
                elif (arrival := fields[number](part, sites)) is not None:
                    rows = packed(arrival, aim)
                else:
                    continue
                geometry[:, number] = rows[:GEOMETRY_ROWS]
                flux_w_m2[firsts[number] : firsts[number + 1]] = rows[GEOMETRY_ROWS:]
            return np.array(search.worst(aim, geometry, flux_w_m2))

        def in_batch(batch: slice) -> Floats:
            sites, first = places.sites(batch), batch.start
            parts = chunks(
                sites.count, math.ceil(sites.count / math.ceil(sites.count / most_places))
            )
            found = [in_part(slice(first + p.start, first + p.stop), sites.sites(p)) for p in parts]
            return np.concatenate(found, axis=2)

        return np.concatenate(list(in_threads(in_batch, own, shown)), axis=2)

    if not swept:
        units = chunks(len(batches), max(_BATCHES_PER_UNIT, math.ceil(len(batches) / _MOST_UNITS)))
        inner = label if len(units) == 1 else None
        found = in_units(
            lambda unit: in_batches(batches[units[unit]], {}, inner), len(units), label
        )
        return Worst(*np.concatenate(list(found), axis=2))
    with _sweeps([sources[number] for number in swept], places, receiver, label) as sweeps:
        shown = label and phrase("Finding the worst pointing")
        return Worst(*in_batches(batches, dict(zip(swept, sweeps, strict=True)), shown))


@contextmanager
def _sweeps(
    sources: Sequence[Source], places: Places, receiver: Receiver, label: Message | None
) -> Iterator[list[Floats]]:
    """Each ground transmitter's packed arrivals, from one sweep. Many go to a temporary file."""
    heights = [GEOMETRY_ROWS + len(source.emitter.bands) for source in sources]

    def sweep(number: int) -> Floats:
        rows = np.zeros((heights[number], places.count), np.float32)

        def take(_: int, batch: slice, sites: Sites, arrival: Arrival) -> None:
            rows[:, batch] = packed(arrival, receiver.aim(sites))

        visit([sources[number]], places, take)
        return rows

    found = in_units(sweep, len(sources), label)
    if sum(heights) * places.count <= _VALUES_IN_MEMORY:
        yield list(found)
        return
    with tempfile.TemporaryFile(buffering=0) as file:
        for rows in found:
            try:
                rows.tofile(file)
            except OSError:
                raise InputError(
                    "no-room-for-sweeps",
                    "This map needs {size_gb:.1f} GB in the temporary folder {folder}. Make room "
                    "there, raise {--resolution-m}, or give the receiver an azimuth.",
                    size_gb=4e-9 * sum(heights) * places.count,
                    folder=tempfile.gettempdir(),
                ) from None
        whole = np.memmap(file, np.float32, "r", shape=(sum(heights), places.count))
        yield np.split(whole, np.cumsum(heights)[:-1])
