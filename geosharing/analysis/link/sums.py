"""The link budget: sources summed into a pfd, or into a receiver's I/N."""

from collections.abc import Sequence

import numpy as np

from geosharing.analysis.link.receiver import Receiver
from geosharing.analysis.link.sources import Arrival, Source, all_bands, by_source, gathered
from geosharing.analysis.link.turning_maps import are_few, worst_pointings
from geosharing.analysis.link.worst_pointing import is_tabulated_well
from geosharing.analysis.scenario.places import Cells, Places, Sites
from geosharing.arrays import Floats, to_db
from geosharing.messages.message import Message
from geosharing.radio.emissions import window_shares
from geosharing.runtime import journal
from geosharing.systems.pointing import Ray


def pfd_dbw_m2(
    sources: Sequence[Source], places: Places, bandwidth_mhz: float, label: Message | None = None
) -> Floats:
    """The summed pfd in the reference bandwidth that holds the most; −inf where none arrives."""
    shares = by_source(window_shares(all_bands(sources), bandwidth_mhz), sources)

    def take(total: Floats, number: int, batch: slice, sites: Sites, arrival: Arrival) -> None:
        add_shares(total[:, batch], shares[number], arrival.flux_w_m2)

    return to_db(gathered(sources, places, len(shares[0]), take, label).max(axis=0))


def add_shares(total: Floats, shares: Floats, per_band: Floats) -> None:
    """total += shares @ per_band, skipping the many windows that a source does not touch."""
    for window, band in zip(*np.nonzero(shares), strict=True):
        total[window] += shares[window, band] * per_band[band]


def i_over_n_db(
    sources: Sequence[Source],
    places: Places,
    receiver: Receiver,
    label: Message | None = None,
    facing: Ray | None = None,
) -> Floats:
    """The summed I/N of a receiver put at each place, in its worst channel.

    This is eq. (1) of SF.1486 and eqs. (1)-(3) of F.1609. `facing` has an angle for each place.
    """
    return i_over_n_by_row_db(sources, places, receiver, label, facing).max(axis=0)


def i_over_n_by_row_db(
    sources: Sequence[Source],
    places: Places,
    receiver: Receiver,
    label: Message | None = None,
    facing: Ray | None = None,
) -> Floats:
    """The summed I/N by row of the receiver's `couplings` and by place.

    A receiver that turns has, in each row, the pointing that is worst for that row.
    """
    receiver = receiver.exposed_to(all_bands(sources))
    receiver.warn_if_no_overlap()
    couplings = by_source(receiver.couplings, sources)
    incoming = [number for number, coupling in enumerate(couplings) if coupling.any()]
    sources, couplings = [sources[n] for n in incoming], [couplings[n] for n in incoming]
    _warn_if_kept_low(receiver, sources, places)
    rows, facings = len(receiver.couplings), [(slice(None), facing)]
    if facing is None and receiver.turns and len(sources) > 1 and places.count:
        worst = worst_pointings(sources, couplings, places, receiver, label)
        if not are_few(places) and is_tabulated_well(receiver.station.antenna):
            return to_db(worst.i_over_n)
        facings = [
            (slice(row, row + 1), Ray(worst.azimuth_deg[row], worst.elevation_deg[row]))
            for row in range(rows)
        ]

    def take(total: Floats, number: int, batch: slice, sites: Sites, arrival: Arrival) -> None:
        aim = receiver.aim(sites)
        for own, ray in facings:
            if couplings[number][own].any():
                gain_dbi = aim.gain_dbi(arrival, ray and Ray(*(np.asarray(a)[batch] for a in ray)))
                add_shares(
                    total[own, batch], couplings[number][own], arrival.gathered_w_m2(gain_dbi)
                )

    return to_db(gathered(sources, places, rows, take, label))


def _warn_if_kept_low(receiver: Receiver, sources: Sequence[Source], places: Places) -> None:
    """A dish that turns in azimuth only, or rises only so far, cannot face a platform overhead."""
    station = receiver.station
    has_platform = any(source.emitter.kind == "haps" for source in sources)
    if not (has_platform and receiver.turns and station.antenna.is_dish):
        return
    if station.elevation_deg is not None and not receiver.worst_case:
        journal.warn(
            "receiver-kept-low",
            "{station} turns towards a platform but stays at {elevation_deg:g}° of elevation. "
            "{--pointing=worst-case} raises it.",
            station=station.name,
            elevation_deg=station.elevation_deg,
        )
    elif station.max_elevation_deg not in (None, 90):
        message = Message(
            "receiver-rises-only-so-far",
            "{station} rises no higher than its max_elevation_deg of {elevation_deg:g}°, so it "
            "does not face a platform from below. If it can, set max_elevation_deg to 90.",
            station=station.name,
            elevation_deg=station.max_elevation_deg,
        )
        # On a map, that makes the ground under a platform look quiet.
        journal.add(message.with_severity("warning" if isinstance(places, Cells) else "note"))
