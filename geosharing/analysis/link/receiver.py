"""A receiver: its channel, its pointing, and how a flux at its antenna becomes I/N."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np

from geosharing.analysis.scenario.places import Sites
from geosharing.arrays import Floats, from_db
from geosharing.radio.emissions import Emissions, unbeaten
from geosharing.radio.neighbouring_channels import (
    ChannelShares,
    channel_shares,
    front_end_shares,
)
from geosharing.radio.spectrum import Band, isotropic_area_db_m2
from geosharing.runtime import journal
from geosharing.systems.ground_stations import GroundStation
from geosharing.systems.pointing import Pointing, turns

_SAME_BAND_DB = 1.0
_SHARED = {"station", "channel_shares", "overlaps", "apertures_db_m2"}  # whatever it is `counting`

# What a receiver takes account of:
#   all: `assumed`, and blocking. Every map, zone and contour is drawn for this.
#   stated, assumed, spurious: I/N by those shares of `ChannelShares`
#   reported: I/N as `stated` for the emissions of which anything is stated, else as `assumed`
#   adjustable: `all`, less the spurious emissions, which a cut in power does not lower
#   blocking: the power at its front end
Counted = Literal["all", "stated", "assumed", "spurious", "reported", "adjustable", "blocking"]


@dataclass(frozen=True, eq=False)
class Receiver:
    """A victim station, exposed to the bands of some sources.

    Without a frequency it takes the worst channel. Without an azimuth it faces the source, and
    among several the one with which the sum is worst.
    """

    given: GroundStation
    bands: Emissions = Emissions()  # of all the sources  # noqa: RUF009  (it is a tuple)
    worst_case: bool = False
    offset_factor_db: float | None = None
    counts: Counted = "all"

    def exposed_to(self, bands: Sequence[Band]) -> "Receiver":
        return replace(self, bands=Emissions.of(bands))

    def with_front_end_of(self, station: GroundStation) -> "Receiver":
        """`station` differs from its own in nothing but its front end."""
        other = replace(self, given=station)
        vars(other).update({name: getattr(self, name) for name in _SHARED - {"station"}})
        return other

    def counting(self, counts: Counted) -> "Receiver":
        """The same receiver, with only a part of what can harm it."""
        part = replace(self, counts=counts)
        vars(part).update({name: vars(self)[name] for name in vars(self).keys() & _SHARED})
        return part

    @cached_property
    def station(self) -> GroundStation:
        """With the frequency and bandwidth that its antenna and its noise need."""
        if self.given.frequency_mhz and self.given.bandwidth_mhz:
            return self.given
        return self.given.replacing(
            frequency_mhz=self.given.frequency_mhz or self.bands[0].centre_mhz,
            bandwidth_mhz=self.given.bandwidth_mhz or float(self.bands.width_mhz.min()),
        )

    @property
    def criterion_db(self) -> float:
        return self.given.needed("criterion_db")

    @cached_property
    def channel_shares(self) -> ChannelShares:
        own, bands = self.station.band, self.bands
        if self.offset_factor_db is not None:  # SF.1486, eq. (1)
            given = np.full((1, len(bands)), from_db(-self.offset_factor_db))
            return ChannelShares(given, given, 0 * given)
        tuned = self.given.frequency_mhz is not None
        channels_mhz = np.array([own]) if tuned else bands.channels_to_try(own.width_mhz)
        return channel_shares(bands, channels_mhz, self.given.selectivity_table)

    @cached_property
    def shares(self) -> Floats:
        """How much of each of the sources' bands (columns) enters each channel to try (rows).

        If blocking counts, the last row is for the front end.
        """
        if self.counts == "blocking":
            return self._front_end_shares
        stated, assumed, spurious = self.channel_shares
        rows = {
            "stated": stated,
            "spurious": spurious,
            "reported": np.where(stated > 0, stated, assumed),
            "adjustable": assumed - spurious,
        }.get(self.counts, assumed)
        rows = self.bands.by_colour(unbeaten(rows), self.station.band.width_mhz, self.overlaps == 0)
        return np.vstack([rows, self._front_end_shares]) if self.checks_blocking else rows

    @cached_property
    def overlaps(self) -> Floats:
        """The share of each band that lies in its channel, or that the offset factor lets in."""
        if self.offset_factor_db is not None or self.given.frequency_mhz is None:
            return self.channel_shares.stated.max(axis=0)
        return self.bands.shares_in(np.array([self.station.band]))[0]

    @property
    def checks_blocking(self) -> bool:
        return self.given.blocking_dbm is not None and self.counts in (
            "all",
            "adjustable",
            "blocking",
        )

    @property
    def _front_end_shares(self) -> Floats:
        station = self.station
        return front_end_shares(self.bands, station.front_end, station.front_end_rejection_db)

    @cached_property
    def assumes_isolation(self) -> bool:
        """Whether some emission enters by an isolation that neither station gives."""
        return bool((self.channel_shares.assumed > self.channel_shares.stated).any())

    @cached_property
    def apertures_db_m2(self) -> Floats:
        """The antenna's effective area at 0 dBi, for each band."""
        apertures_db_m2 = self.bands.isotropic_area_db_m2.copy()
        if self.given.isotropic_area_db_m2 is not None:
            for column in np.flatnonzero(self.channel_shares.stated.any(axis=0)).tolist():
                apertures_db_m2[column] = aperture_db_m2(self.station, self.bands[column])
        return apertures_db_m2

    @cached_property
    def couplings(self) -> Floats:
        """I/N per W/m² at 0 dBi, in the shape of `shares`.

        The row for blocking is scaled to reach `criterion_db` at the blocking level, so that one
        comparison with the criterion covers both.
        """
        station, references_dbw = self.station, np.full(len(self.shares), self.station.noise_dbw)
        if self.checks_blocking:
            references_dbw[-1] = station.needed("blocking_dbm") - 30 - self.criterion_db
        gains_db = self.apertures_db_m2 - station.feeder_loss_db - station.shielding_db
        return self.shares * from_db(gains_db - references_dbw[:, None])

    def warn_if_no_overlap(self) -> None:
        """For a map or a contour, which has no verdict to carry the doubt."""
        stated, assumed, spurious = self.channel_shares
        if not stated.any():
            journal.warn(
                "receiver-overlaps-no-band",
                "{station} at {frequency_mhz:g} MHz overlaps no source's band. "
                "Check the frequencies.",
                station=self.given.name,
                frequency_mhz=self.station.frequency_mhz,
            )
        if (assumed - spurious > 1.001 * stated).any():
            journal.warn(
                "no-isolation-assumed",
                "No isolation is given between {station} and a neighbouring channel, so none was "
                "assumed. The transmitter's aclr_db and the receiver's acs_db would ease "
                "the result.",
                station=self.given.name,
            )
        elif self.assumes_isolation:
            journal.note(
                "spurious-limit-assumed",
                "Transmitters away from the channel of {station} were taken to emit in it at the "
                "spurious-emission limit.",
                station=self.given.name,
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
