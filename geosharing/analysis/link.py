"""The link budget: sources summed into a pfd, or into a receiver's I/N."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from geosharing import journal
from geosharing.analysis.places import Places, Sites
from geosharing.analysis.sources import Arrival, Source, all_bands, by_source, visit
from geosharing.arrays import Floats, Values, from_db, to_db
from geosharing.geometry import earth, gso
from geosharing.radio.spectrum import Band, isotropic_area_db_m2, window_shares
from geosharing.systems.stations import GroundStation


def pfd_dbw_m2(
    sources: Sequence[Source], places: Places, bandwidth_mhz: float, label: str | None = None
) -> Floats:
    """The summed pfd in the reference bandwidth that holds the most; −inf where none arrives."""
    shares = by_source(window_shares(all_bands(sources), bandwidth_mhz), sources)
    total = np.zeros((len(shares[0]), places.count), np.float32)

    def take(number: int, batch: slice, sites: Sites, arrival: Arrival) -> None:
        add_shares(total[:, batch], shares[number], arrival.flux_w_m2)

    visit(sources, places, take, label)
    return to_db(total.max(axis=0))


def add_shares(total: Floats, shares: Floats, per_band: Floats) -> None:
    """total += shares @ per_band, skipping the many windows that a source does not touch."""
    for window, band in zip(*np.nonzero(shares), strict=True):
        total[window] += shares[window, band] * per_band[band]


@dataclass(frozen=True, eq=False)
class Receiver:
    """A station that a study moves from place to place.

    Without a frequency it takes the worst channel. Without an azimuth it faces the source, and
    among several the one that then harms it most.
    """

    given: GroundStation
    bands: list[Band]  # of all the sources

    @cached_property
    def station(self) -> GroundStation:
        """With the frequency and bandwidth that its antenna and its noise need."""
        return self.given.replacing(
            frequency_mhz=self.given.frequency_mhz or self.bands[0].centre_mhz,
            bandwidth_mhz=self.given.bandwidth_mhz or min(band.width_mhz for band in self.bands),
        )

    @property
    def criterion_db(self) -> float:
        return self.station.needed("criterion_db")

    @cached_property
    def couplings(self) -> Floats:
        """I/N per W/m² at 0 dBi, for each channel (rows) and each of the sources' bands."""
        station = self.station
        if self.given.frequency_mhz is None:
            shares = window_shares(self.bands, station.band.width_mhz)
        else:
            shares = np.array([[band.share_in(station.band) for band in self.bands]])
        if not shares.any():
            journal.warn(
                f"{station.name} at {station.frequency_mhz:g} MHz overlaps no source's band, so it "
                "sees no interference. Leave its frequency_mhz empty to have it co-channel."
            )
        return shares * [from_db(receiver_coupling_db(station, band)) for band in self.bands]

    @property
    def turns(self) -> bool:
        """Whether its gain depends on which way it is turned to face."""
        unaimed = self.station.azimuth_deg is None and self.station.satellite_lon_deg is None
        return unaimed and not self.station.antenna.omnidirectional

    def gain_dbi(self, sites: Sites, arrival: Arrival, facing_deg: Floats | None = None) -> Floats:
        """The gain towards an arrival. One that `turns` faces `facing_deg`, or else the arrival."""
        station = self.station
        axis_deg: Values = station.elevation_deg or 0.0
        off_deg: Values = 0.0
        if station.satellite_lon_deg is not None:
            place = *sites.lonlat_deg, sites.altitude_m
            azimuth_deg, axis_deg = gso.look_angles_deg(*place, station.satellite_lon_deg)
            if axis_deg.max() < 0:
                raise below_horizon(station, axis_deg.max())
            off_deg = arrival.azimuth_deg - azimuth_deg
        elif station.azimuth_deg is not None and not station.antenna.omnidirectional:
            off_deg = arrival.azimuth_deg - station.azimuth_deg
        elif facing_deg is not None:
            off_deg = arrival.azimuth_deg - facing_deg
        return station.antenna.gain_dbi(earth.wrap_deg(off_deg), arrival.elevation_deg, axis_deg)


def below_horizon(station: GroundStation, elevation_deg: float) -> Exception:
    return station.refuse(
        f"the satellite at {station.satellite_lon_deg:g}° is {-elevation_deg:.1f}° below its "
        "horizon; check satellite_lon_deg (west is negative)"
    )


def receiver_coupling_db(station: GroundStation, band: Band) -> float:
    """I/N for a flux of 1 W/m² inside the receiver's channel, before its antenna's gain."""
    area_db_m2 = station.isotropic_area_db_m2
    if area_db_m2 is None:
        area_db_m2 = isotropic_area_db_m2(band.centre_mhz)
    return area_db_m2 - station.feeder_loss_db - station.shielding_db - station.noise_dbw


def i_over_n_db(
    sources: Sequence[Source], places: Places, station: GroundStation, label: str | None = None
) -> Floats:
    """The summed I/N of a station put at each place, in its worst channel."""
    receiver = Receiver(station, all_bands(sources))
    couplings = by_source(receiver.couplings, sources)
    heard = [number for number, coupling in enumerate(couplings) if coupling.any()]
    sources, couplings = [sources[n] for n in heard], [couplings[n] for n in heard]
    facing_deg = None
    if receiver.turns and len(sources) > 1:
        facing_deg = _worst_facing_deg(sources, couplings, places, receiver, label)
    total = np.zeros((len(receiver.couplings), places.count), np.float32)

    def take(number: int, batch: slice, sites: Sites, arrival: Arrival) -> None:
        facing = None if facing_deg is None else facing_deg[batch]
        gain = from_db(receiver.gain_dbi(sites, arrival, facing))
        add_shares(total[:, batch], couplings[number], arrival.flux_w_m2 * gain)

    visit(sources, places, take, label)
    return to_db(total.max(axis=0))


def _worst_facing_deg(
    sources: Sequence[Source],
    couplings: list[Floats],
    places: Places,
    receiver: Receiver,
    label: str | None,
) -> Floats:
    most, facing_deg = np.zeros((2, places.count), np.float32)

    def take(number: int, batch: slice, sites: Sites, arrival: Arrival) -> None:
        per_band = couplings[number].max(axis=0)[:, None] * arrival.flux_w_m2
        harm = per_band.max(axis=0) * from_db(receiver.gain_dbi(sites, arrival))
        np.copyto(facing_deg[batch], arrival.azimuth_deg, where=harm > most[batch])
        np.maximum(most[batch], harm, out=most[batch])

    visit(sources, places, take, label and "Finding the worst pointing")
    return facing_deg
