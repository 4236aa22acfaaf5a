"""The carriers that reach a terminal, and how much of each enters the channel of another."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from geosharing.analysis.link.receiver import Receiver
from geosharing.arrays import Floats
from geosharing.radio.emissions import Emission, Emissions
from geosharing.radio.spectrum import Band
from geosharing.systems.ground_stations import GroundStation
from geosharing.systems.platforms import Platform
from geosharing.systems.transmitters import Emitter


@dataclass(frozen=True, eq=False)
class Carrier:
    """A ground transmitter with all its sectors, or a platform's beams of one colour."""

    emitter: Emitter
    number: int  # among the emitter's `bands`
    foreign: bool = False  # it interferes, and serves nobody

    @property
    def band(self) -> Emission:
        return self.emitter.bands[self.number]

    @property
    def name(self) -> str:
        return self.emitter.station.name

    @property
    def is_own_beam(self) -> bool:
        return isinstance(self.emitter, Platform) and not self.foreign

    @property
    def tuning(self) -> tuple[object, ...]:
        """Equal for servers whose terminals take in every carrier alike."""
        return *self.band, self.band.colour, self.band.colours, self.is_own_beam


def carriers_of(emitters: Sequence[Emitter], foreign: bool = False) -> list[Carrier]:
    return [Carrier(each, n, foreign) for each in emitters for n in range(len(each.bands))]


def exposed(tuned: GroundStation, server: Carrier, carriers: Sequence[Carrier]) -> Receiver:
    """A terminal on its server's channel, as the receiver of `interference` is."""
    bands = Emissions(_placed(each, server) for each in carriers)
    return Receiver(tuned.replacing(blocking_dbm=None), bands, counts="reported")


def shares_of(receiver: Receiver, server: Carrier, carriers: Sequence[Carrier]) -> Floats:
    """Each carrier's share (columns) in the channel, for each colour that could be on it (rows).

    A reuse pattern is made for its colours to be told apart. So between the network's own beams
    only the isolation that is stated counts, and none is assumed.
    """
    by_design = [server.is_own_beam and each.is_own_beam for each in carriers]
    return np.where(by_design, receiver.channel_shares.stated, receiver.shares)


def _placed(carrier: Carrier, server: Carrier) -> Emission:
    """Colours have no channels of their own, so each carrier is put as near as it could be."""
    band, own = carrier.band, server.band
    if own.colours == 1:
        return band
    apart_mhz, colouring = band.centre_mhz - own.centre_mhz, (band.colour, band.colours)
    if carrier.is_own_beam and band.colours == own.colours and abs(apart_mhz) < own.width_mhz:
        # The network's platforms share one pattern, in which any two colours may be neighbours.
        move_mhz = (
            0.0 if band.colour == own.colour else float(np.copysign(own.width_mhz, apart_mhz))
        )
        colouring = 0, 1
    else:
        room_mhz = (own.colours - 1) * own.width_mhz
        move_mhz = -float(np.clip(apart_mhz, -room_mhz, room_mhz))
    moved = Band(band.low_mhz + move_mhz, band.high_mhz + move_mhz)
    return Emission.of(moved, band.mask, band.spurious_per_mhz, *colouring)
