"""A receiver: its channel, its pointing, and how a flux at its antenna becomes I/N."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from geosharing.analysis.scenario.places import Sites
from geosharing.arrays import Floats, from_db
from geosharing.radio.spectrum import Band, by_colour, isotropic_area_db_m2, window_shares
from geosharing.runtime import journal
from geosharing.systems.pointing import Pointing, turns
from geosharing.systems.stations import GroundStation

_SAME_BAND_DB = 1.0


@dataclass(frozen=True, eq=False)
class Receiver:
    """A victim station, exposed to the bands of some sources.

    Without a frequency it takes the worst channel. Without an azimuth it faces the source, and
    among several the one with which the sum is worst.
    """

    given: GroundStation
    bands: Sequence[Band] = ()  # of all the sources
    worst_case: bool = False
    offset_factor_db: float | None = None

    def exposed_to(self, bands: Sequence[Band]) -> "Receiver":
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

    def warn_if_no_overlap(self) -> None:
        if not self.shares.any():
            journal.warn(
                "receiver-overlaps-no-band",
                "{station} at {frequency_mhz:g} MHz overlaps no source's band, so it sees no "
                "interference. Check the frequencies.",
                station=self.given.name,
                frequency_mhz=self.station.frequency_mhz,
            )

    @property
    def peak_gain_dbi(self) -> float:
        larger_dbi = self.station.larger_dish_gain_dbi if self.worst_case else None
        return max(self.station.antenna.peak_dbi, -np.inf if larger_dbi is None else larger_dbi)

    @property
    def turns(self) -> bool:
        return turns(self.station, self.worst_case)

    def aim(self, sites: Sites) -> Pointing:
        return Pointing.of(
            self.station, lambda: (*sites.lonlat_deg, sites.altitude_m), self.worst_case
        )


def aperture_db_m2(station: GroundStation, band: Band) -> float:
    """The effective area of the station's antenna at 0 dBi."""
    fixed_db_m2, true_db_m2 = station.isotropic_area_db_m2, isotropic_area_db_m2(band.centre_mhz)
    if fixed_db_m2 is not None and abs(fixed_db_m2 - true_db_m2) > _SAME_BAND_DB:
        journal.warn(
            "isotropic-area-for-another-band",
            "{station}: its isotropic_area_db_m2 is for another band, so λ²/4π was used.",
            station=station.name,
        )
        return true_db_m2
    return true_db_m2 if fixed_db_m2 is None else fixed_db_m2


def receiver_coupling_db(station: GroundStation, band: Band) -> float:
    """I/N for a flux of 1 W/m² inside the receiver's channel, before its antenna's gain."""
    losses_db = station.feeder_loss_db + station.shielding_db
    return aperture_db_m2(station, band) - losses_db - station.noise_dbw
