"""The reception in every cell of a map.

A terminal's direction is known only once every server has been swept. So what arrives from each
mast and platform is kept until then, in hundredths of a dB or a degree.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from geosharing.analysis.scenario.places import Cells
from geosharing.analysis.service.downlinks import Reception
from geosharing.analysis.service.network import Exposure, Service, sharing_paths
from geosharing.analysis.service.origins import Incident, Origin, Wanted
from geosharing.arrays import Floats, Ints
from geosharing.messages.message import phrase
from geosharing.runtime.threads import chunks, in_threads
from geosharing.runtime.units import in_units
from geosharing.systems.transmitters import platforms_in

# On a map, a mast's channels this close share one sweep. Diffraction differs by 0.3 dB at most.
CLOSE_FREQUENCIES = 1.02
_ANGLES, _PER_UNIT, _MOST = 3, 100, 32767
_VALUES_AT_ONCE = 4_000_000


class CoverageMap(NamedTuple):
    """Cell by cell."""

    server: Ints  # among the service's `servers`
    beam: Ints
    signal_dbw: Floats  # −inf where nothing arrives
    c_over_n_plus_i_db: Floats


def kept_bytes_per_cell(service: Service) -> int:
    origins = sum(
        len(platforms_in(emitters)) + len(sharing_paths(emitters, CLOSE_FREQUENCIES))
        for emitters in (service.own, service.foreign)
    )
    return 2 * (_ANGLES * origins + len(service.carriers))


def coverage_map(service: Service, origins: Sequence[Origin], cells: Cells) -> CoverageMap:
    """Each origin is a unit of work."""
    server, best, kept = np.zeros(cells.count, np.int32), Wanted.nothing((cells.count,)), []
    label = phrase("Mapping each transmitter")
    for packed, offer in in_units(
        lambda n: _swept(service, origins[n], cells), len(origins), label
    ):
        kept.append(packed)
        if offer:
            own, wanted = offer
            stronger = np.flatnonzero(wanted.signal_dbw > best.signal_dbw)
            server[stronger] = own[stronger]
            best.put(stronger, wanted.at(stronger))

    def ratio_db(batch: slice) -> Floats:
        incidents = [_unpacked(each[:, batch]) for each in kept]
        exposure = Exposure(service, [each.carriers for each in origins], incidents)
        return Reception.of(exposure, server[batch], best.at(batch)).c_over_n_plus_i_db

    batches = chunks(cells.count, max(_VALUES_AT_ONCE // sum(map(len, kept)), 1))
    parts = in_threads(ratio_db, batches, phrase("Summing the interference"))
    return CoverageMap(server, best.beam, best.signal_dbw, np.concatenate(list(parts)))


def _swept(
    service: Service, origin: Origin, cells: Cells
) -> tuple[Ints, tuple[Ints, Wanted] | None]:
    """What arrives from an origin, and in each cell the strongest of its carriers, if it serves."""
    field = origin.field(service.terminal, cells)
    packed = np.empty((_ANGLES + len(origin.carriers), cells.count), np.int16)
    server, best = np.zeros(cells.count, np.int32), Wanted.nothing((cells.count,))

    def work(batch: slice) -> None:
        incident, wanted = field(batch, cells.sites(batch))
        packed[:, batch] = _packed(incident)
        if wanted:
            strongest = wanted.signal_dbw.argmax(axis=0)
            server[batch] = origin.carriers[strongest]
            best.put(batch, wanted.at((strongest, np.arange(len(strongest)))))

    list(in_threads(work, cells.batches()))
    return packed, None if service.carriers[origin.carriers[0]].foreign else (server, best)


def _packed(incident: Incident) -> Floats:
    values = np.vstack([incident.azimuth_deg % 360 - 180, *incident[1:]])
    return np.rint(values * _PER_UNIT).clip(-_MOST, _MOST)


def _unpacked(packed: Ints) -> Incident:
    values = packed * np.float32(1 / _PER_UNIT)
    return Incident(values[0] + 180, values[1], values[2], values[_ANGLES:])
