"""The link budget: sources summed into a pfd, or into a receiver's I/N."""

from collections.abc import Sequence

import numpy as np

from geosharing.analysis.link.receiver import Receiver
from geosharing.analysis.link.sources import Arrival, Source, all_bands, by_source, gathered
from geosharing.analysis.scenario.places import Places, Sites
from geosharing.arrays import Floats, to_db
from geosharing.messages.message import Message, phrase
from geosharing.radio.spectrum import window_shares
from geosharing.runtime import journal
from geosharing.systems.pointing import Ray

MOST_FACINGS, _FEWEST_ON_THE_GROUND = 16, 3
_AFFORDABLE_GAINS = 30_000_000  # sources × places × facings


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
    _warn_if_kept_low(receiver, sources)
    angles = None if facing is None else np.array(facing)[:, None]
    if angles is None and receiver.turns and len(sources) > 1:
        angles = _facings_deg(sources, couplings, places, receiver, label)
    channels, facings = len(receiver.couplings), 1 if angles is None else angles.shape[1]

    def take(total: Floats, number: int, batch: slice, sites: Sites, arrival: Arrival) -> None:
        aim = receiver.aim(sites)
        for k, own in enumerate(np.split(total[:, batch], facings)):
            gain_dbi = aim.gain_dbi(arrival, None if angles is None else Ray(*angles[:, k, batch]))
            add_shares(own, couplings[number], arrival.gathered_w_m2(gain_dbi))

    total = gathered(sources, places, facings * channels, take, label)
    return to_db(total.reshape(facings, channels, -1).max(axis=0))


def _warn_if_kept_low(receiver: Receiver, sources: Sequence[Source]) -> None:
    """A dish that turns in azimuth only does not face a platform overhead."""
    station = receiver.station
    free = receiver.turns and station.antenna.is_dish and not receiver.worst_case
    if (
        free
        and station.elevation_deg is not None
        and any(s.emitter.kind == "haps" for s in sources)
    ):
        journal.warn(
            "receiver-kept-low",
            "{station} turns towards a platform but stays at {elevation_deg:g}° of elevation. "
            "{--pointing=worst-case} raises it.",
            station=station.name,
            elevation_deg=station.elevation_deg,
        )


def _facings_deg(
    sources: Sequence[Source],
    couplings: list[Floats],
    places: Places,
    receiver: Receiver,
    label: Message | None,
) -> Floats:
    """Azimuths and elevations (2, facings, places) of the sources that harm most when faced."""
    wanted = min(len(sources), MOST_FACINGS)
    fewest = _FEWEST_ON_THE_GROUND if any(source.holds_a_map for source in sources) else 1
    count = min(wanted, max(fewest, _AFFORDABLE_GAINS // (len(sources) * places.count)))
    if count < wanted:
        journal.warn(
            "few-pointings-tried",
            "On so large a map {station} was turned to the {count} strongest source(s) only; "
            "facing a cluster of weaker ones could be worse. Check a site with {--candidates}.",
            station=receiver.given.name,
            count=count,
        )

    def take(worst: Floats, number: int, batch: slice, sites: Sites, arrival: Arrival) -> None:
        flux_w_m2 = arrival.gathered_w_m2(receiver.aim(sites).gain_dbi(arrival))
        i_over_n = (couplings[number].max(axis=0)[:, None] * flux_w_m2).max(axis=0)
        kept = worst.reshape(3, count, -1)[:, :, batch]
        if (place := np.flatnonzero(i_over_n > kept[0].min(axis=0))).size:
            found = i_over_n, arrival.azimuth_deg, arrival.elevation_deg
            kept[:, kept[0][:, place].argmin(axis=0), place] = [each[place] for each in found]

    def merge(one: Floats, other: Floats) -> Floats:
        both = np.concatenate([each.reshape(3, count, -1) for each in (one, other)], axis=1)
        return np.take_along_axis(both, np.argsort(-both[:1], axis=1)[:, :count], axis=1)

    label = label and phrase("Finding the worst pointing")
    return gathered(sources, places, 3 * count, take, label, merge).reshape(3, count, -1)[1:]
