"""One interferer and one victim, for studies that try the interferer in many places."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from geosharing.analysis.link.ground_source import back, outward, terrestrial_arrival
from geosharing.analysis.link.receiver import Receiver
from geosharing.analysis.scenario.places import Sites
from geosharing.analysis.scenario.terrestrial_paths import TerrestrialPaths
from geosharing.arrays import Floats, to_db
from geosharing.propagation.model import Losses
from geosharing.radio.spectrum import isotropic_area_db_m2
from geosharing.systems.ground_stations import GroundStation
from geosharing.systems.pointing import Pointing
from geosharing.systems.transmitters import Transmitter


def co_channel(interferer: GroundStation, receiver: GroundStation) -> Transmitter:
    """An interferer that has no frequency or bandwidth of its own takes the receiver's."""
    return Transmitter(
        interferer.replacing(
            frequency_mhz=interferer.frequency_mhz or receiver.needed("frequency_mhz"),
            bandwidth_mhz=interferer.bandwidth_mhz or receiver.needed("bandwidth_mhz"),
        )
    )


@dataclass(frozen=True, eq=False)
class StationPair:
    """The link budget from a transmitter that moves to a receiver that stays where it is."""

    transmitter: Transmitter
    receiver: Receiver
    terrestrial: TerrestrialPaths

    @cached_property
    def _exposed(self) -> Receiver:
        exposed_to = self.receiver.exposed_to(self.transmitter.bands)
        exposed_to.warn_if_no_overlap()
        return exposed_to

    def loss_and_margin_db(
        self, losses: Losses, transmitter_aim: Pointing, receiver_aim: Pointing
    ) -> tuple[Floats, Floats]:
        """For paths that run from the receiver out to the transmitter."""
        station = self.transmitter.station
        clutter_db = self.terrestrial.clutter_db(station.height_m)
        frequency_mhz, gain_dbi = station.band.centre_mhz, receiver_aim.gain_dbi(outward(losses))
        arrival = terrestrial_arrival(
            self.transmitter.fed_dbw,
            transmitter_aim.radiated_gain_dbi(back(losses)),
            losses,
            clutter_db,
            station,
            outward(losses),
        )
        loss_db = to_db(arrival.spreading_at_m2(gain_dbi)) - isotropic_area_db_m2(frequency_mhz)
        i_over_n_db = to_db(arrival.gathered_w_m2(gain_dbi)[0] * self._exposed.couplings.max())
        return loss_db, np.minimum(self.receiver.criterion_db - i_over_n_db, 999)

    def aims(
        self, transmitter_sites: Callable[[], Sites], receiver_site: Sites
    ) -> tuple[Pointing, Pointing]:
        def whereabouts() -> tuple[Floats, Floats, Floats]:
            sites = transmitter_sites()
            return *sites.lonlat_deg, sites.altitude_m

        return Pointing.of(self.transmitter.station, whereabouts), self._exposed.aim(receiver_site)
