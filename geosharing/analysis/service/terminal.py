"""The user's terminal, which turns to its server and tunes to its server's channel."""

from dataclasses import dataclass, field

import numpy as np

from geosharing.analysis.link.receiver import aperture_db_m2
from geosharing.radio.spectrum import Band
from geosharing.radio.turning import main_beam
from geosharing.systems.ground_stations import GroundStation
from geosharing.systems.pointing import Direction, Pointing


@dataclass(frozen=True, eq=False)
class Terminal:
    """Its own frequency, bandwidth and pointing are not used."""

    given: GroundStation
    _tuned: dict[Band, GroundStation] = field(default_factory=dict)

    def tuned(self, band: Band) -> GroundStation:
        if band not in self._tuned:
            self._tuned[band] = self.given.replacing(
                frequency_mhz=band.centre_mhz, bandwidth_mhz=band.width_mhz
            )
        return self._tuned[band]

    def noise_dbw(self, band: Band) -> float:
        return self.tuned(band).noise_dbw

    def intake_db_m2(self, band: Band) -> float:
        """From a flux to the power at the receiver, at 0 dBi. Shielding weakens the signal too."""
        station = self.given
        return aperture_db_m2(station, band) - station.feeder_loss_db - station.shielding_db

    def facing(self, band: Band, server: Direction) -> Pointing:
        """With its main beam on the server, as far as it can rise."""
        station = self.tuned(band)
        if station.antenna.omnidirectional:
            return Pointing(station, 0.0, station.elevation_deg or 0.0)
        beam = main_beam(station.antenna)
        axis_deg = np.asarray(server.elevation_deg) - beam.uptilt_deg
        highest_deg = 90.0 if station.max_elevation_deg is None else station.max_elevation_deg
        return Pointing(
            station, server.azimuth_deg - beam.squint_deg, np.minimum(axis_deg, highest_deg)
        )
