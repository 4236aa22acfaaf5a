"""The link budget: sources summed into a pfd, or into a receiver's I/N."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from geosharing import journal
from geosharing.analysis.places import Places, Sites
from geosharing.analysis.sources import Arrival, Source, all_bands, by_source, gathered
from geosharing.arrays import Floats, from_db, to_db
from geosharing.options.common import ReceptionOptions, ShieldingOptions
from geosharing.radio.spectrum import Band, by_colour, isotropic_area_db_m2, window_shares
from geosharing.systems.pointing import Aim, Ray, turns
from geosharing.systems.stations import GroundStation

_SAME_BAND_DB = 1.0
MOST_FACINGS, _FEWEST_ON_THE_GROUND = 16, 3
_AFFORDABLE_GAINS = 30_000_000  # sources × places × facings


def pfd_dbw_m2(
    sources: Sequence[Source], places: Places, bandwidth_mhz: float, label: str | None = None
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


@dataclass(frozen=True, eq=False)
class Receiver:
    """A station listening to some bands.

    Without a frequency it takes the worst channel. Without an azimuth it faces the source, and
    among several the one with which the sum is worst.
    """

    given: GroundStation
    bands: Sequence[Band] = ()  # of all the sources
    worst_case: bool = False
    offset_factor_db: float | None = None

    @classmethod
    def of(cls, station: GroundStation, options: ReceptionOptions) -> "Receiver":
        if isinstance(options, ShieldingOptions) and options.shielding_db is not None:
            station = station.replacing(shielding_db=options.shielding_db)
        if (station.criterion_db or 0) > 0:
            journal.warn_of_all(_positive_criterion, [station.name])
        return cls(station, (), options.pointing == "worst-case", options.offset_factor_db)

    def hearing(self, bands: Sequence[Band]) -> "Receiver":
        return replace(self, bands=bands)

    @cached_property
    def station(self) -> GroundStation:
        """With the frequency and bandwidth that its antenna and its noise need."""
        return self.given.replacing(
            frequency_mhz=self.given.frequency_mhz or self.bands[0].centre_mhz,
            bandwidth_mhz=self.given.bandwidth_mhz or min(band.width_mhz for band in self.bands),
        )

    @property
    def criterion_db(self) -> float:
        return self.given.needed("criterion_db")

    @cached_property
    def shares(self) -> Floats:
        """How much of each of the sources' bands (columns) enters each channel to try (rows)."""
        own, bands = self.station.band, self.bands
        if self.offset_factor_db is not None:  # SF.1486, eq. (1)
            return by_colour(
                np.full((1, len(bands)), from_db(-self.offset_factor_db)), bands, own.width_mhz
            )
        if self.given.frequency_mhz is None:
            return window_shares(bands, own.width_mhz)
        return by_colour(np.array([[band.share_in(own) for band in bands]]), bands, own.width_mhz)

    @cached_property
    def couplings(self) -> Floats:
        """I/N per W/m² at 0 dBi, in the shape of `shares`."""
        couplings = self.shares.copy()
        for column in np.flatnonzero(couplings.any(axis=0)).tolist():
            couplings[:, column] *= from_db(receiver_coupling_db(self.station, self.bands[column]))
        return couplings

    def warn_if_deaf(self) -> None:
        if not self.shares.any():
            journal.warn(
                f"{self.given.name} at {self.station.frequency_mhz:g} MHz overlaps no source's "
                "band, so it sees no interference. Check the frequencies."
            )

    @property
    def peak_gain_dbi(self) -> float:
        larger_dbi = self.station.larger_dish_gain_dbi if self.worst_case else None
        return max(self.station.antenna.peak_dbi, larger_dbi or -np.inf)

    @property
    def turns(self) -> bool:
        return turns(self.station, self.worst_case)

    def aim(self, sites: Sites) -> Aim:
        return Aim.of(self.station, lambda: (*sites.lonlat_deg, sites.altitude_m), self.worst_case)


def _positive_criterion(names: set[str]) -> str:
    return (
        f"{journal.some(sorted(names))}: criterion_db is positive, which allows more interference "
        "than noise. Is its minus sign missing?"
    )


def aperture_db_m2(station: GroundStation, band: Band) -> float:
    """The effective area of the station's antenna at 0 dBi."""
    fixed_db_m2, true_db_m2 = station.isotropic_area_db_m2, isotropic_area_db_m2(band.centre_mhz)
    if fixed_db_m2 is not None and abs(fixed_db_m2 - true_db_m2) > _SAME_BAND_DB:
        journal.warn(
            f"{station.name}: its isotropic_area_db_m2 is for another band, so λ²/4π was used."
        )
        return true_db_m2
    return true_db_m2 if fixed_db_m2 is None else fixed_db_m2


def receiver_coupling_db(station: GroundStation, band: Band) -> float:
    """I/N for a flux of 1 W/m² inside the receiver's channel, before its antenna's gain."""
    losses_db = station.feeder_loss_db + station.shielding_db
    return aperture_db_m2(station, band) - losses_db - station.noise_dbw


def i_over_n_db(
    sources: Sequence[Source],
    places: Places,
    receiver: Receiver,
    label: str | None = None,
    facing: Ray | None = None,
) -> Floats:
    """The summed I/N of a receiver put at each place, in its worst channel.

    This is eq. (1) of SF.1486 and eqs. (1)-(3) of F.1609. `facing` has an angle for each place.
    """
    receiver = receiver.hearing(all_bands(sources))
    receiver.warn_if_deaf()
    couplings = by_source(receiver.couplings, sources)
    heard = [number for number, coupling in enumerate(couplings) if coupling.any()]
    sources, couplings = [sources[n] for n in heard], [couplings[n] for n in heard]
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

    return to_db(gathered(sources, places, facings * channels, take, label).max(axis=0))


def _warn_if_kept_low(receiver: Receiver, sources: Sequence[Source]) -> None:
    station = receiver.station
    free = receiver.turns and station.antenna.is_dish and not receiver.worst_case
    if (
        free
        and station.elevation_deg is not None
        and any(s.emitter.kind == "haps" for s in sources)
    ):
        journal.warn(
            f"{station.name} turns towards a platform but stays at {station.elevation_deg:g}° of "
            "elevation. --pointing worst-case raises it."
        )


def _facings_deg(
    sources: Sequence[Source],
    couplings: list[Floats],
    places: Places,
    receiver: Receiver,
    label: str | None,
) -> Floats:
    """Azimuths and elevations (2, facings, places) of the sources that harm most when faced."""
    wanted = min(len(sources), MOST_FACINGS)
    fewest = _FEWEST_ON_THE_GROUND if any(source.holds_a_map for source in sources) else 1
    count = min(wanted, max(fewest, _AFFORDABLE_GAINS // (len(sources) * places.count)))
    if count < wanted:
        journal.warn(
            f"On so large a map {receiver.given.name} was turned to the {count} strongest "
            "source(s) only; facing a cluster of weaker ones could be worse. Check a site with "
            "--candidates."
        )

    def take(worst: Floats, number: int, batch: slice, sites: Sites, arrival: Arrival) -> None:
        flux_w_m2 = arrival.gathered_w_m2(receiver.aim(sites).gain_dbi(arrival))
        harm = (couplings[number].max(axis=0)[:, None] * flux_w_m2).max(axis=0)
        kept = worst.reshape(3, count, -1)[:, :, batch]
        if (place := np.flatnonzero(harm > kept[0].min(axis=0))).size:
            found = harm, arrival.azimuth_deg, arrival.elevation_deg
            kept[:, kept[0][:, place].argmin(axis=0), place] = [each[place] for each in found]

    def merge(one: Floats, other: Floats) -> Floats:
        both = np.concatenate([each.reshape(3, count, -1) for each in (one, other)], axis=1)
        return np.take_along_axis(both, np.argsort(-both[:1], axis=1)[:, :count], axis=1)

    label = label and "Finding the worst pointing"
    return gathered(sources, places, 3 * count, take, label, merge).reshape(3, count, -1)[1:]
